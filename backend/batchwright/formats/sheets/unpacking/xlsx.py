"""Excel's XML workbooks. Calamine gives the values, once huge sheets are cut and sparse ones closed up."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from .sheet import HEAD_ROWS, Sheet, announce, filled_rows
from .xlsx_strikes import Strikes

_ERROR = re.compile(rb'<(?:\w+:)?c ([^>]*\bt="e"[^>]*)(?<!/)>.{0,9000}?<(?:\w+:)?v>([^<]*)<', re.DOTALL)
_UNCALCULATED = re.compile(rb"<c ([^>]*)><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>")
_ADDRESS = re.compile(rb' r="([A-Z]{1,3})(\d+)"')
_HIDDEN = re.compile(rb'<(?:\w+:)?(row|col) ([^>]*\bhidden="(?:1|true)"[^>]*)>')
_MERGE = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
_STRINGS = "xl/sharedStrings.xml"
_CHUNK_BYTES = 2**20
# A rectangle of up to this many cells is cheap, however empty it is.
_SMALL_AREA = 200_000


@dataclass
class _Part:
    """A sheet's XML. If it was closed up, `rows` and `columns` give the true position of each that is left."""

    member: str
    xml: bytes
    is_cut: bool
    closed_xml: bytes | None = None
    rows: list[int] | None = None
    columns: list[int] | None = None


def xlsx_sheets(content: bytes, most_cells: int, most_rows: int) -> Iterator[Sheet]:
    """The sheets, with their errors, merged and struck-through cells, and hidden rows and columns."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    parts = {name: _part(archive, member, most_rows) for name, member in _members(archive)}
    if any(part.is_cut or part.closed_xml for part in parts.values()):
        content = _repacked(archive, list(parts.values()))
    strikes = Strikes.of(zipfile.ZipFile(io.BytesIO(content)))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for listed in workbook.sheets_metadata:
        if listed.typ != SheetTypeEnum.WorkSheet:
            continue
        announce(listed.name)
        part = parts.get(listed.name) or _Part("", b"", False)
        page = workbook.get_sheet_by_name(listed.name)
        if page.height * page.width > most_cells:
            raise MemoryError
        sheet = Sheet(listed.name, listed.visible == SheetVisibleEnum.Visible, is_cut=part.is_cut)
        rows = filled_rows(page.to_python(), *(page.start or (0, 0)))
        if part.rows and part.columns:
            for row, cells in rows.items():
                for column, value in enumerate(cells):
                    if value != "":
                        sheet.put(part.rows[row], part.columns[column], value)
        else:
            sheet.rows = rows
        _mark(sheet, part.xml)
        for address in filter(None, map(_ADDRESS.search, strikes.cells_in(part.xml))):
            sheet.strike(int(address[2]) - 1, _column(address[1]))
        yield sheet


def _members(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    """Each sheet's name, and its file in the archive."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "").removeprefix("/").removeprefix("xl/") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        for key, value in sheet.items():
            if key.endswith("}id") and (member := f"xl/{targets.get(value)}") in archive.namelist():
                yield sheet.get("name", ""), member


def _part(archive: zipfile.ZipFile, member: str, most_rows: int) -> _Part:
    with archive.open(member) as file:
        count = 0
        while count <= most_rows and (chunk := file.read(_CHUNK_BYTES)):
            count += sum(b"v>" in row or b"is>" in row for row in chunk.split(b"row>"))
    if count > most_rows:
        with archive.open(member) as file:
            part = _Part(member, _head(file.read(_CHUNK_BYTES)), True)
    else:
        part = _Part(member, archive.read(member), False)
    _close_up(part)
    return part


def _head(opening: bytes) -> bytes:
    """A whole document with the first rows of this one."""
    last = list(re.finditer(rb"</(\w+:)?row>", opening))[:HEAD_ROWS][-1]
    prefix = last[1] or b""
    return opening[: last.end()] + b"</%bsheetData></%bworksheet>" % (prefix, prefix)


