"""What is wrong with an input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from batchwright.model import limits

Path = tuple[str | int, ...]
# A hint is not worth a longer search.
_MOST_CANDIDATES = 10_000


@dataclass(frozen=True)
class Fault:
    """One error. `path` leads to it in the document; `where` says it in the user's words, such as a line or a name."""

    path: Path
    message: str
    where: str = ""

    @property
    def pointer(self) -> str:
        """The path as a JSON Pointer (RFC 6901)."""
        return "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in self.path)

    @property
    def place(self) -> str:
        dotted = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in self.path).removeprefix(".")
        return f"{dotted} ({self.where})" if dotted and self.where else dotted or self.where

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class BadInput(ValueError):
    """An input was refused. `faults` holds all its errors."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(islice(faults, limits.REPORTED_FAULTS + 1))
        if len(self.faults) > limits.REPORTED_FAULTS:
            self.faults[-1] = Fault((), f"there are more errors; these are the first {limits.REPORTED_FAULTS}")
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def quoted(value: object) -> str:
    """Show a user's value in a message: short, and with nothing in it that a terminal would act on."""
    text = str(value)[:61]
    if not text.isprintable():
        text = "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)
    return f'"{text[:60]}…"' if len(text) > 60 else f'"{text}"'


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """Say that a name is unknown, and suggest the nearest known one."""
    near = nearest(name, known)
    hint = "" if near is None else f"; did you mean {quoted(near)}?"
    return f"unknown {what} {quoted(name)}{hint}"


def nearest(name: str, known: Iterable[str], least_likeness: int = 50) -> str | None:
    """The known name that is most like this one, whatever their case. Likeness runs from 0 to 100."""
    from rapidfuzz import fuzz, process

    candidates = list(islice(known, _MOST_CANDIDATES))
    found = process.extractOne(
        name[: limits.NAME_LENGTH], candidates, scorer=fuzz.ratio, processor=str.casefold, score_cutoff=least_likeness
    )
    return None if found is None else found[0]
