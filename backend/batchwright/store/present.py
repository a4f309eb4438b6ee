"""A plan's problem as its plant is now. Every job that is made of a plan starts here."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session

from batchwright.model import limits
from batchwright.model.checker.layout import ChangeoverRules
from batchwright.model.execution.course import seconds_of
from batchwright.model.faults import BadInput
from batchwright.model.recipes import RecipeProblem, Unit
from batchwright.model.terms import Term
from batchwright.model.ticks import from_millionths
from batchwright.planning.state import Assumptions, Options, PlantState, problem_from, state_at
from batchwright.planning.state import VesselState as LatestUse
from batchwright.store import log, order_records, plants
from batchwright.store.basis import Basis, Settled, Unreported, checksums, some
from batchwright.store.documents import kind
from batchwright.store.running import RunningPlan
from batchwright.store.tables import Json, Plan, Publication, VesselStay

Condition = Literal["unknown", "clean", "used", "full"]


@dataclass(frozen=True)
class Situation:
    """What a job starts from, and what it knows."""

    problem: Json
    notes: list[str]
    basis: Basis
    log_number: int


@dataclass(frozen=True)
class VesselState:
    """A `used` vessel is empty, and owes the wash after `product`. `until` is when it was, or will be, emptied.

    For a unit, `washes` has the changeover from `product` to each product that it can make and that needs one.
    """

    name: str
    kind: Literal["unit", "tank"]
    condition: Condition
    product: str | None
    batch: str | None
    until: float | None
    stated: bool
    washes: dict[str, float]


def state_of(running: RunningPlan, now: float, assumptions: Assumptions) -> tuple[RecipeProblem, PlantState]:
    """The plan without the orders that were finished by `now`, and the plant's state then."""
    second = seconds_of(running.clock.instant(now))
    orders = {*running.unfinished, *(name for name, finish in running.finished.items() if finish > second)}
    problem = running.problem_with(orders)
    known = log.log_of(running.session, running.plant_id, orders, second)
    return problem, state_at(problem, known, now, assumptions)


def vessels_and_notes(running: RunningPlan, now: float, unreported: Unreported) -> tuple[list[VesselState], list[str]]:
    """Every unit and tank, and what has to be assumed to say so."""
    if reason := obstacle(running):
        return list(_vessels(running, {})), [reason]
    _, state = state_of(running, now, Assumptions(unreported=unreported))
    return list(_vessels(running, _with_overdue_work(state))), list(state.notes)


def _with_overdue_work(state: PlantState) -> dict[str, LatestUse]:
    """A schedule takes overdue work to end now. On the floor, its unit is still full."""
    running = {
        (batch.id, task)
        for batch in state.batches
        for task, operation in batch.operations.items()
        if operation.state == "running"
    }
    return {
        name: replace(use, is_full=True) if (use.batch, use.task) in running else use
        for name, use in state.vessels.items()
    }


def _vessels(running: RunningPlan, uses: Mapping[str, LatestUse]) -> Iterator[VesselState]:
    statements = select(VesselStay.vessel).filter_by(plant_id=running.plant_id).where(VesselStay.order.is_(None))
    stated = set(running.session.scalars(statements))
    washes = _washes(running.setting, uses)
    for vessel in (*running.setting.units, *running.setting.tanks):
        use = uses.get(vessel.name)
        yield VesselState(
            name=vessel.name,
            kind="unit" if isinstance(vessel, Unit) else "tank",
            condition=_condition(use),
            product=use.product if use else None,
            batch=str(use.batch) if use and use.batch else None,
            until=use.until if use else None,
            stated=vessel.name in stated,
            washes=washes.get(vessel.name, {}),
        )


def _washes(setting: RecipeProblem, uses: Mapping[str, LatestUse]) -> dict[str, dict[str, float]]:
    rules = ChangeoverRules(setting.changeovers, set())
    last = {vessel: use.product for vessel, use in uses.items() if use.product}
    washes: dict[str, dict[str, float]] = {unit: {} for unit in last}
    for product in setting.products:
        for unit in {unit for task in product.tasks for unit in task.units if unit in last}:
            if time := rules.between(unit, last[unit], product.name):
                washes[unit][product.name] = from_millionths(time)
    return washes


