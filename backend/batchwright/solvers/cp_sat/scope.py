"""How much of a problem a model covers."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from batchwright.model.instance import Instance, Timetable


@dataclass(frozen=True)
class Queue:
    """Operations that keep a vessel and their order. Others come after `held[:first]` and before `held[last:]`."""

    held: list[int] = field(default_factory=list)
    first: int = 0
    last: int = 0
    # In a neighbourhood: the products that the vessel has made up to `first`, and makes from `last` on.
    made_before: Collection[int] = frozenset()
    made_after: Collection[int] = frozenset()


@dataclass(frozen=True)
class Neighbourhood:
    """The part of a schedule that may change. Every operation outside `moving` keeps its times in `base`."""

    base: Timetable
    # No moving operation starts before this.
    opening: int
    moving: frozenset[int]
    # The moving operations that may also change their vessels and their places in them.
    free: frozenset[int]
    # Operations after the moving ones, which may all start sooner by one amount.
    later: frozenset[int]
    # By batch, in a common order of the base, where overtaking is ruled out.
    places: dict[int, int]


@dataclass(frozen=True)
class Scope:
    batches: Sequence[int]
    # Everything happens by this time.
    horizon: int
    # Downtime that begins at this time or later is left out.
    calendar_end: int
    # By vessel: units first, then tanks.
    queues: dict[int, Queue]
    neighbourhood: Neighbourhood | None = None

    @classmethod
    def whole(cls, instance: Instance, horizon: int, calendar_end: int | None = None) -> "Scope":
        kept: dict[int, list[int]] = {}
        for operation in sorted(instance.kept, key=lambda operation: instance.kept[operation].start):
            kept.setdefault(instance.kept[operation].unit, []).append(operation)
        queues = {
            unit: Queue(held, sum(operation in instance.begun for operation in held), len(held))
            for unit, held in kept.items()
        }
        return cls(range(instance.batch_count), horizon, horizon if calendar_end is None else calendar_end, queues)

    def is_free(self, operation: int) -> bool:
        return self.neighbourhood is None or operation in self.neighbourhood.free

    def is_later(self, operation: int) -> bool:
        return self.neighbourhood is not None and operation in self.neighbourhood.later
