"""Which table each sheet of a file holds."""

from collections.abc import Collection
from dataclasses import replace
from difflib import get_close_matches

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.grid import Cell, Choice, Grid, as_text, fault_at, question, refusal
from batchwright.formats.sheets.headers import Header, Heading, find_header, first_rows
from batchwright.formats.sheets.tables import Column, Table, folded, table_named
from batchwright.model.faults import BadInput, Fault, quoted, unknown

_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description", "customer", "total", "sum")
_NO_LAYOUT = (
    'no table was found. A line needs the heading "Product" and one for each unit; recipes need "Product", "Task", '
    '"Unit" and "Time"; orders need "Product" and "Batches"'
)


def find_tables(grids: list[Grid], chosen: str | None, units: Collection[str]) -> tuple[list[Header], list[str]]:
    """The headers, and notes on the sheets left out. `units` are those of the plant that the file is for, if any."""
    grids = [grid for grid in grids if next(first_rows(grid), None) is not None]
    if not grids:
        raise refusal("the file is empty")
    if chosen is not None:
        if not (picked := [grid for grid in grids if grid.name == chosen]):
            raise refusal(unknown("sheet", chosen, [grid.name for grid in grids]), "answer sheet")
        grids = picked
    named = [table for grid in grids if (table := table_named(grid.name))]
    headers = _workbook(grids) if len(named) > 1 else _loose_sheets(grids, units)
    if faults := [fault for header in headers for fault in _missing_columns(header)]:
        raise BadInput(faults)
    used = {header.grid.name for header in headers}
    return headers, [f"The sheet {quoted(grid.name)} is not imported." for grid in grids if grid.name not in used]


def _workbook(grids: list[Grid]) -> list[Header]:
    headers: dict[str, Header] = {}
    faults = []
    present = {table_named(grid.name) for grid in grids}
    absent = [table.name for table in tables.RECIPE_TABLES + tables.MIX_TABLES if table not in present]
    for grid in grids:
        where = f"sheet {quoted(grid.name)}"
        if (table := table_named(grid.name)) is None:
            if get_close_matches(grid.name.title(), absent, cutoff=0.8):
                faults.append(Fault((), unknown("sheet", grid.name, absent), where))
        elif table.name in headers:
            faults.append(Fault((), f"holds the same table as {quoted(headers[table.name].grid.name)}", where))
        elif header := (_recipes(grid) or _line(grid)) if table is tables.RECIPES else find_header(grid, table):
            headers[table.name] = header
        else:
            faults.append(Fault((), f"has no header; its columns are {_listed(table)}", where))
    if faults:
        raise BadInput(faults)
    return list(headers.values())


def _loose_sheets(grids: list[Grid], units: Collection[str]) -> list[Header]:
    found = [header for grid in grids if (header := _single(grid, units))]
    found = [header for header in found if not header.missing] or found[:1]
    if not found:
        raise refusal(_NO_LAYOUT)
    # A sheet of orders goes with a sheet of recipes.
    if len(found) > 1 and sorted(header.table is tables.ORDERS for header in found) != [False, True]:
        choices = [Choice(header.grid.name, header.table.name.lower()) for header in found]
        raise BadInput([question("sheet", "several sheets could be imported", choices)])
    return found


def _single(grid: Grid, units: Collection[str]) -> Header | None:
    if header := _recipes(grid):
        return header
    if (table := table_named(grid.name)) and table not in (tables.RECIPES, tables.ORDERS, tables.PRODUCTS):
        return find_header(grid, table)
    orders = find_header(grid, tables.ORDERS)
    if orders and orders.keys & {"batches", "quantity"}:
        columns = [heading.label for heading in orders.others if folded(heading.label) not in _REMARKS]
        if not columns or (units and not any(label in units for label in columns)) or table is tables.ORDERS:
            return orders
    return _line(grid)


def _recipes(grid: Grid) -> Header | None:
    header = find_header(grid, tables.ORDERED_RECIPES)
    return header if header and len(header.keys & {"task", "unit", "time"}) > 1 else None


def _line(grid: Grid) -> Header | None:
    """A matrix: each heading that is not one of the table's is a unit, whose key is its position."""
    header = find_header(grid, tables.LINE)
    if header is None or "product" not in header.keys:
        header = _with_blank_corner(grid, header)
    if header is None:
        return None
    headings = [
        replace(heading, column=Column(str(heading.cell.column), heading.label, "duration", ""))
        if heading.column is None and folded(heading.label) not in _REMARKS
        else heading
        for heading in header.headings
    ]
    has_units = any(heading.column and heading.column.key.isdigit() for heading in headings)
    return replace(header, headings=headings) if has_units else None


def _with_blank_corner(grid: Grid, header: Header | None) -> Header | None:
    """The cell above a matrix's products is often left empty."""
    row = header.row if header else next((n for n in first_rows(grid) if sum(v != "" for v in grid.rows[n]) > 1), None)
    if row is None:
        return None
    corner = next(position for position, value in enumerate(grid.rows[row]) if as_text(value)) - 1
    if corner < 0 or not any(as_text(cells[corner]) for cells in grid.rows[row + 1 :] if len(cells) > corner):
        return header
    filled = [*grid.rows[row][:corner], "Product", *grid.rows[row][corner + 1 :]]
    return find_header(Grid(grid.name, [*grid.rows[:row], filled, *grid.rows[row + 1 :]]), tables.LINE)


def _missing_columns(header: Header) -> list[Fault]:
    faults: list[Fault] = []
    for column in header.missing:
        if near := _nearest(column, header.others):
            faults.append(fault_at(near.cell, unknown("column", near.label, [column.heading])))
        else:
            faults.append(fault_at(Cell(header.grid.name, header.row), f'the column "{column.heading}" is missing'))
    return faults


def _nearest(column: Column, headings: list[Heading]) -> Heading | None:
    by_label = {folded(heading.label): heading for heading in headings}
    return next((by_label[label] for label in get_close_matches(folded(column.heading), by_label, 1, 0.7)), None)


def _listed(table: Table) -> str:
    return ", ".join(column.heading for column in table.columns)
