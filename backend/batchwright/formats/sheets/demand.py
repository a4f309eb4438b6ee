"""From demand with a column for each week, month or day to a row for each order."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise

from batchwright.formats.sheets import dates
from batchwright.formats.sheets.grid import Choice, question
from batchwright.formats.sheets.headers import Heading
from batchwright.formats.sheets.moments import is_day
from batchwright.formats.sheets.recognition import vocabulary
from batchwright.formats.sheets.recognition.kinds import is_period
from batchwright.formats.sheets.recognition.periods import BARE_WEEK
from batchwright.formats.sheets.rows import Reader, Row
from batchwright.model.faults import quoted

# Whole numbers up to this may as well count batches.
_MOST_BATCHES = 50
_LONGEST_STEP = timedelta(weeks=27)
_AMOUNTS = [Choice("quantity", "quantities"), Choice("batches", "batches")]
_MONTH_AND_YEAR = re.compile(r"([^\W\d]+)\.?[ ./'-]*(\d\d)")


def spread(reader: Reader, rows: list[Row], sized: Collection[object]) -> Iterable[Row]:
    """A row for each amount under a period. Any other list stays as it is. `sized` products have a batch size."""
    headings = [heading for heading in rows[0].headings.values() if is_period(heading.column)] if rows else []
    return _spread(reader, rows, headings, sized) if headings else rows


def _spread(reader: Reader, rows: list[Row], headings: list[Heading], sized: Collection[object]) -> Iterator[Row]:
    periods = _Periods(reader, headings)
    amount = _what_is_counted(reader, rows, headings, sized)
    seen: Counter[str] = Counter()
    for row in rows:
        shared = {key: value for key, value in row.values.items() if not key.isdigit()}
        for key, (name, due) in periods.by_key.items():
            if row.values.get(key):
                # The id lets next week's table find the same order again.
                order = f"{shared.get('id') or shared.get('product')}/{name}"
                seen[order] += 1
                if seen[order] > 1:
                    opening = "All of a product's rows count as demand; filter out any that hold stocks or the like"
                    reader.notes.gather(opening, quoted(shared.get("product")))
                values = shared | {"id": order, "line": str(seen[order]), amount: row.values[key], "due": due}
                cells = dict.fromkeys(("id", amount, "due"), row.headings[key])
                yield replace(row, headings=row.headings | cells, values=values)


def _what_is_counted(reader: Reader, rows: list[Row], headings: list[Heading], sized: Collection[object]) -> str:
    conventions = reader.values.conventions
    amounts = [value for row in rows for key, value in row.values.items() if key.isdigit()]
    is_measured = any(heading.measure for heading in headings) or "unit_of_measure" in rows[0].headings
    are_counts = all(isinstance(each, float) and each.is_integer() and each <= _MOST_BATCHES for each in amounts)
    if (answer := conventions.answers.get("amounts")) is None:
        answer = "batches" if are_counts and not is_measured else "quantity"
        if answer == "batches" and any(row.values.get("product") in sized for row in rows):
            message = "the numbers under the periods may be quantities, or counts of batches"
            conventions.ask(question("amounts", message, _AMOUNTS, headings[0].cell))
            return answer
    noun = "quantity" if answer == "quantity" else "count of batches"
    reader.notes.add(f"Each number under a period is an order for that {noun} (amounts={answer}), due at its end.")
    return answer


class _Periods:
    """`by_key` has each column's short name, such as 2027-W10, and the moment at which its amounts are due."""

    def __init__(self, reader: Reader, headings: list[Heading]) -> None:
        self._reader = reader
        self._moments = reader.values.moments
        self.by_key: dict[str, tuple[str, object]] = {}
        dated = [heading for heading in headings if not vocabulary.is_backlog(heading.label)]
        self._are_months = _are_months_with_years([heading.label for heading in dated])
        spans: dict[Heading, tuple[date, date]] = {}
        latest = None
        for heading in dated:
            if span := self._span(heading, latest):
                spans[heading] = span
                latest = span[0]
        for heading, (first, last) in sorted(self._widened(spans).items(), key=lambda pair: pair[1]):
            self._moments.seen(first.isoformat())
            self.by_key[str(heading.position)] = _name(first, last), self._moments.end_of(last.isoformat())
        # Next week's backlog is another order, and so has another name.
        backlog = next((f"before {name}" for name, _ in self.by_key.values()), "overdue")
        for heading in (heading for heading in headings if heading not in dated):
            reader.notes.add(f"What stands under {quoted(heading.label)} is due at the plan's start.")
            self.by_key = {str(heading.position): (backlog, 0), **self.by_key}

    def _span(self, heading: Heading, after: date | None) -> tuple[date, date] | None:
        """The first day and the last."""
        text = _MONTH_AND_YEAR.sub(r"\1 20\2", heading.label) if self._are_months else heading.label
        is_week = bool(BARE_WEEK.fullmatch(text)) or vocabulary.is_week(heading.cell.heading)
        period = self._moments.period_in(text, heading.cell, is_week=is_week, after=after)
        if period and after and period.first - after > _LONGEST_STEP:
            # The columns are out of order, and have not passed into the next year.
            period = self._moments.period_in(text, heading.cell, is_week=is_week)
        if period:
            return period.first, period.last
        if is_day(day := self._reader.values.day_in(text, heading.cell)):
            return date.fromisoformat(str(day)), date.fromisoformat(str(day))
        self._reader.complain(heading.cell, f"{quoted(heading.cell.heading)} is not a week, a month or a day")
        return None

    def _widened(self, spans: dict[Heading, tuple[date, date]]) -> dict[Heading, tuple[date, date]]:
        """Mondays alone stand for their weeks, and first days for their months."""
        days = [first for first, last in spans.values() if first == last]
        if len(days) < max(len(spans), 2):
            return spans
        if all(day.day == 1 for day in days):
            self._reader.notes.add("The columns are headed by first days, and so each is taken for its month.")
            return {heading: (day, dates.month_of(day).last) for heading, (day, _) in spans.items()}
        if all(day.weekday() == 0 for day in days):
            self._reader.notes.add("The columns are headed by Mondays, and so each is taken for its week.")
            return {heading: (day, day + timedelta(days=6)) for heading, (day, _) in spans.items()}
        return spans


def _are_months_with_years(texts: list[str]) -> bool:
    """Mar-27 is a day, unless Apr-27 stands beside it."""
    found = [match for match in map(_MONTH_AND_YEAR.fullmatch, texts) if match]
    counts = [12 * int(match[2]) + month for match in found if (month := dates.month_named(match[1]))]
    return len(counts) == len(texts) > 1 and all(later == earlier + 1 for earlier, later in pairwise(counts))


def _name(first: date, last: date) -> str:
    if first == last:
        return first.isoformat()
    return first.strftime("%G-W%V" if last - first < timedelta(days=7) else "%Y-%m")
