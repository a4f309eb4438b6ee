"""One panel of a picture: some rows over one strip of time, with the legend for what they show."""

from collections.abc import Sequence
from dataclasses import dataclass

from batchwright.charts.bars import GanttBar
from batchwright.handouts import svg
from batchwright.handouts.axis import Axis
from batchwright.handouts.excerpt import Excerpt
from batchwright.handouts.lettering import LABEL_SIZE, UPRIGHT_SIZE, Labels, span, wrapped
from batchwright.handouts.palette import INK, LATE, MUTED, ink_on, is_pale

EDGE = 10
RIGHT = 36
ROW_SIZE = 12
_LINE = 14
_ROW = 40
_BAR = 32
_AXIS = 30
_LEGEND_SIZE = 11
_MOST_PRODUCTS = 36
_DONE = "#05603f"
_OPACITY = {"filling": 0.6, "emptying": 0.6, "holding": 0.25}
_KIND_NAMES = {"filling": "Filling or emptying", "emptying": "Filling or emptying", "holding": "Holding"}


@dataclass(frozen=True)
class Frame:
    """What all panels of a picture share. `density` is in pixels for each unit of the axis."""

    excerpt: Excerpt
    axis: Axis
    labels: Labels
    colours: dict[str, str]
    left: float
    density: float

    def row_lines(self, row: int) -> list[str]:
        """A row's whole name, in as many lines as it needs."""
        return wrapped(self.excerpt.gantt.rows[row].name, self.left - EDGE - 6, ROW_SIZE)

    def row_height(self, row: int) -> float:
        """With room for its name."""
        return max(_ROW, _LINE * len(self.row_lines(row)) + 8)


def bears_label(excerpt: Excerpt, bar: GanttBar) -> bool:
    """Of an operation's bars in one vessel, the one that names its batch."""
    return bar.kind == ("holding" if excerpt.gantt.rows[bar.row].kind == "tank" else "processing")


