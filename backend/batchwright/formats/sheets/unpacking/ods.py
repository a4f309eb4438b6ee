"""OpenDocument spreadsheets. Calamine shows neither their errors, nor their merged cells, nor what is hidden."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import islice
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from .sheet import HEAD_ROWS, Sheet, announce

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_LINE_THROUGH = f"{_STYLE}text-line-through-style"
_LENGTH = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_MOST_COLUMNS = 2**14


def ods_sheets(content: bytes, most_cells: int, most_rows: int) -> Iterator[Sheet]:
    """The sheets. Empty rows and cells, which the format repeats by the million, cost nothing."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    if "META-INF/manifest.xml" in archive.namelist() and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise PermissionError("PasswordError")
    hidden_styles = set()
    struck_styles: set[str | None] = set()
    walk = _Walk(Sheet(""), most_cells, most_rows)
    for event, element in iterparse(archive.open("content.xml"), ("start", "end")):
        if event == "start":
            if element.tag == f"{_TABLE}table":
                is_visible = element.get(f"{_TABLE}style-name") not in hidden_styles
                walk = _Walk(Sheet(element.get(f"{_TABLE}name", ""), is_visible), most_cells, most_rows)
                announce(walk.sheet.name)
        elif element.tag == f"{_TABLE}table-row":
            walk.add_row(element, struck_styles)
            element.clear()
        elif element.tag == f"{_TABLE}table-column":
            walk.add_column(element)
        elif element.tag == f"{_TABLE}table":
            yield walk.finished()
        elif element.tag == f"{_STYLE}style" and any(part.get(f"{_TABLE}display") == "false" for part in element):
            hidden_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_STYLE}style" and any(part.get(_LINE_THROUGH, "none") != "none" for part in element):
            struck_styles.add(element.get(f"{_STYLE}name"))


class _Walk:
    """Goes through one sheet."""

    def __init__(self, sheet: Sheet, most_cells: int, most_rows: int) -> None:
        self.sheet = sheet
        self._room = most_cells
        self._most_rows = most_rows
        self._row = 0
        self._column = 0
        self._merges: list[tuple[int, int, int]] = []
        self._column_styles: dict[int, str] = {}

    def add_column(self, element: Element) -> None:
        following = self._column + _count(element, "columns-repeated")
        if _is_hidden(element):
            self.sheet.hidden_columns.update(range(self._column, min(following, _MOST_COLUMNS)))
        if style := element.get(f"{_TABLE}default-cell-style-name"):
            self._column_styles |= dict.fromkeys(range(self._column, min(following, _MOST_COLUMNS)), style)
        self._column = following

    def add_row(self, element: Element, struck_styles: set[str | None]) -> None:
        following = self._row + _count(element, "rows-repeated")
        cells = [] if self.sheet.is_cut else self._cells(element)
        struck = set(self._struck(element, struck_styles, len(cells))) if struck_styles else set()
        for row in range(self._row, following) if cells else ():
            self._room -= len(cells)
            if self._room < 0:
                raise MemoryError
            self.sheet.rows[row] = list(cells)
            if struck:
                self.sheet.struck[row] = struck
            if _is_hidden(element):
                self.sheet.hidden_rows.add(row)
            if len(self.sheet.rows) > self._most_rows:
                self.sheet.rows = dict(islice(self.sheet.rows.items(), HEAD_ROWS))
                self.sheet.is_cut = True
                break
        self._row = following

    def finished(self) -> Sheet:
        for merge in self._merges:
            self.sheet.merge_down(*merge)
        return self.sheet

    def _struck(self, row: Element, styles: set[str | None], width: int) -> Iterator[int]:
        """A cell with no style of its own has its column's."""
        column = 0
        for cell in row:
            following = min(column + _count(cell, "columns-repeated"), width)
            has_struck_text = any(span.get(f"{_TEXT}style-name") in styles for span in cell.iter(f"{_TEXT}span"))
            for each in range(column, following):
                if has_struck_text or cell.get(f"{_TABLE}style-name", self._column_styles.get(each)) in styles:
                    yield each
            column = following

    def _cells(self, row: Element) -> list[Any]:
        cells: list[Any] = []
        column = 0
        for cell in row:
            repeats = _count(cell, "columns-repeated")
            if (value := _value(cell)) != "":
                if column + repeats > _MOST_COLUMNS:
                    raise MemoryError
                cells += [""] * (column - len(cells)) + [value] * repeats
                if (height := _count(cell, "rows-spanned")) > 1:
                    self._merges.append((self._row, self._row + min(height, self._most_rows) - 1, column))
            column += repeats
        return cells


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _value(cell: Element) -> Any:
    if not len(cell) and f"{_OFFICE}value-type" not in cell.attrib:
        return "#UNCALCULATED!" if f"{_TABLE}formula" in cell.attrib else ""
    text = "\n".join(map(_text, cell.iterfind(f"{_TEXT}p")))
    if any(name.endswith("}value-type") and kind == "error" for name, kind in cell.items()):
        return text if text.startswith("#") else "#ERROR!"
    match cell.get(f"{_OFFICE}value-type"):
        case "float" | "percentage" | "currency":
            is_error = f"{_TABLE}formula" in cell.attrib and re.match("#[A-Z]", text)
            return text if is_error else float(cell.get(f"{_OFFICE}value", ""))
        case "boolean":
            return cell.get(f"{_OFFICE}boolean-value") == "true"
        case "date":
            written = cell.get(f"{_OFFICE}date-value", "")
            moment = datetime.fromisoformat(written)
            return moment if "T" in written else moment.date()
        case "time" if parts := _LENGTH.fullmatch(cell.get(f"{_OFFICE}time-value", "")):
            days, hours, minutes, seconds = (float(part or 0) for part in parts.groups())
            return timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    return cell.get(f"{_OFFICE}string-value") or text


def _text(element: Element) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), 1000)
    if element.tag in (f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
