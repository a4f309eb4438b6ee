"""Where a document gives names and where it uses them. Fields are marked, and all else is derived from the marks."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel

from batchwright.model.fields import Name

# A name of the first kind is unique only within one entry of the second.
SCOPES = {"tasks": "products"}


@dataclass(frozen=True)
class Defines:
    """Marks the field that gives an entry its name. A kind is called as the list that holds its entries is."""

    kind: str

    @property
    def kinds(self) -> tuple[str, ...]:
        """As those of `Refers`."""
        return (self.kind,)


class Refers:
    """Marks a name, a list of names or the keys of an object as those of entries of one of these kinds."""

    def __init__(self, *kinds: str) -> None:
        self.kinds = kinds


UnitName = Annotated[Name, Refers("units")]
TankName = Annotated[Name, Refers("tanks")]
ProductName = Annotated[Name, Refers("products")]
TaskName = Annotated[Name, Refers("tasks")]
MaterialName = Annotated[Name, Refers("materials")]
# Written as a name is, but it names nothing in the document.
Label = Annotated[Name, Refers()]


class Each(Enum):
    """A step of a path that stands for many."""

    ITEM = "item of a list"
    KEY = "key of an object"
    VALUE = "value of an object"


Steps = tuple[str | Each, ...]


@dataclass(frozen=True)
class Leaf:
    """A place of single values in a model. `default` is None if the field has none."""

    path: Steps
    type: Any
    metadata: tuple[Any, ...]
    default: Any

    @property
    def mark(self) -> Defines | Refers | None:
        """What it has to do with names."""
        return next((each for each in self.metadata if isinstance(each, Defines | Refers)), None)


@cache
def leaves(model: type[BaseModel]) -> tuple[Leaf, ...]:
    """Every place of single values in a model's documents."""
    return tuple(_leaves(model, (), (), None))


def defined_kinds(model: type[BaseModel]) -> list[str]:
    """The kinds of entries that have names in a model's documents."""
    return [leaf.mark.kind for leaf in leaves(model) if isinstance(leaf.mark, Defines)]


def with_names_replaced(model: type[BaseModel], data: Any, kind: str, replace: Callable[[str, str | None], str]) -> Any:
    """A document, or some of its keys, with each name of one kind replaced. `data` is left as it is.

    `replace` is given the name, and that of the entry within which it holds if its kind has a scope.
    """
    for leaf in leaves(model) if kind in defined_kinds(model) else ():
        if leaf.mark and kind in leaf.mark.kinds:
            data = _replaced(data, leaf.path, _scope_keys(model, leaf, kind), None, replace)
    return data


def names_in(model: type[BaseModel], data: Any, kind: str) -> set[str]:
    """The names of one kind that a document, or some of its keys, gives or uses."""
    found = set()

    def note(name: str, _scope: str | None) -> str:
        found.add(name)
        return name

    with_names_replaced(model, data, kind, note)
    return found


def _leaves(annotation: Any, path: Steps, metadata: tuple[Any, ...], default: Any) -> Iterator[Leaf]:
    origin = get_origin(annotation)
    arguments = get_args(annotation)
    if origin is Annotated:
        yield from _leaves(arguments[0], path, (*metadata, *arguments[1:]), default)
    elif origin in (Union, UnionType):
        for member in (member for member in arguments if member is not NoneType):
            yield from _leaves(member, path, metadata, default)
    elif origin is list:
        yield from _leaves(arguments[0], (*path, Each.ITEM), metadata, None)
    elif origin is dict:
        yield from _leaves(arguments[0], (*path, Each.KEY), metadata, None)
        yield from _leaves(arguments[1], (*path, Each.VALUE), (), None)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for key, field in annotation.model_fields.items():
            own_default = None if field.is_required() else field.default
            yield from _leaves(field.annotation, (*path, field.alias or key), tuple(field.metadata), own_default)
    else:
        yield Leaf(path, annotation, metadata, default)


def _scope_keys(model: type[BaseModel], leaf: Leaf, kind: str) -> dict[int, str]:
    """The keys that name the scope in the objects on a leaf's path, by the number of steps that remain from there."""
    return {
        len(leaf.path) - len(other.path) + 1: key
        for other in leaves(model)
        if other.mark and other.mark.kinds == (SCOPES.get(kind),)
        if isinstance(key := other.path[-1], str) and leaf.path[: len(other.path) - 1] == other.path[:-1]
    }


def _replaced(
    value: Any, steps: Steps, scope_keys: dict[int, str], scope: str | None, replace: Callable[[str, str | None], str]
) -> Any:
    if value is None:
        return None
    if not steps:
        return replace(value, scope)
    if len(steps) in scope_keys:
        scope = value.get(scope_keys[len(steps)])

    def below(inner: Any) -> Any:
        return _replaced(inner, steps[1:], scope_keys, scope, replace)

    match steps[0]:
        case Each.ITEM:
            return [below(item) for item in value]
        case Each.KEY:
            return {below(key): inner for key, inner in value.items()}
        case Each.VALUE:
            return {key: below(inner) for key, inner in value.items()}
    return {**value, steps[0]: below(value[steps[0]])} if steps[0] in value else value