class Panel:
    """`parts` are drawn from `top` down to `bottom`."""

    def __init__(self, frame: Frame, rows: Sequence[int], strip: tuple[float, float], top: float) -> None:
        self._frame = frame
        self._excerpt = frame.excerpt
        self._gantt = frame.excerpt.gantt
        self._start, self._end = strip
        self._first_place = frame.axis.place(self._start)
        self._top = top + _AXIS
        self.parts: list[str] = []
        self._products: set[str] = set()
        self._keys: dict[int, str] = {}
        # The fill and the style of each other entry of the legend.
        self._shades: dict[str, tuple[str, str]] = {}
        self._bands: dict[int, tuple[float, float]] = {}
        self.bottom = self._top
        for row in rows:
            self._bands[row] = self.bottom, frame.row_height(row)
            self.bottom += frame.row_height(row)
        self._grid()
        inside = (bar for bar in self._gantt.bars if bar.start < self._end and bar.end > self._start)
        bars = [bar for bar in inside if bar.row in self._bands]
        for bar in sorted(bars, key=lambda bar: bar.kind != "downtime"):
            self._bar(bar)
        for bar in bars:
            if bar.operation is not None and bears_label(self._excerpt, bar):
                self._caption(bar, bar.operation)
        self._breaches()
        self._moments()
        self._legend()

    def _x(self, time: float) -> float:
        inside = min(max(time, self._start), self._end)
        return self._frame.left + (self._frame.axis.place(inside) - self._first_place) * self._frame.density

    def _middle(self, row: int) -> float:
        top, height = self._bands[row]
        return top + height / 2

    def _grid(self) -> None:
        small = f'fill="{MUTED}" font-size="10"'
        if not self._excerpt.calendar:
            self.parts.append(svg.text(EDGE, self._top - 6, f"Time ({self._gantt.time_unit})", small))
        for time, lines in self._frame.axis.marks(self._start, self._end):
            x = self._x(time)
            self.parts.append(svg.line(f"M{x:.1f} {self._top - 3}V{self.bottom}", "#dde2e7"))
            for up, words in enumerate(reversed(lines)):
                self.parts.append(svg.text(x, self._top - 6 - 11 * up, words, f'text-anchor="middle" {small}'))
        for row, (top, height) in self._bands.items():
            lines = self._frame.row_lines(row)
            first = self._middle(row) + 4 - _LINE * (len(lines) - 1) / 2
            style = 'font-style="italic"' * (self._gantt.rows[row].kind == "tank")
            name = [svg.text(EDGE, first + _LINE * at, words, style) for at, words in enumerate(lines)]
            self.parts.append(svg.group("row", name))
            self.parts.append(svg.line(f"M{EDGE} {top + height}H{self._x(self._end):.1f}", "#dde2e7"))

    def _bar(self, bar: GanttBar) -> None:
        left = self._x(bar.start)
        width = self._x(bar.end) - left
        middle = self._middle(bar.row)
        if bar.kind == "downtime":
            name = "Downtime"
            if bar.closed:
                name = "Closed (drawn short while all units are)" if self._frame.axis.folds else "Closed"
            fill = "url(#closed)" if bar.closed else "url(#down)"
            top, height = self._bands[bar.row]
            self.parts.append(svg.box(left, top + 1, width, height - 2, fill))
            self._shades[name] = fill, ""
        elif bar.kind == "changeover" or bar.operation is None:
            self.parts.append(svg.box(left, middle - 3, width, 6, MUTED))
            self._shades["Wash (changeover)"] = MUTED, ""
        else:
            product = self._gantt.operations[bar.operation].product
            colour = self._frame.colours[product]
            faint = f'fill-opacity="{_OPACITY[bar.kind]}"' if bar.kind in _OPACITY else ""
            style = f"{faint} {_outline(colour)}"
            self.parts.append(svg.box(left, middle - _BAR / 2, width - 0.8 * (width > 3), _BAR, colour, style))
            self._products.add(product)
            if faint:
                self._shades[_KIND_NAMES[bar.kind]] = MUTED, faint

    def _caption(self, bar: GanttBar, position: int) -> None:
        """A bar's label, its state, and a rule under whatever of it is late."""
        operation = self._gantt.operations[position]
        left = self._x(bar.start)
        right = self._x(bar.end)
        x = (left + right) / 2
        y = self._middle(bar.row)
        in_tank = bar.kind == "holding"
        if label := self._frame.labels.fitting(operation, right - left, _BAR):
            ink = "#000" if in_tank else ink_on(self._frame.colours[operation.product])
            size = UPRIGHT_SIZE if label.is_upright else LABEL_SIZE
            style = f'text-anchor="middle" font-size="{size}" fill="{ink}"'
            style += f' transform="rotate(-90 {x:.1f} {y:.1f})"' * label.is_upright
            first = y + size * 0.35 - (size + 1) * (len(label.lines) - 1) / 2
            lines = [svg.text(x, first + (size + 1) * at, words, style) for at, words in enumerate(label.lines)]
            self.parts.append(svg.group("label", lines))
            self._keys.update([label.key] if label.key else [])
        if operation.due is not None and self._x(operation.due) < right:
            late = max(left, self._x(operation.due))
            self.parts.append(svg.box(late, y + _BAR / 2 + 0.5, right - late, 2.5, LATE))
            self._shades["Rule below: after the due date"] = LATE, ""
        state = "" if in_tank else self._excerpt.state_of(operation)
        if state:
            colour = _DONE if state == "Done" else LATE if state in ("Scrapped", "Given up", "Held") else INK
            self.parts.append(svg.box(left, y - _BAR / 2 - 3.5, right - left, 3, colour, 'class="state"'))
            self._shades[f"Rule above: {state.lower()}"] = colour, ""

    def _breaches(self) -> None:
        rows = {self._gantt.rows[row].name: row for row in self._bands}
        style = f'stroke="{LATE}" stroke-width="2" stroke-dasharray="4 2"'
        breaches = self._excerpt.result.breaches or []
        starts = {each.key: each.start for each in self._excerpt.result.recipe_operations} if breaches else {}
        for breach in breaches:
            # The time since a deadline belongs to other work too, so only the late operation is outlined.
            start = max(breach.start, starts[breach.key]) if breach.rule == "deadline" else breach.start
            if breach.vessel in rows and start < self._end and breach.end > self._start:
                left = self._x(start)
                top = self._middle(rows[breach.vessel]) - _BAR / 2 - 2
                self.parts.append(svg.box(left, top, max(self._x(breach.end) - left, 3), _BAR + 4, "none", style))
                self._shades["Limit broken"] = "none", style

    def _moments(self) -> None:
        """The present, and the moment of the reschedule. Where only that is known, it stands for now."""
        then = self._gantt.now
        present = self._excerpt.present
        if present is None or not max(then or 0, self._gantt.start) < present <= self._gantt.end:
            present, then = then, None
        elif then is not None and self._x(present) - self._x(then) < 1 and self._start <= then <= self._end:
            then = None
        for time, word, colour in ((then, "Rescheduled", MUTED), (present, "Now", INK)):
            if time is not None and self._start <= time <= self._end:
                x = self._x(time)
                words = f"{word}, {self._excerpt.moment(time)}"
                width = span(words, 10) + 10
                left = min(x - 1, svg.WIDTH - width)
                parts = [
                    svg.line(f"M{x:.1f} {self._top}V{self.bottom}", colour, 2),
                    svg.box(left, self.bottom, width, 15, colour),
                    svg.text(left + 5, self.bottom + 11, words, 'font-size="10" fill="#fff"'),
                ]
                self.parts.append(svg.group("now", parts))
                self.bottom += 16

    def _legend(self) -> None:
        made = [
            (name, colour, _outline(colour)) for name, colour in self._frame.colours.items() if name in self._products
        ]
        entries = made[:_MOST_PRODUCTS]
        if len(made) > _MOST_PRODUCTS:
            entries.append((f"and {len(made) - _MOST_PRODUCTS:,} more", "", ""))
        entries += [(name, fill, style) for name, (fill, style) in self._shades.items()]
        entries += [(f"[{key}] is {name}", "", "") for key, name in sorted(self._keys.items())]
        left: float = EDGE
        top = self.bottom + 10
        for name, fill, style in entries:
            indent = 17 if fill else 0
            lines = wrapped(name, svg.WIDTH - 2 * EDGE - indent, _LEGEND_SIZE)
            width = indent + max(span(words, _LEGEND_SIZE) for words in lines)
            if left > EDGE and left + width > svg.WIDTH - EDGE:
                left = EDGE
                top += 17
            parts = [svg.box(left, top, 12, 12, fill, style)] if fill else []
            for at, words in enumerate(lines):
                top += _LINE * (at > 0)
                parts.append(svg.text(left + indent, top + 10, words, f'font-size="{_LEGEND_SIZE}"'))
            self.parts.append(svg.group("key", parts))
            left += width + 20
        self.bottom = top + 24


def _outline(colour: str) -> str:
    return f'stroke="{MUTED}" stroke-width="0.7"' if is_pale(colour) else ""
