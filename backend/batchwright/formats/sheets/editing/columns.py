"""The tables that an editor shows, and what their columns have to do with names. Both follow from the model."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal, get_args, get_origin

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.grid import as_text
from batchwright.formats.sheets.rows import Json
from batchwright.formats.sheets.tables import Column, Table
from batchwright.formats.sheets.writing import table_rows
from batchwright.model.fields import Document
from batchwright.model.mix import MixProblem
from batchwright.model.naming import Defines, Each, Leaf, Steps, defined_kinds, leaves
from batchwright.model.recipes import RecipeProblem

# What is edited: a plant, or one of its plans.
Subject = Literal["plant", "recipes", "mix"]

_OF_THE_PLANT = ("time_unit", "time_zone")
_NOT_EDITED = ("kind", "now", tables.DUE_DAYS.key)
RESCHEDULE = Column("reschedule", "Goes on from an earlier schedule", "flag", "What began then stays as it is.")
_NAME = Column("name", "Name", "name", "What the plant is called.", required=True)


def _settings(*columns: Column) -> Table:
    """Here the settings are the columns of one row."""
    return Table(tables.SETTINGS.name, columns)


def _of_a_plan(settings: tuple[Column, ...]) -> list[Column]:
    return [column for column in settings if column.key not in (*_OF_THE_PLANT, *_NOT_EDITED)]


_OF_PLANS = (tables.SETTINGS, tables.ORDERS, tables.STATE, *tables.RESCHEDULING_TABLES)
SETTINGS: dict[Subject, Table] = {
    "plant": _settings(_NAME, *(column for column in tables.RECIPE_SETTINGS if column.key in _OF_THE_PLANT)),
    "recipes": _settings(*_of_a_plan(tables.RECIPE_SETTINGS), RESCHEDULE),
    "mix": _settings(*_of_a_plan(tables.MIX_SETTINGS)),
}
LISTS: dict[Subject, tuple[Table, ...]] = {
    "plant": tuple(table for table in tables.RECIPE_TABLES if table not in _OF_PLANS),
    "recipes": (tables.ORDERS,),
    "mix": tuple(table for table in tables.MIX_TABLES if table not in (tables.SETTINGS, tables.UNITS)),
}
# Elsewhere a row is known by its name, or else by all its cells.
_IDENTITIES = {
    tables.RECIPES: ("product", "task", "unit"),
    tables.FEEDS: ("product", "task", "from"),
    tables.CHANGEOVERS: ("units", "from", "to"),
    tables.FLOWS: ("process", "material"),
    tables.SHIPMENTS: (),
}
_FIRST_MARKER = 7001


@dataclass(frozen=True)
class Role:
    """A column's cells give names of the kind that it `defines`, or use those that it `refers` to.

    The row is a part of the entry that an `is_owner` column names. An empty cell stands for the `default`.
    """

    defines: str | None = None
    refers: tuple[str, ...] = ()
    is_owner: bool = False
    default: str = ""


@cache
def roles(subject: Subject) -> dict[Table, dict[str, Role]]:
    """Each column's role, by its key. A workbook's writer is given a document of markers, to see where each lands."""
    model = _model(subject)
    specimen, marked = _specimen(subject)
    found: dict[Table, dict[str, Role]] = {}
    homes: set[Leaf] = set()
    for table in LISTS[subject]:
        found[table] = dict.fromkeys((column.key for column in table.columns), Role())
        rows = list(table_rows(table, specimen))
        for position, column in enumerate(table.columns):
            texts = (as_text(row[position]) for row in rows if row[position] is not None)
            if shown := next((marked[text] for text in texts if text in marked), None):
                found[table][column.key] = _role(shown, defined_kinds(model), is_first=shown not in homes)
                homes.add(shown)
            elif column.content == "flag":
                found[table][column.key] = Role(default="no")
    return found


def identity(subject: Subject, table: Table) -> tuple[str, ...]:
    """The keys of the cells that two rows share only if they are about the same thing."""
    own = tuple(key for key, role in roles(subject)[table].items() if role.defines)
    return _IDENTITIES.get(table, own or tuple(column.key for column in table.columns))


@cache
def unshown_keys(subject: Subject, section: str) -> list[str]:
    """The keys of a list's entries that no table shows: without them, a workbook would be the same."""
    specimen, _ = _specimen(subject)
    [entry] = specimen[section]

    def rows_without(key: str | None) -> object:
        document = {**specimen, section: [{each: value for each, value in entry.items() if each != key}]}
        try:
            return [list(table_rows(table, document)) for table in LISTS[subject]]
        except KeyError:
            return None

    return [key for key in entry if key != "attributes" and rows_without(key) == rows_without(None)]


def _model(subject: Subject) -> type[Document]:
    return MixProblem if subject == "mix" else RecipeProblem


def _specimen(subject: Subject) -> tuple[Json, dict[str, Leaf]]:
    """A document with every key, and the place of each name and number in it."""
    specimen: Json = {}
    marked = {}
    for number, leaf in enumerate(leaves(_model(subject)), _FIRST_MARKER):
        marker = _marker(leaf, number)
        if _put(specimen, leaf.path, marker) and marker in (number, f"marker{number}"):
            marked[as_text(marker)] = leaf
    return specimen, marked


def _role(leaf: Leaf, kinds: list[str], *, is_first: bool) -> Role:
    if isinstance(leaf.mark, Defines):
        return Role(defines=leaf.mark.kind) if is_first else Role(refers=leaf.mark.kinds, is_owner=True)
    role = Role(refers=tuple(kind for kind in leaf.mark.kinds if kind in kinds)) if leaf.mark else Role()
    return role if leaf.default is None else replace(role, default=as_text(leaf.default))


def _marker(leaf: Leaf, number: int) -> Any:
    if leaf.mark:
        return f"marker{number}"
    if get_origin(leaf.type) is Literal:
        return get_args(leaf.type)[0]
    return {str: "2000-01-01", bool: True}.get(leaf.type, number)


def _put(holder: Any, path: Steps, marker: Any) -> bool:
    """Make the place and fill it, unless it is filled. Each list and each object of free keys gets one entry."""
    step = path[0]
    if step is Each.KEY:
        holder[marker] = None
        return True
    if step is Each.ITEM and not holder:
        holder.append(None)
    at = 0 if step is Each.ITEM else next(iter(holder)) if step is Each.VALUE else step
    present = holder[at] if step is Each.ITEM else holder.get(at)
    if len(path) == 1:
        holder[at] = marker if present is None else present
        return present is None
    if present is None:
        holder[at] = [] if path[1] is Each.ITEM else {}
    return _put(holder[at], path[1:], marker)
