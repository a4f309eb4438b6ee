"""Writing all of a plant at once, as an import or an editor does."""

import json
from collections import defaultdict, deque
from collections.abc import Sequence
from zlib import crc32

from sqlalchemy import select
from sqlalchemy.orm import Session

from batchwright.model.validation import Problem
from batchwright.store import order_names, plants
from batchwright.store.documents import SECTIONS, joined, kind, plan_in, plant_in
from batchwright.store.errors import Conflict
from batchwright.store.renaming import Renaming, rename_in_plans
from batchwright.store.tables import Json, Part, Plan, Plant


def target(session: Session, plant: Plant, plan: Plan | None) -> Json:
    """The document that a file goes into: the plan's problem, or the plant with no orders."""
    return joined(plants.contents(session, plant), plan.document if plan else {})


def absorb(session: Session, plant: Plant, plan: Plan | None, problem: Problem) -> Plan:
    """Store a problem that was read into `target`, as that plan or as a new one. The plant must be locked."""
    document, stored = problem.document(), plants.contents(session, plant)
    proposed = {**stored, **plant_in(document)}
    del proposed["format"]
    if kind(document) == "mix":
        # A mix knows units by name alone, and must not erase their calendars.
        calendars = {unit["name"]: unit for unit in stored["units"]}
        proposed["units"] = [calendars.get(unit["name"], unit) for unit in document["units"]]
    planned = order_names.named(session, plant.id, plan, plan_in(document), imported=True)
    if plan is None:
        plan = Plan(plant_id=plant.id, document=planned)
        session.add(plan)
    else:
        plants.revise(plan, planned)
    replace(session, plant, proposed, ())
    return plan


def fingerprint(contents: Json) -> int:
    """Stands for the versions of the plant and all its parts together."""
    return crc32(json.dumps(contents).encode())


def replace(session: Session, plant: Plant, contents: Json, renamings: Sequence[Renaming]) -> None:
    """Store new contents, if all the plans allow them. The plant must be locked."""
    for renaming in renamings:
        rename_in_plans(session, plant, *renaming)
    if faults := plants.all_faults(session, plant, contents):
        raise Conflict("The plant's plans do not allow this change.", faults)
    _write(session, plant, contents, renamings)


def _write(session: Session, plant: Plant, contents: Json, renamings: Sequence[Renaming]) -> None:
    """A part keeps its id while it keeps its name or is renamed, and its version while it keeps its document."""
    if (settings := {key: value for key, value in contents.items() if key not in SECTIONS}) != plant.document:
        plants.revise(plant, settings)
    spare: dict[tuple[str, str], deque[Part]] = defaultdict(deque)
    for part in session.scalars(select(Part).where(Part.plant_id == plant.id).order_by(Part.position)):
        name = _name_after(part, renamings)
        rivals = spare[part.section, _identity({**part.document, "name": name})]
        # A renamed part goes before a deleted one whose name it takes.
        rivals.insert(len(rivals) if name == part.document.get("name") else 0, part)
    for section in SECTIONS:
        for position, document in enumerate(contents[section]):
            if same := spare[section, _identity(document)]:
                part = same.popleft()
                part.position = position
                if part.document != document:
                    plants.revise(part, document)
            else:
                session.add(Part(plant_id=plant.id, section=section, position=position, document=document))
    for unused in spare.values():
        for part in unused:
            session.delete(part)
    session.flush()


def _name_after(part: Part, renamings: Sequence[Renaming]) -> str | None:
    name: str | None = part.document.get("name")
    for renaming in renamings:
        if (renaming.section, renaming.old) == (part.section, name):
            name = renaming.new
    return name


def _identity(document: Json) -> str:
    """A changeover rule has no name, and is known by what it matches."""
    return repr([document.get(key) for key in ("name", "units", "from", "to")])
