"""The binary formats, .xls and .xlsb."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from .sheet import Sheet, announce, filled_rows


def binary_sheets(content: bytes, most_cells: int) -> Iterator[Sheet]:
    """Calamine gives the values. It hides errors and hidden rows, which xlrd finds in an .xls file."""
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    marked = None
    if not content.startswith(b"PK"):
        marked = xlrd.open_workbook(
            file_contents=content,
            formatting_info=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
            logfile=io.StringIO(),
        )
    for listed in workbook.sheets_metadata:
        if listed.typ != SheetTypeEnum.WorkSheet:
            continue
        announce(listed.name)
        page = workbook.get_sheet_by_name(listed.name)
        if page.height * page.width > most_cells:
            raise MemoryError
        rows = filled_rows(page.to_python(), *(page.start or (0, 0)))
        sheet = Sheet(listed.name, listed.visible == SheetVisibleEnum.Visible, rows)
        if marked and listed.name in marked.sheet_names():
            _mark(sheet, marked.sheet_by_name(listed.name))
        for (top, left), (bottom, _) in page.merged_cell_ranges or ():
            sheet.merge_down(top, bottom, left)
        yield sheet


def _mark(sheet: Sheet, page: Any) -> None:
    sheet.hidden_rows = {row for row, style in page.rowinfo_map.items() if style.hidden}
    sheet.hidden_columns = {column for column, style in page.colinfo_map.items() if style.hidden}
    for row in range(page.nrows):
        for column, kind in enumerate(page.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                sheet.put(row, column, xlrd.error_text_from_code.get(page.cell_value(row, column), "#ERROR!"))
