"""Plants. Every write to a plant, its parts or its plans locks the plant first, so each is validated against all."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Literal
from uuid import UUID
from zlib import crc32

import sqlalchemy
from sqlalchemy import insert, select
from sqlalchemy.orm import Session

from batchwright.model.faults import BadInput, Fault, quoted
from batchwright.model.validation import Problem, parse_problem
from batchwright.store.documents import SECTIONS, joined, kind, plan_in, plant_in
from batchwright.store.errors import Conflict, NotFound, StaleVersion
from batchwright.store.paging import Paged, Window, matching, page
from batchwright.store.tables import Job, Json, Part, Plan, Plant, Section, Versioned

# Stands in for a plan while a plant has none. Its date lets units have shifts.
_EMPTY_PLAN = {"start": "2000-01-01T00:00", "orders": []}


def get(session: Session, plant_id: UUID, lock: Literal["read", "write"] | None = None) -> Plant:
    # Neither lock holds up a worker, which checks the plant's key when it writes to one of the plant's jobs.
    mode = {"read": True} if lock == "read" else {"key_share": True}
    plant = session.get(Plant, plant_id, with_for_update=mode if lock else None)
    if plant is None:
        raise NotFound("plant")
    return plant


def listed(session: Session, window: Window, origin_plant_id: UUID | None = None) -> Paged[Plant]:
    query = select(Plant).order_by(Plant.created_at.desc(), Plant.id)
    return page(session, matching(query, Plant, origin_plant_id=origin_plant_id), window)


def create(session: Session, document: Json) -> Plant:
    plant = Plant(document=document)
    session.add(plant)
    session.flush()
    return plant


def update(session: Session, plant_id: UUID, version: int | None, document: Json) -> Plant:
    plant = get(session, plant_id, "write")
    expect_version(plant, version)
    revise(plant, document)
    if faults := all_faults(session, plant, contents(session, plant)):
        raise Conflict("The plant's other data does not allow this change.", faults)
    return plant


def delete(session: Session, plant_id: UUID, version: int | None) -> None:
    plant = get(session, plant_id, "write")
    expect_version(plant, version)
    # Deleting would do this too, but while it holds the key for which a worker may be waiting: a deadlock.
    session.execute(sqlalchemy.update(Job).where(Job.plant_id == plant_id).values(plant_id=None, plan_id=None))
    session.delete(plant)


def import_problem(session: Session, problem: Problem) -> tuple[Plant, Plan]:
    document = problem.document()
    owned = plant_in(document)
    settings = {key: value for key, value in owned.items() if key not in ("format", *SECTIONS)}
    plant = create(session, {"name": problem.name.strip() or "Unnamed plant", **settings})
    parts = [
        {"plant_id": plant.id, "section": section, "position": position, "document": part}
        for section in SECTIONS
        for position, part in enumerate(owned.get(section, ()))
    ]
    if parts:
        session.execute(insert(Part), parts)
    plan = Plan(plant_id=plant.id, document=plan_in(document))
    session.add(plan)
    session.flush()
    return plant, plan


def contents(session: Session, plant: Plant) -> Json:
    """The plant's settings with all its sections."""
    sections: Json = {section: [] for section in SECTIONS}
    query = select(Part.section, Part.document).where(Part.plant_id == plant.id).order_by(Part.position)
    for section, document in session.execute(query):
        sections[section].append(document)
    return {**plant.document, **sections}


def all_faults(session: Session, plant: Plant, proposed: Json) -> list[Fault]:
    """What would be wrong with the plant and each of its plans if it had these contents."""
    plans = list(session.scalars(select(Plan.document).where(Plan.plant_id == plant.id).order_by(Plan.created_at)))
    faults = [] if any(kind(plan) == "recipes" for plan in plans) else list(_faults(proposed, _EMPTY_PLAN))
    # A mix is joined to units by their names, so those must be sound first.
    for plan in sorted(plans, key=lambda plan: kind(plan) == "mix"):
        if kind(plan) == "recipes" or not any(fault.path[:1] == ("units",) for fault in faults):
            faults += _faults(proposed, plan)
    return list(dict.fromkeys(faults))


def _faults(proposed: Json, plan: Json) -> Iterator[Fault]:
    try:
        parse_problem(joined(proposed, plan))
    except BadInput as refusal:
        for fault in explained(refusal.faults, plan):
            if fault.path and fault.path[0] in plan:
                yield replace(
                    fault, where=", ".join(filter(None, [f"plan {quoted(plan.get('name', ''))}", fault.where]))
                )
            else:
                yield fault


def explained(faults: Iterable[Fault], plan: Json) -> Iterator[Fault]:
    """To a mix, a key of a plant's unit is merely unknown. Say why it is refused."""
    for fault in faults:
        if kind(plan) == "mix" and fault.path[:1] == ("units",) and fault.message.startswith("unknown key"):
            mix = f"the product mix {quoted(plan.get('name', ''))}"
            yield replace(fault, message=f"{mix} runs on this unit, and cannot keep to its {fault.path[-1]}")
        else:
            yield fault


def revision(session: Session, plant: Plant, plan: Plan | None = None) -> int:
    """A number that changes with the plant, with any of its parts and with the plan. It reads no document."""
    parts = select(Part.id, Part.version, Part.position).where(Part.plant_id == plant.id).order_by(Part.id)
    versions = [plant.version, plan and plan.version, *map(tuple, session.execute(parts))]
    return crc32(repr(versions).encode())


def named_parts(session: Session, plant: Plant) -> list[tuple[Section, UUID, str]]:
    """The section, the id and the name of each unit, tank and recipe. A part keeps its id when it is renamed."""
    query = select(Part).where(Part.plant_id == plant.id, Part.section != "changeovers").order_by(Part.position)
    return [(part.section, part.id, part.document["name"]) for part in session.scalars(query)]


def expect_version(row: Versioned, version: int | None) -> None:
    """None matches any version."""
    if version is not None and version != row.version:
        raise StaleVersion


def revise(row: Versioned, document: Json) -> None:
    row.document = document
    row.version += 1
