"""The meanings of a sheet's columns, by the answers, their headings and their values."""

import re
from collections import defaultdict
from itertools import pairwise

from batchwright.formats.measures import known_measure
from batchwright.formats.sheets.answers import IGNORE, sheet_prefix, values_in
from batchwright.formats.sheets.grid import Choice, Question, column_letters, question
from batchwright.formats.sheets.headers import Header, Heading, RowFilter
from batchwright.formats.sheets.names import read_name
from batchwright.formats.sheets.numbers import WEEK
from batchwright.formats.sheets.recognition import kinds, vocabulary
from batchwright.formats.sheets.recognition.labels import Label, Layout, fits, measure_in
from batchwright.formats.sheets.recognition.periods import period_text
from batchwright.formats.sheets.recognition.samples import Known, has_measure
from batchwright.formats.sheets.recognition.vocabulary import Fit
from batchwright.formats.sheets.tables import ATTRIBUTE_HEADING, Column, Table, folded, table_named
from batchwright.formats.sheets.values import FLAGS, colour_in
from batchwright.model.faults import quoted

_LEAVE_OUT = Choice(IGNORE, "Leave it out")
_MOST_QUESTIONS = 4
# From this value on, "Batch" may as well be a lot number.
_LEAST_LOT_NUMBER = 100
# From this value on, "Weight" may as well be a mass.
_LEAST_MASS = 100
DATED = ("due", "deadline", "release")


