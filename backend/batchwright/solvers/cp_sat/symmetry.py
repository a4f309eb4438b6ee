"""Identical batches start in the order of their numbers."""

from itertools import pairwise

from batchwright.planning.tidy.numbering import interchangeable, ordered_tasks
from batchwright.solvers.cp_sat.draft import Draft


def add_symmetry(draft: Draft) -> None:
    for lot, batches in interchangeable(draft.instance):
        count = ordered_tasks(draft.instance, lot.recipe)
        draft.peers.update(dict.fromkeys(batches, (lot, count)))
        for first, second in draft.each(pairwise(batches)):
            for one, other in zip(draft.batches[first][:count], draft.batches[second], strict=False):
                least = min(one.task.times.values()) if len(one.units) == 1 else 0
                draft.require(one.start + least <= other.start)
