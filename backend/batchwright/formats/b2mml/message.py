"""A message that is being read. It remembers what was taken from it, so that the reply can list all the rest."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from xml.etree.ElementTree import Element

from batchwright.formats.b2mml.envelope import Envelope
from batchwright.formats.b2mml.parsing import parsed, refusal
from batchwright.formats.sheets.notes import Notes
from batchwright.model import limits
from batchwright.model.dates import parse_datetime
from batchwright.model.faults import BadInput, Fault, quoted

# These only frame what stands beside them.
_FRAMING = ("ID", "DataType", "Key", "ApplicationArea", "ActionCriteria", "Sync", "Process", "Change", "Cancel", "Show")
_END_OF_DAY = re.compile(r"(\d{4}-\d\d-\d\d)T24:00(?::00(?:\.0+)?)?(Z|[-+]\d\d:\d\d)?")
# What a program writes for a date that was never set.
_UNSET = re.compile(r"(?:0000-00-00|0001-01-01|1753-01-01|1899-12-3[01]|1900-01-01|9999-12-31)(?!\d)")


class Message:
    """`notes` say what was converted or concluded. `passed_over` says what was not taken, and why."""

    def __init__(self, content: bytes, items: Collection[str]) -> None:
        """`items` are the tags of the things that it may add or delete."""
        self.root = parsed(content)
        self.envelope = Envelope(self.root, items)
        self.notes = Notes()
        self.passed_over = Notes()
        self.faults: list[Fault] = []
        self._taken: set[Element] = set()
        self._explained: set[Element] = set()

    def has(self, tags: Collection[str]) -> bool:
        """Whether any element has one of these tags."""
        return any(element.tag in tags for element in self.root.iter())

    def take(self, element: Element, *tags: str) -> None:
        """Count the first child with each of these tags as used."""
        self._taken.update(child for tag in tags if (child := element.find(tag)) is not None)

    def text(self, element: Element, tag: str) -> str:
        """As `peek`, and the child counts as used."""
        self.take(element, tag)
        return peek(element, tag)

    def moment(self, element: Element, tag: str) -> str | None:
        """A date as a document spells it. The child counts as used only if it is taken."""
        text = peek(element, tag)
        if _UNSET.match(text):
            self.take(element, tag)
            self.passed_over.gather(f"{tag} is taken to be not set where it is", quoted(text))
            return None
        try:
            if ending := _END_OF_DAY.fullmatch(text):
                parse_datetime(ending[1])
                return f"{date.fromisoformat(ending[1]) + timedelta(days=1)}T00:00:00{ending[2] or ''}"
            return text if text and parse_datetime(text) else None
        except ValueError:
            raise refusal(
                f"{quoted(text)} is not a date such as 2027-03-01T06:00:00+01:00, from 1970 to 2199", tag
            ) from None

    def pass_over(self, element: Element, opening: str, case: str) -> None:
        """Leave out an element with all that is in it, for a reason."""
        self._explained.add(element)
        self.passed_over.gather(opening, case)

    @contextmanager
    def reading(self, where: str) -> Iterator[None]:
        """Gather the errors of one part, and go on to the next."""
        try:
            yield
        except BadInput as refused:
            self.faults += [
                Fault((), each.message, ", ".join(filter(None, [where, each.where]))) for each in refused.faults
            ]
            if len(self.faults) > limits.REPORTED_FAULTS:
                raise BadInput(self.faults) from None

    def finish(self) -> tuple[list[str], list[str]]:
        """The notes, and a sentence for each thing that was ignored. Raises `BadInput` if any part had errors."""
        if self.faults:
            raise BadInput(self.faults)
        unused = Counter(self._unused(self.root) or ())
        listed = [
            f"{name} is not used{f' ({count:,} times)' * (count > 1)}."
            for name, count in unused.most_common(limits.REPORTED_FAULTS)
        ]
        if more := len(unused) - len(listed):
            listed.append(f"{more:,} more kinds of element are not used.")
        return list(self.notes), [*self.passed_over, *listed]

    def _unused(self, element: Element) -> list[str] | None:
        """The names of the largest unused parts of an element, or None if nothing in it is used."""
        if element in self._explained or element in self._taken:
            return []
        names = []
        is_used = element is self.root
        for child in element:
            if (within := self._unused(child)) is not None:
                is_used = True
                names += within
            elif child.tag not in _FRAMING and any(map(str.strip, child.itertext())):
                use = peek(child, "MaterialUse")
                name = f"{element.tag}/{child.tag}"[: limits.NAME_LENGTH]
                names.append(f"{name} for the use {quoted(use)}" if use else name)
        return names if is_used else None


def peek(element: Element, tag: str) -> str:
    """A child's text. For a code that is Other, that is its OtherValue."""
    if (child := element.find(tag)) is None:
        return ""
    text = (child.text or "").strip()
    return (child.get("OtherValue", "").strip() or text) if text.lower() in ("other", "") else text


def code(element: Element, tag: str) -> str:
    """As `peek`, in small letters and with nothing between them."""
    return re.sub(r"[\W_]+", "", peek(element, tag).lower())
