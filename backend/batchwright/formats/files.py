"""Problems and results from files."""

import os
from pathlib import Path
from typing import Any

from batchwright.formats.benchmark_files import read_benchmark
from batchwright.formats.json_documents import read_json
from batchwright.formats.text import decode
from batchwright.model import limits
from batchwright.model.faults import BadInput, Fault
from batchwright.model.recipes import Storage
from batchwright.model.result import Result
from batchwright.model.validation import Problem, parse_problem, parse_result


def load(source: str | os.PathLike[str] | dict[str, Any], *, storage: Storage | None = None) -> Problem:
    """Return the problem in a file or a dictionary, or raise `BadInput` with all its errors.

    `storage` replaces the top-level policy; tasks that name their own keep it.
    """
    data = source if isinstance(source, dict) else read_problem(_content(Path(source)), Path(source).name, storage)
    if storage is not None and isinstance(data, dict):
        data = {**data, "storage": storage}
    return parse_problem(data)


def read_problem(content: bytes, file_name: str, storage: Storage | None = None) -> Any:
    """The plain data in a problem file: JSON, or else one of the benchmark layouts."""
    file, text = Path(file_name), decode(content).lstrip()
    if file.suffix.lower() == ".json" or not text or text[0] in "{[":
        return read_json(content)
    name = "".join(filter(str.isprintable, file.stem))[: limits.NAME_LENGTH]
    return read_benchmark(decode(content), name, flexible=file.suffix.lower() == ".fjs", storage=storage)


def load_result(path: Path) -> Result:
    return parse_result(read_json(_content(path)))


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(limits.DOCUMENT_BYTES + 1)
    except OSError as error:
        raise BadInput([Fault((), f"cannot read {path}: {(error.strerror or str(error)).lower()}")]) from None
