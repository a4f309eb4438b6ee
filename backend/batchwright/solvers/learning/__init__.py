"""Clause learning over the orders of operations. See docs/methods/learning.md."""

from batchwright.model.instance import Instance, Schedule
from batchwright.model.rules import Rule
from batchwright.solvers.learning.shortcuts import has_shortcut
from batchwright.solvers.method import Method, too_large, unhonoured
from batchwright.solvers.run import Run

HONOURED = {
    Rule.ALTERNATIVES,
    Rule.BRANCHING,
    Rule.CHANGEOVERS,
    Rule.MAX_WAIT,
    Rule.TRANSFERS,
    Rule.RELEASES,
    Rule.DEADLINES,
    Rule.SWAPS,
}
# It keeps the longest path between every two events.
MOST_OPERATIONS = 250


def _refusal(instance: Instance) -> str | None:
    reason = unhonoured(instance, HONOURED) or too_large(instance, MOST_OPERATIONS)
    if not reason and has_shortcut(instance):
        return "cannot honour a changeover that is longer than running another product in between"
    return reason


def _search(instance: Instance, run: Run[Schedule]) -> None:
    from batchwright.solvers.learning.driver import search

    search(instance, run)


METHOD = Method[Instance](
    name="clause-learning",
    summary="Orders pairs of operations, and learns from each dead end. Proves small plants with many products.",
    refusal=_refusal,
    search=_search,
    kernels=lambda _: [__name__],
)
