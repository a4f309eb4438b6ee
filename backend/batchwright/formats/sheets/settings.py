"""The top-level keys of a document, from the Settings sheet."""

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.grid import as_text, value_at
from batchwright.formats.sheets.headers import Header
from batchwright.formats.sheets.rows import Json, Reader
from batchwright.formats.sheets.tables import folded
from batchwright.model.faults import unknown

_COLUMNS = {
    spelling: column for column in tables.RECIPE_SETTINGS + tables.MIX_SETTINGS for spelling in column.spellings
}


# An export fills in all of one of these sets, and the template only the kind.
_EXPORTED = (
    {"kind", "timeunit", "storage", "objective", "campaigns", "overtaking", "swaps"},
    {"kind", "timeunit", "horizon"},
)


def is_export(headers: list[Header]) -> bool:
    """Whether Batchwright wrote this workbook from a problem."""
    for header in headers:
        if header.holds(tables.SETTINGS) and header.keys == {"setting", "value", "meaning"}:
            rows = (header.grid.rows[number] for number in header.body)
            filled = {folded(as_text(cells[0])) for cells in rows if as_text(value_at(cells, 1))}
            return any(filled >= settings for settings in _EXPORTED)
    return False


def read_settings(reader: Reader) -> Json:
    """A `time_unit` among them becomes the unit in which all later times are read."""
    document: Json = {}
    if tables.SETTINGS not in reader:
        return document
    header = reader.headers_of(tables.SETTINGS)[0]
    cells = {heading.column.key: heading.cell for heading in header.headings if heading.column}
    given = {}
    for number in header.body:
        row = dict(enumerate(header.grid.rows[number]))
        label, value = as_text(row.get(cells["setting"].column or 0, "")), row.get(cells["value"].column or 0, "")
        cell = cells["value"]._replace(row=number, heading=label)
        if column := _COLUMNS.get(folded(label)):
            if column.key in given:
                reader.complain(cell, "this setting is given twice")
            given[column.key] = value, column, cell
        elif as_text(value) and folded(label) != "format":
            known = [column.heading for column in _COLUMNS.values()]
            reader.complain(cells["setting"]._replace(row=number), unknown("setting", label, known))
    for key in sorted(given, key=lambda key: key != "time_unit"):
        value, column, cell = given[key]
        reader.came_from(document, key, cell)
        if (found := reader.value(value, column, cell)) is not None:
            document[key] = found
            if key == "time_unit" and found in column.words:
                reader.values.time_unit = found
    return document
