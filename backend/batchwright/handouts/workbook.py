"""The schedule as a workbook that is ready to print: a summary, the figures, and a sheet for each unit and tank."""

from collections.abc import Sequence
from datetime import date, datetime
from math import ceil
from textwrap import wrap
from typing import Any

from batchwright.formats.sheets.book import Book
from batchwright.handouts.excerpt import Excerpt
from batchwright.handouts.lead import alerts, facts, small_print
from batchwright.handouts.listings import Entry, Listing, as_text, figures, operations_for_people
from batchwright.handouts.vessel_lists import Line, VesselList, vessel_lists
from batchwright.model.dates import is_repeated

Style = dict[str, Any]

_CELL: Style = {"valign": "top", "text_wrap": True, "bottom": 1, "bottom_color": "#dde2e7"}
_HEADING: Style = _CELL | {"bold": True, "font_color": "#ffffff", "bg_color": "#1b4965"}
_TITLE: Style = {"bold": True, "font_size": 14, "valign": "top", "text_wrap": True}
_WARNING: Style = {"bold": True, "font_color": "#b03a00"}
_NEW_DAY: Style = {"top": 2, "top_color": "#1b2733"}
_DONE: Style = {"font_color": "#5b6875"}
_KINDS: dict[str, Style] = {
    "work": {},
    "wash": {"bg_color": "#e3f1fb", "bold": True},
    "down": {"bg_color": "#fde8dc", "bold": True},
}
_DAY = "ddd d mmm"
_FULL_DATE = "yyyy-mm-dd hh:mm"
# In letters. Longer texts wrap, so that a page's width does not shrink the print.
_WIDEST_COLUMN = 22
_WIDEST_PAGE = 190
_TITLE_POINTS = 19
_LINE_POINTS = 15
_TALLEST_ROW = 409
_SHEET_NAME_LENGTH = 31
_TICK_BOX = "☐"


def schedule_workbook(excerpt: Excerpt) -> bytes:
    """Every printed page carries the schedule's stamp."""
    book = _PrintedBook(excerpt)
    book.summary()
    for listing in (operations_for_people(excerpt), *figures(excerpt)):
        book.listing(listing)
    for listed in vessel_lists(excerpt):
        book.vessel(listed)
    return book.content()


