"""The Gantt chart as an SVG picture that needs no script and no other file."""

from collections.abc import Iterator
from html import escape
from unicodedata import east_asian_width

from batchwright.charts.bars import Gantt, GanttBar
from batchwright.charts.gantt import schedule_gantt
from batchwright.charts.line_gantt import line_gantt_of
from batchwright.charts.mix_gantt import mix_gantt_of
from batchwright.handouts.axis import marks
from batchwright.handouts.excerpt import Excerpt
from batchwright.model.mix import MixProblem
from batchwright.model.operations import MixOperation, Operation
from batchwright.model.ticks import shown

# The browser app's palette: from Okabe and Ito and from Paul Tol, for colour-blind readers.
_COLOURS = [
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
    "#332288",
    "#f0e442",
    "#882255",
    "#9adfc9",
    "#663300",
    "#ffccaa",
]
_DARK = {"#0072b2", "#332288", "#882255", "#663300"}
_OPACITY = {"filling": 0.6, "emptying": 0.6, "holding": 0.25}
_FILLS = {"changeover": "#5b6875", "downtime": "url(#downtime)"}
_LEGEND = {
    **dict.fromkeys(("filling", "emptying"), "Filling or emptying"),
    **{kind: kind.title() for kind in ("holding", "changeover", "downtime")},
}
_WIDTH, _LEFT, _RIGHT, _ROW, _LETTER = 1100, 150, 45, 28, 6.6
_ROWS_A_PAGE = 18
_MOST_IN_LEGEND = 36
_HATCHING = (
    '<defs><pattern id="downtime" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">'
    '<rect width="6" height="6" fill="#f1f3f5"/><rect width="1.5" height="6" fill="#adb5bd"/></pattern></defs>'
)


def picture(excerpt: Excerpt) -> bytes:
    gantt = _gantt(excerpt)
    captions = [caption for caption in (excerpt.title, excerpt.omission) if caption]
    return _svg(excerpt, gantt, range(len(gantt.rows)), captions).encode()


def page_pictures(excerpt: Excerpt) -> list[str]:
    """The chart in pieces that each fit on a printed page."""
    gantt = _gantt(excerpt)
    rows = range(len(gantt.rows))
    return [_svg(excerpt, gantt, rows[top : top + _ROWS_A_PAGE], []) for top in rows[::_ROWS_A_PAGE]]


def _gantt(excerpt: Excerpt) -> Gantt:
    problem, result = excerpt.problem, excerpt.result
    if isinstance(problem, MixProblem):
        return mix_gantt_of(problem, [each for each in result.operations or () if isinstance(each, MixOperation)])
    if result.operations is not None:
        return schedule_gantt(problem, result.recipe_operations)
    return line_gantt_of(problem, [each for each in excerpt.operations if isinstance(each, Operation)], excerpt.end)


def _svg(excerpt: Excerpt, gantt: Gantt, rows: range, captions: list[str]) -> str:
    top = 28 + 22 * len(captions)
    bottom = top + _ROW * len(rows)
    scale = (_WIDTH - _LEFT - _RIGHT) / (excerpt.end - excerpt.start or 1)

    def x(time: float) -> float:
        return _LEFT + (min(max(time, excerpt.start), excerpt.end) - excerpt.start) * scale

    parts = [
        _text(10, 22 + 22 * line, _cut(caption, _WIDTH), "" if line else 'font-size="15" font-weight="600"')
        for line, caption in enumerate(captions)
    ]
    if not excerpt.calendar:
        parts.append(_text(10, top - 8, f"Time ({gantt.time_unit})", 'fill="#5b6875"'))
    for time, label in marks(excerpt):
        parts.append(f'<path d="M{x(time):.1f} {top}V{bottom}" stroke="#dde2e7"/>')
        parts.append(_text(x(time), top - 8, label, 'text-anchor="middle" fill="#5b6875" font-size="10"'))
    for line, row in enumerate(rows):
        parts.append(f'<path d="M10 {top + _ROW * (line + 1)}H{_WIDTH - _RIGHT}" stroke="#eef1f4"/>')
        parts.append(_text(10, top + _ROW * line + 18, _cut(gantt.rows[row].name, _LEFT - 16)))
    colours = {name: _COLOURS[position % len(_COLOURS)] for position, name in enumerate(gantt.products)}
    bars = [bar for bar in gantt.bars if bar.row in rows and x(bar.end) > x(bar.start)]
    for bar in bars:
        parts += _bar(bar, gantt, colours, x(bar.start), x(bar.end), top + _ROW * (bar.row - rows.start))
    legend, height = _legend(bars, gantt, colours, bottom + 14)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" viewBox="0 0 {_WIDTH} {height}" '
        f'role="img" aria-label="Gantt chart" font-family="Arial, sans-serif" font-size="12" fill="#1b2733">{_HATCHING}'
        f'<rect width="{_WIDTH}" height="{height}" fill="#fff"/>{"".join(parts + legend)}</svg>'
    )


