"""From JSON to plain data, within the limits on size and nesting."""

import json
from collections import Counter
from typing import Any

from batchwright.formats.text import decode, refuse_oversized, without_fence
from batchwright.model import limits
from batchwright.model.faults import BadInput, Fault, quoted

_HOLDERS = (dict, list)


def read_json(content: bytes) -> Any:
    refuse_oversized(len(content))
    if content.count(b"{") + content.count(b"[") > limits.OBJECTS_AND_LISTS:
        most = f"{limits.OBJECTS_AND_LISTS:,}"
        raise BadInput([Fault((), f"the document has more than the limit of {most} objects and lists")])
    text = without_fence(decode(content))
    if not text.strip():
        raise BadInput([Fault((), "the document is empty")])
    too_deep = BadInput([Fault((), f"the document is nested deeper than the limit of {limits.NESTING} levels")])
    try:
        data = json.loads(text, object_pairs_hook=_object, parse_int=_integer)
    except json.JSONDecodeError as error:
        raise BadInput(
            [Fault((), f"broken JSON: {_cause(error)}", f"line {error.lineno}, column {error.colno}")]
        ) from None
    except RecursionError:
        raise too_deep from None
    if _is_too_deep(data):
        raise too_deep
    return data


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(pairs) > limits.KEYS_IN_AN_OBJECT:
        message = f"an object has more than the limit of {limits.KEYS_IN_AN_OBJECT:,} keys"
        raise BadInput([Fault((), message, f"beginning with {quoted(pairs[0][0])}")])
    merged = dict(pairs)
    if len(merged) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        name = merged.get("name")
        raise BadInput(
            [Fault((), f"the key {quoted(key)} is given twice", f"in {quoted(name)}" if name else "in one object")]
        )
    return merged


def _integer(digits: str) -> float:
    # Python refuses to read very long integers; as a float, the value reaches the check that names its place.
    return int(digits) if len(digits) < 20 else float(digits)


def _cause(error: json.JSONDecodeError) -> str:
    following = error.doc[error.pos : error.pos + 1]
    if not following:
        return "the document ends too early"
    if following in "]}" and error.doc[: error.pos].rstrip().endswith(","):
        return f"a comma may not come before {following}"
    if following in "/#":
        return "JSON has no comments"
    return error.msg[0].lower() + error.msg[1:].removesuffix(" at")


def _is_too_deep(data: Any) -> bool:
    level = [data]
    for _ in range(limits.NESTING):
        children = (
            holder.values() if isinstance(holder, dict) else holder
            for holder in level
            if isinstance(holder, dict | list)
        )
        level = [child for group in children for child in group if type(child) in _HOLDERS]
    return bool(level)
