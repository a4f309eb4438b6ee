"""A pasted block whose columns have headings, which are understood as an import understands them."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.answers import Answers, sheet_topic
from batchwright.formats.sheets.body import Body
from batchwright.formats.sheets.conventions import Conventions
from batchwright.formats.sheets.editing.columns import Subject, roles
from batchwright.formats.sheets.editing.texts import Cells, list_texts
from batchwright.formats.sheets.editing.typed import read_settled
from batchwright.formats.sheets.grid import Grid, Question, as_text, column_letters, value_at
from batchwright.formats.sheets.headers import Header, Heading
from batchwright.formats.sheets.named import Named
from batchwright.formats.sheets.names import written_name
from batchwright.formats.sheets.notes import Notes, listed
from batchwright.formats.sheets.numbers import WEEK, number_readings
from batchwright.formats.sheets.order_rows import read_orders
from batchwright.formats.sheets.quantities import Quantities
from batchwright.formats.sheets.recognition import kinds
from batchwright.formats.sheets.recognition.columns import header_of
from batchwright.formats.sheets.recognition.labels import Layout, fits, layout_of
from batchwright.formats.sheets.recognition.samples import Known
from batchwright.formats.sheets.recognition.vocabulary import Fit
from batchwright.formats.sheets.rows import Json, Reader
from batchwright.formats.sheets.spellings import Spellings
from batchwright.formats.sheets.tables import ATTRIBUTE, Table, folded
from batchwright.formats.sheets.values import Values
from batchwright.model.faults import BadInput, quoted

_MEASURED = ("quantity", "batch_size")
_WORKED_OUT = ("remaining", "delivered")


@dataclass
class Pasted:
    """Each row has a text, perhaps empty, for every column that was recognised. With `questions` there is no row."""

    rows: list[Cells] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)


def read_pasted(
    block: Sequence[Sequence[str]],
    subject: Subject,
    table: Table,
    plant: Json,
    attributes: Collection[str],
    answers: Mapping[str, str],
) -> Pasted | None:
    """None if the block has no header. `attributes` are those that have a column already."""
    grid = Grid.of("", block)
    if len(grid.rows) < 2:
        return None
    known = Known.of(plant)
    # An import knows further columns, such as a status or a time of day beside a date.
    wider = kinds.KINDS[kinds.kind_name(table)]
    given = Answers.of(answers)
    layout = layout_of(
        grid, None, wider, known, {sheet_topic(topic): each for topic, each in given.for_sheet("").items()}
    )
    if not _is_header(layout, wider, known):
        return None
    header = header_of(layout, wider, known)
    if header.questions:
        return Pasted(questions=header.questions)
    if table is tables.ORDERS and any(key in _WORKED_OUT or key.isdigit() for key in header.keys):
        return _worked_out(header, plant, given.general)
    keys = _keys(header, attributes)
    own = {key for key in keys.values() if key in roles(subject)[table] or key.startswith(ATTRIBUTE)}
    notes = Notes()
    carried = tuple(key for key, role in roles(subject)[table].items() if role.is_owner or key == "product")
    body = Body(header, notes, known, {}).rows(is_literal=False, carried=carried)
    rows = [{key: as_text(value_at(cells, each.position)) for each, key in keys.items()} for _, cells in body]
    _tell_lines_apart(rows)
    if table is tables.ORDERS:
        _match_products(rows, plant, notes)
    joined = [{key: _joined(row, key, each) for each, key in keys.items() if key in own} for row in rows]
    return Pasted(joined, [*_column_notes(header, keys, own), *notes])


def _worked_out(header: Header, problem: Json, answers: Mapping[str, str]) -> Pasted:
    """Orders whose amounts stand in no one cell, such as what is still open, are read in full as an import's are."""

    def reader_for(settled: Mapping[str, str]) -> Reader:
        values = Values(Conventions(settled), points_are_usual=False, code_pages=())
        values.time_unit = problem.get("time_unit", "h")
        values.moments.set_clock(problem.get("start"), problem.get("time_zone"))
        return Reader([header], values, known=Known.of(problem))

    def read(reader: Reader) -> list[Json]:
        quantities = Quantities(reader)
        orders = read_orders(
            reader, Named(reader, tables.PRODUCTS, "product", problem["products"]), quantities, problem
        )
        quantities.convert(problem["products"])
        return orders

    reader, orders = read_settled(read, reader_for, answers)
    if questions := list(reader.values.conventions.questions.values()):
        return Pasted(questions=questions)
    if reader.faults:
        raise BadInput(reader.faults)
    rows = list_texts("recipes", tables.ORDERS, {**problem, "orders": orders})
    empty = dict.fromkeys((column.key for column in tables.ORDERS.columns), "")
    return Pasted([empty | row for row in rows], list(reader.notes))


