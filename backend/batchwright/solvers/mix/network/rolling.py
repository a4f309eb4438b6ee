"""A rolling horizon on a grid: choose the batches of one window, keep its first part, and move on.

Beyond the window, a stretch of the grid allows fractions of batches, and a few periods of totals stand for the rest.
So each window provides for late shipments, and knows what its stocks will be worth.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import ceil
from statistics import median
from typing import NamedTuple

from batchwright.model.instance.network import NetworkSchedule, SizedBatch
from batchwright.solvers.mix.network.apart import solver_for
from batchwright.solvers.mix.network.branching import HEURISTICS
from batchwright.solvers.mix.network.grid import Grid, Rounding
from batchwright.solvers.mix.network.plant import Plant
from batchwright.solvers.mix.network.rules import lines
from batchwright.solvers.mix.network.steps import coarse_step
from batchwright.solvers.run import Run

_DUES_AHEAD = 6
_PERIODS_AHEAD = 3
_DEAD_ENDS = 3
# The gap at which a window's search ends, as a share of the window's own part of the cost.
_WINDOW_GAP = 0.01
# A window may take this many times its even share of the time, since most need less than theirs.
_ALLOWANCE = 3
# The share of its time after which a pass is judged by its pace.
_TRIAL = 0.15
# A setback is a rise in cost of this many times the median of the last so many windows.
_SETBACK = 1.5
_REMEMBERED = 20
# The batches that ended within this many longest durations before a window may still change their sizes.
_RESIZABLE = 2
# For each pass: the steps in a typical batch, and the stride, whole part and fractional part in longest durations.
_PASSES = ((2, 1, 1, 4), (3, 1.5, 2, 4), (6, 2, 2, 8), (4, 2, 3, 4), (9, 1, 2, 3), (6, 3, 6, 4))


class Pass(NamedTuple):
    """The settings of one pass. Its times are whole steps."""

    step: int
    # How far each window lies beyond the last.
    stride: int
    # The part of a window in which batches are whole, and the part after that in which they need not be.
    whole: int
    fractional: int
    rounding: Rounding


def nth_pass(plant: Plant, number: int) -> Pass:
    """Passes differ in their grids and windows. Every other round of them is cautious about room in stores."""
    rounds, position = divmod(number, len(_PASSES))
    resolution, *lengths = _PASSES[position]
    step = coarse_step(plant.network, plant.reaches, resolution + rounds // 2, plant.exact_step)
    stride, whole, fractional = (step * ceil(length * (1 + rounds / 2) * plant.longest / step) for length in lengths)
    cautious = rounds % 2 and step != plant.exact_step
    return Pass(step, stride, whole, fractional, Rounding.CAUTIOUS if cautious else Rounding.UP)


class RollingHorizon:
    """One pass through the horizon."""

    def __init__(self, plant: Plant, run: Run[NetworkSchedule], settings: Pass) -> None:
        self._plant = plant
        self._run = run
        self._settings = settings
        self._recent: list[SizedBatch] = []
        # What each window expected the whole horizon to cost.
        self._costs: list[float] = []
        # Batches that no dead end can undo. Windows see only their totals, so a long pass does not slow down.
        self._past: list[SizedBatch] = []
        self._past_until = 0
        self._past_cost = 0.0
        # As a share of the whole horizon's cost.
        self._gap = _WINDOW_GAP * min(0.1, settings.whole / plant.network.horizon)
        self._past_counts: Counter[int] = Counter()
        self._past_sizes = [0.0] * len(plant.network.tasks)

    def roll(self) -> NetworkSchedule | None:
        """If time runs out, the batches so far may still be a schedule, with the plant idle after them."""
        horizon = self._plant.network.horizon
        stride = self._settings.stride
        allowed = self._run.seconds_left
        begin = 0
        dead_ends = 0
        while not self._run.over and dead_ends <= _DEAD_ENDS:
            whole_until = begin + self._settings.whole
            # At a dead end, another stride is undone.
            first = max(0, begin - dead_ends * stride)
            grid = self._window(first, whole_until)
            if self._run.best and self._too_slow(begin, allowed):
                return None
            windows_left = max(0, horizon - whole_until) / stride
            seconds = self._run.seconds_left / (1 + windows_left / _ALLOWANCE)
            values = self._good_solution(grid, seconds)
            if values is None:
                dead_ends = dead_ends + 1 if first else _DEAD_ENDS + 1
                continue
            cost = grid.cost_of(values)
            if first and not dead_ends and self._is_setback(cost):
                # The last window's fractions hid a loss, which a window over both may avoid.
                wider = self._window(max(0, first - stride), whole_until)
                start = wider.values_of(grid.batches(values))
                again = self._good_solution(wider, 2 * seconds, start)
                if again is not None and wider.cost_of(again) < cost:
                    grid = wider
                    values = again
            self._costs.append(grid.cost_of(values))
            self._recent = [batch for batch in grid.batches(values) if batch.start < whole_until]
            if whole_until >= horizon:
                break
            begin += stride
            dead_ends = 0
            self._retire(begin - _DEAD_ENDS * stride - (_RESIZABLE + 1) * self._plant.longest - self._settings.step)
        exact = self._settings.step == self._plant.exact_step
        return self._plant.settled(self._past + self._recent, exact=exact) if self._recent else None

    def _too_slow(self, done: int, allowed: float) -> bool:
        """At this pace the pass would not finish, and the time is better spent on the schedule at hand."""
        used = 1 - self._run.seconds_left / allowed
        return used > _TRIAL and used > _ALLOWANCE * done / self._plant.network.horizon

    def _is_setback(self, cost: float) -> bool:
        """Whether the outlook for the whole horizon has worsened by much more than it does with most windows."""
        rises = [after - before for before, after in pairwise(self._costs[-_REMEMBERED:])]
        usual = max(0, median(rises)) if rises else 0
        return cost - self._costs[-1] > _SETBACK * usual + self._gap * abs(cost)

    def _retire(self, until: int) -> None:
        """The last batch of each unit stays in sight, for its changeover."""
        ended = [batch for batch in self._recent if batch.end <= until]
        retired = {batch for line in lines(self._plant.network, ended) for batch in line[:-1]}
        for batch in sorted(retired):
            self._past.append(batch)
            self._past_counts[batch.task] += 1
            self._past_sizes[batch.task] += batch.size
            tariff = self._plant.network.tasks[batch.task].tariff
            self._past_cost += tariff.fixed + batch.size * tariff.rate(batch.start, batch.end)
        self._recent = [batch for batch in self._recent if batch not in retired]
        self._past_until = max(0, until)

    def _window(self, begin: int, whole_until: int) -> Grid:
        plant = self._plant
        network = plant.network
        settings = self._settings
        end = min(network.horizon, whole_until + settings.fractional)
        grid = Grid(network, plant.reaches, settings.step, settings.rounding, (begin, end))
        grid.keep_totals(self._past_until, self._past_counts, self._past_sizes)
        grid.offset += self._past_cost
        for batch in self._recent:
            if batch.start < begin:
                grid.keep(batch, resizable=batch.end > begin - _RESIZABLE * plant.longest)
        if end < network.horizon:
            dues = sorted({time for state in network.states for time in state.given if time > end})
            # The periods double in length, since the near future matters most.
            doubling = (end + (network.horizon - end) // 2**halvings for halvings in range(_PERIODS_AHEAD))
            grid.look_ahead(sorted({*dues[:_DUES_AHEAD], *doubling} - {end}))
        grid.close(plant.needs, whole_until)
        return grid

    def _good_solution(
        self, grid: Grid, seconds: float, start: Mapping[int, float] | None = None
    ) -> Sequence[float] | None:
        """The best solution within these seconds, or else the first after them."""
        share = self._run.part(seconds=seconds)
        patient = self._run.part()
        found: list[Sequence[float]] = []
        settings = {"mip_rel_gap": self._gap, **(HEURISTICS if self._run.best is None else {})}
        with patient.interrupting(patient.stop, when=lambda: bool(found) and share.over):
            values = solver_for(grid)(grid, patient, start=start, on_solution=found.append, settings=settings).values
        return found[-1] if values is None and found else values
