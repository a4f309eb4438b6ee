"""The makespan or the weighted tardiness of the batches in a model."""

from functools import cache

from batchwright.model.terms import counts_lateness
from batchwright.solvers.cp_sat.dates import finishes
from batchwright.solvers.cp_sat.draft import Draft, Expression
from batchwright.solvers.cp_sat.stays import Stay
from batchwright.timing.relaxation import Relaxation


def add_cost(draft: Draft) -> Expression:
    """An expression that is at least the cost, and can be as low."""
    if counts_lateness(draft.instance.term):
        return _tardiness(draft)
    makespan = draft.time()
    for batch in draft.each(draft.batches):
        for release in finishes(draft, batch):
            draft.require(makespan >= release)
    return makespan


def _tardiness(draft: Draft) -> Expression:
    terms = []
    for batch, ops in draft.each(draft.batches.items()):
        lot = ops[0].lot
        if lot.due is not None and lot.weight and lot.due < draft.scope.horizon:
            late = draft.number(0, draft.scope.horizon - lot.due)
            for release in finishes(draft, batch):
                draft.require(late >= release - lot.due)
            terms.append(lot.weight * late)
    return sum(terms)


def add_load_cuts(draft: Draft, stays: dict[int, list[Stay]], makespan: Expression) -> None:
    """A unit's work fits between the earliest start and the shortest tail of any operation that it may take."""
    relaxation = Relaxation(draft.instance)
    heads = cache(relaxation.heads)
    for unit in draft.each(unit for unit in stays if unit < len(draft.instance.units)):
        least = [relaxation.stays[stay.op.task.index][unit] for stay in stays[unit]]
        head = min(heads(stay.op.task.recipe, stay.op.lot.release)[0][stay.op.task.index] for stay in stays[unit])
        load = sum(each.work * stay.present for each, stay in zip(least, stays[unit], strict=True))
        draft.require(head + load + min(each.tail for each in least) <= makespan)
