"""Tables in a web page, a web archive or Excel's XML of 2003, all of which ERPs hand out under the name .xls."""

import email
import email.policy
import re
from collections import defaultdict
from contextlib import suppress
from html.parser import HTMLParser

from batchwright.formats.sheets.grid import MOST_CELLS, Grid, Value, filled, refusal

_MOST_SPAN = 2**10
_STRIKES = ("s", "strike", "del")


def is_markup(text: str) -> bool:
    """Whether the text is HTML or XML, and not delimited."""
    return bool(re.match(r"\s*<(?:[!?]|(?:html|head|body|meta|table|div|style|workbook)\b)", text[:500], re.I))


def page_in_archive(content: bytes) -> bytes | None:
    """The page of an MHTML file, or None for any other file."""
    if not re.match(rb"\s*MIME-Version:", content[:100], re.I):
        return None
    message = email.message_from_bytes(content, policy=email.policy.default)
    pages = (part.get_payload(decode=True) for part in message.walk() if part.get_content_type() == "text/html")
    return b"".join(page for page in pages if isinstance(page, bytes))


def read_markup(text: str) -> list[Grid]:
    """A sheet for each table."""
    parser = _Tables()
    parser.feed(text)
    parser.close()
    if not parser.tables:
        raise refusal("this is HTML or XML with no table in it; export it as a workbook or as CSV")
    is_alone = len(parser.tables) == 1
    return [
        Grid(name or ("" if is_alone else f"Table {number}"), filled(enumerate(rows)), struck=parser.struck[number])
        for number, (name, rows) in enumerate(parser.tables, 1)
    ]


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[tuple[str, list[list[Value]]]] = []
        # By the number of a table, from 1.
        self.struck: dict[int, dict[int, set[int]]] = defaultdict(dict)
        self._struck_styles: set[str] = set()
        self._style = ""
        self._is_row_struck = False
        self._is_struck = False
        self._name = ""
        self._texts: list[str] | None = None
        self._is_number = False
        self._width = 1
        self._height = 1
        self._room = MOST_CELLS
        # By column: the last row that a cell from above reaches, and its value.
        self._reaching: dict[int, tuple[int, Value]] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name.removeprefix("ss:"): value or "" for name, value in attrs}
        if tag in ("table", "tr", "row", "td", "th", "cell"):
            self._end_cell()
        self._note_strike(tag, given)
        if tag == "worksheet":
            self._name = given.get("name", "")
        elif tag == "table":
            self.tables.append((self._name, []))
            self._reaching = {}
        elif tag in ("tr", "row") and self.tables:
            self.tables[-1][1].append([])
        elif tag in ("td", "th", "cell") and self.tables and self.tables[-1][1]:
            self._begin_cell(given)
        elif tag == "data":
            self._is_number = given.get("type") == "Number"
        elif tag == "br":
            self.handle_data(" ")

    def _note_strike(self, tag: str, given: dict[str, str]) -> None:
        if tag == "style":
            self._style = given.get("id", "")
        elif tag == "font" and given.get("strikethrough") == "1":
            self._struck_styles.add(self._style)
        styles = {given.get("styleid"), *given.get("class", "").split()}
        is_struck = tag in _STRIKES or "line-through" in given.get("style", "") or bool(styles & self._struck_styles)
        if tag in ("tr", "row"):
            self._is_row_struck = is_struck
        elif tag in ("td", "th", "cell"):
            self._is_struck = is_struck or self._is_row_struck
        else:
            self._is_struck |= is_struck

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "cell", "tr", "table"):
            self._end_cell()
        if tag in ("tr", "row") and self.tables and self.tables[-1][1]:
            self._fill_from_above()

    def handle_data(self, data: str) -> None:
        if self._texts is not None:
            self._texts.append(data)
        elif "line-through" in data:
            rules = (rule.rpartition("{") for rule in data.split("}") if "line-through" in rule)
            self._struck_styles.update(name for rule in rules for name in re.findall(r"\.([\w-]+)", rule[0]))

    def _begin_cell(self, given: dict[str, str]) -> None:
        def count(name: str) -> int:
            return min(int(given[name]), _MOST_SPAN) if re.fullmatch("[0-9]{1,9}", given.get(name, "")) else 0

        self._fill_from_above(count("index") - 1)
        self._width = max(count("colspan"), count("mergeacross") + 1)
        self._height = max(count("rowspan"), count("mergedown") + 1)
        self._texts = []
        self._is_number = False

    def _fill_from_above(self, least_width: int = 0) -> None:
        rows = self.tables[-1][1]
        while True:
            last_row, value = self._reaching.get(len(rows[-1]), (0, ""))
            if last_row < len(rows) and len(rows[-1]) >= least_width:
                return
            self._add([value if last_row >= len(rows) else ""])

    def _end_cell(self) -> None:
        if self._texts is None:
            return
        rows = self.tables[-1][1]
        text = " ".join("".join(self._texts).split())
        # Excel's XML writes a day as its midnight.
        value: Value = re.sub(r"^([\d-]{10})T00:00:00\.000$", r"\1", text)
        if self._is_number:
            with suppress(ValueError):
                value = float(text)
        if self._is_struck:
            self.struck[len(self.tables)].setdefault(len(rows) - 1, set()).add(len(rows[-1]))
        if self._height > 1:
            self._reaching[len(rows[-1])] = (len(rows) + self._height - 1, value)
        self._add([value, *[""] * (self._width - 1)])
        self._texts = None

    def _add(self, cells: list[Value]) -> None:
        self._room -= len(cells)
        if self._room < 0:
            raise refusal(f"the file has more than the limit of {MOST_CELLS:,} cells")
        self.tables[-1][1][-1].extend(cells)
