"""Arrays of records, which is how kernels take their data."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

Row = Mapping[str, Any]


def record(
    *, ticks: str = "", reals: str = "", indices: str = "", offsets: str = "", flags: str = ""
) -> np.dtype[np.void]:
    """Fields by kind, as names apart by spaces. An offset is an index that is never negative, which is quicker."""
    kinds = ((ticks, "i8"), (reals, "f8"), (indices, "i4"), (offsets, "u2"), (flags, "?"))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


def table(dtype: np.dtype[np.void], rows: Iterable[Row]) -> Any:
    """A field that a row leaves out is 0."""
    return np.array([tuple(row.get(name, 0) for name in dtype.names or ()) for row in rows], dtype)


def assign(records: Any, **fields: Any) -> None:
    """Set these fields of every record."""
    for name, value in fields.items():
        records[name] = value
