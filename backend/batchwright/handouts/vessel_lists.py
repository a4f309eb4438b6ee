"""A list for each unit and tank, by day, which the workbook and the report both lay out."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import NamedTuple

from batchwright.handouts.duties import Duties, Duty, DutyKind
from batchwright.handouts.excerpt import Excerpt
from batchwright.handouts.listings import Entry, time_headings
from batchwright.model.recipes import RecipeProblem
from batchwright.model.ticks import shown

# More attributes than this share one column, or the page would be too wide to read.
_ATTRIBUTE_COLUMNS = 3
# A heading, with the way to its cells.
_Column = tuple[str, Callable[[Duty], Entry]]


class Line(NamedTuple):
    """One duty. `day` is None in a plan without dates.

    The `cells` of a wash or of downtime end at the task, and its `remark` runs across the other columns.
    """

    kind: DutyKind
    day: date | None
    is_done: bool
    cells: list[Entry]
    remark: str = ""


@dataclass(frozen=True)
class VesselList:
    """The first column holds each line's state, or is left empty to be ticked."""

    vessel: str
    headings: list[str]
    lines: list[Line]


def vessel_lists(excerpt: Excerpt) -> Iterator[VesselList]:
    """A vessel with nothing to do has a list only if it was asked for by name."""
    duties = Duties(excerpt)
    for vessel, listed in duties.by_vessel().items():
        if listed or excerpt.vessels:
            leading = list(_leading_columns(excerpt, listed))
            columns = leading + _columns_of_work(excerpt, [duty for duty in listed if duty.kind == "work"])
            lines = []
            for duty in listed:
                cells = [cell(duty) for _, cell in (columns if duty.kind == "work" else leading)]
                remark = "" if duty.kind == "work" else duty.note
                lines.append(Line(duty.kind, duties.day_of(duty.start), duty.state == "Done", cells, remark))
            yield VesselList(vessel, [heading for heading, _ in columns], lines)


def _leading_columns(excerpt: Excerpt, duties: list[Duty]) -> Iterator[_Column]:
    def when(time: float | None) -> Entry:
        return None if time is None else excerpt.when(time)

    start, end, free = time_headings(excerpt, "Start", "End", "Empty by")
    has_recipes = isinstance(excerpt.problem, RecipeProblem)
    yield "Done", lambda duty: duty.state
    yield start, lambda duty: when(duty.start)
    yield end, lambda duty: when(duty.end)
    if any(duty.free not in (None, duty.end) for duty in duties):
        yield free, lambda duty: when(duty.free)
    yield "Task" if has_recipes else "Process", lambda duty: duty.task


def _columns_of_work(excerpt: Excerpt, duties: list[Duty]) -> list[_Column]:
    """A column that would be empty is left out. One always stays, for the remarks."""
    has_recipes = isinstance(excerpt.problem, RecipeProblem)
    optional: list[_Column] = [
        ("Batch", lambda duty: duty.batch),
        ("Product", lambda duty: duty.product),
        _quantities(duties) if has_recipes else ("Size", lambda duty: duty.quantity),
        *_attributes(duties),
        ("From" if has_recipes else "Takes", lambda duty: duty.source),
        ("To" if has_recipes else "Gives", lambda duty: duty.destination),
        ("Note", lambda duty: duty.note),
    ]
    return [(heading, cell) for heading, cell in optional if any(map(cell, duties))] or optional[-1:]


def _quantities(duties: list[Duty]) -> _Column:
    """Numbers under their unit of measure, or else each with its own."""
    measures = {duty.measure for duty in duties if duty.quantity}
    if len(measures) > 1:
        return "Quantity", lambda duty: duty.quantity and f"{shown(duty.quantity)} {duty.measure}".strip()
    measure = next(iter(measures), "")
    return f"Quantity ({measure})" if measure else "Quantity", lambda duty: duty.quantity


def _attributes(duties: list[Duty]) -> Iterator[_Column]:
    def text(name: str, duty: Duty) -> Entry:
        return duty.attributes.get(name)

    names = list(dict.fromkeys(name for duty in duties for name in duty.attributes))
    own = names if len(names) <= _ATTRIBUTE_COLUMNS else names[: _ATTRIBUTE_COLUMNS - 1]
    yield from ((name, partial(text, name)) for name in own)
    yield "Details", lambda duty: "; ".join(f"{key}: {said}" for key, said in duty.attributes.items() if key not in own)
