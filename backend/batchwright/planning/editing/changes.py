"""What moved between two schedules."""

from dataclasses import dataclass

from batchwright.model.operations import Operation


@dataclass(frozen=True)
class Change:
    """An operation that has another unit or start. One that is new has no `before`, and one that is gone no `after`."""

    before: Operation | None
    after: Operation | None


def changes_between(earlier: list[Operation], later: list[Operation]) -> list[Change]:
    """In the later schedule's order, and then what is gone."""
    unmatched = {operation.key: operation for operation in earlier}
    changes = []
    for after in later:
        before = unmatched.pop(after.key, None)
        if before is None or (before.unit, before.start) != (after.unit, after.start):
            changes.append(Change(before, after))
    return changes + [Change(before, None) for before in unmatched.values()]
