"""The schedule as a CSV file."""

import csv
import io

from batchwright.handouts.excerpt import Excerpt
from batchwright.handouts.listings import Entry, as_text, dispatch_list


def schedule_csv(excerpt: Excerpt) -> bytes:
    """But for attributes, every problem of a kind has the same columns. The mark makes Excel read the file as UTF-8."""
    text = io.StringIO()
    dispatch = dispatch_list(excerpt)
    writer = csv.writer(text)
    writer.writerow(map(_inert, dispatch.headings))
    writer.writerows(map(_inert, row) for row in dispatch.rows)
    if excerpt.omission:
        writer.writerow([_inert(f"# {excerpt.omission}")])
    return text.getvalue().encode("utf-8-sig")


def _inert(entry: Entry) -> str:
    """An apostrophe keeps a spreadsheet from running a name as a formula, also if it splits cells at semicolons."""
    if not isinstance(entry, str):
        return as_text(entry)
    return ";".join("'" * part.lstrip(' "').startswith(("=", "+", "-", "@")) + part for part in entry.split(";"))
