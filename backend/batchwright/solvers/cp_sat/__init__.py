"""The CP-SAT model of a recipe problem, whole or in part. See docs/methods/cp-sat.md."""

from importlib import import_module
from typing import Any

from batchwright.model.instance import Instance, Schedule
from batchwright.solvers.cp_sat.size import overflowing, oversized
from batchwright.solvers.method import PLANT_RULES, Method, unhonoured
from batchwright.solvers.run import Run

# When rescheduling, this share of the time is kept back for the tie-break.
_SETTLING_SHARE = 0.15


def load() -> None:
    """Import OR-Tools now, so that a short turn is not spent on that."""
    import_module(f"{__name__}.driver")


def search_model(instance: Instance, run: Run[Schedule]) -> None:
    """Search the whole model, without rescheduling's tie-break. The method must fit the instance."""
    from batchwright.solvers.cp_sat.driver import search

    search(instance, run)


def polish(instance: Instance, run: Run[Schedule]) -> None:
    """Improve `run.best` window by window, on `run.threads` threads, however large the plant. It proves no bound.

    It returns when the run is over, when one window has covered the whole schedule, or at once without a timetable.
    """
    if _has_timetable(instance, run) and not overflowing(instance):
        from batchwright.solvers.cp_sat import polishing

        polishing.polish(instance, run)


def settle(instance: Instance, run: Run[Schedule]) -> None:
    """Replace `run.best` by a schedule of no greater cost that moves less against the schedule being revised.

    It goes on after the cost is proved, until it has no more to gain or `run.interrupted` holds.
    """
    if _has_timetable(instance, run) and instance.earlier:
        from batchwright.solvers.cp_sat import settling

        settling.settle(instance, run)


def _has_timetable(instance: Instance, run: Run[Schedule]) -> bool:
    return bool(instance.operation_count and run.best and run.best.timetable and not unhonoured(instance, PLANT_RULES))


def _search(instance: Instance, run: Run[Schedule]) -> None:
    search_model(instance, run.part(seconds=(1 - _SETTLING_SHARE) * run.seconds_left) if instance.earlier else run)
    settle(instance, run)


METHOD = Method[Instance](
    name="cp-sat",
    summary="An OR-Tools model of every rule. Proves small and medium plants, whatever rules they have.",
    refusal=lambda instance: unhonoured(instance, PLANT_RULES) or oversized(instance),
    search=_search,
)
METHODS: list[Method[Any]] = [METHOD]
