"""The batches that a CP-SAT model may make."""

from dataclasses import dataclass
from typing import NamedTuple

from ortools.sat.python import cp_model

Linear = cp_model.LinearExpr | int


class Window(NamedTuple):
    """New batches lie wholly within one."""

    begin: int
    end: int


@dataclass(frozen=True, eq=False)
class Slot:
    """The batch of a process that is `rank`th in its window, from 0. Unless made, it starts at the window's end."""

    process: int
    rank: int
    window: Window
    earliest: int
    made: cp_model.IntVar
    start: cp_model.IntVar

    def weighted(self, fixed: int, slope: int) -> Linear:
        """`fixed` + `slope` × its start if it is made, and otherwise 0."""
        return (fixed + slope * self.window.end) * self.made + slope * (self.start - self.window.end)
