"""What a file leaves open, such as whether 1,500 has a decimal comma, and what settles it."""

from collections.abc import Callable, Iterator, Mapping
from datetime import date
from typing import TypeVar

from batchwright.formats.sheets.grid import Cell, Choice, Question, question
from batchwright.model.faults import quoted

T = TypeVar("T")

_CONCLUSIONS = {
    "day-first": "Dates are read with the day first",
    "month-first": "Dates are read with the month first",
    "point": "Numbers are read with a decimal point",
    "comma": "Numbers are read with a decimal comma",
    "weeks": "A number with a year is read as a week",
    "months": "A number with a year is read as a month",
}


class Conventions:
    """One reading of a file. It notes each doubt, and each cell that can only be read in one way."""

    def __init__(self, answers: Mapping[str, str]) -> None:
        self.answers = answers
        self.questions: dict[str, Question] = {}
        self._shown: dict[str, dict[str, tuple[str, Cell]]] = {}
        self._stand_ins: dict[str, set[str]] = {}
        self._usual: dict[str, tuple[str, str] | None] = {}

    def choose(
        self,
        topic: str,
        text: str,
        cell: Cell,
        readings: Mapping[str, T],
        say: Callable[[T], str],
        usual: str | None = None,
    ) -> T:
        """The one meaning, or the one answered. Otherwise a question is noted, and the first stands in.

        `usual` is the answer that such a spelling all but always has.
        """
        convention, first = next(iter(readings.items()))
        if len(readings) == 1:
            self._shown.setdefault(topic, {}).setdefault(convention, (text, cell))
        elif len(set(readings.values())) > 1:
            if self.answers.get(topic) in readings:
                return readings[self.answers[topic]]
            self._stand_ins.setdefault(topic, set()).add(convention)
            if usual is None:
                self._usual[topic] = None
            if topic not in self.questions:
                choices = [Choice(answer, say(meaning)) for answer, meaning in readings.items()]
                self.questions[topic] = question(topic, f"{quoted(text)} is ambiguous", choices, cell)
                if usual:
                    self._usual[topic] = usual, f"so {quoted(text)} is {say(readings[usual])}"
        return first

    def confirm(self, topic: str, answer: str) -> bool:
        """Drop a question, if what stood in for its answer was right all along and nothing need be read again."""
        if is_right := self._stand_ins.get(topic) == {answer}:
            del self.questions[topic]
        return is_right

    def ask(self, asked: Question) -> None:
        """Note a question, unless there is one on its topic."""
        self.questions.setdefault(asked.topic, asked)

    def ask_for_start(self, earliest_day: str) -> None:
        choices = [Choice(date.today().isoformat(), "today")]
        if earliest_day and earliest_day != choices[0].answer:
            choices.append(Choice(earliest_day, "the earliest day in the file"))
        message = "dates and calendars need the plan's start, which may be any date and time"
        self.questions["start"] = question("start", message, choices)

    def conclusions(self, saved: Mapping[str, str]) -> Iterator[tuple[str, str, str]]:
        """Each open question that need not be asked: its topic, its answer, and a note.

        The rest of the file counts first, then the answer that was `saved` for such files, and then custom.
        """
        for topic, asked in self.questions.items():
            shown = self._shown.get(topic, {})
            meanings = dict(asked.choices)
            if len(shown) == 1:
                [(answer, (text, cell))] = shown.items()
                yield topic, answer, f"{_CONCLUSIONS[answer]}, as {quoted(text)} in {cell} must be."
            elif not shown and saved.get(topic) in meanings:
                note = f"The saved answer {topic}={saved[topic]} is used ({meanings[saved[topic]]})."
                yield topic, saved[topic], note
            elif not shown and (usual := self._usual.get(topic)):
                yield topic, usual[0], f"{_CONCLUSIONS[usual[0]]}, {usual[1]}."
