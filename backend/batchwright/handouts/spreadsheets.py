"""Dispatch lists as a workbook and as a CSV file."""

import csv
import io

from batchwright.formats.sheets.book import Book
from batchwright.handouts.excerpt import Excerpt
from batchwright.handouts.listings import Entry, as_text, by_unit, dispatch_list, figures, summary


def schedule_workbook(excerpt: Excerpt) -> bytes:
    book, dispatch = Book(), dispatch_list(excerpt)
    book.table("Summary", [excerpt.title], [[sentence] for sentence in [*summary(excerpt), excerpt.omission]])
    for listing in (dispatch.trimmed(), *figures(excerpt)):
        book.table(listing.name, listing.headings, listing.rows)
    for listing in by_unit(dispatch):
        book.table(listing.name, listing.headings, listing.rows, title=f"{listing.name}: {excerpt.title}")
    return book.content()


def schedule_csv(excerpt: Excerpt) -> bytes:
    """The columns are the same for every problem of a kind. The mark makes Excel read the file as UTF-8."""
    text, dispatch = io.StringIO(), dispatch_list(excerpt)
    writer = csv.writer(text)
    writer.writerow(dispatch.headings)
    writer.writerows(map(_inert, row) for row in dispatch.rows)
    if excerpt.omission:
        writer.writerow([f"# {excerpt.omission}"])
    return text.getvalue().encode("utf-8-sig")


def _inert(entry: Entry) -> str:
    """An apostrophe keeps a spreadsheet from running a name as a formula, also if it splits cells at semicolons."""
    if not isinstance(entry, str):
        return as_text(entry)
    return ";".join("'" * part.lstrip(' "').startswith(("=", "+", "-", "@")) + part for part in entry.split(";"))
