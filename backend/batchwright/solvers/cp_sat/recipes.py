"""The constraints within one batch: filling, feeds, waiting, storage and staying in place."""

from itertools import combinations

from batchwright.model.instance.schedule import NO_TANK
from batchwright.solvers.cp_sat.draft import Draft, Expression, Link, Op, negated


def add_batch(draft: Draft, batch: int) -> None:
    instance = draft.instance
    first = int(instance.operations.first[batch])
    recipe = instance.recipes[instance.lots[instance.operations.lot[batch]].recipe]
    ops = draft.batches[batch] = [_operation(draft, batch, first + task - recipe.start) for task in recipe]
    for op in ops:
        draft.ops[op.index] = op
        for supplier in (ops[task - recipe.start] for task in op.task.suppliers):
            link = Link(supplier, op, op.task.group_of(supplier.task.index))
            supplier.outputs.append(link)
            op.inputs.append(link)
            link.stays = draft.flag() if _may_stay(draft, link) else None
    for op in ops:
        op.stays = draft.any_of([link.stays for link in op.outputs if link.stays is not None])
        (_add_feeds if op.feeds else _add_filling)(draft, op)
    for op in ops:
        _add_waiting(draft, op)
        _add_tank(draft, op)
        _add_release(draft, op)
        for link in op.outputs:
            _add_staying(draft, link)


def _operation(draft: Draft, batch: int, index: int) -> Op:
    instance = draft.instance
    part = draft.scope.neighbourhood
    task = instance.tasks[instance.operations.task[index]]
    lot = instance.lots[instance.operations.lot[batch]]
    if part and index not in part.free:
        tank = NO_TANK if part.base.tank is None else int(part.base.tank[index])
        units = [int(part.base.unit[index])]
        tanks = {} if tank == NO_TANK else {tank: draft.true}
    else:
        units = [instance.kept[index].unit] if index in instance.kept else list(task.times)
        tanks = {tank: draft.flag() for tank in task.tanks}
    earliest = max(lot.release, part.opening if part and index in part.moving else 0)
    start = draft.time(earliest if task.has_begun else max(earliest, instance.now, task.not_before))
    op = Op(index, batch, task, lot, start, {unit: draft.flag() if units[1:] else draft.true for unit in units}, tanks)
    if units[1:]:
        draft.model.add_exactly_one(op.units.values())
    op.is_in_tank = index in instance.kept and instance.kept[index].tank is not None
    op.stored = draft.any_of(list(tanks.values()))
    op.feeds = [draft.time(earliest) for _ in task.feeds]
    return op


def _shared_units(link: Link) -> list[int]:
    return [unit for unit in link.supplier.units if unit in link.taker.units]


def _may_stay(draft: Draft, link: Link) -> bool:
    task = link.supplier.task
    shared = _shared_units(link)
    if not shared or link.continuous or (link.taker.feeds and link.taker.task.feeds[link.group].after):
        return False
    gaps = (draft.instance.changeovers[unit][task.product, task.product] for unit in shared)
    return task.storage != "UIS" or task.transfer > 0 or any(gaps)


def _processing(op: Op) -> Expression:
    times = {op.task.times[unit] for unit in op.units}
    return sum(op.task.times[unit] * chosen for unit, chosen in op.units.items()) if len(times) > 1 else min(times)


def _moving_time(links: list[Link]) -> tuple[int, Expression]:
    """The longest transfer of those that are moved: its least value, and its expression. Only one link can stay."""
    slowest, *others = sorted(links, key=lambda link: -link.supplier.task.transfer)
    longest = slowest.supplier.task.transfer
    second = others[0].supplier.task.transfer if others else 0
    if slowest.stays is None or longest == second:
        return longest, longest
    return second, longest - (longest - second) * slowest.stays


def _add_filling(_: Draft, op: Op) -> None:
    op.handling, filling = _moving_time(op.inputs) if op.inputs else (op.task.charge, op.task.charge)
    op.rigid = isinstance(filling, int)
    op.end = op.start + filling + _processing(op)


