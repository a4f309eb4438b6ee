"""From delimited text to a sheet."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from batchwright.formats.sheets.grid import MOST_CELLS, Grid, Value, as_text, refusal
from batchwright.formats.text import without_fence

_DELIMITERS = "\t;,|"
_SAMPLE_LETTERS = 2**16
_FILLED_LINE = re.compile(r"\w[^\r\n]*")
_RULE = re.compile(r"^(?=[^\r\n]*--)[-|+:= ]+(?=\r?$)", re.MULTILINE)
# Some programs write ="007", so that Excel keeps the zeros.
_GUARDED = re.compile(r'^="([^"]*)"$')
_STRUCK = re.compile(r"\s*~~(.+)~~\s*")


def read_delimited(text: str, most_rows: int) -> tuple[Grid, str]:
    """The sheet and its delimiter. A `sep=` line is no row, as in Excel. Beyond `most_rows`, the sheet is cut."""
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        raise refusal("this is neither text nor a workbook")
    lines = max(text.count("\n"), text.count("\r"))
    is_cut = lines > most_rows and next(islice(_FILLED_LINE.finditer(text), most_rows, None), None) is not None
    text = _without_drawing(text[:_SAMPLE_LETTERS] if is_cut else text)
    if declared := re.match(r'"?sep=(.)"?[^\r\n]*(\r\n?|\n|$)', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _evenness(text[:_SAMPLE_LETTERS], candidate))
    if delimiter in '"\r ':
        raise refusal("the sep= line must name a delimiter such as a comma, a semicolon or a tab", "row 1")
    if not is_cut and text.count(delimiter) + lines > MOST_CELLS:
        raise refusal(f"the file has more than the limit of {MOST_CELLS:,} cells")
    rows: dict[int, list[Value]] = {}
    number = -1
    try:
        for number, cells in enumerate(_records(text, delimiter)):
            if any(map(as_text, cells)):
                rows[number] = [_GUARDED.sub(r"\1", cell) if cell[:1] == "=" else cell for cell in cells]
    except csv.Error:
        raise refusal("a cell is far too long; is a quotation mark left open?", f"row {number + 2}") from None
    return Grid("", rows, is_cut=is_cut, struck=_take_strikes(rows) if "~~" in text else {}), delimiter


def _take_strikes(rows: dict[int, list[Value]]) -> dict[int, set[int]]:
    """Markdown strikes a cell through with tildes, which are taken off."""
    struck: dict[int, set[int]] = {}
    for number, cells in rows.items():
        for column, cell in enumerate(cells):
            if found := _STRUCK.fullmatch(str(cell)):
                cells[column] = found[1]
                struck.setdefault(number, set()).add(column)
    return struck


def _without_drawing(text: str) -> str:
    """Without a Markdown fence, and the rules and outer bars of a drawn table. Each line keeps its number."""
    text = without_fence(text)
    if "|" in text and _RULE.search(text[:_SAMPLE_LETTERS]):
        text = re.sub(r"(?m)^[ \t]*\||\|[ \t]*(?=\r?$)", "", _RULE.sub("", text))
        text = re.sub(r"\*\*([^*|\n]+)\*\*", r"\1", text)
    return text


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _evenness(sample: str, delimiter: str) -> int:
    """How many rows this delimiter cuts into the same number of cells. Decimal commas miss the header, and so lose."""
    widths = Counter(len(cells) for cells in islice(_records(sample, delimiter), 200) if len(cells) > 1)
    if not widths:
        return 0
    [(_, even)] = widths.most_common(1)
    return even + widths.total()
