"""Between floating-point models and a run, whose costs and proofs are exact."""

import threading
from collections.abc import Iterator, Sequence
from math import floor, isfinite
from typing import NamedTuple

from batchwright.model.instance.network import Network, NetworkSchedule, SizedBatch
from batchwright.model.ticks import MILLION
from batchwright.solvers.mix.network.rules import keeps_rules, sequence_matters
from batchwright.solvers.run import Run

# Costs that differ by less than this much money, plus this share of their size, count as equal.
_ABSOLUTE_TOLERANCE = 1e-5
_RELATIVE_TOLERANCE = 1e-7
# How far a stock may be out, which is below what six decimals can show.
STOCK_SLACK = 4e-7
# Rounding all times alike keeps their order. These shifts, in millionths, move a tie away from the point of rounding.
_SHIFTS = (0.0, 0.23, -0.31)
_EMPTY = 1e-8


class Draft(NamedTuple):
    """A batch as a linear program leaves it: its start is in millionths, but need not be whole."""

    start: float
    task: int
    size: float


def written(
    network: Network, drafts: Sequence[Draft | SizedBatch], slack: float = STOCK_SLACK
) -> NetworkSchedule | None:
    """The schedule with numbers that a document can hold, and no needless empty batch. None if it breaks a rule."""
    on_ticks = all(isinstance(draft.start, int) and not network.tasks[draft.task].growth for draft in drafts)
    for decimals, shift in [(9, shift) for shift in _SHIFTS[: 1 if on_ticks else None]] + [(12, 0.0)]:
        for batches in _without_empties(network, [_rounded(network, draft, decimals, shift) for draft in drafts]):
            if keeps_rules(network, batches, slack):
                return network.schedule(batches)
    return None


def _rounded(network: Network, draft: Draft | SizedBatch, decimals: int, shift: float) -> SizedBatch:
    task = network.tasks[draft.task]
    size = min(task.largest, max(task.smallest, 0.0 if draft.size < _EMPTY else round(draft.size, decimals)))
    start = round(draft.start + shift)
    end = round(draft.start + task.lasts(size) + shift) if task.growth else start + task.duration
    return SizedBatch(start, draft.task, end, size)


def _without_empties(network: Network, batches: list[SizedBatch]) -> Iterator[list[SizedBatch]]:
    """First without any empty batch that earns nothing, and then with those that a count or a changeover may need."""
    idle = {batch.task for batch in batches if not batch.size and network.tasks[batch.task].tariff.fixed >= 0}
    yield [batch for batch in batches if batch.size or batch.task not in idle]
    needed = {t for t in idle if network.tasks[t].fewest or sequence_matters(network, network.tasks[t].unit)}
    if needed:
        yield [batch for batch in batches if batch.size or batch.task not in idle - needed]


def tolerance(cost: float) -> int:
    """In millionths: the least difference that matters near this cost."""
    return round(_ABSOLUTE_TOLERANCE * MILLION + _RELATIVE_TOLERANCE * abs(cost))


class Record:
    """Keeps a run's best schedule and bound, and lets them meet once they are within the tolerance."""

    def __init__(self, run: Run[NetworkSchedule]) -> None:
        self._run = run
        self._lock = threading.Lock()
        self._bound: float | None = None
        self.infeasible = False

    def offer(self, schedule: NetworkSchedule | None) -> bool:
        """Returns whether it is the best yet. One of the very same cost takes the best one's place, for variety."""
        with self._lock:
            best = self._run.best
            if schedule is None or self._run.proved:
                return False
            self._run.offer(schedule, or_equal=True)
            self._close_gap()
            return best is None or schedule.cost < best.cost - tolerance(best.cost)

    def prove(self, cost: float) -> None:
        """Record that no schedule of the problem as stated costs less than this much money."""
        with self._lock:
            if isfinite(cost) and (self._bound is None or cost * MILLION > self._bound):
                self._bound = cost * MILLION
                self._run.prove_bound(floor(self._bound) - tolerance(self._bound))
                self._close_gap()

    def prove_infeasible(self) -> None:
        """End the search. A schedule in hand outweighs a solver's verdict, which rests on its tolerances."""
        if self._run.best is None:
            self.infeasible = True
            self._run.stop()

    def _close_gap(self) -> None:
        best = self._run.best
        if best and self._bound is not None and best.cost <= self._bound + tolerance(self._bound):
            self._run.prove_bound(best.cost)