class _PrintedBook(Book):
    def __init__(self, excerpt: Excerpt) -> None:
        super().__init__()
        self._excerpt = excerpt
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}
        self._stamp_style = {"bold": True} if excerpt.edition.stamp.is_current else _WARNING
        self._clock = "hh:mm:ss" if excerpt.problem.time_unit == "s" else "hh:mm"

    def summary(self) -> None:
        excerpt = self._excerpt
        widths = [24, 30, 66]
        page = self._page("Summary", widths)
        self._banner(page, 0, widths, excerpt.title, _TITLE)
        self._banner(page, 1, widths, excerpt.stamp, self._stamp_style)
        row = 3
        for fact in facts(excerpt):
            self._put(page, row, 0, fact.label, _CELL)
            self._put(page, row, 1, fact.value, _CELL | (_WARNING if fact.is_bad else {"bold": True}))
            self._put(page, row, 2, fact.remark, _CELL)
            page.set_row(row, _height(fact[:3], widths))
            row += 1
        remarks: list[tuple[str, Style]] = []
        for heading, sentences in alerts(excerpt):
            remarks += [(heading, _WARNING), *((sentence, {}) for sentence in sentences)]
        remarks += [(sentence, {}) for sentence in (excerpt.omission, *small_print(excerpt)) if sentence]
        for line, (text, style) in enumerate(remarks, row + 1):
            self._banner(page, line, widths, text, style)

    def listing(self, listing: Listing) -> None:
        """Its headings are the first row, as filters and programs expect."""
        texts = [[as_text(cell) for cell in row] for row in listing.rows]
        widths = _widths(listing.headings, texts)
        page = self._page(listing.name, widths)
        self._head(page, 0, listing.headings, widths)
        if sum(widths) > _WIDEST_PAGE:
            # Each of the pages across begins with the columns that say which row is which.
            page.fit_to_pages(ceil(sum(widths) / _WIDEST_PAGE), 0)
            page.repeat_columns(0, 4 if listing.name == "Schedule" else 0)
        for row, cells in enumerate(listing.rows, 1):
            page.set_row(row, _height(texts[row - 1], widths))
            for column, cell in enumerate(cells):
                self._put(page, row, column, cell, _CELL)
        page.autofilter(0, 0, len(listing.rows), len(listing.headings) - 1)

    def vessel(self, listed: VesselList) -> None:
        """Each row says its day, so that a page which begins in the middle of one can be read alone."""
        excerpt = self._excerpt
        is_dated = excerpt.calendar is not None
        headings = [*["Day"] * is_dated, *listed.headings]
        texts = [
            [*["Wed 30 Sep"] * is_dated, *(self._seen(cell, line) for cell in line.cells)] for line in listed.lines
        ]
        widths = _widths(headings, texts)
        page = self._page(_telling_part(listed.vessel), widths)
        self._banner(page, 0, widths, f"{listed.vessel}: {excerpt.title}", _TITLE)
        self._banner(page, 1, widths, f"{excerpt.stamp}. {excerpt.omission}".strip(), self._stamp_style)
        self._head(page, 2, headings, widths)
        if not listed.lines:
            self._banner(page, 3, widths, "Nothing is planned.", {})
        day = None
        for row, line in enumerate(listed.lines, 3):
            style = _CELL | _KINDS[line.kind] | (_DONE if line.is_done else {}) | (_NEW_DAY if line.day != day else {})
            if line.day:
                named = {"num_format": _DAY, "align": "left", "bold": line.day != day}
                page.write_datetime(row, 0, line.day, self._format(style | named))
            state = line.cells[0] or (None if line.kind == "down" else _TICK_BOX)
            for column, cell in enumerate([state, *line.cells[1:]], int(is_dated)):
                self._put(page, row, column, cell, style, line.day)
            seen = texts[row - 3]
            height = _height(seen, widths)
            if line.remark:
                self._across(page, row, range(len(seen), len(widths)), line.remark, style)
                height = max(height, _height([line.remark], [sum(widths[len(seen) :])]))
            page.set_row(row, height)
            day = line.day

    def _page(self, name: str, widths: Sequence[int]) -> Any:
        page = self._workbook.add_worksheet(self._sheet_name(name))
        for column, width in enumerate(widths):
            page.set_column(column, column, width)
        page.set_landscape()
        page.fit_to_pages(1, 0)
        page.set_margins(left=0.4, right=0.4, top=0.5, bottom=0.7)
        # The footer keeps its size when the page is shrunk to fit.
        page.set_footer(f"&L{self._excerpt.stamp}&C&A&RPage &P of &N", {"scale_with_doc": False})
        return page

    def _head(self, page: Any, row: int, headings: Sequence[str], widths: Sequence[int]) -> None:
        page.set_row(row, _height(headings, widths))
        for column, heading in enumerate(headings):
            self._put(page, row, column, heading, _HEADING)
        page.freeze_panes(row + 1, 0)
        page.repeat_rows(0, row)

    def _banner(self, page: Any, row: int, widths: Sequence[int], text: str, style: Style) -> None:
        page.set_row(row, _height([text], [sum(widths)], _TITLE_POINTS if "font_size" in style else _LINE_POINTS))
        self._across(page, row, range(len(widths)), text, {"text_wrap": True, "valign": "top"} | style)

    def _across(self, page: Any, row: int, columns: range, text: str, style: Style) -> None:
        if len(columns) > 1:
            page.merge_range(row, columns[0], row, columns[-1], "", self._format(style))
        self._put(page, row, columns[0], text, style)

    def _put(self, page: Any, row: int, column: int, cell: Entry, style: Style, day: date | None = None) -> None:
        """With a `day`, a date shows only what differs from that."""
        if cell is None or cell == "":
            page.write_blank(row, column, None, self._format(style))
        elif isinstance(cell, datetime) and not is_repeated(cell):
            pattern = _FULL_DATE + ":ss" * (cell.second > 0)
            if day:
                pattern = self._clock if cell.date() == day else f"{_DAY} {self._clock}"
            dated = self._format(style | {"num_format": pattern, "align": "left"})
            page.write_datetime(row, column, cell.replace(tzinfo=None), dated)
        elif isinstance(cell, int | float):
            page.write_number(row, column, cell, self._format(style | {"align": "right", "indent": 1}))
        else:
            # A date cell has no offset, which alone tells the two passes of the repeated hour apart.
            text = as_text(cell)
            if text.startswith("<r>") and text.endswith("</r>"):
                # The library takes such a string for its own rich-text markup, and would write it unescaped.
                page.write_rich_string(row, column, text[:1], text[1:2], text[2:], self._format(style))
            else:
                page.write_string(row, column, text, self._format(style))

    def _seen(self, cell: Entry, line: Line) -> str:
        """A text as long as the cell looks."""
        if isinstance(cell, datetime) and not is_repeated(cell):
            return self._clock if cell.date() == line.day else f"Wed 30 Sep {self._clock}"
        return as_text(cell)

    def _format(self, style: Style) -> Any:
        key = tuple(style.items())
        if key not in self._formats:
            self._formats[key] = self._workbook.add_format(style)
        return self._formats[key]


def _widths(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> list[int]:
    """A heading may wrap between its words, and leaves room for a filter's button."""
    return [
        min(
            max([max(map(len, heading.split(" "))) + 4, *(len(row[column]) + 2 for row in rows if column < len(row))]),
            _WIDEST_COLUMN,
        )
        for column, heading in enumerate(headings)
    ]


def _height(texts: Sequence[str], widths: Sequence[int], points: int = _LINE_POINTS) -> int:
    """Room for the cell with the most lines. Not every spreadsheet fits a row by itself."""
    lines = 1
    for text, width in zip(texts, widths, strict=False):
        letters = max(1, width * _LINE_POINTS // points - 1)
        capitals = sum(map(str.isupper, text)) if len(text) > letters // 2 else 0
        # Capitals are about half as wide again.
        letters = max(1, letters * len(text) // (len(text) + capitals // 2)) if capitals > 4 else letters
        if len(text) > letters:
            lines = max(lines, len(wrap(text, letters)))
    return min(points * lines + 2, _TALLEST_ROW)


def _telling_part(name: str) -> str:
    """Names that are too long for a sheet mostly differ at their end."""
    half = _SHEET_NAME_LENGTH // 2
    return name if len(name) <= _SHEET_NAME_LENGTH else f"{name[:half]}…{name[-half:]}"
