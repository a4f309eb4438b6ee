"""Errors of shape: a missing or unknown key, a wrong type, a number out of range."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from batchwright.model import limits
from batchwright.model.faults import Fault, Path, quoted, unknown
from batchwright.model.fields import Document
from batchwright.model.ticks import shown
from batchwright.model.validation.resuming import all_errors, names_a_member

D = TypeVar("D", bound=Document)

_MESSAGES = {
    "missing": "is missing",
    "finite_number": "must be a finite number",
    "float_type": "must be a number, not {input}",
    "int_type": "must be a whole number, not {input}",
    "string_type": "must be text, not {input}",
    "string_unicode": "must be valid Unicode text",
    "bool_type": "must be true or false, not {input}",
    "list_type": "must be a list, not {input}",
    "dict_type": "must be an object, not {input}",
    "model_type": "must be an object, not {input}",
    "literal_error": "must be {expected}, not {input}",
    "greater_than": "must be above {gt}, not {input}",
    "greater_than_equal": "must be {ge} or more, not {input}",
    "less_than_equal": "must be at most {le}, not {input}",
    "string_too_long": "is longer than the limit of {max_length} characters",
    "too_long": "has more than the limit of {max_length} entries",
    "too_short": "must not be empty",
    "value_error": "{error}",
}
_EMPTY = {"tasks": "the recipe is empty; it needs at least one task", "units": "needs at least one unit to run on"}
_SINGULAR = {"processes": "process", "orders": "order", "shipments": "shipment"}


def shaped(model: type[D], data: Any) -> tuple[D | None, Iterator[Fault]]:
    try:
        return model.model_validate(data), iter(())
    except ValidationError as error:
        return None, shape_faults(model, error, data)


def shape_faults(model: type[BaseModel], error: ValidationError, data: Any) -> Iterator[Fault]:
    for detail in islice(all_errors(model, data, error), limits.REPORTED_FAULTS + 1):
        path = tuple(step for step in detail["loc"] if step != "[key]" and not names_a_member(step))
        yield _fault(model, path, detail)


def _fault(model: type[BaseModel], path: Path, detail: Mapping[str, Any]) -> Fault:
    if detail["type"] == "extra_forbidden":
        return Fault(path, unknown("key", str(path[-1]), _keys_at(model, path[:-1])))
    if detail["type"] == "too_short" and path[-1] in _EMPTY:
        return Fault(path, _EMPTY[str(path[-1])])
    template = _MESSAGES.get(detail["type"])
    if template is None:
        return Fault(path, detail["msg"])
    context = {
        key: shown(value) if isinstance(value, int | float) else value for key, value in detail.get("ctx", {}).items()
    }
    message = template.format(input=_described(detail["input"]), **context)
    return Fault(path, message if path else f"the document {message}")


def _described(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, int | float):
        return f"{value:g}" if abs(value) < 1e300 else "so large a number"
    return "a list" if isinstance(value, list) else "an object" if isinstance(value, dict) else quoted(value)


def _keys_at(model: type[BaseModel], path: Path) -> list[str]:
    fields = {field.alias or name: field.annotation for name, field in model.model_fields.items()}
    steps = [step for step in path if isinstance(step, str)]
    if not steps:
        return list(fields)
    return [key for inner in _models_in(fields.get(steps[0])) for key in _keys_at(inner, tuple(steps[1:]))]


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def located(fault: Fault, data: Any) -> Fault:
    """Add the names along a fault's path, because people know a task by its name and not by its position."""
    names, holder = [], ""
    for step in fault.path:
        try:
            data = data[step]
        except (LookupError, TypeError):
            break
        if isinstance(step, str):
            holder = step
        elif isinstance(data, dict) and isinstance(name := data.get("name", data.get("id")), str):
            names.append(f"{_SINGULAR.get(holder, holder.removesuffix('s'))} {quoted(name)}")
    path = tuple(step if isinstance(step, int) or step.isprintable() else quoted(step)[1:-1] for step in fault.path)
    return replace(fault, path=path, where=fault.where or ", ".join(names))
