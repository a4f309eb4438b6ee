"""A plant's units, tanks, changeover rules and recipes. Each section is an ordered list."""

from dataclasses import replace
from uuid import UUID

from sqlalchemy import ColumnElement, select
from sqlalchemy import update as sql_update
from sqlalchemy.orm import Session

from batchwright.model.faults import BadInput, Fault, quoted
from batchwright.model.fields import Document
from batchwright.model.recipes import Changeover, Product, Tank, Unit
from batchwright.model.validation.shape import shaped
from batchwright.store import log_renaming, plants
from batchwright.store.errors import Conflict, NotFound
from batchwright.store.paging import Paged, Window, page
from batchwright.store.renaming import is_taken, rename_in_plans, renamed
from batchwright.store.tables import Json, Part, Plant, Section

MODELS: dict[Section, type[Document]] = {"units": Unit, "tanks": Tank, "changeovers": Changeover, "products": Product}
NOUNS: dict[Section, str] = {"units": "unit", "tanks": "tank", "changeovers": "changeover", "products": "recipe"}


def get(session: Session, plant_id: UUID, section: Section, part_id: UUID) -> Part:
    part = session.scalar(select(Part).where(Part.id == part_id, _within(plant_id, section)))
    if part is None:
        raise NotFound(NOUNS[section])
    return part


def listed(session: Session, plant_id: UUID, section: Section, window: Window) -> Paged[Part]:
    plants.get(session, plant_id)
    return page(session, select(Part).where(_within(plant_id, section)).order_by(Part.position), window)


def create(session: Session, plant_id: UUID, section: Section, data: Json, position: int | None) -> Part:
    plant = plants.get(session, plant_id, "write")
    document, position = _admitted(session, plant, section, data, position)
    _shift(session, plant_id, section, position, +1)
    part = Part(plant_id=plant_id, section=section, position=position, document=document)
    session.add(part)
    session.flush()
    return part


def update(
    session: Session, plant_id: UUID, section: Section, part_id: UUID, version: int | None, data: Json, to: int | None
) -> Part:
    plant = plants.get(session, plant_id, "write")
    part = get(session, plant_id, section, part_id)
    plants.expect_version(part, version)
    _carry_name_through(session, plant, part, data)
    document, position = _admitted(session, plant, section, data, part.position if to is None else to, part)
    if position != part.position:
        _shift(session, plant_id, section, part.position + 1, -1)
        _shift(session, plant_id, section, position, +1)
        part.position = position
    if section == "products":
        log_renaming.follow_recipe(session, plant_id, part.document, document)
    plants.revise(part, document)
    return part


def delete(session: Session, plant_id: UUID, section: Section, part_id: UUID, version: int | None) -> None:
    plant = plants.get(session, plant_id, "write")
    part = get(session, plant_id, section, part_id)
    plants.expect_version(part, version)
    proposed = plants.contents(session, plant)
    del proposed[section][part.position]
    if faults := plants.all_faults(session, plant, proposed):
        what = f"{NOUNS[section]} {quoted(part.document.get('name'))}"
        raise Conflict(f"The {what} is in use.", [replace(fault, message=f"uses the {what}") for fault in faults])
    session.delete(part)
    _shift(session, plant_id, section, part.position + 1, -1)


def _carry_name_through(session: Session, plant: Plant, part: Part, data: Json) -> None:
    """If the new name is refused afterwards, the transaction takes all of this back."""
    old, new = part.document.get("name"), data.get("name")
    if old is None or new == old or shaped(MODELS[part.section], data)[0] is None:
        return
    if is_taken(plants.contents(session, plant), part.section, data["name"]):
        raise BadInput([Fault(("name",), f"the name {quoted(new)} is taken")])
    for other in session.scalars(select(Part).where(Part.plant_id == plant.id, Part.id != part.id)):
        [document] = renamed({other.section: [other.document]}, part.section, old, data["name"])[other.section]
        if document != other.document:
            plants.revise(other, document)
    rename_in_plans(session, plant, part.section, old, data["name"])


def _admitted(
    session: Session, plant: Plant, section: Section, data: Json, position: int | None, replacing: Part | None = None
) -> tuple[Json, int]:
    """The part's document and position, if the plant and all its plans are valid with it."""
    proposed = plants.contents(session, plant)
    others = proposed[section]
    if replacing:
        del others[replacing.position]
    position = len(others) if position is None else min(position, len(others))
    others.insert(position, data)
    faults = plants.all_faults(session, plant, proposed)
    if own := [replace(fault, path=fault.path[2:]) for fault in faults if fault.path[:2] == (section, position)]:
        raise BadInput(own)
    if faults:
        raise Conflict(f"The plant's other data does not allow this {NOUNS[section]}.", faults)
    return MODELS[section].model_validate(data).document(), position


def _within(plant_id: UUID, section: Section) -> ColumnElement[bool]:
    return (Part.plant_id == plant_id) & (Part.section == section)


def _shift(session: Session, plant_id: UUID, section: Section, first: int, by: int) -> None:
    moved = sql_update(Part).where(_within(plant_id, section), Part.position >= first)
    # The part that is being moved keeps its old position in memory, for the audit log.
    session.execute(moved.values(position=Part.position + by).execution_options(synchronize_session=False))
