"""The binary formats, .xls and .xlsb."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from .sheet import Sheet, announce, filled_rows
from .xlsb import XlsbMarks


def binary_sheets(content: bytes, most_cells: int) -> Iterator[Sheet]:
    """Calamine gives the values. It shows no errors and no formats, which xlrd finds in an .xls file."""
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    marked = None
    xlsb = XlsbMarks(content) if content.startswith(b"PK") else None
    if xlsb is None:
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
        if xlsb:
            xlsb.mark(sheet)
        for (top, left), (bottom, _) in page.merged_cell_ranges or ():
            sheet.merge_down(top, bottom, left)
        yield sheet


def _mark(sheet: Sheet, page: Any) -> None:
    sheet.hidden_rows = {row for row, style in page.rowinfo_map.items() if style.hidden}
    sheet.hidden_columns = {column for column, style in page.colinfo_map.items() if style.hidden}
    fonts = {font.font_index for font in page.book.font_list if font.struck_out}
    struck = {style.xf_index for style in page.book.xf_list if style.font_index in fonts}
    for row in range(page.nrows):
        for column, kind in enumerate(page.row_types(row)):
            if struck and page.cell_xf_index(row, column) in struck:
                sheet.strike(row, column)
            if kind == xlrd.XL_CELL_ERROR:
                sheet.put(row, column, xlrd.error_text_from_code.get(page.cell_value(row, column), "#ERROR!"))
