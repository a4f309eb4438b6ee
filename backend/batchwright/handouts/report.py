"""A report in one HTML file, with no script, that prints each unit's dispatch list on a page of its own."""

from datetime import datetime
from html import escape

from batchwright.handouts.excerpt import Excerpt
from batchwright.handouts.listings import Entry, Listing, as_text, by_unit, dispatch_list, figures, summary
from batchwright.handouts.picture import page_pictures
from batchwright.model.ticks import shown

POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_MOST_ROWS = 5_000
_SHORT = 20
_STYLE = """
body { font: 14px/1.45 system-ui, sans-serif; color: #1b2733; max-width: 1100px; margin: 2em auto; padding: 0 1em }
h1 { font-size: 1.7em; margin: 0 0 .2em } h2 { font-size: 1.2em; margin: 1.6em 0 .4em; break-after: avoid }
h1, h2 { overflow-wrap: anywhere } h2 small { font-weight: 400; color: #5b6875 }
svg { width: 100%; height: auto; break-inside: avoid }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
th, td { text-align: left; padding: .3em .7em; border-bottom: 1px solid #dde2e7 } th { border-color: #1b2733 }
td span { white-space: nowrap } td:not(:has(span)) { overflow-wrap: anywhere; min-width: 13em }
tr { break-inside: avoid } .figure { text-align: right }
.omission { border-left: 4px solid #e69f00; padding: .4em .8em; background: #fff7e6 }
@page { size: landscape; margin: 12mm }
@media print { body { margin: 0; max-width: none; font-size: 11px } .dispatch { break-before: page } }
"""


def report(excerpt: Excerpt) -> bytes:
    title = escape(excerpt.title)
    year = excerpt.calendar.local_date(0).year if excerpt.calendar else None
    parts = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title><style>{_STYLE}</style></head><body><main>",
        f"<h1>{title}</h1><p>{escape(' '.join(summary(excerpt)))}</p>",
        _omission(excerpt.omission),
        *page_pictures(excerpt),
        *(f"<h2>{listing.name}</h2>{_table(listing, year)}" for listing in figures(excerpt) if listing.rows),
        *(
            f'<section class="dispatch"><h2>{escape(listing.name)} <small>Dispatch list · {title}</small></h2>'
            f"{_table(listing, year)}</section>"
            for listing in by_unit(dispatch_list(excerpt))
        ),
        "</main></body></html>",
    ]
    return "\n".join(parts).encode()


def _omission(sentence: str) -> str:
    return f'<p class="omission">{sentence}</p>' if sentence else ""


def _table(listing: Listing, year: int | None) -> str:
    rows = listing.rows[:_MOST_ROWS]
    styles = [
        ' class="figure"' * any(isinstance(row[at], int | float) for row in rows) for at in range(len(listing.headings))
    ]
    head = "".join(f"<th{style}>{heading}</th>" for style, heading in zip(styles, listing.headings, strict=True))
    body = "\n".join(
        f"<tr>{''.join(f'<td{style}>{_shown(cell, year)}</td>' for style, cell in zip(styles, row, strict=True))}</tr>"
        for row in rows
    )
    more = len(listing.rows) - len(rows)
    left_out = _omission(f"{more:,} more rows are left out. The Excel export has them." if more else "")
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{left_out}"


def _shown(entry: Entry, year: int | None) -> str:
    """A date leaves out the starting year. It may break only before its time, and a short name not at all."""
    if isinstance(entry, datetime):
        day = f"{entry:%a} {entry.day} {entry:%b %Y}".removesuffix(f" {year}")
        return f"<span>{day}</span> <span>{as_text(entry).partition(' ')[2]}</span>"
    text = shown(entry) if isinstance(entry, int | float) else entry or ""
    return f"<span>{escape(text)}</span>" if len(text) <= _SHORT else escape(text)
