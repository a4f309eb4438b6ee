"""From a workbook's bytes to its sheets: .xlsx, .xlsm, .xlsb, .xls or .ods."""

import io
import pickle
import re
import subprocess
import sys
import zipfile
from pathlib import Path

from batchwright.formats.sheets.grid import MOST_CELLS, MOST_ROWS, Grid, filled, refusal
from batchwright.formats.sheets.tables import table_named
from batchwright.model.faults import BadInput, quoted

MOST_UNPACKED_BYTES = 256 * 2**20
_SECONDS = 60
_PROGRAM = "import sys; sys.path.append(sys.argv[1]); from unpacking.program import main; main(*map(int, sys.argv[2:]))"
_DAMAGED = "this workbook is damaged, or it is not a workbook; open it in a spreadsheet program and save it as .xlsx"


def read_workbook(content: bytes, most_rows: int = MOST_ROWS) -> list[Grid]:
    """The sheets. A hidden one counts only if it has the name of a table. One beyond `most_rows` may be cut."""
    if content.startswith(b"PK"):
        _refuse_inflated(content)
    command = [sys.executable, "-P", "-c", _PROGRAM, str(Path(__file__).parent), str(MOST_CELLS), str(most_rows)]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise refusal(f"this workbook could not be read in {_SECONDS} s; keep only the sheets that it needs") from None
    if done.returncode:
        raise _why(done.stderr.decode(errors="replace"))
    return [
        Grid(**sheet | {"rows": filled(sorted(sheet["rows"].items()))})
        for sheet in pickle.loads(done.stdout)
        if sheet.pop("is_visible") or table_named(sheet["name"])
    ]


def _refuse_inflated(content: bytes) -> None:
    try:
        size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise refusal(_DAMAGED) from None
    if size > MOST_UNPACKED_BYTES:
        raise refusal(f"this workbook unpacks to more than the limit of {MOST_UNPACKED_BYTES // 2**20} MB")


def _why(output: str) -> Exception:
    if "ModuleNotFoundError" in output:
        return RuntimeError(output)
    if "PasswordError" in output:
        return refusal("this workbook has a password; save a copy without one")
    begun = re.findall(r"^sheet (.*?)\r?$", output, re.MULTILINE)
    where = f"sheet {quoted(begun[-1])}" if begun else ""
    return (
        _too_wide(where) if re.search("MemoryError|memory allocation|Cell limit", output) else refusal(_DAMAGED, where)
    )


def _too_wide(where: str) -> BadInput:
    advice = "delete stray cells far below or beside the table"
    return refusal(f"the workbook spans more than the limit of {MOST_CELLS:,} cells; {advice}", where)
