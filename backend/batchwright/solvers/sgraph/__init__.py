"""S-graph branch and bound (Sanmartí, Holczinger, Puigjaner and Friedler, 2002). See docs/methods.md."""

from batchwright.model.instance import Instance, Schedule
from batchwright.model.rules import Rule
from batchwright.solvers.method import Method, too_large, unhonoured
from batchwright.solvers.run import Run

HONOURED = {
    Rule.ALTERNATIVES,
    Rule.BRANCHING,
    Rule.CHANGEOVERS,
    Rule.MAX_WAIT,
    Rule.TRANSFERS,
    Rule.FEEDS,
    Rule.RELEASES,
    Rule.DEADLINES,
}


def _search(instance: Instance, run: Run[Schedule]) -> None:
    from batchwright.solvers.sgraph.driver import search

    search(instance, run)


METHOD = Method[Instance](
    name="sgraph",
    summary="S-graph branch and bound. Proves the shortest schedule of small and medium plants.",
    refusal=lambda instance: unhonoured(instance, HONOURED) or too_large(instance),
    search=_search,
    kernels=lambda _: [__name__],
)
