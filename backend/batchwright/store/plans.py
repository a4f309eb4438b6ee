"""A plant's plans."""

from uuid import UUID

import sqlalchemy
from sqlalchemy import select
from sqlalchemy.orm import Session

from batchwright.model.faults import BadInput, Fault
from batchwright.model.validation import parse_problem
from batchwright.store import import_mappings, log, order_names, plants
from batchwright.store.documents import joined, kind, plan_in, plant_in
from batchwright.store.errors import NotFound
from batchwright.store.paging import Paged, Window, page
from batchwright.store.tables import Job, Json, Part, Plan, Plant


def get(session: Session, plant_id: UUID, plan_id: UUID) -> Plan:
    plan = session.scalar(select(Plan).where(Plan.id == plan_id, Plan.plant_id == plant_id))
    if plan is None:
        raise NotFound("plan")
    return plan


def plant_of(session: Session, plan_id: UUID) -> UUID:
    plant_id = session.scalar(select(Plan.plant_id).where(Plan.id == plan_id))
    if plant_id is None:
        raise NotFound("plan")
    return plant_id


def listed(session: Session, plant_id: UUID, window: Window) -> Paged[Plan]:
    plants.get(session, plant_id)
    return page(session, select(Plan).where(Plan.plant_id == plant_id).order_by(Plan.created_at, Plan.id), window)


def of_plant(session: Session, plant_id: UUID) -> list[Plan]:
    """All of a plant's plans, oldest first."""
    return list(session.scalars(select(Plan).where(Plan.plant_id == plant_id).order_by(Plan.created_at, Plan.id)))


def problem(session: Session, plant_id: UUID, plan_id: UUID) -> Json:
    """The plan's problem document. The lock keeps a write from falling between the reads."""
    plant = plants.get(session, plant_id, "read")
    return joined(plants.contents(session, plant), get(session, plant_id, plan_id).document)


def rules(session: Session, plant_id: UUID, plan_id: UUID | None) -> Json:
    """What a new plan takes over from this one, or from the newest with orders: all but what belongs to its week."""
    newest = select(Plan.document).where(Plan.plant_id == plant_id).order_by(Plan.created_at.desc(), Plan.id).limit(20)
    documents = [get(session, plant_id, plan_id).document] if plan_id else session.scalars(newest).all()
    found = next((document for document in documents if kind(document) == "recipes"), {})
    return {key: value for key, value in found.items() if key not in ("kind", "name", "start", "orders", "reschedule")}


def create(session: Session, plant_id: UUID, data: Json) -> Plan:
    document = _admitted(session, plants.get(session, plant_id, "write"), data)
    plan = Plan(plant_id=plant_id, document=order_names.named(session, plant_id, None, document))
    session.add(plan)
    session.flush()
    return plan


def update(session: Session, plant_id: UUID, plan_id: UUID, version: int | None, data: Json) -> Plan:
    plant = plants.get(session, plant_id, "write")
    plan = get(session, plant_id, plan_id)
    plants.expect_version(plan, version)
    plants.revise(plan, order_names.named(session, plant_id, plan, _admitted(session, plant, data)))
    return plan


def delete(session: Session, plant_id: UUID, plan_id: UUID, version: int | None) -> None:
    plants.get(session, plant_id, "write")
    plan = get(session, plant_id, plan_id)
    plants.expect_version(plan, version)
    # First, as for a plant.
    session.execute(sqlalchemy.update(Job).where(Job.plan_id == plan_id).values(plan_id=None))
    session.delete(plan)


def copy_as_scenario(session: Session, plant_id: UUID, plan_id: UUID, name: str) -> tuple[Plant, Plan]:
    """A new plant with all the parts and the state of this one, and only this plan. Both take the name."""
    original = plants.get(session, plant_id, "read")
    document = get(session, plant_id, plan_id).document
    plant = Plant(document={**original.document, "name": name}, origin_plant_id=plant_id, origin_plan_id=plan_id)
    session.add(plant)
    session.flush()
    plan = Plan(plant_id=plant.id, document={**document, "name": name}, baseline=problem(session, plant_id, plan_id))
    session.add(plan)
    import_mappings.save(session, plant.id, import_mappings.get(session, plant_id))
    session.add_all(
        Part(plant_id=plant.id, section=part.section, position=part.position, document=part.document)
        for part in session.scalars(select(Part).where(Part.plant_id == plant_id)).all()
    )
    session.flush()
    log.copy(session, plant_id, plant.id, plan.id)
    return plant, plan


def _admitted(session: Session, plant: Plant, data: Json) -> Json:
    misplaced = [Fault((key,), "belongs to the plant, not to a plan") for key in plant_in(data)]
    try:
        parsed = parse_problem(joined(plants.contents(session, plant), plan_in(data)))
    except BadInput as refusal:
        raise BadInput([*misplaced, *plants.explained(refusal.faults, data)]) from None
    if misplaced:
        raise BadInput(misplaced)
    return plan_in(parsed.document())
