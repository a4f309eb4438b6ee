"""The actual times of a plan's operations."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from uuid import UUID

from sqlalchemy import Select, select
from sqlalchemy.orm import Session

from batchwright.model import limits
from batchwright.model.batch_names import BatchId
from batchwright.model.execution.actuals import Actual, ActualReport, Ordered, by_step
from batchwright.model.execution.revision import Published
from batchwright.model.faults import BadInput, Fault
from batchwright.model.recipes import RecipeProblem
from batchwright.model.validation import parse_result
from batchwright.store import plans
from batchwright.store.paging import Paged, Window, page
from batchwright.store.tables import ActualTime, Json, Plan, Publication


def listed(session: Session, plant_id: UUID, plan_id: UUID, window: Window) -> Paged[Actual]:
    found = page(session, _of_plan(plans.get(session, plant_id, plan_id).id), window)
    return Paged([Actual.model_validate(row.document) for row in found.items], found.total)


def all_of(session: Session, plan: Plan) -> list[Actual]:
    return [Actual.model_validate(row.document) for row in session.scalars(_of_plan(plan.id))]


def problem_of(session: Session, plan: Plan) -> RecipeProblem:
    return RecipeProblem.model_validate(plans.problem(session, plan.plant_id, plan.id))


def last_publication(session: Session, plan: Plan) -> Publication | None:
    theirs = select(Publication).where(Publication.plant_id == plan.plant_id, Publication.plan_id == plan.id)
    return session.scalar(theirs.order_by(Publication.number.desc()).limit(1))


def published_in(publication: Publication | None) -> Published:
    if publication is None or publication.kind == "mix":
        return Published({})
    problem = RecipeProblem.model_validate(publication.problem)
    operations = by_step(problem, parse_result(publication.result).recipe_operations, publication.origins)
    pins = {pin.key for pin in problem.reschedule.pinned} if problem.reschedule else set()
    return Published(operations, frozenset(step for step, operation in operations.items() if operation.key in pins))


def report(session: Session, plan: Plan, reports: Sequence[ActualReport]) -> None:
    """All or nothing. The caller holds the plan."""
    ordered, published = Ordered(problem_of(session, plan)), published_in(last_publication(session, plan))
    rows = {(row.order, row.batch, row.task): row for row in session.scalars(_of_plan(plan.id))}
    documents = {key: row.document for key, row in rows.items()}
    faults = []
    for position, each in enumerate(reports):
        key = (each.order, each.batch, each.task)
        if each.start is None and "start" in each.model_fields_set:
            documents.pop(key, None)
            continue
        try:
            documents[key] = _updated(documents.get(key, {}), each, ordered, published).document()
        except BadInput as refusal:
            faults += [replace(fault, path=("actuals", position, *fault.path)) for fault in refusal.faults]
            if len(faults) > limits.REPORTED_FAULTS:
                break
    if faults:
        raise BadInput(faults)
    for key in rows.keys() - documents.keys():
        session.delete(rows[key])
    for key, document in documents.items():
        if key in rows:
            rows[key].document = document
        else:
            session.add(ActualTime(plan_id=plan.id, order=key[0], batch=key[1], task=key[2], document=document))


def _updated(earlier: Json, each: ActualReport, ordered: Ordered, published: Published) -> Actual:
    _refuse(ordered.identity_faults(each))
    product = ordered.orders[each.order].product
    planned = published.operations.get((BatchId(each.order, product, each.batch), each.task))
    choices = [planned.unit] if planned else list(ordered.tasks(each.order)[each.task].units)
    merged = {**earlier, **each.model_dump(exclude_unset=True), "batch": each.batch, "product": product}
    merged["unit"] = merged.get("unit") or (choices[0] if len(choices) == 1 else None)
    reasons = {"start": "is missing, and none was reported before", "unit": "is missing, and none is published"}
    _refuse(Fault((key,), reason) for key, reason in reasons.items() if merged.get(key) is None)
    actual = Actual.model_validate(merged)
    _refuse(ordered.faults(actual))
    return actual


def _refuse(faults: Iterator[Fault]) -> None:
    if found := list(faults):
        raise BadInput(found)


def _of_plan(plan_id: UUID) -> Select[ActualTime]:
    theirs = select(ActualTime).where(ActualTime.plan_id == plan_id)
    return theirs.order_by(ActualTime.order, ActualTime.batch, ActualTime.task)
