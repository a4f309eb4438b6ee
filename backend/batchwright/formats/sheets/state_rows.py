"""What a reschedule adds to a problem. No one edits it by hand, so a workbook carries it as JSON, an entry to a row."""

import json
from collections.abc import Iterator

from batchwright.formats.json_documents import read_json
from batchwright.formats.sheets import tables
from batchwright.formats.sheets.rows import Json, Reader
from batchwright.model.faults import BadInput, unknown

_LISTS = ("begun", "frozen", "overdue")
_SINGLES = ("mode", "breaches")
_NUMBERS = "batch_numbers"


def state_rows(document: Json) -> Iterator[Json]:
    """An order's `batch_numbers` go with its id, or else its position from 1."""
    earlier = document.get("reschedule", {})
    entries = [(key, {key: earlier[key]}) for key in _SINGLES if key in earlier]
    entries += [(key, entry) for key in _LISTS for entry in earlier.get(key, ())]
    for position, order in enumerate(document.get("orders", ()), 1):
        if _NUMBERS in order:
            entries.append((_NUMBERS, {"order": order.get("id", position), _NUMBERS: order[_NUMBERS]}))
    return ({"part": key, "entry": json.dumps(entry, ensure_ascii=False)} for key, entry in entries)


def add_state(reader: Reader, document: Json) -> None:
    """The reverse of `state_rows`."""
    orders = {order.get("id", position): order for position, order in enumerate(document.get("orders", ()), 1)}
    for row in reader.rows(tables.STATE):
        part = row.values.get("part", "")
        try:
            entry = read_json(row.values.get("entry", "").encode())
        except BadInput:
            entry = None
        if part not in (*_LISTS, *_SINGLES, _NUMBERS):
            reader.complain(row.cell("part"), unknown("part", part, [*_LISTS, *_SINGLES, _NUMBERS]))
        elif not isinstance(entry, dict):
            reader.complain(row.cell("entry"), "is not as Batchwright wrote it; export the workbook again")
        elif part != _NUMBERS:
            earlier = document.setdefault("reschedule", {"operations": []})
            if part in _LISTS:
                earlier.setdefault(part, []).append(entry)
                reader.came_from(entry, None, row.cell("entry"))
            else:
                earlier[part] = entry.get(part)
        elif isinstance(name := entry.get("order"), str | int) and name in orders:
            orders[name][_NUMBERS] = entry.get(_NUMBERS)
        else:
            reader.complain(row.cell("entry"), "its order is not on the Orders sheet; delete this row")
