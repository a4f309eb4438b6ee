"""Text in a picture, which has no layout of its own: how wide it is, where it breaks, and what a bar is called."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple
from unicodedata import east_asian_width

from batchwright.charts.bars import Gantt, GanttOperation
from batchwright.model.ticks import shown

LABEL_SIZE = 10
UPRIGHT_SIZE = 8.5
_NARROW = frozenset(" !'(),-./:;I[]fijlrt|·")
_WIDE = frozenset("%@MWmw")


@lru_cache(maxsize=1024)
def _share(letter: str) -> float:
    """A letter's width in Arial, as a share of the font's size. It errs on the wide side."""
    if letter in _NARROW:
        return 0.34
    if letter in _WIDE or east_asian_width(letter) in "WF":
        return 1
    return 0.74 if letter.isupper() else 0.58


def span(text: str, size: float) -> float:
    """The width of a text, in pixels."""
    return size * sum(map(_share, text))


def wrapped(text: str, width: float, size: float) -> list[str]:
    """All of the text, in lines that are broken at spaces where there are any."""
    lines = []
    line = ""
    taken = 0.0
    for letter in text:
        if line and taken + size * _share(letter) > width:
            head, space, tail = (line + letter).rpartition(" ")
            lines.append(head if space and head else line)
            line = tail if space and head else letter
            taken = span(line, size)
        else:
            line += letter
            taken += size * _share(letter)
    return [*lines, line]


class Label(NamedTuple):
    """`key` explains a label that is only a number in brackets."""

    lines: list[str]
    is_upright: bool = False
    key: tuple[int, str] | None = None


class Labels:
    """Names the bars. No two batches get the same label, and any bar that is as wide as a line of text gets one."""

    def __init__(self, gantt: Gantt) -> None:
        owners = list(dict.fromkeys(order.name for order in gantt.orders)) or gantt.products
        self._keys = {owner: number for number, owner in enumerate(owners, 1)}
        self._has_orders = bool(gantt.orders)
        endings = {owner: found[0] for owner in owners if (found := re.search(r"(?<![#\d])\d+$", owner))}
        uses = Counter(endings.values())
        self._numbers = {owner: ending for owner, ending in endings.items() if uses[ending] == 1 and self._has_orders}

    def fitting(self, operation: GanttOperation, width: float, height: float) -> Label | None:
        """The fullest label that has room in a bar of this size."""
        if width < UPRIGHT_SIZE:
            return None
        most_lines = int(height // (LABEL_SIZE + 1))
        for label in self._candidates(operation, width - 4):
            if len(label.lines) <= most_lines and all(span(line, LABEL_SIZE) <= width - 4 for line in label.lines):
                return label
            if len(label.lines) == 1 and span(label.lines[0], UPRIGHT_SIZE) <= height - 1:
                return label._replace(is_upright=True)
        return None

    def _candidates(self, operation: GanttOperation, width: float) -> Iterator[Label]:
        name = operation.name
        owner, mark, number = name.rpartition("/" if self._has_orders else " #")
        details = [] if owner.startswith(operation.product) else [operation.product]
        if operation.size is not None:
            details.append(shown(round(operation.size, 2)))
        elif operation.task not in ("", operation.unit):
            details.append(operation.task)
        for count in range(len(details), 0, -1):
            yield Label([name, " · ".join(details[:count])])
        yield Label([name])
        if " " in name:
            yield Label(wrapped(name, width, LABEL_SIZE))
        if owner in self._numbers:
            yield Label([f"{self._numbers[owner]}{mark}{number}"])
        key = self._keys[owner]
        short = f"[{key}]{mark.strip()}{number}"
        if operation.size is not None:
            yield Label([short, details[-1]], key=(key, owner))
        yield Label([short], key=(key, owner))
