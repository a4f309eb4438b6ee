"""The Gantt chart as an SVG picture that needs no script and no other file.

Paper cannot be zoomed, so a long schedule is cut into strips of time until its usual bar has room for a name.
"""

from collections.abc import Iterator
from math import ceil
from statistics import median

from batchwright.handouts import svg
from batchwright.handouts.axis import Axis
from batchwright.handouts.excerpt import Excerpt
from batchwright.handouts.lettering import Labels, span, wrapped
from batchwright.handouts.palette import INK, LATE, colours_of
from batchwright.handouts.panel import EDGE, RIGHT, ROW_SIZE, Frame, Panel, bears_label

# In pixels.
_WIDEST_NAMES = 240
_USUAL_BAR = 50
_ROWS_ON_A_PAGE = 560
_MOST_STRIPS = 8
# Over all strips, so that a large plant's chart does not become a book.
_MOST_ROWS = 240


def picture(excerpt: Excerpt) -> bytes:
    """All strips, one below the other."""
    frame, strips = _laid_out(excerpt)
    parts: list[str] = []
    bottom = _heading(excerpt, parts, [(excerpt.title, 15), (excerpt.omission, 12)])
    for strip in strips:
        panel = Panel(frame, excerpt.rows, strip, bottom)
        parts += panel.parts
        bottom = panel.bottom + 8
    return svg.sheet(parts, bottom).encode()


def page_pictures(excerpt: Excerpt) -> Iterator[str]:
    """The chart in pieces that each fit on a printed page, and each carry the stamp."""
    frame, strips = _laid_out(excerpt)
    pages: list[list[int]] = []
    taken = 0.0
    for row in excerpt.rows:
        taken += frame.row_height(row)
        if not pages or taken > _ROWS_ON_A_PAGE:
            pages.append([])
            taken = frame.row_height(row)
        pages[-1].append(row)
    for strip in strips:
        for rows in pages:
            parts: list[str] = []
            period = f"From {excerpt.moment(strip[0])} to {excerpt.moment(strip[1])}"
            panel = Panel(frame, rows, strip, _heading(excerpt, parts, [(period, 13)]))
            yield svg.sheet(parts + panel.parts, panel.bottom)


def _laid_out(excerpt: Excerpt) -> tuple[Frame, list[tuple[float, float]]]:
    gantt = excerpt.gantt
    axis = Axis(excerpt)
    longest = max((span(gantt.rows[row].name, ROW_SIZE) for row in excerpt.rows), default=0)
    left = EDGE + min(max(longest + 8, 60), _WIDEST_NAMES)
    room = svg.WIDTH - left - RIGHT
    rows = set(excerpt.rows)
    lengths = [
        bar.end - bar.start
        for bar in gantt.bars
        if bar.row in rows and bar.start < excerpt.end and bar.end > excerpt.start and bears_label(excerpt, bar)
    ]
    wanted = ceil(axis.length * _USUAL_BAR / median(lengths) / room) if lengths else 1
    strips = axis.strips(max(1, min(wanted, _MOST_STRIPS, _MOST_ROWS // max(len(rows), 1))))
    widest = max(axis.place(end) - axis.place(start) for start, end in strips)
    return Frame(excerpt, axis, Labels(gantt), colours_of(gantt), left, room / (widest or 1)), strips


def _heading(excerpt: Excerpt, parts: list[str], captions: list[tuple[str, int]]) -> float:
    """Add the captions, each in its size, with the stamp beside the first. Return where they end."""
    colour = INK if excerpt.edition.stamp.is_current else LATE
    parts.append(svg.text(svg.WIDTH - EDGE, 22, excerpt.stamp, f'text-anchor="end" font-weight="600" fill="{colour}"'))
    # Bold letters are a tenth wider.
    room = (svg.WIDTH - 4 * EDGE) / 1.1 - span(excerpt.stamp, 12)
    baseline = 22.0
    for at, (caption, size) in enumerate(captions):
        for words in wrapped(caption, room, size) if caption else ():
            parts.append(svg.text(EDGE, baseline, words, f'font-size="{size}"' + ' font-weight="600"' * (at == 0)))
            baseline += size + 5
    return baseline - 8
