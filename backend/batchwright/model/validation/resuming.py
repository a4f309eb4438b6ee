"""Pydantic's errors, one after another. A list stops at its first wrong entry, and is taken up again from there."""

from collections.abc import Iterator
from itertools import groupby, islice
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from batchwright.model import limits
from batchwright.model.faults import Path

_ENTRIES_AT_ONCE = 500


def names_a_member(step: str | int) -> bool:
    """Whether a step of an error's location names one of the lists in a union, and so is no part of the data."""
    return isinstance(step, str) and step.startswith("function-before[") and "list[" in step


def all_errors(model: type[BaseModel], data: Any, first: ValidationError) -> Iterator[ErrorDetails]:
    """Every error in the data, in order. Only as much is validated as the caller goes on to read."""
    return _Search(model, data).following(first.errors(include_url=False), 0)


class _Search:
    def __init__(self, model: type[BaseModel], data: Any) -> None:
        self._model = model
        self._data = data

    def following(self, errors: list[ErrorDetails], settled: int) -> Iterator[ErrorDetails]:
        """These errors, and those that they hide in any list below the first `settled` steps of their locations."""
        for (holder, is_union), group in groupby(errors, lambda error: _next_list(error["loc"], settled)):
            if holder is None:
                yield from group
            elif is_union:
                yield from self._of_likeliest_member(list(group), len(holder))
            else:
                yield from self._through_list(holder, list(group))

    def _of_likeliest_member(self, errors: list[ErrorDetails], at: int) -> list[ErrorDetails]:
        """A union reports against each member. The one meant has the fewest errors, or gets furthest with as many."""
        members = [
            list(islice(self.following(list(group), at + 1), limits.REPORTED_FAULTS + 1))
            for _, group in groupby(errors, lambda error: error["loc"][at])
        ]
        return min(members, key=lambda found: (len(found), -_position(found[-1]["loc"], at + 1)))

    def _through_list(self, holder: Path, errors: list[ErrorDetails]) -> Iterator[ErrorDetails]:
        while errors:
            yield from self.following(errors, len(holder) + 1)
            errors = self._next_wrong_entry(holder, _position(errors[0]["loc"], len(holder)) + 1)

    def _next_wrong_entry(self, holder: Path, first: int) -> list[ErrorDetails]:
        path = tuple(step for step in holder if not names_a_member(step))
        entries = _at(self._data, path)
        depth = len(holder)
        holder_in_excerpt = tuple(0 if isinstance(step, int) else step for step in holder)
        for start in range(first, len(entries), _ENTRIES_AT_ONCE):
            try:
                self._model.model_validate(_excerpt(self._data, path, entries[start : start + _ENTRIES_AT_ONCE]))
            except ValidationError as refusal:
                found = [
                    error
                    for error in refusal.errors(include_url=False)
                    if error["loc"][:depth] == holder_in_excerpt and len(error["loc"]) > depth
                ]
                for error in found:
                    location = error["loc"]
                    error["loc"] = (*holder, start + _position(location, depth), *location[depth + 1 :])
                if found:
                    return found
        return []


def _next_list(location: Path, settled: int) -> tuple[Path | None, bool]:
    """The location of the next list on the way to an error, and whether it is a union of lists."""
    for depth in range(settled, len(location)):
        if isinstance(location[depth], int) or names_a_member(location[depth]):
            return location[:depth], names_a_member(location[depth])
    return None, False


def _position(location: Path, depth: int) -> int:
    step = location[depth] if depth < len(location) else 0
    return step if isinstance(step, int) else 0


def _at(data: Any, path: Path) -> list[Any]:
    try:
        for step in path:
            data = data[step]
    except (LookupError, TypeError):
        return []
    return list(data) if isinstance(data, tuple) else data if isinstance(data, list) else []


def _excerpt(data: Any, path: Path, entries: list[Any]) -> Any:
    """The data with these entries at the path, and without any other list or object."""
    if not path:
        return entries
    inner = _excerpt(data[path[0]], path[1:], entries)
    if isinstance(data, list | tuple):
        return [inner]
    return {key: value for key, value in data.items() if not isinstance(value, list | dict)} | {path[0]: inner}
