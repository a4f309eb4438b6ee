"""Large-neighbourhood search: CP-SAT re-plans one window of the best schedule after another."""

import random
from contextlib import suppress

import numpy as np

from batchwright.model.instance import Instance, Schedule, Timetable
from batchwright.model.terms import counts_lateness
from batchwright.solvers.cp_sat.arrangement import Arrangement
from batchwright.solvers.cp_sat.crossings import Crossings
from batchwright.solvers.cp_sat.draft import Abandoned
from batchwright.solvers.cp_sat.engine import Engine
from batchwright.solvers.cp_sat.neighbourhoods import Part, Window
from batchwright.solvers.cp_sat.retiming import cost_ceilings, dues_of, finishes_of, put_off
from batchwright.solvers.run import Run
from batchwright.timing.decisions import decisions_in
from batchwright.timing.events import Role
from batchwright.timing.network import Network, earliest_timetable

# CP-SAT's deterministic time for one neighbourhood.
_WORK = 0.015
# How many operations a neighbourhood frees: more after a search that ended, and fewer after one that did not.
_FIRST_SIZE, _LEAST_SIZE, _MOST_SIZE, _GROWTH = 24, 6, 400, 1.12
# A neighbourhood of batches picks them from a window this many times its size, where the rest keep their order.
_SPREAD = 4


def polish(instance: Instance, run: Run[Schedule]) -> None:
    crossings = Crossings(instance)
    run.side_by_side(*(_Polisher(instance, run, crossings, lane).search for lane in range(run.threads)))


class _Polisher:
    def __init__(self, instance: Instance, run: Run[Schedule], crossings: Crossings, lane: int) -> None:
        self._instance = instance
        self._run = run
        self._crossings = crossings
        self._engine = Engine(run, lambda: run.over)
        self._random = random.Random(f"{run.seed} {lane}")
        # By whether the neighbourhood is one of batches.
        size = min(max(_FIRST_SIZE, 2 * len(instance.units)), _MOST_SIZE)
        self._sizes = {False: float(size), True: size / 2}
        self._exhausted = False

    def search(self) -> None:
        """Schedules of equal cost are taken too, so that the search drifts."""
        current: Schedule | None = None
        with suppress(Abandoned):
            while not (self._run.over or self._exhausted) and (best := self._run.best) and best.timetable and best.cost:
                if current is None or best.cost < current.cost:
                    current = best
                    network = Network.of(self._instance, best.timetable)
                assert current.timetable
                if (found := self._neighbour(network, current.timetable)) and found[0].cost <= current.cost:
                    current, network = found
                    self._run.offer(current)

    def _neighbour(self, network: Network, timetable: Timetable) -> tuple[Schedule, Network] | None:
        by_batches = self._random.random() < 0.5
        size = round(self._sizes[by_batches])
        window = self._window(Arrangement(self._instance, timetable), timetable, size * _SPREAD if by_batches else size)
        if window is None:
            self._exhausted = True
            return None
        free = self._some_batches(window, size) if by_batches else window.moving
        base = self._with_room(network, timetable, window)
        part = Part(window, base, free, self._crossings, self._engine.stopped, shifting=True)
        self._add_objective(part, window, base)
        model = part.model.draft.model
        self._engine.hint(model, part.decisions())
        complete, solution = self._engine.solve_part(model, _WORK, self._random.randrange(2**31))
        resized = self._sizes[by_batches] * (_GROWTH if complete else 1 / _GROWTH)
        self._sizes[by_batches] = min(max(resized, _LEAST_SIZE), _MOST_SIZE)
        self._exhausted = complete and len(free) >= self._instance.operation_count - len(self._instance.kept)
        return self._retimed(part.timetable(solution)) if solution else None

    def _window(self, arrangement: Arrangement, timetable: Timetable, size: int) -> Window | None:
        """A random window that begins before the last batch that costs has finished."""
        instance = self._instance
        starts = np.sort(timetable.start[timetable.start >= instance.now])
        useful = len(starts)
        if counts_lateness(instance.term):
            finishes = finishes_of(instance, timetable)
            useful = int(np.searchsorted(starts, finishes[finishes > dues_of(instance, int(finishes.max()))].max()))
        if not useful:
            return None
        first = self._random.randrange(-(size // 2), useful)
        return Window.spanning(arrangement, starts, max(0, min(first, len(starts) - size)), size)

    def _some_batches(self, window: Window, size: int) -> list[int]:
        by_batch: dict[int, list[int]] = {}
        for operation in window.moving:
            by_batch.setdefault(int(self._instance.operations.batch[operation]), []).append(operation)
        free: list[int] = []
        for operations in self._random.sample(list(by_batch.values()), len(by_batch)):
            free += operations if len(free) < size else []
        return free

    def _with_room(self, network: Network, timetable: Timetable, window: Window) -> Timetable:
        """The timetable with everything from the window on as late as its cost allows.

        What follows the window then has no slack left, so the time that the window saves it is time saved in the end.
        """
        ceilings = cost_ceilings(network, timetable, int(timetable.release.max()))
        past = window.earlier[network.events.owner] & (network.events.role == Role.WORK)
        ceilings[past] = network.times[past]
        return put_off(network, timetable, ceilings)

    def _add_objective(self, part: Part, window: Window, base: Timetable) -> None:
        instance = self._instance
        draft = part.model.draft
        end = int(base.release.max())
        if counts_lateness(instance.term):
            costly = np.flatnonzero(finishes_of(instance, base) > dues_of(instance, end)).tolist()
            left_out = (batch for batch in costly if window.later[instance.operations.first[batch]])
            lots = (instance.operations.lot[batch] for batch in left_out if batch not in draft.batches)
            draft.model.minimize(part.model.cost + sum(instance.lots[lot].weight for lot in lots) * part.shift)
            return
        makespan = draft.number(0, end)
        draft.require(makespan >= part.model.cost)
        draft.require(makespan >= int(base.release[window.later].max(initial=0)) + part.shift)
        draft.model.minimize(makespan)

    def _retimed(self, proposal: Timetable) -> tuple[Schedule, Network] | None:
        """The proposal's sequences at their earliest times under every date and calendar, if they have any."""
        timetable = earliest_timetable(self._instance, decisions_in(self._instance, proposal))
        if timetable is None:
            return None
        return Schedule.of(self._instance, timetable), Network.of(self._instance, timetable)
