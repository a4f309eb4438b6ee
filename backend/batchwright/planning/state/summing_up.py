"""The state of a plant at one moment."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from batchwright.model.batch_names import BatchId
from batchwright.model.execution.records import Closed, Log, Outcome, Times, VesselUse
from batchwright.model.faults import BadInput
from batchwright.model.operations import TankStay
from batchwright.model.recipes import RecipeProblem
from batchwright.model.ticks import MILLION, from_millionths
from batchwright.planning.state.courses import Course, Leg
from batchwright.planning.state.floor import Floor
from batchwright.planning.state.orders import order_states
from batchwright.planning.state.outputs import Outputs
from batchwright.planning.state.parts import Assumptions, BatchState, OperationState, PlantState, VesselState
from batchwright.planning.state.spans import order_units, settle_ends
from batchwright.planning.state.starts import assume_suppliers, find_starts
from batchwright.planning.state.unstarted import published_operations

# A hold with no end is planned to last this many seconds from now.
_HOLD_SECONDS = 24 * 3600
# A changeover that seems this much too short may only be reported roughly.
_TIMING_SLACK_SECONDS = 5 * 60


def state_at(problem: RecipeProblem, log: Log, now: float, assumptions: Assumptions | None = None) -> PlantState:
    """Reconcile the reports with each other and with the published schedule. `notes` says what that took."""
    floor = Floor(problem, log, now, assumptions or Assumptions())
    _reconcile(floor)
    if floor.assumptions.strict and floor.faults:
        raise BadInput(floor.faults.values())
    batches = {course: _batch(floor, course) for course in floor.courses if course.begun or course.record.fate}
    _note_short_changeovers(floor, {course for course, batch in batches.items() if batch.finish is None})
    orders = order_states(floor, list(batches.values()))
    planned = published_operations(floor)
    return PlantState(
        now=from_millionths(floor.now),
        notes=list(floor.notes.values()),
        batches=list(batches.values()),
        closed=[_closed(floor, batch) for batch in batches.values() if batch.finish is not None],
        vessels=_vessels(floor, {batch.id for batch in batches.values() if batch.finish is None}),
        orders=orders,
        planned=planned,
    )


def _reconcile(floor: Floor) -> None:
    """Each assumed start may show that another output has moved on, so this goes round until none does."""
    find_starts(floor)
    while True:
        order_units(floor)
        begun = sum(len(course.begun) for course in floor.courses)
        for course in floor.courses:
            assume_suppliers(floor, course)
        if begun < sum(len(course.begun) for course in floor.courses):
            continue
        for topic in [topic for topic in floor.notes if topic[1] == "end"]:
            del floor.notes[topic]
        settle_ends(floor)
        outputs = Outputs(floor)
        if not outputs.assume_taken():
            outputs.store_displaced()
            return


def _batch(floor: Floor, course: Course) -> BatchState:
    record = course.record
    operations = {leg.task.name: _operation(floor, leg) for leg in course.begun}
    is_done = len(operations) == len(course.legs) and all(each.state == "done" for each in operations.values())
    outcome: Outcome = record.fate or "running"
    if not course.is_lost and (course.over_at is not None or (is_done and record.fate is None)):
        outcome = "made"
    finish = None
    if outcome not in ("running", "held"):
        finish = max((each.release for each in operations.values()), default=from_millionths(course.over_at or 0))
    size = course.recipe.batch_size
    return BatchState(
        id=record.id,
        outcome=outcome,
        tasks=course.recipe.tasks,
        size=size,
        quantity=size if record.quantity is None or outcome == "given_up" else record.quantity,
        finish=finish,
        held_until=from_millionths(_end_of_hold(floor, course)) if outcome == "held" else None,
        operations=operations,
    )


def _end_of_hold(floor: Floor, course: Course) -> int:
    record = course.record
    if record.held_until is not None:
        return max(floor.now, floor.clock.millionths(record.held_until))
    until = floor.now + floor.seconds(_HOLD_SECONDS)
    text = f"{record.id} is held, with no end in sight. It is planned to go on at {floor.words.moment(until)}."
    floor.note(course, "hold", text)
    return until


def _operation(floor: Floor, leg: Leg) -> OperationState:
    """A vessel that waits for a taker is expected to be emptied as published, and in any case after now."""

    def expected(published: int | None) -> int:
        time = max(published or 0, leg.end + leg.transfer)
        return time if time > floor.now else floor.now + MILLION

    release = expected(leg.planned.release) if leg.release is None else leg.release
    stay = None
    if leg.tank:
        emptied = expected(leg.planned.tank_release) if leg.tank_release is None else leg.tank_release
        stay = TankStay(name=leg.tank, start=from_millionths(leg.tank_start), release=from_millionths(emptied))
    elif leg.release is None and leg.planned.tank and leg.planned.tank_start is not None:
        entry = max(leg.planned.tank_start, leg.end, floor.now)
        emptied = max(entry, leg.planned.tank_release or 0)
        stay = TankStay(name=leg.planned.tank, start=from_millionths(entry), release=from_millionths(emptied))
    gone = max(from_millionths(release), stay.release if stay else 0)
    is_running = leg.end > floor.now or leg.is_overdue
    feeds = {supplier.task.name: from_millionths(start) for supplier, start in leg.feeds.items()}
    to_come = {name: start for name, start in leg.planned.feeds.items() if start > floor.now and leg.is_feeding}
    return OperationState(
        state="running" if is_running else "holding" if gone > from_millionths(floor.now) else "done",
        unit=leg.unit,
        start=from_millionths(leg.start),
        end=from_millionths(leg.end),
        release=from_millionths(release),
        tank=stay,
        is_in_tank=leg.tank is not None,
        feeds={name: from_millionths(start) for name, start in to_come.items()} | feeds if leg.task.feeds else None,
    )


def _closed(floor: Floor, batch: BatchState) -> Closed:
    instant = floor.clock.instant
    times = {}
    uses = []
    for task, each in batch.operations.items():
        stay = each.tank
        times[task] = Times(
            unit=each.unit,
            start=instant(each.start),
            end=instant(each.end),
            release=instant(each.release),
            tank=stay.name if stay else None,
            tank_start=instant(stay.start) if stay else None,
            tank_release=instant(stay.release) if stay else None,
        )
        stays = [(each.unit, each.start, each.release), *([(stay.name, stay.start, stay.release)] if stay else [])]
        uses += [
            VesselUse(vessel=vessel, product=batch.id.product, start=instant(start), release=instant(release))
            for vessel, start, release in stays
        ]
    return Closed(batch.id, batch.outcome, instant(batch.finish or 0), batch.size, batch.quantity, times, uses)


def _vessels(floor: Floor, open_batches: set[BatchId]) -> dict[str, VesselState]:
    def state(product: str | None, start: int, release: int | None) -> VesselState:
        until = None if release is None else from_millionths(release)
        return VesselState(product, from_millionths(start), until, is_full=release is None or release > floor.now)

    vessels = {
        name: state(use.product, max(use.start, min(0, use.release)), use.release) for name, use in floor.uses.items()
    }
    latest = {name: (use.start, use.release) for name, use in floor.uses.items()}
    for vessel, start, release, leg in _stays(floor):
        turn = (start, floor.now + 1 if release is None else release)
        if vessel not in latest or turn >= latest[vessel] or release is None:
            name = leg.course.record.id
            latest[vessel] = turn
            vessels[vessel] = state(name.product, start, release)
            if name in open_batches:
                vessels[vessel] = replace(vessels[vessel], batch=name, task=leg.task.name)
    names = [vessel.name for vessel in [*floor.problem.units, *floor.problem.tanks]]
    return {name: vessels[name] for name in names if name in vessels}


def _stays(floor: Floor) -> Iterator[tuple[str, int, int | None, Leg]]:
    for leg in (leg for course in floor.courses for leg in course.begun):
        yield leg.unit, leg.start, leg.release, leg
        if leg.tank:
            yield leg.tank, leg.tank_start, leg.tank_release, leg


def _note_short_changeovers(floor: Floor, open_courses: set[Course]) -> None:
    """A batch that is still in the plant may be spoilt if it was reported to start before its unit was washed."""
    for unit, line in floor.lines().items():
        use = floor.uses.get(unit)
        before = [
            (second, first.course.record.product, first.release)
            for first, second in pairwise(line)
            if first not in second.suppliers
        ]
        before += [(line[0], use.product, use.release)] if use and use.product and use.start <= line[0].start else []
        for leg, product, release in before:
            wash = floor.changeovers.between(unit, product, leg.course.record.product)
            gap = max(0, leg.start - (release or 0))
            if (
                leg.course in open_courses
                and leg.reported.start is not None
                and gap < wash - floor.seconds(_TIMING_SLACK_SECONDS)
            ):
                length = floor.words.length
                had = f"only {length(gap)}" if gap else "no time"
                text = (
                    f"{leg} began on {unit} with {had} for the changeover from {product}, which takes {length(wash)}."
                )
                floor.note(leg, "changeover", text)
