"""What a file leaves open, such as whether 1,500 has a decimal comma, and what settles it."""

from collections.abc import Callable, Iterator, Mapping
from datetime import date
from typing import TypeVar

from batchwright.formats.sheets.code_pages import CODE_PAGES
from batchwright.formats.sheets.grid import Cell, Choice, Question, question
from batchwright.model.faults import BadInput, Fault, quoted, unknown

T = TypeVar("T")

_ANSWERS = {
    "dates": ("day-first", "month-first"),
    "decimal": ("point", "comma"),
    "clock": ("h:mm", "m:ss"),
    "serials": ("dates", "times"),
    "encoding": tuple(CODE_PAGES),
    "sheet": None,
    "start": None,
}
_CONCLUSIONS = {
    "day-first": "Dates are read with the day first",
    "month-first": "Dates are read with the month first",
    "point": "Numbers are read with a decimal point",
    "comma": "Numbers are read with a decimal comma",
}


def refuse_unknown_answers(answers: Mapping[str, str]) -> None:
    faults = []
    for topic, answer in answers.items():
        if topic not in _ANSWERS:
            faults.append(Fault((), unknown("question", topic, _ANSWERS), "answer"))
        elif (known := _ANSWERS[topic]) and answer not in known:
            faults.append(Fault((), f"must be {' or '.join(known)}, not {quoted(answer)}", f"answer {topic}"))
    if faults:
        raise BadInput(faults)


class Conventions:
    """One reading of a file. It notes each doubt, and each cell that can only be read in one way."""

    def __init__(self, answers: Mapping[str, str]) -> None:
        self.answers = answers
        self.questions: dict[str, Question] = {}
        self._shown: dict[str, dict[str, tuple[str, Cell]]] = {}

    def choose(self, topic: str, text: str, cell: Cell, readings: Mapping[str, T], say: Callable[[T], str]) -> T:
        """The one meaning, or the one answered. Otherwise a question is noted, and the first stands in."""
        convention, first = next(iter(readings.items()))
        if len(readings) == 1:
            self._shown.setdefault(topic, {}).setdefault(convention, (text, cell))
        elif len(set(readings.values())) > 1:
            if self.answers.get(topic) in readings:
                return readings[self.answers[topic]]
            if topic not in self.questions:
                choices = [Choice(answer, say(meaning)) for answer, meaning in readings.items()]
                self.questions[topic] = question(topic, f"{quoted(text)} is ambiguous", choices, cell)
        return first

    def ask_for_start(self, earliest_day: str) -> None:
        choices = [Choice(date.today().isoformat(), "today")]
        if earliest_day and earliest_day != choices[0].answer:
            choices.append(Choice(earliest_day, "the earliest day in the file"))
        message = "dates and calendars need the plan's start, which may be any date and time"
        self.questions["start"] = question("start", message, choices)

    def conclusions(self) -> Iterator[tuple[str, str, str]]:
        """Each open question on which the rest of the file is of one mind: its topic, its answer, and a note."""
        for topic in self.questions:
            if len(shown := self._shown.get(topic, {})) == 1:
                [(answer, (text, cell))] = shown.items()
                yield topic, answer, f"{_CONCLUSIONS[answer]}, as {quoted(text)} in {cell} must be."