def _add_feeds(draft: Draft, op: Op) -> None:
    op.end = draft.time()
    processing_start = op.end - _processing(op)
    draft.model.add_min_equality(op.start, op.feeds)
    done = {}
    for position, (group, start) in enumerate(zip(op.task.feeds, op.feeds, strict=True)):
        if group.continuous:
            draft.require(start == processing_start)
            continue
        least, moving = _moving_time([link for link in op.inputs if link.group == position])
        op.handling += least
        done[position] = start + moving
        draft.require(done[position] <= processing_start)
        for earlier in group.after:
            draft.require(done[earlier] <= start)
    timed = {link.group for link in op.inputs if link.supplier.task.transfer}
    for first, second in draft.each(combinations(done, 2)):
        if (first in timed or second in timed) and first not in op.task.feeds[second].after:
            in_order = draft.flag()
            draft.require(done[first] <= op.feeds[second], in_order)
            draft.require(done[second] <= op.feeds[first], ~in_order)


def _add_waiting(draft: Draft, op: Op) -> None:
    for link in op.outputs:
        longest = draft.scope.horizon if op.task.max_wait is None else min(op.task.max_wait, draft.scope.horizon)
        draft.model.add_linear_constraint(link.start - op.end, 0, longest)


def _add_tank(draft: Draft, op: Op) -> None:
    if op.stored is None:
        return
    op.tank_start = draft.time()
    draft.require(op.end <= op.tank_start)
    for link in op.outputs:
        draft.require(op.tank_start <= link.start)
    kept = draft.instance.kept.get(op.index)
    drawn = [link.done for link in op.outputs] + ([kept.least_tank_release] if kept and kept.least_tank_release else [])
    if len(drawn) == 1:
        op.tank_release = drawn[0]
        draft.require(op.tank_start == op.outputs[0].start, ~op.stored)
    else:
        op.tank_release = draft.time()
        draft.model.add_max_equality(op.tank_release, drawn)
        draft.require(op.tank_start == op.end, ~op.stored)
    if op.task.index in draft.crossings.lingering and draft.scope.is_free(op.index):
        draft.require(op.tank_start < op.outputs[0].start, op.stored)


def _add_release(draft: Draft, op: Op) -> None:
    task = op.task
    kept = draft.instance.kept.get(op.index)
    continuous = any(link.continuous for link in op.outputs)
    if task.storage == "UIS" or not continuous:
        op.handling += task.emptying if op.stays is None or len(op.outputs) > 1 else 0
    if op.stays is None and (kept is None or (kept.release is None and not kept.least_release)):
        if op.rigid and (task.storage == "UIS" or (task.max_wait == 0 and not continuous)):
            op.release = op.end + task.transfer
            return
        if task.storage != "UIS" and len(op.outputs) == 1 and not (continuous and op.tanks):
            op.rigid = False
            op.release = op.tank_start + task.transfer if op.tanks else op.outputs[0].done
            return
    op.rigid, op.may_linger, op.release = False, True, draft.time()
    draft.require(op.release >= op.end)
    if task.storage == "UIS":
        draft.require(op.release >= op.end + task.emptying, negated(op.stays) if len(op.outputs) == 1 else None)
        return
    for link in op.outputs:
        draft.require(op.release >= link.done, negated(op.stored), negated(link.stays))
    if op.tanks:
        draft.require(op.release >= op.tank_start + task.emptying, op.stored)


def _add_staying(draft: Draft, link: Link) -> None:
    supplier = link.supplier
    taker = link.taker
    for unit in _shared_units(link):
        together = supplier.units[unit], taker.units[unit]
        if supplier.task.storage != "UIS":
            # Material that a unit holds cannot be moved into that unit: the move would wait for itself.
            if not (taker.feeds and draft.instance.problem.swaps):
                draft.imply(link.stays, *together, negated(supplier.stored))
        elif supplier.task.transfer and not taker.feeds:
            # Without a moment between them the link would count as in place, and the filling would be shorter.
            draft.require(supplier.release < taker.start, *together, ~link.stays)
    if link.stays is None:
        return
    for unit, chosen in supplier.units.items():
        draft.imply(taker.units.get(unit), chosen, link.stays)
    if supplier.tanks:
        draft.imply(~supplier.stored, link.stays)
    draft.require(supplier.release == taker.start, link.stays)
    if taker.feeds:
        draft.require(link.start == taker.start, link.stays)
        if any(
            other is not link and other.group == link.group and other.supplier.task.transfer for other in taker.inputs
        ):
            for start in taker.feeds[: link.group] + taker.feeds[link.group + 1 :]:
                draft.require(start > taker.start, link.stays)
