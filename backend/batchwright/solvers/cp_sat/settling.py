"""Rescheduling's tie-break: at no greater cost, move as little as possible against the earlier schedule."""

from contextlib import suppress

import numpy as np

from batchwright.model.instance import Instance, Schedule, Timetable
from batchwright.model.terms import counts_lateness
from batchwright.planning.tidy import tidied
from batchwright.solvers.cp_sat.arrangement import Arrangement
from batchwright.solvers.cp_sat.crossings import Crossings
from batchwright.solvers.cp_sat.draft import Abandoned
from batchwright.solvers.cp_sat.engine import Engine
from batchwright.solvers.cp_sat.horizons import first_reach, horizon_for
from batchwright.solvers.cp_sat.model import Model
from batchwright.solvers.cp_sat.movement import Movement
from batchwright.solvers.cp_sat.neighbourhoods import Part, Window
from batchwright.solvers.cp_sat.retiming import cost_ceilings, dues_of, finishes_of, put_off
from batchwright.solvers.cp_sat.scope import Scope
from batchwright.solvers.cp_sat.size import overflowing, oversized
from batchwright.solvers.run import Run
from batchwright.timing.network import Network

# In operations that are not kept.
_WINDOWS, _WHOLE = (30, 10), 200
# CP-SAT's deterministic time.
_WINDOW_WORK, _WHOLE_WORK = 0.05, 1.0


def settle(instance: Instance, run: Run[Schedule]) -> None:
    with suppress(Abandoned):
        _Settler(instance, run).search()


class _Settler:
    def __init__(self, instance: Instance, run: Run[Schedule]) -> None:
        self._instance = instance
        self._run = run
        self._movement = Movement(instance)
        self._crossings = Crossings(instance)
        self._engine = Engine(run, lambda: run.interrupted)

    @property
    def _best(self) -> Timetable:
        assert self._run.best and self._run.best.timetable
        return self._run.best.timetable

    @property
    def _done(self) -> bool:
        return self._run.interrupted or not self._movement.of(self._best)

    def search(self) -> None:
        instance = self._instance
        for timetable in (self._best, self._movement.renumbered(self._best)):
            if not self._done:
                self._offer(self._drawn_back(timetable))
        if overflowing(instance):
            return
        free = instance.operation_count - len(instance.kept)
        while free > max(_WINDOWS) and sum(map(self._sweep, _WINDOWS)):
            pass
        if free <= _WHOLE and not self._done and not oversized(instance):
            self._solve_whole()

    def _offer(self, timetable: Timetable) -> bool:
        closer = self._movement.of(timetable) < self._movement.of(self._best)
        return closer and self._run.offer(Schedule.of(self._instance, timetable), or_equal=True)

    def _drawn_back(self, timetable: Timetable) -> Timetable:
        """The same sequences, with each start moved towards its earlier one."""
        network = Network.of(self._instance, timetable)
        movement = self._movement
        starts = network.events.starts[movement.operations]
        ceilings = cost_ceilings(network, timetable, self._reach())
        wanted = np.maximum(timetable.start[movement.operations], movement.starts)
        ceilings[starts] = np.minimum(ceilings[starts], wanted)
        return tidied(self._instance, put_off(network, timetable, ceilings))

    def _reach(self) -> int:
        return min(self._instance.horizon, max(self._movement.last_release, int(self._best.release.max())))

    def _sweep(self, size: int) -> bool:
        """Settle overlapping windows from first to last. Return whether any gained."""
        gained = False
        for first in range(0, int((self._best.start >= self._instance.now).sum()), size // 2):
            if self._done:
                break
            best = self._best
            starts = np.sort(best.start[best.start >= self._instance.now])
            inside = np.isin(best.start, starts[first : first + size])
            if self._movement.each(best)[inside].any():
                gained |= self._solve_window(
                    Window.spanning(Arrangement(self._instance, best), starts, first, size), best
                )
        if gained and not self._done:
            self._offer(self._drawn_back(self._best))
        return gained

    def _solve_window(self, window: Window, best: Timetable) -> bool:
        instance = self._instance
        base = window.arrangement.timetable
        part = Part(window, base, window.moving, self._crossings, self._engine.stopped, shifting=False)
        draft = part.model.draft
        cost = int(best.release.max())
        if counts_lateness(instance.term):
            late = np.maximum(0, finishes_of(instance, best) - dues_of(instance, cost)).tolist()
            cost = sum(ops[0].lot.weight * late[batch] for batch, ops in draft.batches.items())
        draft.require(part.model.cost <= cost)
        draft.model.minimize(self._movement.expression(draft))
        self._engine.hint(draft.model, part.decisions())
        solution = self._engine.solve_part(draft.model, _WINDOW_WORK, self._run.seed, with_lp=True).solution
        if solution is None:
            return False
        found = part.timetable(solution)
        return not Network.of(instance, found).has_cross_transfer and self._offer(found)

    def _solve_whole(self) -> None:
        instance = self._instance
        best = self._best
        cost = best.cost(instance)
        horizon = min(horizon_for(instance, cost), max(first_reach(instance), self._reach()))
        model = Model(instance, Scope.whole(instance, horizon), self._crossings, self._engine.stopped, symmetry=False)
        model.draft.require(model.cost <= cost)
        model.draft.model.minimize(self._movement.expression(model.draft))
        self._engine.hint(model.draft.model, model.decisions(best))
        self._engine.solve(
            model.draft.model, lambda value: self._offer(model.timetable(value)), max_deterministic_time=_WHOLE_WORK
        )
