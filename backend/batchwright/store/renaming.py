"""Carrying a new name through everything that uses the old one."""

from collections.abc import Sequence
from typing import NamedTuple
from uuid import uuid4

from sqlalchemy import select
from sqlalchemy.orm import Session

from batchwright.model.naming import SCOPES, with_names_replaced
from batchwright.store import import_mappings, log_renaming, plants
from batchwright.store.documents import problem_model
from batchwright.store.tables import Json, Plan, Plant, Section


class Renaming(NamedTuple):
    """`section` is a kind of name. A task's holds `within` one product."""

    section: str
    old: str
    new: str
    within: str | None = None


def renamed(data: Json, section: str, old: str, new: str, within: str | None = None) -> Json:
    """A problem, or some of its keys, in which each use of a name has the new one. `data` is left as it is."""

    def replace(name: str, scope: str | None) -> str:
        return new if (name, scope) == (old, within) else name

    replaced: Json = with_names_replaced(problem_model(data), data, section, replace)
    return replaced


def in_turn(renamings: Sequence[Renaming]) -> list[Renaming]:
    """Renamings that hold at once, as steps. A name that another is about to take goes out of the way first.

    Products come before their tasks, so `within` is a product's new name.
    """
    wanted = {(each.section, each.new, each.within) for each in renamings}
    steps = []
    for is_scoped in (False, True):
        group = [each for each in renamings if (each.section in SCOPES) == is_scoped]
        aside = {each: uuid4().hex for each in group if (each.section, each.old, each.within) in wanted}
        steps += [each._replace(new=name) for each, name in aside.items()]
        steps += [each._replace(old=aside.get(each, each.old)) for each in group]
    return steps


def rename_in_plans(
    session: Session, plant: Plant, section: str, old: str, new: str, within: str | None = None
) -> None:
    """Carry a new name of a unit, a tank, a product or a task through all that the plant keeps beside its parts."""
    if section == "products":
        import_mappings.rename_product(session, plant.id, old, new)
    for plan in session.scalars(select(Plan).where(Plan.plant_id == plant.id)).all():
        if (document := renamed(plan.document, section, old, new, within)) != plan.document:
            plants.revise(plan, document)
    log_renaming.rename(session, plant.id, section, old, new, within)


def is_taken(contents: Json, section: Section, name: str) -> bool:
    rivals = contents["products"] if section == "products" else contents["units"] + contents["tanks"]
    return any(rival["name"] == name for rival in rivals)
