"""From delimited text to a sheet."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from batchwright.formats.sheets.grid import MOST_CELLS, Grid, Value, refusal

_DELIMITERS = "\t;,|"
_SAMPLE_LETTERS = 2**16


def read_delimited(text: str) -> tuple[Grid, str]:
    """The sheet and its delimiter. A `sep=` line is no row, as in Excel."""
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        raise refusal("this is neither text nor a workbook")
    if declared := re.match(r'"?sep=(.)"?[^\r\n]*(\r\n?|\n|$)', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _evenness(text[:_SAMPLE_LETTERS], candidate))
    if delimiter in '"\r ':
        raise refusal("the sep= line must name a delimiter such as a comma, a semicolon or a tab", "row 1")
    if text.count(delimiter) + max(text.count("\n"), text.count("\r")) > MOST_CELLS:
        raise refusal(f"the file has more than the limit of {MOST_CELLS:,} cells")
    rows: list[list[Value]] = []
    try:
        for cells in _records(text, delimiter):
            rows.append(list(cells))
    except csv.Error:
        raise refusal("a cell is far too long; is a quotation mark left open?", f"row {len(rows) + 1}") from None
    return Grid("", rows), delimiter


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _evenness(sample: str, delimiter: str) -> int:
    """How many rows this delimiter cuts into the same number of cells. Decimal commas miss the header, and so lose."""
    widths = Counter(len(cells) for cells in islice(_records(sample, delimiter), 200) if len(cells) > 1)
    if not widths:
        return 0
    [(_, even)] = widths.most_common(1)
    return even + widths.total()
