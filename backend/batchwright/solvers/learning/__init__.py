"""Clause learning over the orders of operations. See docs/methods/learning.md."""

from collections import Counter
from math import comb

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
# It keeps the longest path between every two events, and has clauses for every two operations on a unit.
_MOST_OPERATIONS, _MOST_PAIRS = 250, 20_000


def _refusal(instance: Instance) -> str | None:
    if reason := unhonoured(instance, HONOURED) or too_large(instance, _MOST_OPERATIONS):
        return reason
    users = Counter(unit for task in instance.operations.task.tolist() for unit in instance.tasks[task].times)
    if (pairs := sum(comb(count, 2) for count in users.values())) > _MOST_PAIRS:
        return f"takes at most {_MOST_PAIRS:,} pairs of operations on a unit, and this problem has {pairs:,}"
    if has_shortcut(instance):
        return "cannot honour a changeover that is longer than running another product in between"
    return None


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