def _close_up(part: _Part) -> None:
    """Renumber the cells of a sheet that is mostly empty, so that a far stray cell spans no rectangle."""
    letters = set(re.findall(rb' r="([A-Z]{1,3})\d', part.xml))
    last = _ADDRESS.findall(part.xml, max(part.xml.rfind(b' r="'), 0))
    if not letters:
        return
    height = int(last[0][1]) if last else 2**20
    if height * (max(map(_column, letters)) + 1) <= max(_SMALL_AREA, 4 * part.xml.count(b' r="')):
        return
    part.columns = sorted(map(_column, letters))
    part.rows = sorted({int(found[2]) - 1 for found in _ADDRESS.finditer(part.xml)})
    new_letters = {column: _letters(at) for at, column in enumerate(part.columns)}
    new_number = {row + 1: at + 1 for at, row in enumerate(part.rows)}
    part.closed_xml = _ADDRESS.sub(
        lambda found: b' r="%b%d"' % (new_letters[_column(found[1])], new_number[int(found[2])]), part.xml
    )


def _repacked(archive: zipfile.ZipFile, parts: list[_Part]) -> bytes:
    replaced = {part.member: part.closed_xml or part.xml for part in parts}
    if _STRINGS in archive.namelist() and any(part.is_cut for part in parts):
        replaced[_STRINGS] = _strings_in_use(archive, parts)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as packed:
        for member in dict.fromkeys(archive.namelist()):
            if member.endswith((".xml", ".rels")):
                packed.writestr(member, replaced.get(member) or archive.read(member))
    return file.getvalue()


def _strings_in_use(archive: zipfile.ZipFile, parts: list[_Part]) -> bytes:
    """The shared strings, up to the last that is used by the rows which are kept."""
    used = (int(index) for part in parts for index in re.findall(rb't="s"[^>]*>\s*<(?:\w+:)?v>(\d+)', part.xml))
    wanted = max(used, default=0) + 1
    chunks: list[bytes] = []
    with archive.open(_STRINGS) as file:
        while wanted > 0:
            if not (chunk := file.read(_CHUNK_BYTES)):
                return b"".join(chunks)
            chunks.append(chunk)
            wanted -= chunk.count(b"</si>")
    return b"".join(chunks).rpartition(b"</si>")[0] + b"</si></sst>"


def _mark(sheet: Sheet, xml: bytes) -> None:
    for row, column, error in _failed_formulas(xml):
        sheet.put(row, column, error)
    for letters, top, bottom in _MERGE.findall(xml):
        sheet.merge_down(int(top) - 1, min(int(bottom), 2**20) - 1, _column(letters))
    for tag, attributes in _HIDDEN.findall(xml) if b"hidden=" in xml else ():
        numbers = {name: int(number) for name, number in re.findall(rb'\b(r|min|max)="(\d{1,7})"', attributes)}
        if tag == b"col":
            sheet.hidden_columns.update(range(numbers.get(b"min", 1) - 1, min(numbers.get(b"max", 0), 2**14)))
        elif numbers.get(b"r", 0) - 1 in sheet.rows:
            sheet.hidden_rows.add(numbers[b"r"] - 1)


def _failed_formulas(xml: bytes) -> Iterator[tuple[int, int, str]]:
    """The library reads these as empty cells, which would silently skip a unit or drop a deadline."""
    failed = [(attributes, error.decode()) for attributes, error in _ERROR.findall(xml)] if b't="e"' in xml else []
    if b"<f" in xml:
        failed += [(each, "#UNCALCULATED!") for each in _UNCALCULATED.findall(xml) if b't="str"' not in each]
    for attributes, error in failed:
        if address := _ADDRESS.search(b" " + attributes):
            yield int(address[2]) - 1, _column(address[1]), error


@cache
def _column(letters: bytes) -> int:
    return int(sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))) - 1


def _letters(column: int) -> bytes:
    return (_letters(column // 26 - 1) if column >= 26 else b"") + bytes([65 + column % 26])
