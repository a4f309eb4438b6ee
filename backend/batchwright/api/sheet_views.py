"""A plant or a plan as an editor's sheets, as the API tells it."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import Field

from batchwright.api.previews import PreviewQuestion, questions_among
from batchwright.api.schemas import Schema
from batchwright.formats.sheets import tables
from batchwright.formats.sheets.editing.columns import LISTS, SETTINGS, Role, Subject, identity, roles
from batchwright.formats.sheets.editing.documents import Reading
from batchwright.formats.sheets.editing.texts import Cells
from batchwright.formats.sheets.editing.typed import Typed, TypedRow
from batchwright.formats.sheets.grid import CellFault, Question
from batchwright.formats.sheets.tables import Table
from batchwright.model import limits
from batchwright.model.faults import BadInput, Fault, unknown
from batchwright.model.fields import Document, Name, absent
from batchwright.model.naming import SCOPES
from batchwright.store.renaming import Renaming, in_turn


class SheetColumn(Schema):
    key: str
    heading: str
    hint: str
    content: str
    words: list[str]
    required: bool
    defines: str | None = Field(description="The kind of name that its cells give.")
    refers: list[str] = Field(description="The kinds of name that its cells use.")
    is_owner: bool = Field(description="Whether a row is a part of the entry that this cell names.")
    default: str = Field(description="What an empty cell stands for.")


class SheetLayout(Schema):
    name: str
    columns: list[SheetColumn]
    identity: list[str] = Field(description="The cells that two rows share only if they are about the same thing.")
    attribute_prefix: str | None = Field(description="If rows can have attributes, their keys begin with this.")


class PartName(Schema):
    """A unit, a tank or a product. Its `id` outlasts a new name."""

    kind: str
    id: str
    name: str
    plans: list[str] = Field(description="The plans that use it. They are listed only among a plant's sheets.")


class Sheets(Schema):
    version: int = Field(description="Changes with the plant, its parts and the plan. It does not count up.")
    subject: Subject
    time_unit: str
    layouts: list[SheetLayout]
    rows: dict[str, list[Cells]] = Field(description="By sheet: each row's filled cells. Settings has one row.")
    names: list[PartName]


class SheetsVersion(Schema):
    version: int


class EditedRow(Document):
    """`unread` are the keys of the cells that a person has filled, which may be ambiguous."""

    cells: Cells
    unread: list[str] = []


class NewName(Document):
    """`old` is the name as stored. A task is `within` a product, which goes by its new name."""

    kind: Name
    old: Name
    new: Name
    within: Name | None = Field(None, exclude_if=absent)


class EditedSheets(Document):
    """`renamings` hold all at once. `answers` are those of an import."""

    rows: dict[str, list[EditedRow]]
    renamings: Annotated[list[NewName], Field(max_length=limits.NAMES_IN_A_LIST)] = []
    answers: dict[str, str] = {}

    def typed(self, subject: Subject) -> Typed:
        """The rows of every sheet. One that is left out would otherwise be emptied in silence."""
        names = [table.name for table in (SETTINGS[subject], *LISTS[subject])]
        faults = [Fault(("rows", name), "is missing") for name in names if name not in self.rows]
        faults += [Fault(("rows",), unknown("sheet", name, names)) for name in self.rows if name not in names]
        if faults:
            raise BadInput(faults)
        return {name: [TypedRow(row.cells, row.unread) for row in rows] for name, rows in self.rows.items()}

    def steps(self, subject: Subject) -> list[Renaming]:
        """The renamings, one after another. Each must be of something that the sheets give a name."""
        kinds = [role.defines for by_key in roles(subject).values() for role in by_key.values() if role.defines]
        for position, each in enumerate(self.renamings):
            if each.kind not in kinds:
                raise BadInput([Fault(("renamings", position, "kind"), unknown("kind", each.kind, kinds))])
            if (each.kind in SCOPES) != bool(each.within):
                raise BadInput([Fault(("renamings", position, "within"), "is needed for a task, and for nothing else")])
        return in_turn([Renaming(each.kind, each.old, each.new, each.within) for each in self.renamings])


class SheetError(Schema):
    """`row` counts from 0. An error of a whole row has no `key`, and one that lies in no sheet has only a `place`."""

    place: str
    detail: str
    sheet: str | None = None
    row: int | None = None
    key: str | None = None


class CellSpelling(Schema):
    sheet: str
    row: int
    key: str
    text: str


class SheetAdvice(Schema):
    """`rows` replace those of their sheets, if the planner takes the `offer`."""

    message: str
    offer: str | None
    rows: dict[str, list[Cells]] | None


class SheetFindings(Schema):
    errors: list[SheetError]
    questions: list[PreviewQuestion]
    spellings: list[CellSpelling] = Field(description="How each unread number, time and date was understood.")
    advice: list[SheetAdvice] = Field(description="On shifts and holidays that are valid, but hardly what was meant.")
    problem: dict[str, Any] = Field(description="As far as it could be read.")


class PastedBlock(Document):
    """`attributes` are those that have a column already."""

    sheet: str
    block: list[list[str]]
    attributes: list[str] = []
    answers: dict[str, str] = {}


class PastedRows(Schema):
    rows: list[Cells] | None = Field(description="Null if the block has no header.")
    notes: list[str]
    questions: list[PreviewQuestion]


def layouts(subject: Subject) -> Iterator[SheetLayout]:
    """The settings, and then each list."""
    yield _layout(SETTINGS[subject], {}, ())
    for table in LISTS[subject]:
        yield _layout(table, roles(subject)[table], identity(subject, table))


def findings(subject: Subject, reading: Reading, advice: list[SheetAdvice]) -> SheetFindings:
    """What a check tells of a reading."""
    shown = {table.name: table for table in (SETTINGS[subject], *LISTS[subject])}
    return SheetFindings(
        errors=[_error(fault, shown) for fault in reading.faults if not isinstance(fault, Question)],
        questions=questions_among(reading.faults),
        spellings=[
            CellSpelling(sheet=sheet, row=row, key=key, text=text) for sheet, row, key, text in reading.spellings
        ],
        advice=advice,
        problem=reading.problem,
    )


def _layout(table: Table, by_key: dict[str, Role], keys: tuple[str, ...]) -> SheetLayout:
    columns = [{**vars(column), **vars(by_key.get(column.key, Role()))} for column in table.columns]
    prefix = tables.ATTRIBUTE if table is tables.ORDERS else None
    return SheetLayout.model_validate(
        {"name": table.name, "columns": columns, "identity": keys, "attribute_prefix": prefix}
    )


def _error(fault: Fault, shown: dict[str, Table]) -> SheetError:
    if not isinstance(fault, CellFault) or fault.cell.sheet not in shown:
        return SheetError(place=fault.place, detail=fault.message)
    sheet, row, position, heading = fault.cell
    columns = shown[sheet].columns
    key = None if position is None else columns[position].key if position < len(columns) else heading
    return SheetError(place=fault.place, detail=fault.message, sheet=sheet, row=row, key=key)
