"""The program's entry."""

import contextlib
import io
import pickle
import sys
import zipfile
from collections.abc import Iterator

from .sheet import Sheet

_MEMORY = 2**30


def main(most_cells: int, most_rows: int) -> None:
    """A sheet with more than `most_rows` may be cut. More than `most_cells` in all raise `MemoryError`."""
    _limit_memory()
    sheets = []
    for sheet in _sheets(sys.stdin.buffer.read(), most_cells, most_rows):
        most_cells -= sum(map(len, sheet.rows.values()))
        if most_cells < 0:
            raise MemoryError
        sheets.append(vars(sheet))
    pickle.dump(sheets, sys.stdout.buffer)


def _sheets(content: bytes, most_cells: int, most_rows: int) -> Iterator[Sheet]:
    members = zipfile.ZipFile(io.BytesIO(content)).namelist() if content.startswith(b"PK") else []
    if "xl/workbook.xml" in members:
        from .xlsx import xlsx_sheets

        return xlsx_sheets(content, most_cells, most_rows)
    if "content.xml" in members:
        from .ods import ods_sheets

        return ods_sheets(content, most_cells, most_rows)
    from .binary import binary_sheets

    return binary_sheets(content, most_cells)


def _limit_memory() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