def _condition(use: LatestUse | None) -> Condition:
    if use is None:
        return "unknown"
    if use.is_full:
        return "full"
    return "used" if use.product else "clean"


def obstacle(running: RunningPlan) -> str | None:
    """Why the plan cannot start from its plant's state, if it cannot."""
    if running.setting.term is Term.CYCLE_TIME:
        return "A plan that minimises the cycle time repeats, so it has no present moment to reschedule from."
    problem = running.problem_with(running.unfinished)
    if sum(map(problem.batch_count, problem.orders)) > limits.LISTED_OPERATIONS:
        return f"A plan of more than {limits.LISTED_OPERATIONS:,} operations cannot be rescheduled."
    try:
        running.present  # noqa: B018
    except BadInput:
        return "The plant's log has dates, so the plan needs a start date to go on from it."
    return None


def situation_at(running: RunningPlan, now: float, assumptions: Assumptions, options: Options) -> Situation:
    """With strict assumptions, reports that cannot all be true raise `BadInput`."""
    problem, state = state_of(running, now, assumptions)
    revision = problem_from(problem, state, options)
    basis = Basis(
        orders=checksums(running.unfinished),
        now=running.clock.instant(now),
        reached=running.clock.instant(state.now),
        unreported=assumptions.unreported,
        recent=running.recent(now),
        settled=[Settled(**each.id._asdict(), outcome=each.outcome, times=dict(each.times)) for each in state.closed],
    )
    notes = [*_made_elsewhere(running), *_left_out(running, state), *revision.notes]
    return Situation(revision.problem, notes, basis, log.last_number(running.session, running.plant_id))


def situation_of(running: RunningPlan, now: float | None = None, unreported: Unreported | None = None) -> Situation:
    """From the plant's present by default. While nothing is known of the plant, that is the plan as it stands."""
    session = running.session
    number = log.last_number(session, running.plant_id)
    if kind(running.document) == "mix":
        return Situation(running.document, [], Basis(), number)
    notes = []
    if now is not None or log.has_state(session, running.plant_id):
        reason = obstacle(running)
        if reason is None:
            assumptions = Assumptions(unreported=unreported or usual_assumption(session, running.plant_id))
            time = running.usual_now if now is None else now
            return situation_at(running, time, assumptions, Options())
        notes.append(f"{reason} This schedule takes the plant to be empty and clean.")
    return Situation(running.document, notes, Basis(orders=checksums(running.unfinished)), number)


def problem_now(session: Session, plan: Plan, draft: Json | None = None) -> Json:
    """The plan's problem as the plant is now. A `draft` is a problem that stands in for the stored one."""
    return situation_of(RunningPlan(session, plan, draft)).problem


def usual_assumption(session: Session, plant_id: UUID) -> Unreported:
    """What the current schedule assumed of work with no report. A scenario that has none goes by its original's."""
    assumed = None
    for owner in filter(None, (plant_id, plants.get(session, plant_id).origin_plant_id)):
        theirs = select(Publication.basis["unreported"].as_string()).where(Publication.plant_id == owner)
        assumed = assumed or session.scalar(theirs.order_by(Publication.number.desc()).limit(1))
    return "as_published" if assumed == "as_published" else "not_begun"


def _made_elsewhere(running: RunningPlan) -> list[str]:
    """Ids are the plant's, which may surprise someone who numbers each plan's orders from 1."""
    names = order_records.first_run_elsewhere(running.session, running.plan, running.orders)
    if not names:
        return []
    return [f"What was made under another plan counts for the {some('order', names)} here too."]


def _left_out(running: RunningPlan, state: PlantState) -> list[str]:
    """Such as a rush order that was put into a schedule, and never into the plan."""
    begun = {batch.id for batch in state.batches}
    strangers = {name.order for name in state.planned if name not in begun} - running.orders.keys()
    records = order_records.of(running.session, running.plant_id, strangers) if strangers else {}
    names = sorted(name for name, row in records.items() if row.status == "open" and not row.removed)
    if not names:
        return []
    return [f"The plan does not have the published {some('order', names)}, so what has not begun of it is left out."]