def _bar(bar: GanttBar, gantt: Gantt, colours: dict[str, str], left: float, right: float, top: int) -> Iterator[str]:
    width = right - left
    if bar.kind in _FILLS or bar.operation is None:
        inset = 11 if bar.kind == "changeover" else 1
        yield _box(left, top + inset, width, _ROW - 2 * inset, _FILLS[bar.kind])
        return
    operation = gantt.operations[bar.operation]
    colour = colours[operation.product]
    yield _box(left, top + 4, width - 0.8 * (width > 3), _ROW - 8, colour, _OPACITY.get(bar.kind, 1))
    in_tank = gantt.rows[bar.row].kind == "tank"
    if bar.kind == ("holding" if in_tank else "processing"):
        batch = f"{operation.product} {operation.batch}"
        labels = [f"{batch} · {operation.task}"] * (operation.task not in ("", operation.unit))
        labels += [batch, operation.product]
        if operation.size is not None:
            size = shown(round(operation.size, 2))
            labels = [f"{operation.product} · {size}", size]
        if label := next((text for text in labels if _span(text) + 4 < width), None):
            ink = "#fff" if colour in _DARK and not in_tank else "#000"
            yield _text(left + width / 2, top + 18, label, f'text-anchor="middle" font-size="11" fill="{ink}"')


def _legend(bars: list[GanttBar], gantt: Gantt, colours: dict[str, str], top: int) -> tuple[list[str], int]:
    made = {gantt.operations[bar.operation].product for bar in bars if bar.operation is not None}
    kinds = {bar.kind for bar in bars}
    keys = [(_cut(name, 200), colour, 1.0) for name, colour in colours.items() if name in made]
    if len(keys) > _MOST_IN_LEGEND:
        keys[_MOST_IN_LEGEND:] = [(f"and {len(keys) - _MOST_IN_LEGEND:,} more", "none", 1)]
    shades = {_LEGEND[kind]: (_FILLS.get(kind, "#5b6875"), _OPACITY.get(kind, 1)) for kind in _LEGEND if kind in kinds}
    keys += [(name, *shade) for name, shade in shades.items()]
    parts, left = [], 10.0
    for name, fill, opacity in keys:
        if left + _span(name) + 18 > _WIDTH:
            left, top = 10, top + 20
        parts += [_box(left, top, 12, 12, fill, opacity), _text(left + 17, top + 10, name)]
        left += _span(name) + 34
    return parts, top + 24


def _box(left: float, top: float, width: float, height: float, fill: str, opacity: float = 1) -> str:
    faint = f' opacity="{opacity}"' if opacity < 1 else ""
    return f'<rect x="{left:.2f}" y="{top}" width="{width:.2f}" height="{height}" fill="{fill}"{faint}/>'


def _text(left: float, baseline: float, text: str, style: str = "") -> str:
    # XML has no way to write these two.
    return f'<text x="{left:.1f}" y="{baseline}" {style}>{escape(text.translate({0xFFFE: None, 0xFFFF: None}))}</text>'


def _span(text: str) -> float:
    return _LETTER * sum(2 if east_asian_width(letter) == "W" else 1.2 if letter.isupper() else 1 for letter in text)


def _cut(text: str, width: float) -> str:
    kept = text
    while _span(kept) > width:
        kept = kept[:-1]
    return text if kept == text else f"{kept[:-1]}…"