def _is_header(layout: Layout, table: Table, known: Known) -> bool:
    labels = [label for label in layout.labels if label.text]
    if any(known.is_product(label.text) or known.is_unit(label.text) for label in labels):
        return False
    best = [min(fits(label, table).values(), default=Fit.HINTED) for label in labels]
    if any(number_readings(label.text) for label in labels):
        return False
    return sum(fit < Fit.HINTED for fit in best) >= 2 or Fit.OWN in best or best == [Fit.CLEAR]


def _keys(header: Header, attributes: Collection[str]) -> dict[Heading, str]:
    """The key of the column that each heading stands for."""
    by_spelling = {folded(name): name for name in attributes}
    keys: dict[Heading, str] = {}
    for heading in header.headings:
        key = heading.column.key if heading.column else ""
        name = key.removeprefix(ATTRIBUTE) if key.startswith(ATTRIBUTE) else heading.cell.heading
        key = ATTRIBUTE + by_spelling[folded(name)] if folded(name) in by_spelling else key
        if key and key not in keys.values():
            keys[heading] = key
    return keys


def _tell_lines_apart(rows: list[Cells]) -> None:
    counts = Counter(row.get("id") for row in rows)
    for row in rows:
        if row.get("id") and row.get("line") and counts[row["id"]] > 1:
            row["id"] = f"{row['id']}/{row['line']}"


def _match_products(rows: list[Cells], problem: Json, notes: Notes) -> None:
    names = Spellings(product["name"] for product in problem["products"])
    for row in rows:
        text = row.get("product")
        if text and text not in names and (name := names.match_part(text)):
            notes.gather("Names are matched despite their spelling", f"{quoted(text)} to {quoted(name)}")
            row["product"] = written_name(name)


def _joined(row: Cells, key: str, heading: Heading) -> str:
    """A cell's text, with the unit or the time of day that its heading or another cell gives it."""
    text = row[key]
    content = heading.column.content if heading.column else "name"
    if text and (clock := row.get(f"{key}_time")):
        return f"{text} {clock}"
    if not number_readings(text):
        return text
    if heading.unit == WEEK:
        return f"week {text}"
    if key in _MEASURED:
        unit = row.get("unit_of_measure") if key == "quantity" else None
        return f"{text} {unit or heading.measure or ''}".strip()
    if content in ("duration", "moment"):
        return f"{text} {heading.unit or row.get('time_unit', '')}".strip()
    return text


def _column_notes(header: Header, keys: dict[Heading, str], own: set[str]) -> list[str]:
    def named(heading: Heading) -> str:
        return quoted(heading.cell.heading) if heading.cell.heading else f"column {column_letters(heading.position)}"

    helpers = {"status", "over", "line", "time_unit", "unit_of_measure", *(f"{key}_time" for key in own)}
    read = [
        f"{named(each)} as {each.column.heading}"
        for each, key in keys.items()
        if key in own and each.column and key == each.column.key and folded(each.label) != folded(each.column.heading)
    ]
    left_out = [named(each) for each in header.headings if keys.get(each) not in own | helpers]
    notes = [f"Read {listed(read)}."] if read else []
    return [*notes, f"Left out: {listed(left_out, 100)}."] if left_out else notes
