"""Problems and results from files."""

import os
import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from batchwright.formats.benchmark_files import read_benchmark
from batchwright.formats.changes import SectionChanges, changes_between, comparable, replacement_notes
from batchwright.formats.joining import Target, join
from batchwright.formats.json_documents import read_json
from batchwright.formats.order_notes import order_notes
from batchwright.formats.starting import start_notes
from batchwright.formats.text import decode, is_workbook, refuse_oversized, without_fence
from batchwright.model import limits
from batchwright.model.faults import BadInput, Fault, quoted
from batchwright.model.recipes import RecipeProblem, Storage
from batchwright.model.result import Result
from batchwright.model.validation import Problem, parse_problem, parse_result
from batchwright.model.validation.shape import shaped

if TYPE_CHECKING:
    from batchwright.formats.sheets.reading import SheetFile

Source = str | os.PathLike[str] | dict[str, Any]
_SHEET_SUFFIXES = (
    ".csv",
    ".tsv",
    ".tab",
    ".xlsx",
    ".xlsm",
    ".xlsb",
    ".xls",
    ".ods",
    ".md",
    ".htm",
    ".html",
    ".mht",
    ".mhtml",
)


@dataclass
class Reading:
    """A file's problem, or else its `faults`. `notes` say what was left out or concluded.

    `changes` are those to the target. `sheets` tells how a spreadsheet was understood.
    """

    problem: Problem | None = None
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    changes: list[SectionChanges] = field(default_factory=list)
    sheets: "SheetFile | None" = None
    # Those of the notes that are on work which the plant has begun.
    progress_notes: list[str] = field(default_factory=list)

    def accepted(self) -> Problem:
        if self.problem is None:
            raise BadInput(self.faults)
        return self.problem


def load(
    source: Source,
    *,
    storage: Storage | None = None,
    plant: Source | None = None,
    answers: Mapping[str, str] | None = None,
    mapping: Source | None = None,
) -> Problem:
    """Return the problem in a file or a dictionary, or raise `BadInput` with all its errors.

    `storage` replaces the top-level policy; tasks that name their own keep it. `plant` is a problem that supplies what
    the file lacks, as a list of orders needs. `answers` settle what a spreadsheet leaves open, such as
    `{"dates": "day-first"}`, and `mapping` holds those that were saved for an earlier file. What is left out of a
    spreadsheet, converted or assumed is reported as a warning.
    """
    stored = {} if plant is None else load(plant).document()
    target = Target(stored, storage=storage, mapping={} if mapping is None else load_mapping(mapping))
    if isinstance(source, dict):
        return _parsed(source, target)
    reading = read_path(Path(source), target, answers)
    for note in reading.notes:
        warnings.warn(note, stacklevel=2)
    return reading.accepted()


def parse_answers(texts: Iterable[str]) -> dict[str, str]:
    answers = {}
    for text in texts:
        topic, equals, answers[topic] = text.partition("=")
        if not equals:
            raise BadInput([Fault((), f"{quoted(text)} is not of the form TOPIC=ANSWER", "answer")])
    return answers


def read_path(path: Path, target: Target, answers: Mapping[str, str] | None = None) -> Reading:
    return read_file(_content(path), path.name, target, answers)


def read_file(content: bytes, file_name: str, target: Target, answers: Mapping[str, str] | None = None) -> Reading:
    """Read JSON, a workbook, a CSV file or one of the benchmark layouts."""
    file, reading = Path(file_name), Reading()
    suffix, name = file.suffix.lower(), "".join(filter(str.isprintable, file.stem))[: limits.NAME_LENGTH]
    try:
        refuse_oversized(len(content))
        opening = without_fence(content[:4096].decode("ascii", "ignore").replace("\0", "")).lstrip()
        is_json = suffix == ".json" or (suffix not in _SHEET_SUFFIXES and opening[:1] in "{[")
        if is_workbook(content) or suffix in _SHEET_SUFFIXES or (not is_json and _is_table(opening)):
            _read_sheets(reading, content, name, target, answers or {})
        elif is_json:
            _refuse_too_many_orders(content)
            reading.problem = _parsed(read_json(content), target)
        else:
            shop = read_benchmark(
                without_fence(decode(content)), name, flexible=suffix == ".fjs", storage=target.storage
            )
            reading.problem = _parsed(shop, target)
    except BadInput as refusal:
        reading.faults = refusal.faults
    if reading.sheets and isinstance(reading.problem, RecipeProblem) and reading.sheets.has_orders:
        reading.notes += order_notes(reading.problem)
    if reading.problem and target.problem:
        after = reading.problem.document()
        reading.changes = changes_between(comparable(target.problem, after), after)
        reading.notes += [*start_notes(target.problem, after), *replacement_notes(reading.changes)]
    return reading


def _read_sheets(reading: Reading, content: bytes, name: str, target: Target, answers: Mapping[str, str]) -> None:
    from batchwright.formats.sheets.mappings import SavedMapping
    from batchwright.formats.sheets.reading import SheetFile

    mapping, faults = shaped(SavedMapping, target.mapping)
    if mapping is None:
        raise BadInput(replace(fault, where="the mapping") for fault in faults)
    reading.sheets = SheetFile(name, answers, target, mapping)
    try:
        reading.problem = reading.sheets.read(content)
    finally:
        reading.notes = reading.sheets.notes


def _refuse_too_many_orders(content: bytes) -> None:
    """Before they are parsed. Only an order, an earlier operation and a pin have this key."""
    if content.count(b'"product":') > limits.ORDERS + 4 * limits.LISTED_OPERATIONS:
        raise BadInput([Fault(("orders",), f"has more than the limit of {limits.ORDERS:,} entries")])


def _is_table(opening: str) -> bool:
    """Benchmark files have lines of bare numbers with only blanks between them, and tables have none."""
    if opening.startswith(("<", "MIME-Version:")):
        return True
    return bool(re.search(r"[,;\t|]", opening)) and not re.search(r"(?m)^ *\d+([ \t]+[\d.]+)+\s*$", opening)


def _parsed(data: Any, target: Target) -> Problem:
    if isinstance(data, dict) and target.problem:
        # A document is whole in itself, so its own errors come first.
        data = parse_problem(data).document()
        join(data, target, "")
    elif isinstance(data, dict) and target.storage is not None:
        data = {**data, "storage": target.storage}
    return parse_problem(data)


def load_mapping(source: Source) -> Any:
    """The data of a saved mapping. It is checked when a spreadsheet uses it."""
    return source if isinstance(source, dict) else read_json(_content(Path(source)))


def load_result(path: Path) -> Result:
    return parse_result(read_json(_content(path)))


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(limits.DOCUMENT_BYTES + 1)
    except OSError as error:
        raise BadInput([Fault((), f"cannot read {path}: {(error.strerror or str(error)).lower()}")]) from None
