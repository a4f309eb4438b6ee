"""A report in one HTML file, with no script, that prints each vessel's list on pages of its own.

A browser repeats a table's head on each page that the table reaches. So the stamp stands in every head, as it does in
every picture, and no printed page is without it.
"""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from html import escape
from itertools import groupby

from batchwright.handouts.excerpt import Excerpt, time_of_day
from batchwright.handouts.lead import alerts, facts, small_print
from batchwright.handouts.listings import Entry, Listing, figures
from batchwright.handouts.picture import page_pictures
from batchwright.handouts.vessel_lists import Line, VesselList, vessel_lists
from batchwright.model.ticks import shown

POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_MOST_ROWS = 5_000
_ATTRIBUTE_COLUMNS = 3
# In letters: a cell up to this long stays on one line.
_SHORT = 14
_TITLE_LETTERS = 60
_STYLE = """
body { font: 14px/1.4 system-ui, sans-serif; color: #1b2733; max-width: 1100px; margin: 2em auto; padding: 0 1em;
  overflow-wrap: anywhere; print-color-adjust: exact }
h1 { font-size: 1.7em; margin: 0 0 .1em } h2 { font-size: 1.25em; margin: 0 }
h2 small { font-weight: 400; color: #5b6875 }
.stamp { font-weight: 700; margin: 0 } .warning { color: #b03a00 } .small { color: #5b6875 }
.facts { display: flex; flex-wrap: wrap; gap: .8em 3em; margin: 1.2em 0 } .facts div { flex: 1 1 9em }
.facts dd { margin: 0 } .facts dt, .facts dd + dd { color: #5b6875 } .facts b { font-size: 1.7em; line-height: 1.2 }
.facts b.long { font-size: 1em }
section { overflow-x: auto; margin-top: 1.6em } svg { width: 100%; min-width: 760px; height: auto }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
th, td { text-align: left; vertical-align: top; padding: .3em .5em; border-bottom: 1px solid #dde2e7 }
thead th { border-color: #1b2733; vertical-align: bottom; overflow-wrap: normal }
thead td { border: 0; padding: 0 0 .3em }
thead div { display: flex; flex-wrap: wrap; justify-content: space-between; align-items: baseline; gap: 0 2em }
td span { white-space: nowrap } .text { min-width: 8em } .figure { text-align: right }
tr { break-inside: avoid }
tbody th { background: #eef1f4; border-top: 2px solid #1b2733 } tr:has(> th) { break-after: avoid }
.wash { background: #e3f1fb; font-weight: 700 } .down { background: #fde8dc; font-weight: 700 } .done { color: #5b6875 }
.tick { display: inline-block; width: .9em; height: .9em; border: 1px solid #1b2733; vertical-align: middle }
.omission { border-left: 4px solid #e69f00; padding: .4em .8em; background: #fff7e6 }
@page { size: landscape; margin: 11mm;
  @bottom-right { content: "Page " counter(page) " of " counter(pages); font: 9px sans-serif } }
@media print {
  body { margin: 0; padding: 0; max-width: none; font-size: 11px } section { overflow: visible }
  svg { min-width: 0; max-height: 180mm } .chart { break-inside: avoid } .dispatch { break-before: page; margin: 0 }
}
"""


def report(excerpt: Excerpt) -> bytes:
    """It leads with the orders that are on time, and ends with the lists for the floor."""
    title = escape(excerpt.title)
    tables = [_listing(excerpt, listing) for listing in figures(excerpt, _ATTRIBUTE_COLUMNS) if listing.rows]
    parts = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}, {escape(excerpt.stamp)}</title><style>{_STYLE}</style></head><body><main>",
        f"<h1>{title}</h1>{_stamp(excerpt)}",
        f'<dl class="facts">{"".join(_facts(excerpt))}</dl>',
        _omission(excerpt.omission),
        f'<p class="small">{escape(" ".join(small_print(excerpt)))}</p>',
        *(_alert(excerpt, heading, sentences) for heading, sentences in alerts(excerpt)),
        *tables[:1],
        *(f'<section class="chart" tabindex="0">{chart}</section>' for chart in page_pictures(excerpt)),
        *tables[1:],
        *(_dispatch(excerpt, listed) for listed in vessel_lists(excerpt)),
        "</main></body></html>",
    ]
    return "\n".join(parts).encode()


def _stamp(excerpt: Excerpt) -> str:
    return f'<p class="stamp{"" if excerpt.edition.stamp.is_current else " warning"}">{escape(excerpt.stamp)}</p>'


def _facts(excerpt: Excerpt) -> Iterator[str]:
    for fact in facts(excerpt):
        looks = " ".join(["warning"] * fact.is_bad + ["long"] * (len(fact.value) > 2 * _SHORT))
        value = f'<b class="{looks}">{escape(fact.value)}</b>'
        yield f"<div><dt>{fact.label}</dt><dd>{value}</dd><dd>{escape(fact.remark)}</dd></div>"


def _omission(sentence: str) -> str:
    return f'<p class="omission">{escape(sentence)}</p>' if sentence else ""


