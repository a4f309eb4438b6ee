"""A program that reads a workbook on standard input, and pickles its sheets to standard output.

The library fills the whole rectangle around a sheet's cells, up to gigabytes, and aborts its process if it cannot. So
a small file could end the server. This program therefore runs apart, with little memory. It imports nothing of
the package, so that it starts quickly.
"""

import contextlib
import io
import pickle
import re
import sys
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MEMORY = 2**30
_ERROR = re.compile(rb'<(?:\w+:)?c ([^>]*\bt="e"[^>]*)(?<!/)>.{0,9000}?<(?:\w+:)?v>([^<]*)<', re.DOTALL)
_UNCALCULATED = re.compile(rb"<c ([^>]*)><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>")


def _limit_memory() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))


def _sheet_parts(content: bytes) -> dict[str, bytes]:
    """The XML of each sheet of an .xlsx file, by name. Other formats give none."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "").removeprefix("/xl/") for link in links}
        return {
            sheet.get("name", ""): archive.read(f"xl/{targets[value]}")
            for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
            for key, value in sheet.items()
            if key.endswith("}id")
        }
    except (KeyError, zipfile.BadZipFile):
        return {}


def _failed_formulas(xml: bytes) -> Iterator[tuple[int, int, str]]:
    """The library reads these as empty cells, which would silently skip a unit or drop a deadline."""
    failed = [(attributes, error.decode()) for attributes, error in _ERROR.findall(xml)] if b't="e"' in xml else []
    if b"<f" in xml:
        failed += [(each, "#UNCALCULATED!") for each in _UNCALCULATED.findall(xml) if b't="str"' not in each]
    for attributes, error in failed:
        if address := re.search(rb'\br="([A-Z]+)(\d+)"', attributes):
            column = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(address[1])))
            yield int(address[2]) - 1, column - 1, error


def _rows(sheet: CalamineSheet, xml: bytes, room: int) -> list[list[Any]]:
    failed = list(_failed_formulas(xml))
    corners = [sheet.end or (-1, -1), *(cell[:2] for cell in failed)]
    height, width = (max(corner[axis] for corner in corners) + 1 for axis in (0, 1))
    if height * width > room:
        raise MemoryError
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    rows += [[] for _ in range(height - len(rows))]
    for cells in rows:
        cells += [""] * (width - len(cells))
    for row, column, error in failed:
        rows[row][column] = error
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        # A cell merged downwards speaks for each of its rows.
        for cells in rows[top + 1 : bottom + 1] if left < width else ():
            cells[left] = rows[top][left]
    return rows


def _sheets(content: bytes, room: int) -> Iterator[tuple[str, bool, list[list[Any]]]]:
    workbook, parts = CalamineWorkbook.from_filelike(io.BytesIO(content)), _sheet_parts(content)
    for sheet in workbook.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet:
            print(f"sheet {sheet.name}", file=sys.stderr, flush=True)
            rows = _rows(workbook.get_sheet_by_name(sheet.name), parts.get(sheet.name, b""), room)
            room -= sum(map(len, rows))
            yield sheet.name, sheet.visible == SheetVisibleEnum.Visible, rows


if __name__ == "__main__":
    _limit_memory()
    pickle.dump(list(_sheets(sys.stdin.buffer.read(), int(sys.argv[1]))), sys.stdout.buffer)
