"""From a list or a matrix of changeovers to rules."""

import re
from collections.abc import Iterator

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.headers import Header
from batchwright.formats.sheets.named import Named
from batchwright.formats.sheets.names import read_name
from batchwright.formats.sheets.notes import listed_names
from batchwright.formats.sheets.recognition.vocabulary import meanings_of
from batchwright.formats.sheets.rows import Json, Reader


def read_changeovers(reader: Reader, products: Named, units: Named, stored: list[Json]) -> list[Json]:
    """The Changeovers sheet's list replaces the `stored` rules. Any other table replaces only those of its pairs."""
    listed = list(_listed(reader, products, units))
    cells = [
        rule for each in reader.headers_of(tables.CHANGEOVER_MATRIX) for rule in _matrix(reader, each, products, units)
    ]
    is_whole = any(tables.table_named(each.grid.name) and each.body for each in reader.headers_of(tables.CHANGEOVERS))
    kept = [] if is_whole or reader.is_typed else _not_overruled(stored, listed + cells)
    # A matrix's 0 needs a rule only to overrule another.
    general = [rule for rule in kept + listed if "from" not in rule or "to" not in rule]
    pairs = {_pair(rule) for rule in kept + listed + cells if rule.get("time")}
    return kept + listed + [rule for rule in cells if rule.get("time") or general or _pair(rule) in pairs]


def _pair(rule: Json) -> tuple[object, object]:
    return rule.get("from"), rule.get("to")


def _not_overruled(stored: list[Json], given: list[Json]) -> list[Json]:
    scopes = {(_pair(rule), tuple(rule.get("units", ()))) for rule in given}
    return [
        rule
        for rule in stored
        if (_pair(rule), tuple(rule.get("units", ()))) not in scopes and (_pair(rule), ()) not in scopes
    ]


def _listed(reader: Reader, products: Named, units: Named) -> Iterator[Json]:
    for row in reader.rows(tables.CHANGEOVERS):
        for key in row.values.keys() & {"from", "to"}:
            if row.values[key] in ("*", "any", "Any") and row.values[key] not in products.names:
                del row.values[key]
            else:
                row.values[key] = products.product_for(row.values[key], row.cell(key))
        if "units" in row.values:
            row.values["units"] = list(map(units.spelt, row.values["units"]))
        if None not in row.values.values():
            yield reader.entry(row)


def _matrix(reader: Reader, header: Header, products: Named, units: Named) -> Iterator[Json]:
    corner = header.heading("from")
    assert corner is not None
    # A corner such as "To \ From" names the rows first.
    first, *others = re.split(r"[\\/|]", corner.cell.heading)
    is_turned = bool(others) and "to" in meanings_of(first)
    beside, above = ("to", "from") if is_turned else ("from", "to")
    said = f"{header.title} {corner.cell.heading}"
    vessels = [name for name in units.names if re.search(rf"(?<!\w){re.escape(name)}(?!\w)", said, re.IGNORECASE)]
    reader.notes.add(
        f"The matrix{header.grid.mention} is read as changeovers {beside} the product of each row {above} that of "
        f"each column, on {listed_names(vessels) or 'every unit'}."
    )
    columns = {
        each.column.key: products.product_for(read_name(each.label), each.cell)
        for each in header.headings
        if each.column and each.column.key.isdigit()
    }
    for row in reader.rows_below(header):
        product = row.values.get("from") and products.product_for(row.values["from"], row.cell("from"))
        for key, other in columns.items():
            if product in products.names and other in products.names and key in row.values:
                rule = {
                    **({"units": vessels} if vessels else {}),
                    beside: product,
                    above: other,
                    "time": row.values[key],
                }
                reader.came_from(rule, None, row.cell(key))
                yield rule
