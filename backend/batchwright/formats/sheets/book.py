"""Writing tidy sheets. Text is always written as text, so a name that begins with = is never a formula."""

import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

import xlsxwriter

from batchwright.model.dates import is_repeated

_LAST_ROW = 1_048_575
_SHEET_NAME_LENGTH = 31


@dataclass(frozen=True)
class Sheet:
    page: Any
    widths: list[int]
    text_style: Any

    def guide(self, column: int, heading: str, hint: str, words: Sequence[str], *, is_text: bool) -> None:
        """Show a hint in each cell of a column. A column of text keeps a name such as 007 as it is typed."""
        rule = {"validate": "list", "source": list(words)} if words else {"validate": "any"}
        self.page.data_validation(0, column, _LAST_ROW, column, {**rule, "input_title": heading, "input_message": hint})
        self.page.set_column(column, column, max(self.widths[column], 14), self.text_style if is_text else None)

    def offer(self, row: int, column: int, words: Sequence[str]) -> None:
        if words:
            self.page.data_validation(row, column, row, column, {"validate": "list", "source": list(words)})


class Book:
    def __init__(self) -> None:
        self._file = io.BytesIO()
        self._workbook = xlsxwriter.Workbook(self._file, {"in_memory": True})
        # Excel keeps this name for itself.
        self._names = {"history"}
        style = self._workbook.add_format
        self._heading = style({"bold": True, "font_color": "#ffffff", "bg_color": "#1b4965"})
        self._title = style({"bold": True, "font_size": 14})
        self._text = style({"num_format": "@"})
        self._day = style({"num_format": "yyyy-mm-dd"})
        self._minute = style({"num_format": "yyyy-mm-dd hh:mm"})
        self._second = style({"num_format": "yyyy-mm-dd hh:mm:ss"})

    def table(self, name: str, headings: Sequence[str], rows: Iterable[Sequence[Any]], title: str = "") -> Sheet:
        page = self._workbook.add_worksheet(self._sheet_name(name))
        top = 2 if title else 0
        if title:
            page.write_string(0, 0, title, self._title)
        widths = [len(heading) + 3 for heading in headings]
        for column, heading in enumerate(headings):
            page.write_string(top, column, heading, self._heading)
        for row, values in enumerate(rows, top + 1):
            for column, value in enumerate(values):
                if value is not None and value != "":
                    self._write(page, row, column, value)
                    widths[column] = max(widths[column], min(len(str(value)) + 2, 100))
        for column, width in enumerate(widths):
            page.set_column(column, column, width)
        page.freeze_panes(top + 1, 0)
        page.repeat_rows(top)
        page.set_landscape()
        page.fit_to_pages(1, 0)
        return Sheet(page, widths, self._text)

    def content(self) -> bytes:
        self._workbook.close()
        return self._file.getvalue()

    def _write(self, page: Any, row: int, column: int, value: Any) -> None:
        if isinstance(value, str):
            if value.startswith("<r>") and value.endswith("</r>"):
                # The library takes such a string for its own rich-text markup, and would write it unescaped.
                page.write_rich_string(row, column, value[:1], value[1:2], value[2:], self._text)
            else:
                page.write_string(row, column, value, self._text)
        elif isinstance(value, datetime) and is_repeated(value):
            # A date cell has no offset, which alone tells the two passes of this hour apart.
            page.write_string(row, column, value.isoformat(" ", "seconds" if value.second else "minutes"), self._text)
        elif isinstance(value, datetime):
            page.write_datetime(row, column, value.replace(tzinfo=None), self._second if value.second else self._minute)
        elif isinstance(value, date):
            page.write_datetime(row, column, value, self._day)
        else:
            page.write_number(row, column, value)

    def _sheet_name(self, wanted: str) -> str:
        """The nearest name that Excel allows and no other sheet has."""
        name = base = re.sub(r"[\[\]:*?/\\']|[^\x20-\ufffd]", "_", wanted)[:_SHEET_NAME_LENGTH]
        count = 1
        while name.lower() in self._names:
            count += 1
            name = f"{base[: _SHEET_NAME_LENGTH - 7]} ({count})"
        self._names.add(name.lower())
        return name