class Meanings:
    """Gives the columns of one sheet their meanings. Orders and matrices add rules of their own."""

    def __init__(self, layout: Layout, table: Table, known: Known) -> None:
        self._layout = layout
        self._table = table
        self._known = known
        self._by_key = {column.key: column for column in table.columns}
        # A label is here once it is settled. None leaves it out.
        self._meanings: dict[Label, Column | None] = {}
        self._reasons: dict[Label, str] = {}
        self._answered: set[Label] = set()
        self._questions: dict[Label, Question] = {}

    def take_answers(self) -> None:
        for label in self._layout.labels:
            answer = self._layout.answer("column", label)
            if answer is None and label.text.startswith(ATTRIBUTE_HEADING):
                answer = kinds.ATTRIBUTE
            if answer in kinds.shared_meanings(self._table):
                self._meanings[label] = self._shared_column(label, answer)
            elif answer == IGNORE or answer in self._by_key:
                self._meanings[label] = self._by_key.get(answer)
            elif label.position in self._layout.grid.hidden_columns and self._table in kinds.MATRICES:
                self._settle(label, None, "it is hidden")
        self._answered = {label for label in self._meanings if label not in self._reasons}

    def _shared_column(self, label: Label, answer: str | None) -> Column:
        if answer == kinds.TIMES:
            return kinds.times_column(label.position, label.name)
        if answer == kinds.PERIOD:
            return kinds.period_column(label.position, period_text(label))
        if label.text.startswith(ATTRIBUTE_HEADING):
            written = self._layout.grid.texts(self._layout.last_row).get(label.position, label.text)
            return kinds.attribute_column(read_name(written.removeprefix(ATTRIBUTE_HEADING)))
        is_unique = sum(other.text == label.text for other in self._layout.labels) == 1
        letter = column_letters(label.position)
        return kinds.attribute_column(label.text if label.text and is_unique else f"{label.text or 'Column'} {letter}")

    def take_headings(self) -> None:
        claims: dict[str, dict[Label, Fit]] = defaultdict(dict)
        for label in self._open():
            if claim := self._claim(label):
                claims[claim[0]][label] = claim[1]
        self._weigh_values(claims)
        for key, rivals in (claim for claim in claims.items() if claim[1]):
            if holder := self._holder(key):
                best = []
            else:
                best = [label for label, fit in rivals.items() if fit == min(rivals.values())]
                best = [label for label in best if label.sample.values] or best
                holder = best[0]
            for label, fit in rivals.items():
                if label is holder:
                    self._settle(label, key, "by its heading" if self._is_news(label, key, fit) else "")
                elif label in best and folded(label.text) == folded(holder.text):
                    # The reader refuses a heading that stands twice.
                    self._settle(label, key)
                elif not (key == "product" and self._table in kinds.MATRICES and label.sample.has_times):
                    source = f"column {column_letters(holder.position)} ({quoted(holder.text)})"
                    self._settle(label, None, f"the {self._by_key[key].heading.lower()} is taken from {source}")
            differing = [label for label in best if label.sample.texts != holder.sample.texts]
            if key not in ("id", "line", "unit_of_measure", "over") and any(
                self._meanings.get(x) is None for x in differing
            ):
                others = ("remaining", "delivered") if key == "quantity" and self._table is kinds.ORDERS else ()
                for label in best:
                    self._ask(label, f"several columns could be {self._by_key[key].heading}", key, *others)

    def _claim(self, label: Label) -> tuple[str, Fit] | None:
        """The best meaning of a heading that its values allow."""
        if self._table in kinds.MATRICES and (self._known.is_unit(label.name) or self._known.is_product(label.name)):
            return None
        sample = label.sample
        for column, fit in sorted(fits(label, self._table).items(), key=lambda claim: claim[1]):
            key = column.key
            if key == "weight" and (label.measure or sample.share(has_measure)):
                self._reasons[label] = "it is a mass, and not the weight of lateness"
            elif key == "line" and not sample.is_numeric and sample.share(self._known.is_unit) > 0.5:
                self._settle(label, None, "an order cannot be tied to a unit")
            elif key == "setup":
                answer = f"column:{self._layout.column_topic(label)}=setup"
                self._settle(
                    label,
                    None,
                    f"tasks have no setup time. To add it to their time, give it the meaning Setup ({answer})",
                )
            elif key == "colour" and sample.values and not sample.share(colour_in):
                self._reasons[label] = "it holds no colours such as #1b4965 for the product's bars"
            elif key in ("remaining", "delivered") and not self._is_open_or_delivered(label):
                continue
            elif key in ("unit", "unit_of_measure") and self._has_other_unit(label, key):
                if sample.is_time_units and "time_unit" in self._by_key:
                    return "time_unit", Fit.CLEAR
                if (sample.is_measures or key != "unit") and "unit_of_measure" in self._by_key:
                    return ("unit_of_measure", fit) if sample.is_measures or fit < Fit.VAGUE else None
                return key, fit
            elif f"{key}_time" in self._by_key and _is_clocks(label) and self._has_days_for(label):
                return f"{key}_time", fit
            elif key == "quantity" and fit >= Fit.VAGUE and self._is_money(label):
                continue
            elif fit < Fit.VAGUE or self._values_suit(label, column, fit):
                return (key, fit) if not key.endswith("_time") or _is_clocks(label) else None
        return None

    def _values_suit(self, label: Label, column: Column, fit: Fit) -> bool:
        sample = label.sample
        if column.content == "moment":
            return sample.is_dated or has_weeks(label)
        if self._table is kinds.LINE and column.key == "id":
            return not sample.has_times or folded(label.text) in ("id", "no", "nr")
        if fit < Fit.HINTED or column.content == "name":
            return True
        return sample.is_numeric or (column.content == "duration" and sample.has_times)

    def _is_open_or_delivered(self, label: Label) -> bool:
        """A heading such as Delivered may also stand above dates or ticks, and Rest above a time."""
        sample = label.sample
        if Fit.VAGUE not in vocabulary.meanings_of(label.name).values():
            return sample.is_numeric or not sample.values
        amounts = [
            other
            for other in self._layout.labels
            if any(column.key in ("quantity", "batches") for column in fits(other, self._table))
            or self._layout.answer("column", other) in ("quantity", "batches")
        ]
        is_ticked = set(sample.numbers) <= {0, 1} and vocabulary.flags_the_end(label.text)
        is_figure = sample.is_numeric and not sample.is_dated and label.unit is None
        return bool(amounts) and is_figure and not is_ticked and not sample.share(vocabulary.is_money)

    def _is_money(self, label: Label) -> bool:
        is_beside_money = any(vocabulary.is_money(other.text) for other in self._layout.labels)
        return label.sample.share(vocabulary.is_money) > 0 or (is_beside_money and folded(label.name) == "amount")

    def _has_other_unit(self, label: Label, key: str) -> bool:
        """Whether "Unit" need not be the machine, because there is no such column or another has that meaning."""
        others = (other for other in self._layout.labels if other is not label)
        return key != "unit" or any(column.key == "unit" for other in others for column in fits(other, self._table))

    def _has_days_for(self, label: Label) -> bool:
        return any(other is not label and other.sample.is_dated for other in self._layout.labels)

    def _weigh_values(self, claims: dict[str, dict[Label, Fit]]) -> None:
        """Settle by their values the columns whose headings mislead."""
        for label, fit in list(claims.get("batches", {}).items()):
            if fit == Fit.VAGUE and folded(label.name) != "count":
                self._weigh_batch(label, claims)
        for label in claims.get("weight", ()) if table_named(self._layout.grid.name) is None else ():
            has_bare_unit = bool(claims.get("unit_of_measure")) and not claims.get("quantity")
            if has_bare_unit or max(label.sample.numbers, default=0) >= _LEAST_MASS:
                self._ask(label, "this may be the weight of lateness, or a mass", "weight", "quantity")
        numbered = [label for label in claims.get("task", ()) if label.sample.is_numeric]
        if len(numbered) == 1 < len(claims["task"]) and "step_number" in self._by_key:
            claims["step_number"][numbered[0]] = claims["task"].pop(numbered[0])

    def _weigh_batch(self, label: Label, claims: dict[str, dict[Label, Fit]]) -> None:
        sample = label.sample
        has_amount = len(claims["batches"]) > 1 or any(each.sample.values for each in claims.get("quantity", ()))
        if sample.values and (has_amount or not sample.is_numeric):
            del claims["batches"][label]
            self._settle(label, None, "it holds the batch's own number")
        elif max(sample.numbers, default=0) >= _LEAST_LOT_NUMBER:
            message = f"{quoted(sample.texts[0])} may be a count of batches, or the batch's own number"
            self._ask(label, message, "batches", *(key for key in ("quantity", "id") if key in self._by_key))

    def complete(self) -> None:
        """Settle, or ask about, the columns that no heading has settled."""

    def pair_clocks(self) -> None:
        """A column of times of day goes with the column of days just before it."""
        labels = self._layout.labels
        for before, label in pairwise(labels):
            day = self._meanings.get(before)
            is_free = label not in self._meanings or self._meanings[label] == self._by_key.get("due_time")
            is_clock = _is_clocks(label) and (vocabulary.is_clock(label.text) or not label.text)
            if day and f"{day.key}_time" in self._by_key and is_free and is_clock and label not in self._answered:
                self._settle(label, f"{day.key}_time", "by its values")
        for key in (*DATED, "start", "end"):
            clock = self._holder(f"{key}_time")
            if clock and not self._holder(key) and not self._questions:
                self._settle(clock, None, "no column has its days")

    def header(self) -> Header:
        layout = self._layout
        headings = [self._heading(label) for label in layout.labels]
        questions = list(self._questions.values())[:_MOST_QUESTIONS]
        return Header(layout.grid, self._table, layout.row, layout.last_row, headings, layout.title, questions)

    def _heading(self, label: Label) -> Heading:
        column = self._meanings.get(label)
        filters = {kind: self._layout.answer(kind, label) for kind in ("skip", "keep", "only")}
        given = {kind: frozenset(values_in(answer)) for kind, answer in filters.items() if answer}
        if self._table is kinds.ORDERS and column is None and vocabulary.flags_the_end(label.text):
            is_flag = label.sample.share(lambda text: text.lower() in FLAGS) == 1
            marks = {text for text, is_set in FLAGS.items() if is_set and is_flag}
            given["skip"] = given.get("skip", frozenset()) | marks
        return Heading(
            label.cell,
            column.heading if column and kinds.is_period(column) else label.name,
            None if kinds.is_period(column) else label.unit,
            column,
            measure=label.measure or self._implied_measure(label, column),
            topic=self._layout.column_topic(label),
            reason="" if label in self._answered else self._reasons.get(label, ""),
            is_answered=label in self._answered,
            filter=RowFilter(**given) if any(given.values()) else None,
            remark=label.remark if label.sample.is_numeric and not label.sample.is_dated else "",
        )

    def _implied_measure(self, label: Label, column: Column | None) -> str | None:
        """The unit of a column of amounts that stands in its brackets, above it or in the title."""
        if column is None or not (column.key in ("quantity", "batch_size", "remaining") or kinds.is_period(column)):
            return None
        own = known_measure(label.remark) if kinds.is_period(column) else label.remark
        titled = measure_in(self._layout.title) if self._table is kinds.ORDERS else None
        return own or label.group_measure or titled

    def _is_news(self, label: Label, key: str, fit: Fit) -> bool:
        """Whether the heading is not simply the column's own, or a plain synonym."""
        return fit > Fit.CLEAR or folded(label.name) not in self._by_key[key].spellings

    def _open(self) -> list[Label]:
        return [label for label in self._layout.labels if label not in self._meanings]

    def _candidates(self) -> list[Label]:
        return [label for label in self._open() if not vocabulary.is_aside(label.text)]

    def _holder(self, key: str) -> Label | None:
        return next((label for label, column in self._meanings.items() if column and column.key == key), None)

    def _settle(self, label: Label, key: str | None, reason: str = "") -> None:
        self._meanings[label] = self._by_key[key] if key else None
        self._reasons[label] = reason

    def _ask(self, label: Label, message: str, *keys: str) -> None:
        meanings = {kinds.TIMES: "The times of a unit"} | {key: each.heading for key, each in self._by_key.items()}
        choices = [*(Choice(key, meanings[key]) for key in keys), _LEAVE_OUT]
        topic = f"{sheet_prefix(self._layout.grid.name)}column:{self._layout.column_topic(label)}"
        self._questions[label] = question(topic, message, choices, label.cell._replace(row=max(label.cell.row, 0)))


def has_weeks(label: Label) -> bool:
    """A heading such as "Week 10" is that of a week's amounts."""
    return label.unit == WEEK and not any(map(str.isdigit, label.text))


def _is_clocks(label: Label) -> bool:
    """SAP writes a time of day as 143000."""
    is_compact = label.sample.share(lambda text: re.fullmatch(r"[0-2]\d[0-5]\d00", text)) == 1
    return label.sample.is_clocks or (is_compact and vocabulary.is_clock(label.text))
