"""The answers that a caller gives to an import: what they may be, and which part of the file each is for."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from batchwright.formats.sheets.code_pages import CODE_PAGES
from batchwright.formats.sheets.names import name_key
from batchwright.formats.sheets.tables import folded
from batchwright.model.calendars import SECONDS
from batchwright.model.faults import BadInput, Fault, quoted, unknown

IGNORE = "ignore"
# As the answer on a product code: leave its rows out.
NO_PRODUCT = "-"
EMPTY_CELL = "(empty)"

# How a file spells things. These hold for next week's file too.
CONVENTIONS = {
    "dates": ("day-first", "month-first"),
    "decimal": ("point", "comma"),
    "clock": ("h:mm", "m:ss"),
    "serials": ("dates", "times"),
    "periods": ("weeks", "months"),
    "encoding": tuple(CODE_PAGES),
    "times": tuple(SECONDS),
    "due_days": ("end", "start"),
    "repeats": ("steps", "alternatives"),
    "lists": ("units", "name"),
    "hidden": ("keep", "skip"),
    "struck": ("skip", "keep"),
    "unnumbered": ("lines", "orders"),
    "amounts": ("quantity", "batches"),
    "measure": None,
}
_GENERAL = {**CONVENTIONS, "sheet": None, "start": None, "time_zone": None}
_ADDRESS = re.compile(r"(?:(.+)!)?([A-Z]{1,3})([1-9][0-9]{0,6})")
_OF_SHEET = re.compile(r"(?:([^:]*)!)?(table|header|(?:column|skip|keep|only):.+)", re.DOTALL)

# The kind of a topic, and the folded heading of its column if it has one.
SheetTopic = tuple[str, str]


@dataclass
class Answers:
    """`sheets` are by a sheet's name; those under "" are for any sheet. `products` are by the code's `code_key`."""

    general: dict[str, str] = field(default_factory=dict)
    cells: dict[tuple[str, int, int], str] = field(default_factory=dict)
    sheets: dict[str, dict[str, str]] = field(default_factory=dict)
    products: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, given: Mapping[str, str]) -> "Answers":
        """Sort the answers by what they are for, or raise `BadInput`."""
        answers = cls()
        for topic, answer in given.items():
            if topic.startswith("product:"):
                answers.products[code_key(topic.removeprefix("product:"))] = answer
            elif of_sheet := _OF_SHEET.fullmatch(topic):
                answers.sheets.setdefault(of_sheet[1] or "", {})[of_sheet[2]] = answer
            elif address := _ADDRESS.fullmatch(topic):
                letters = enumerate(reversed(address[2]))
                column = sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in letters) - 1
                answers.cells[address[1] or "", int(address[3]) - 1, column] = answer
            else:
                answers.general[topic] = answer
        refuse_unknown_answers(answers.general)
        return answers

    def for_sheet(self, name: str) -> dict[str, str]:
        """By topics that do not name the sheet."""
        return self.sheets.get("", {}) | self.sheets.get(sheet_prefix(name)[:-1], {})


def refuse_unknown_answers(answers: Mapping[str, str]) -> None:
    """For the topics that hold for a whole file."""
    faults = []
    for topic, answer in answers.items():
        if topic not in _GENERAL:
            faults.append(Fault((), unknown("question", topic, [*_GENERAL, "table", "header"]), "answer"))
        elif (known := _GENERAL[topic]) and answer not in known:
            faults.append(Fault((), f"must be {' or '.join(known)}, not {quoted(answer)}", f"answer {topic}"))
    if faults:
        raise BadInput(faults)


def sheet_prefix(name: str) -> str:
    """What a topic begins with to be for one sheet. An answer is cut at its first =, so no topic holds one."""
    return f"{re.sub('[=:]', ' ', name)}!" if name else ""


def sheet_topic(topic: str) -> SheetTopic:
    """The same for all spellings of a heading. A column may also be given by its letter, as in column:#C."""
    kind, _, column = topic.partition(":")
    return kind, column.upper() if re.fullmatch("#[A-Za-z]{1,3}", column) else folded(column)


def code_key(code: str) -> str:
    """The same for all spellings of a product code."""
    return name_key(code.replace("=", ""))


def values_in(answer: str) -> set[str]:
    """The cells that a filter such as "Cancelled|Done" names, each by its `value_key`."""
    return {value_key(value) for value in answer.split("|") if value.strip()}


def value_key(text: str) -> str:
    """The same for all spellings of a value in a filter."""
    return name_key(text.replace("|", "") or EMPTY_CELL)
