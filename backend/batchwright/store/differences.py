"""How two versions of a document differ, in words."""

import re
from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any, NamedTuple

from batchwright.model.faults import quoted
from batchwright.model.ticks import shown

LONGEST_VALUE = 2000
_UNREADABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


class Difference(NamedTuple):
    """`old` or `new` is None where there was or is no value."""

    place: tuple[str, ...]
    old: Any
    new: Any


def differences(old: Any, new: Any, place: tuple[str, ...] = ()) -> Iterator[Difference]:
    """The smallest values that differ. An entry of a list is known by its id or its name, if it has one."""
    if old == new:
        return
    if isinstance(old, dict) and isinstance(new, dict):
        if place[-1:] == ("units",) and list(old.values()) == list(new.values()):
            yield Difference(place, list(old), list(new))
            return
        for key in {**old, **new}:
            yield from differences(old.get(key), new.get(key), (*place, key))
    elif place and _holds_objects(old) and _holds_objects(new):
        yield from _between_lists(old or [], new or [], place)
    else:
        yield Difference(place, old, new)


def in_words(value: Any) -> str | None:
    """A value as a reader would write it, cut off at `LONGEST_VALUE` characters."""
    if value is None:
        return None
    text = ""
    for piece in _pieces(value):
        text += piece
        if len(text) > LONGEST_VALUE:
            text = f"{text[:LONGEST_VALUE]}…"
            break
    # PostgreSQL cannot store every control character, and a reader can see none.
    return _UNREADABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def _holds_objects(value: Any) -> bool:
    return value is None or (isinstance(value, list) and all(isinstance(entry, dict) for entry in value))


def _between_lists(old: list[Any], new: list[Any], place: tuple[str, ...]) -> Iterator[Difference]:
    noun = place[-1].removesuffix("es" if place[-1].endswith("sses") else "s")
    before = _by_identity(old)
    after = _by_identity(new)
    gone = [key for key in before if key not in after]
    came = [key for key in after if key not in before]
    # An entry with no name that gives way to another at its position was edited.
    unnamed_at = {after[key].position: key for key in came if after[key].name is None}
    for key in gone:
        if before[key].name is None and before[key].position in unnamed_at:
            after[key] = after.pop(unnamed_at[before[key].position])
    for key in {**before, **after}:
        entry = after.get(key) or before[key]
        label = f"{noun} {entry.position + 1 if entry.name is None else quoted(entry.name)}"
        versions = [side[key].document if key in side else None for side in (before, after)]
        yield from differences(versions[0], versions[1], (*place[:-1], label))
    kept = [key for key in before if key in after]
    reordered = sorted(kept, key=lambda key: after[key].position)
    if kept != reordered:
        sequences = [[before[key].name or before[key].position + 1 for key in keys] for keys in (kept, reordered)]
        yield Difference((*place[:-1], f"sequence of {place[-1]}"), *sequences)


class _Entry(NamedTuple):
    position: int
    name: str | None
    document: dict[str, Any]


def _by_identity(documents: list[dict[str, Any]]) -> dict[tuple[str, int], _Entry]:
    seen: Counter[str] = Counter()
    entries = {}
    for position, document in enumerate(documents):
        name = document.get("id", document.get("name"))
        identity = repr(document if name is None else name)
        seen[identity] += 1
        entries[identity, seen[identity]] = _Entry(position, name, document)
    return entries


def _pieces(value: Any, *, is_inner: bool = False) -> Iterator[str]:
    match value:
        case bool():
            yield "yes" if value else "no"
        case int() | float():
            yield shown(value)
        case datetime():
            yield f"{value.astimezone(UTC):%Y-%m-%d %H:%M} UTC"
        case dict() | list() if not value:
            yield "none"
        case dict() | list():
            yield "(" * is_inner
            labelled = value.items() if isinstance(value, dict) else ((None, entry) for entry in value)
            for position, (key, inner) in enumerate(labelled):
                yield ", " * bool(position) + ("" if key is None else f"{key} ")
                yield from _pieces(inner, is_inner=True)
            yield ")" * is_inner
        case _:
            yield str(value)
