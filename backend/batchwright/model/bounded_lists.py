"""Every list of a document has a limit, and its validation stops at its first wrong entry.

Pydantic would otherwise describe each of a million wrong entries. `validation.shape` finds the later errors on demand.
"""

from functools import partial
from typing import Any

from pydantic_core import PydanticKnownError, core_schema

from batchwright.model import limits

# The keys under which a schema of pydantic-core holds others.
_INNER = ("schema", "items_schema", "values_schema")


def bound_lists(schema: Any) -> None:
    """Change a core schema in place, so that no field that is added later can be forgotten."""
    for key in _INNER:
        if key in schema:
            bound_lists(schema[key])
    for field in schema.get("fields", {}).values():
        bound_lists(field)
    for choice in schema["choices"] if schema["type"] == "union" else ():
        bound_lists(choice[0] if isinstance(choice, tuple) else choice)
    if schema["type"] == "list" and not schema.get("fail_fast"):
        bounded = {"max_length": limits.LIST_ENTRIES, **schema, "fail_fast": True}
        schema.clear()
        schema.update(core_schema.no_info_before_validator_function(partial(_short, bounded["max_length"]), bounded))


def _short(most: int, value: object) -> object:
    """Pydantic notices the length only after it has validated that many entries."""
    if isinstance(value, list) and len(value) > most:
        raise PydanticKnownError("too_long", {"field_type": "List", "max_length": most, "actual_length": len(value)})
    return value
