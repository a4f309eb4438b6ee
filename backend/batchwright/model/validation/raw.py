"""Reading data whose shape may be wrong, so that its other errors can be reported at the same time."""

from collections.abc import Collection, Iterable, Iterator
from typing import Any

from batchwright.model.faults import Fault, Path, quoted, unknown

Entry = tuple[Path, dict[str, Any]]
Mention = tuple[Path, str]


def entries(holder: Any, key: str, path: Path = ()) -> list[Entry]:
    """The objects in the list under a key, each with its path."""
    listed = holder.get(key) if isinstance(holder, dict) else None
    if not isinstance(listed, list):
        return []
    return [((*path, key, index), item) for index, item in enumerate(listed) if isinstance(item, dict)]


def mentions(entry: Entry, key: str) -> list[Mention]:
    """The names under a key, whether it holds one name, a list of them, or an object keyed by them."""
    path, value = (*entry[0], key), entry[1].get(key)
    if isinstance(value, str):
        return [(path, value)]
    if isinstance(value, list):
        return [((*path, index), name) for index, name in enumerate(value) if isinstance(name, str)]
    return [((*path, name), name) for name in value if isinstance(name, str)] if isinstance(value, dict) else []


def names(listed: Iterable[Entry], key: str = "name") -> list[Mention]:
    return [((*path, key), item[key]) for path, item in listed if isinstance(item.get(key), str)]


def name_set(listed: Iterable[Entry]) -> set[str]:
    return {name for _, name in names(listed)}


def repeats(mentioned: Iterable[Mention], what: str) -> Iterator[Fault]:
    seen = set()
    for path, name in mentioned:
        if name in seen:
            yield Fault(path, f"duplicate {what} {quoted(name)}")
        seen.add(name)


def strangers(mentioned: Iterable[Mention], known: Collection[str], what: str) -> Iterator[Fault]:
    return (Fault(path, unknown(what, name, known)) for path, name in mentioned if name not in known)


def changeover_faults(data: Any, vessels: set[str], made: set[str], what: str) -> Iterator[Fault]:
    for rule in entries(data, "changeovers"):
        yield from strangers(mentions(rule, "units"), vessels, "unit")
        yield from strangers(mentions(rule, "from") + mentions(rule, "to"), made, what)
