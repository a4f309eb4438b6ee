"""What an import changes in a plant and its plan."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from batchwright.model.faults import quoted
from batchwright.model.ticks import shown

Json = dict[str, Any]
# The plant's lists come first, because all its plans share them.
SECTIONS = ("products", "units", "tanks", "changeovers", "orders", "materials", "processes", "shipments")
_SETTINGS = ("name", "start", "time_zone", "storage", "objective", "campaigns", "overtaking", "swaps", "horizon")
_MOST_NAMED = 12
_WEEK = "mon tue wed thu fri sat sun"


@dataclass(frozen=True)
class Entry:
    """One order, product or the like, of the list with this `key`. One that is new has no `before`."""

    key: str
    name: str
    before: Json | None = None
    after: Json | None = None

    @property
    def detail(self) -> str:
        """What it is, or how it changes. Few of a long list's are ever shown."""
        if self.before is None or self.after is None:
            return _summary(self.key, self.before or self.after or {})
        return _difference(self.before, self.after)


@dataclass
class SectionChanges:
    """How one list of the problem changes. The key "settings" stands for its single values."""

    key: str
    added: list[Entry] = field(default_factory=list)
    changed: list[Entry] = field(default_factory=list)
    removed: list[Entry] = field(default_factory=list)
    unchanged: int = 0


def comparable(before: Json, after: Json) -> Json:
    """What of the target a document stands in place of. A mix knows only the names of a recipe plant's units."""
    if after.get("kind") == "mix" and before.get("kind") != "mix":
        return {"units": [{"name": unit["name"]} for unit in before.get("units", ())]}
    return before


def changes_between(before: Json, after: Json) -> list[SectionChanges]:
    """For each list that either document has."""
    sections = [_section(key, before.get(key, []), after.get(key, [])) for key in SECTIONS]
    sections = [each for each in sections if each.added or each.changed or each.removed or each.unchanged]
    settings = [
        Entry("settings", key.replace("_", " "), {"": before[key]}, {"": after.get(key)})
        for key in _SETTINGS
        if key in before and before[key] != after.get(key)
    ]
    return [*sections, SectionChanges("settings", changed=settings)] if settings else sections


def replacement_notes(changes: list[SectionChanges]) -> Iterator[str]:
    """What the plant loses, which matters to its other plans too."""
    nouns = {"products": "products or their recipes", "units": "units", "tanks": "tanks", "changeovers": "changeovers"}
    for section in (section for section in changes if section.key in nouns):
        for verb, entries in (("changes", section.changed), ("removes", section.removed)):
            if entries:
                names = ", ".join(quoted(entry.name) for entry in entries[:_MOST_NAMED])
                more = f" and {len(entries) - _MOST_NAMED:,} more" * (len(entries) > _MOST_NAMED)
                yield f"The file {verb} these {nouns[section.key]} of the plant: {names}{more}."


def _section(key: str, before: list[Json], after: list[Json]) -> SectionChanges:
    """Equal entries pair off first. The others pair by their name, in order."""
    if before == after:
        return SectionChanges(key, unchanged=len(after))
    old = list(map(_content, before))
    new = list(map(_content, after))
    same = Counter(old) & Counter(new)
    changes = SectionChanges(key, unchanged=same.total())
    earlier: dict[str, deque[Json]] = defaultdict(deque)
    for entry in _without(before, old, same):
        earlier[_name(key, entry)].append(entry)
    for entry in _without(after, new, same):
        name = _name(key, entry)
        if earlier[name]:
            changes.changed.append(Entry(key, name, earlier[name].popleft(), entry))
        else:
            changes.added.append(Entry(key, name, after=entry))
    changes.removed = [Entry(key, name, before=entry) for name, entries in earlier.items() for entry in entries]
    return changes


def _content(entry: Json) -> str:
    return repr(sorted(entry.items()))


def _without(entries: list[Json], contents: list[str], same: Counter[str]) -> Iterator[Json]:
    left = Counter(same)
    for entry, content in zip(entries, contents, strict=True):
        left[content] -= 1
        if left[content] < 0:
            yield entry


def _name(key: str, entry: Json) -> str:
    if key == "changeovers":
        where = f" on {', '.join(entry['units'])}" if entry.get("units") else ""
        return f"{entry.get('from', 'anything')} to {entry.get('to', 'anything')}{where}"
    return str(entry.get("name") or entry.get("id") or entry.get("product") or entry.get("material"))


def _summary(key: str, entry: Json) -> str:
    named = {"name", "id", "from", "to", "units" if key == "changeovers" else "", "" if "id" in entry else "product"}
    facts = {fact: value for fact, value in entry.items() if fact not in named and (fact, value) != ("weight", 1)}
    return ", ".join(f"{_word(fact)} {_fact(fact, value)}".strip() for fact, value in facts.items())


def _difference(old: Json, new: Json) -> str:
    differences = []
    for fact in (fact for fact in {**old, **new} if old.get(fact) != new.get(fact)):
        was = _fact(fact, old.get(fact))
        now = _fact(fact, new.get(fact))
        label = "recipe" if fact == "tasks" else _word(fact)
        differences.append(f"{label} {was} → {now}".strip() if was != now else f"{label} in other details")
    return "; ".join(differences)


def _word(fact: str) -> str:
    return "" if fact in ("product", "tasks", "attributes") else fact.replace("_", " ")


def _fact(fact: str, value: Any) -> str:
    """Work that is due at midnight is due on the day before."""
    if fact == "due" and value == 0:
        return "at the start"
    if fact == "attributes" and value:
        return ", ".join(f"{name} {text}" for name, text in value.items())
    if fact in ("due", "deadline") and isinstance(value, str) and value[10:] == "T00:00":
        return f"{date.fromisoformat(value[:10]) - timedelta(days=1)} 24:00"
    return _value(value)


def _days(days: list[str]) -> str:
    names = [day.title() for day in days]
    is_run = len(days) > 2 and " ".join(days) in _WEEK
    return f"{names[0]}-{names[-1]}" if is_run else ", ".join(names)


def _value(value: Any) -> str:
    match value:
        case None:
            return "none"
        case bool():
            return "yes" if value else "no"
        case int() | float():
            return shown(value)
        case str():
            return value.replace("T", " ") if value[:4].isdigit() and value[10:11] == "T" else value
        case {"name": name, "units": dict(units), **rest}:
            facts = [f"{unit} {shown(time)}" for unit, time in units.items()]
            facts += [f"{_word(str(fact))} {_value(each)}" for fact, each in rest.items() if each]
            return f"{name} ({', '.join(facts)})"
        case {"days": list(days), "start": start, "end": end}:
            return f"{_days(days)} {start}-{end}"
        case {"start": start, "end": end}:
            return f"{_value(start)} to {_value(end)}"
        case dict():
            return " ".join(map(_value, value.values()))
    return ", ".join(map(_value, value[:_MOST_NAMED])) + ", …" * (len(value) > _MOST_NAMED)
