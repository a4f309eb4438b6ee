"""The constraints that tie operations to the clock: deadlines, downtime, and what rescheduling keeps."""

from bisect import bisect_left, bisect_right

from ortools.sat.python import cp_model

from batchwright.model.instance import Kept
from batchwright.solvers.cp_sat.draft import Draft, Expression, Op
from batchwright.solvers.cp_sat.stays import Stay


def finishes(draft: Draft, batch: int) -> list[Expression]:
    """The releases of which one is the batch's last. Any other is over before a taker's is."""
    return [
        op.release
        for op in draft.batches[batch]
        if not op.outputs or op.may_linger or any(link.continuous for link in op.outputs)
    ]


def add_dates(draft: Draft, batch: int) -> None:
    deadline = draft.batches[batch][0].lot.deadline
    for release in finishes(draft, batch):
        draft.require(release <= (draft.scope.horizon if deadline is None else min(deadline, draft.scope.horizon)))
    for op in draft.batches[batch]:
        if kept := draft.instance.kept.get(op.index):
            _keep(draft, op, kept)


def _keep(draft: Draft, op: Op, kept: Kept) -> None:
    now = draft.instance.now
    draft.require(op.start == kept.start)
    if kept.release is not None:
        draft.require(op.release == kept.release)
    elif kept.least_release:
        draft.require(op.release >= kept.least_release)
    if kept.tank is not None:
        draft.imply(op.tanks.get(kept.tank))
    if op.tanks:
        draft.require(op.tank_start >= now if kept.tank is None else op.tank_start == kept.tank_start, op.stored)
    if op.feeds:
        draft.require(op.end >= now + op.task.times[kept.unit])
        for link in op.inputs:
            past = kept.feed_starts.get(link.supplier.index)
            draft.require(link.start >= now if past is None else link.start == past)


def add_downtime(draft: Draft, unit: int, stays: list[Stay]) -> None:
    windows = draft.instance.downtime[unit]
    # Later operations only stand in for what follows a neighbourhood; their true times are worked out afterwards.
    stays = [stay for stay in stays if not draft.scope.is_later(stay.op.index)]
    if not windows or not stays:
        return
    earliest = min(_earliest(draft, stay.op) for stay in stays)
    first = bisect_right(windows, earliest, key=lambda window: window[1])
    windows = windows[first : bisect_left(windows, (draft.scope.calendar_end,))]
    if not windows:
        return
    starts: dict[int, cp_model.Domain] = {}
    for stay in draft.each(stays):
        if stay.shortest not in starts:
            barred = cp_model.Domain.from_intervals([[start - stay.shortest + 1, end - 1] for start, end in windows])
            starts[stay.shortest] = barred.complement()
        draft.model.add_linear_expression_in_domain(stay.start, starts[stay.shortest]).only_enforce_if(stay.present)
    # For a rigid operation, the starts say all.
    if not all(stay.rigid for stay in stays):
        closed = [draft.interval(start, end - start, end, draft.true) for start, end in windows]
        draft.model.add_no_overlap(closed + [stay.interval(draft) for stay in stays])


def _earliest(draft: Draft, op: Op) -> int:
    part = draft.scope.neighbourhood
    if part:
        return min(part.opening, int(part.base.start[op.index]))
    return op.lot.release if op.index in draft.instance.kept else max(op.lot.release, draft.instance.now)
