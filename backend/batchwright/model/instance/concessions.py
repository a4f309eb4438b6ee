"""Where an instance departs from its problem, so that a schedule exists whatever has happened."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from batchwright.model.calendars import Window


class Pin(NamedTuple):
    """With a `release`, the operation has its unit until then even if the unit is closed."""

    unit: int
    start: int
    release: int | None = None


@dataclass(frozen=True)
class Concessions:
    """Batches and operations go by their indices, which are the same whatever is conceded."""

    # Later deadlines by batch, and longer waits by the operation whose output waits.
    deadlines: Mapping[int, int] = field(default_factory=dict)
    waits: Mapping[int, int] = field(default_factory=dict)
    # Begun operations whose outputs go into storage that the plant does not have.
    stored: frozenset[int] = frozenset()
    # Operations that are frozen, or that hold their units while those are closed.
    pins: Mapping[int, Pin] = field(default_factory=dict)
    # By unit, the idle time ahead of its frozen operations, into which nothing else may move.
    reserved: Mapping[int, Sequence[Window]] = field(default_factory=dict)
    # A planner's pins that no longer hold.
    unpinned: frozenset[int] = frozenset()
    # Single campaigns and a common order are given up.
    free_sequence: bool = False
    # For working out the concessions: no calendar, deadline or begun batch's waiting limit holds at all.
    lifted: bool = False
    # For the same: deadlines are due dates of equal weight, and the objective is the time by which they are missed.
    chasing_deadlines: bool = False

    @property
    def break_limits(self) -> bool:
        """Whether a schedule may then have a breach. Freezing only narrows the choice."""
        holds_closed_unit = any(pin.release is not None for pin in self.pins.values())
        return holds_closed_unit or any((self.deadlines, self.waits, self.stored, self.unpinned, self.free_sequence))