def _head(excerpt: Excerpt, title: str, columns: int, headings: str = "") -> str:
    banner = f'<tr><td colspan="{columns}"><div><h2>{title}</h2>{_stamp(excerpt)}</div></td></tr>'
    return f"<thead>{banner}{headings}</thead>"


def _alert(excerpt: Excerpt, heading: str, sentences: list[str]) -> str:
    rows = "".join(f"<tr><td>{escape(sentence)}</td></tr>" for sentence in sentences)
    head = _head(excerpt, f'<span class="warning">{heading}</span>', 1)
    return f"<section><table>{head}<tbody>{rows}</tbody></table></section>"


def _listing(excerpt: Excerpt, listing: Listing) -> str:
    rows = listing.rows[:_MOST_ROWS]
    columns = _Columns(excerpt, listing.headings, rows)
    body = [f"<tr>{columns.cells(row)}</tr>" for row in rows]
    if more := len(listing.rows) - len(rows):
        body.append(columns.across("td", f"{more:,} more rows are left out. The Excel export has them."))
    head = _head(excerpt, listing.name, len(listing.headings), columns.headings)
    return f'<section tabindex="0"><table>{head}<tbody>{"".join(body)}</tbody></table></section>'


def _dispatch(excerpt: Excerpt, listed: VesselList) -> str:
    columns = _Columns(excerpt, listed.headings, [line.cells for line in listed.lines])

    def row(line: Line) -> str:
        box = "" if line.kind == "down" else '<span class="tick"></span>'
        state = f"<span>{line.cells[0]}</span>" if line.cells[0] else box
        cells = columns.cells(line.cells, line.day, first=1)
        if line.remark:
            cells += f'<td colspan="{len(listed.headings) - len(line.cells)}">{escape(line.remark)}</td>'
        return f'<tr class="{line.kind}{" done" * line.is_done}"><td>{state}</td>{cells}</tr>'

    days = [
        (columns.across("th", f"{day:%A} {day.day} {day:%B %Y}") if day else "") + "\n".join(map(row, lines))
        for day, lines in groupby(listed.lines, key=lambda line: line.day)
    ]
    body = "".join(f"<tbody>{day}</tbody>" for day in days or [columns.across("td", "Nothing is planned.")])
    # A browser stops repeating a head that takes a quarter of the page.
    plan = excerpt.title if len(excerpt.title) <= _TITLE_LETTERS else f"{excerpt.title[:_TITLE_LETTERS]}…"
    title = f"{escape(listed.vessel)} <small>Dispatch list · {escape(plan)}</small>"
    head = _head(excerpt, title, len(listed.headings), columns.headings)
    return f'<section class="dispatch" tabindex="0"><table>{head}{body}</table></section>'


class _Columns:
    """Writes a table's cells, with figures at the right."""

    def __init__(self, excerpt: Excerpt, headings: Sequence[str], rows: Sequence[Sequence[Entry]]) -> None:
        self._year = excerpt.calendar.local_date(excerpt.start).year if excerpt.calendar else None
        self._with_seconds = excerpt.problem.time_unit == "s"
        self._styles = [_style_of([row[at] for row in rows if at < len(row)]) for at in range(len(headings))]
        words = map(_breakable, headings)
        cells = (f"<th{style}>{heading}</th>" for style, heading in zip(self._styles, words, strict=True))
        self.headings = f"<tr>{''.join(cells)}</tr>"

    def cells(self, row: Sequence[Entry], day: date | None = None, first: int = 0) -> str:
        styled = list(zip(self._styles, row, strict=False))[first:]
        return "".join(f"<td{style}>{self._shown(cell, day)}</td>" for style, cell in styled)

    def across(self, tag: str, words: str) -> str:
        return f'<tr><{tag} colspan="{len(self._styles)}">{words}</{tag}></tr>'

    def _shown(self, entry: Entry, day: date | None = None) -> str:
        """A date leaves out the first year. Under its `day` it keeps the weekday, as a page may begin below that."""
        if isinstance(entry, datetime):
            clock = time_of_day(entry, with_seconds=self._with_seconds)
            if entry.date() == day:
                return f"<span>{entry:%a} {clock}</span>"
            named = f"{entry:%a} {entry.day} {entry:%b %Y}".removesuffix(f" {self._year}")
            return f"<span>{named}</span> <span>{clock}</span>"
        text = shown(entry) if isinstance(entry, int | float) else entry or ""
        return f"<span>{escape(text)}</span>" if len(text) <= _SHORT else escape(text)


def _breakable(heading: str) -> str:
    """A heading breaks between its words, and within one only if that is long."""
    words = (
        "<wbr>".join(escape(word[at : at + _SHORT]) for at in range(0, len(word), _SHORT)) for word in heading.split()
    )
    return " ".join(words)


def _style_of(cells: Sequence[Entry]) -> str:
    if any(isinstance(cell, int | float) for cell in cells):
        return ' class="figure"'
    return ' class="text"' * any(isinstance(cell, str) and len(cell) > _SHORT for cell in cells)
