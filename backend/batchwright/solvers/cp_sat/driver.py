"""The search on the whole model."""

from bisect import bisect_left
from contextlib import suppress
from typing import Any

from batchwright.model.instance import Instance, Schedule
from batchwright.model.rules import Rule
from batchwright.model.terms import Term
from batchwright.planning.tidy.numbering import in_batch_order
from batchwright.solvers.bounds import lower_bound
from batchwright.solvers.cp_sat.costs import add_load_cuts
from batchwright.solvers.cp_sat.crossings import Crossings
from batchwright.solvers.cp_sat.draft import Abandoned
from batchwright.solvers.cp_sat.engine import Engine
from batchwright.solvers.cp_sat.horizons import cost_beyond, first_reach, horizon_for
from batchwright.solvers.cp_sat.model import Model
from batchwright.solvers.cp_sat.scope import Scope
from batchwright.solvers.run import Run

_WIDENING = 4
_MOST_PRESOLVED_WINDOWS = 100
_MOST_CONSTRAINTS = 800_000


def search(instance: Instance, run: Run[Schedule]) -> None:
    with suppress(Abandoned):
        _Search(instance, run).widen()


class _Search:
    def __init__(self, instance: Instance, run: Run[Schedule]) -> None:
        self._instance = instance
        self._run = run
        self._crossings = Crossings(instance)
        self._engine = Engine(run, lambda: run.over)

    def widen(self) -> None:
        """Look further and further into a long calendar, until nothing beyond can be better."""
        instance = self._instance
        run = self._run
        if run.bound is None:
            run.prove_bound(lower_bound(instance))
        reach = first_reach(instance)
        if (best := run.best) and best.timetable:
            reach = max(reach, int(best.timetable.release.max(initial=0)))
        while not run.over and self._solve_within(reach) and not run.over:
            self._bound_beyond(reach)
            reach *= _WIDENING

    def _solve_within(self, reach: int) -> bool:
        """Search the schedules that end by this time. Return whether the search came to its end."""
        instance = self._instance
        run = self._run
        best = self._run.best
        horizon = horizon_for(instance, best.cost if best else None)
        beyond = cost_beyond(instance, reach) if reach < horizon else None
        model = self._model(Scope.whole(instance, min(reach, horizon)), best)

        def prove(bound: int) -> None:
            run.prove_bound(bound if beyond is None else min(bound, beyond))

        if best and best.timetable:
            self._engine.hint(model.draft.model, model.decisions(in_batch_order(instance, best.timetable)))
        complete, solution = self._engine.solve(
            model.draft.model,
            lambda value: run.offer(Schedule.of(instance, model.timetable(value))),
            prove,
            **self._settings(model),
        )
        if solution:
            found = Schedule.of(instance, model.timetable(solution))
            run.offer(found)
            if complete:
                prove(found.cost)
        elif complete and beyond is None:
            run.prove_infeasible()
        return complete

    def _bound_beyond(self, reach: int) -> None:
        """Leaving out the downtime after this time can only lower the cost."""
        run = self._run
        best = self._run.best
        horizon = horizon_for(self._instance, best.cost if best else None)
        if reach >= horizon:
            return
        model = self._model(Scope.whole(self._instance, horizon, reach), best)
        complete, solution = self._engine.solve(
            model.draft.model, on_bound=run.prove_bound, stop_after_first_solution=best is None, **self._settings(model)
        )
        if complete and not solution:
            run.prove_infeasible()

    def _settings(self, model: Model) -> dict[str, Any]:
        instance = self._instance
        draft = model.draft
        windows = max((bisect_left(each, (draft.scope.calendar_end,)) for each in instance.downtime), default=0)
        return {
            # The LP weighs loads and lateness. Where only sequences are open, it slows the search.
            "linearization_level": int(not instance.rules.isdisjoint({Rule.ALTERNATIVES, Rule.TARDINESS})),
            # Presolve steps through a calendar a window at a time, and starts afresh at each.
            "cp_model_presolve": windows <= _MOST_PRESOLVED_WINDOWS,
            # Each worker has a copy of the model.
            "num_workers": min(
                self._run.threads, max(2, _MOST_CONSTRAINTS // (len(draft.model.proto.constraints) + 1))
            ),
        }

    def _model(self, scope: Scope, best: Schedule | None) -> Model:
        model = Model(self._instance, scope, self._crossings, self._engine.stopped, symmetry=True)
        draft = model.draft
        if self._instance.term is Term.MAKESPAN:
            add_load_cuts(draft, model.stays, model.cost)
        draft.require(model.cost >= (self._run.bound or 0))
        if best:
            draft.require(model.cost <= best.cost)
        draft.model.minimize(model.cost)
        return model
