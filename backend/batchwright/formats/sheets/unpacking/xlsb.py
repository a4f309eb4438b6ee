"""What Calamine does not show of an .xlsb file: errors, merged, hidden and struck-through cells.

The records are those of Microsoft's specification MS-XLSB.
"""

import io
import zipfile
from collections.abc import Iterator
from enum import IntEnum
from struct import unpack_from
from xml.etree import ElementTree

from xlrd import error_text_from_code

from .sheet import Sheet

_STYLES = "xl/styles.bin"
_CELL_RECORDS = range(1, 12)
_IS_STRUCK = 0x08
_IS_HIDDEN_ROW = 0x10
_IS_HIDDEN_COLUMN = 0x01


class _Record(IntEnum):
    ROW = 0
    ERROR = 3
    FORMULA_ERROR = 11
    FONT = 43
    STYLE = 47
    COLUMNS = 60
    SHEET = 156
    MERGE = 176
    BEGIN_CELL_STYLES = 617


class XlsbMarks:
    """The parts of one workbook that all its sheets need."""

    def __init__(self, content: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        self._members = dict(self._sheet_members())
        self._struck_styles = self._read_struck_styles() if _STYLES in self._archive.namelist() else set()

    def mark(self, sheet: Sheet) -> None:
        """Add them to a sheet that has its values."""
        row = 0
        for kind, body in _records(self._archive.read(self._members[sheet.name])):
            if kind == _Record.ROW:
                [row] = unpack_from("<I", body)
                if body[11] & _IS_HIDDEN_ROW:
                    sheet.hidden_rows.add(row)
            elif kind in _CELL_RECORDS:
                column, style = unpack_from("<II", body)
                if kind in (_Record.ERROR, _Record.FORMULA_ERROR):
                    sheet.put(row, column, error_text_from_code.get(body[8], "#ERROR!"))
                if style & 0xFFFFFF in self._struck_styles:
                    sheet.strike(row, column)
            elif kind == _Record.COLUMNS and body[16] & _IS_HIDDEN_COLUMN:
                first, last = unpack_from("<II", body)
                sheet.hidden_columns.update(range(first, min(last + 1, 2**14)))
            elif kind == _Record.MERGE:
                top, bottom, left = unpack_from("<III", body)
                sheet.merge_down(top, min(bottom, 2**20), left)

    def _sheet_members(self) -> Iterator[tuple[str, str]]:
        links = ElementTree.fromstring(self._archive.read("xl/_rels/workbook.bin.rels"))
        targets = {link.get("Id"): link.get("Target", "").removeprefix("/").removeprefix("xl/") for link in links}
        for kind, body in _records(self._archive.read("xl/workbook.bin")):
            if kind == _Record.SHEET:
                link, end = _text(body, 8)
                if link in targets:
                    yield _text(body, end)[0], f"xl/{targets[link]}"

    def _read_struck_styles(self) -> set[int]:
        fonts: list[bool] = []
        styles: list[int] = []
        for kind, body in _records(self._archive.read(_STYLES)):
            if kind == _Record.FONT:
                fonts.append(bool(body[2] & _IS_STRUCK))
            elif kind == _Record.BEGIN_CELL_STYLES:
                # The named styles come first, and no cell points to those.
                styles.clear()
            elif kind == _Record.STYLE:
                styles += unpack_from("<H", body, 4)
        return {style for style, font in enumerate(styles) if font < len(fonts) and fonts[font]}


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, at = _number(data, at)
        size, at = _number(data, at)
        yield kind, data[at : at + size]
        at += size


def _number(data: bytes, at: int) -> tuple[int, int]:
    """A number with seven bits in each byte, and where it ends."""
    number = 0
    for place in range(4):
        byte = data[at + place]
        number |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            break
    return number, at + place + 1


def _text(body: bytes, at: int) -> tuple[str, int]:
    """A text that follows its length, and where it ends."""
    end = at + 4 + 2 * unpack_from("<I", body, at)[0]
    return body[at + 4 : end].decode("utf-16-le", "replace"), end
