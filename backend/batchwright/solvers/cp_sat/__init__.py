"""The CP-SAT model of a recipe problem, whole or in part. See docs/methods/cp-sat.md."""

from typing import Any

from batchwright.model.instance import Instance, Schedule
from batchwright.model.rules import Rule
from batchwright.solvers.cp_sat.size import oversized
from batchwright.solvers.method import Method, unhonoured
from batchwright.solvers.run import Run

HONOURED = {
    Rule.ALTERNATIVES,
    Rule.BRANCHING,
    Rule.CHANGEOVERS,
    Rule.MAX_WAIT,
    Rule.TRANSFERS,
    Rule.TANKS,
    Rule.FEEDS,
    Rule.DOWNTIME,
    Rule.RELEASES,
    Rule.DEADLINES,
    Rule.TARDINESS,
    Rule.SINGLE_CAMPAIGNS,
    Rule.NO_OVERTAKING,
    Rule.SWAPS,
    Rule.RESCHEDULING,
}


def _search(instance: Instance, run: Run[Schedule]) -> None:
    from batchwright.solvers.cp_sat.driver import search

    search(instance, run)


METHOD = Method[Instance](
    name="cp-sat",
    summary="An OR-Tools model of every rule. Proves small and medium plants, whatever rules they have.",
    refusal=lambda instance: unhonoured(instance, HONOURED) or oversized(instance),
    search=_search,
)
METHODS: list[Method[Any]] = [METHOD]
