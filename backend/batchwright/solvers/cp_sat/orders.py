"""Which of two stays comes first, and the rules on that: no overtaking, and single campaigns."""

from collections import defaultdict

from batchwright.solvers.cp_sat.draft import Draft, Expression, Literal
from batchwright.solvers.cp_sat.scope import Queue
from batchwright.solvers.cp_sat.stays import Stay


class Orders:
    """Two operations have one literal for all vessels that they may share; without overtaking, two batches have."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._literals: dict[tuple[int, int, bool], Literal] = {}
        self._batch_literals: dict[tuple[int, int], Literal] = {}
        self._upstream: dict[int, set[int]] = {}
        for task in sorted({op.task.index for op in draft.ops.values()}):
            self._upstream[task] = {task}.union(*(self._upstream[t] for t in draft.instance.tasks[task].suppliers))
        self._places = {} if draft.instance.problem.overtaking else self._common_order()

    def is_common(self, stay: Stay) -> bool:
        return bool(self._places) and not stay.in_tank

    def is_known(self, first: Stay, second: Stay) -> bool:
        """Whether the recipe, or the order of identical batches, puts the first ahead on any unit that they share."""
        one = first.op
        other = second.op
        if first.in_tank or one.task.index not in self._upstream[other.task.index] or one.batch > other.batch:
            return False
        if one.batch == other.batch:
            return True
        peers = self._draft.peers
        if one.batch not in peers or other.batch not in peers or one.lot is not other.lot:
            return False
        return one.task.index - self._draft.instance.recipes[one.task.recipe].start < peers[one.batch][1]

    def ahead(self, first: Stay, second: Stay) -> Literal:
        if self.is_common(first) and first.op.batch != second.op.batch:
            return self._batch_ahead(first.op.batch, second.op.batch)
        if first.op.index > second.op.index:
            return ~self.ahead(second, first)
        key = first.op.index, second.op.index, first.in_tank
        if key not in self._literals:
            self._literals[key] = self._draft.flag()
        return self._literals[key]

    def impose(self, first: Stay, second: Stay) -> None:
        """Carry an order that needs no literal over to the common order."""
        if self.is_common(first) and first.op.batch != second.op.batch:
            self._draft.imply(self.ahead(first, second), first.present, second.present)

    def _batch_ahead(self, first: int, second: int) -> Literal:
        if first > second:
            return ~self._batch_ahead(second, first)
        if (first, second) not in self._batch_literals:
            ahead = self._batch_literals[first, second] = self._draft.flag()
            self._draft.require(self._places[first] < self._places[second], ahead)
            self._draft.require(self._places[first] > self._places[second], ~ahead)
        return self._batch_literals[first, second]

    def _common_order(self) -> dict[int, Expression]:
        draft = self._draft
        part = self._draft.scope.neighbourhood
        if part is None:
            return {batch: draft.number(0, len(draft.batches) - 1) for batch in draft.batches}
        # A batch that reaches beyond the neighbourhood keeps its place, with room for all others on either side.
        room = len(draft.batches) + 1
        return {
            batch: draft.number(-room, room * len(part.places))
            if all(op.index in part.moving for op in ops)
            else room * part.places[batch]
            for batch, ops in draft.batches.items()
        }


def add_single_campaigns(draft: Draft, unit: int, stays: list[Stay]) -> None:
    """Each product's stays lie within one span, and the spans do not overlap."""
    queue = draft.scope.queues.get(unit, Queue())
    by_product: dict[int, list[Stay]] = defaultdict(list)
    for stay in stays:
        by_product[stay.op.task.product].append(stay)
    if len(by_product) < 2:
        return
    spans = []
    for product, own in draft.each(by_product.items()):
        certain = [stay for stay in own if stay.present is draft.true]
        present = draft.true if certain else draft.flag()
        start = draft.time()
        end = draft.time()
        size = draft.time()
        spans.append(draft.interval(start, size, end, present))
        draft.require(size >= sum(stay.shortest * stay.present for stay in own))
        for stay in own:
            draft.imply(present, stay.present)
            draft.require(start <= stay.start, stay.present)
            draft.require(end >= stay.release, stay.present)
        if product in queue.made_before:
            draft.require(start <= draft.ops[queue.held[0]].start, present)
        if product in queue.made_after:
            draft.require(end > draft.ops[queue.held[-1]].start, present)
    draft.model.add_no_overlap(spans)
