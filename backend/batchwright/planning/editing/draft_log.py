"""A draft as the plant's log would have it, so that the workbench reschedules by the same path as the floor."""

from dataclasses import replace

from batchwright.model.batch_names import BatchId
from batchwright.model.execution.clock import PlanClock
from batchwright.model.execution.records import BatchRecord, Log, Times, VesselUse, records_of
from batchwright.model.operations import Operation
from batchwright.model.past import Past
from batchwright.model.ticks import millionths
from batchwright.planning.editing.draft import Draft


def log_with(draft: Draft, log: Log | None) -> Log:
    """The plant's log, with the draft in place of the publication. Without a log, the draft's past is as reported."""
    pins = {pin.key for pin in draft.pinned}
    published = {record.id: record for record in records_of(draft.problem, draft.operations, pinned=pins)}
    if log is None:
        return Log(batches=_as_gone(draft, published), uses=_left_by_departed(draft))
    closed = {BatchId(*order, number) for order, tally in log.tallies.items() for number in tally.numbers}
    records = {name: record for name, record in published.items() if name not in closed}
    for record in log.batches:
        planned = published[record.id].planned if record.id in published else record.planned
        if record.reported or record.fate:
            records[record.id] = record.model_copy(update={"planned": planned})
    return replace(log, batches=list(records.values()))


def _as_gone(draft: Draft, published: dict[BatchId, BatchRecord]) -> list[BatchRecord]:
    problem = draft.problem
    past = draft.layout.past
    clock = PlanClock(problem)
    records = dict(published)
    for (product, batch, task), operation in past.begun.items():
        record = records[draft.names.of(product, batch)]
        recipe = problem.recipe_of(product, batch)
        reported = {**record.reported, task: _so_far(past, operation, clock)}
        records[record.id] = record.model_copy(
            update={"tasks": recipe.tasks, "size": recipe.batch_size, "reported": reported}
        )
    for (product, batch), own in problem.reschedule.begun_batches.items() if problem.reschedule else ():
        if own.held_until is not None and past.held_until(product, batch) > past.now:
            name = draft.names.of(product, batch)
            records[name] = records[name].model_copy(
                update={"fate": "held", "held_until": clock.instant(own.held_until)}
            )
    return list(records.values())


def _so_far(past: Past, operation: Operation, clock: PlanClock) -> Times:
    """A begun operation ends as planned. Its vessels are emptied as planned only if that has happened."""
    whole = Times.of(operation, clock)
    in_tank = past.has_entered_tank(operation)
    has_left = millionths(operation.release) < past.now
    return Times(
        unit=whole.unit,
        start=whole.start,
        end=whole.end,
        release=whole.release if has_left else None,
        tank=whole.tank if in_tank else None,
        tank_start=whole.tank_start if in_tank else None,
    )


def _left_by_departed(draft: Draft) -> list[VesselUse]:
    clock = PlanClock(draft.problem)
    stays = [(each, each.unit, each.start, each.release) for each in draft.layout.past.departed]
    stays += [
        (each, each.tank.name, each.tank.start, each.tank.release) for each in draft.layout.past.departed if each.tank
    ]
    return [
        VesselUse(vessel=vessel, product=each.product, start=clock.instant(start), release=clock.instant(release))
        for each, vessel, start, release in stays
    ]
