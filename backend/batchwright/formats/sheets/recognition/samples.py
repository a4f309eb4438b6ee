"""What a column's values say about it."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from functools import cached_property
from typing import Any
from unicodedata import normalize

from batchwright.formats.measures import known_measure
from batchwright.formats.sheets import dates
from batchwright.formats.sheets.grid import Value, as_text
from batchwright.formats.sheets.names import name_key, name_parts
from batchwright.formats.sheets.numbers import (
    TIME_UNITS,
    amount_parts,
    clock_seconds,
    duration_parts,
    number_readings,
)
from batchwright.formats.sheets.undated import is_at_once, is_unset

_NOTHING = ("", "-", "–", "—", "n/a")


@dataclass(frozen=True)
class Known:
    """The names of a plant, each by its `name_key`."""

    products: frozenset[str] = field(default_factory=frozenset)
    units: frozenset[str] = field(default_factory=frozenset)

    @classmethod
    def of(cls, plant: dict[str, Any]) -> "Known":
        """The names in a problem's document."""
        products = [product["name"] for product in plant.get("products", ())]
        return cls().including(products, [unit["name"] for unit in plant.get("units", ())])

    def including(self, products: Iterable[str] = (), units: Iterable[str] = ()) -> "Known":
        """These names too."""
        return Known(self.products.union(map(name_key, products)), self.units.union(map(name_key, units)))

    def is_product(self, text: str) -> bool:
        """Also in a spelling such as "[ALK01] Alkyd"."""
        return any(name_key(part) in self.products for part in name_parts(text))

    def is_unit(self, text: str) -> bool:
        """Whatever its case and spacing."""
        return name_key(text) in self.units


class Sample:
    """The filled cells among a column's first. It is of a sort if most of them are."""

    def __init__(self, values: Iterable[Value]) -> None:
        self.values = [value for value in values if as_text(value).lower() not in _NOTHING]
        self.texts = [normalize("NFKC", as_text(value)[:200]) for value in self.values]

    def share(self, test: Callable[[str], object]) -> float:
        """The part of the cells whose text passes."""
        return sum(bool(test(text)) for text in self.texts) / max(len(self.texts), 1)

    @cached_property
    def numbers(self) -> list[float]:
        """Those that are numbers, under either decimal mark."""
        return [number for number in map(number_in, self.texts) if number is not None]

    @cached_property
    def is_numeric(self) -> bool:
        """Numbers, with or without a unit of measure."""
        return self.share(lambda text: number_in(text) is not None or has_measure(text)) > 0.6

    @cached_property
    def has_times(self) -> bool:
        """Whether any is a length of time."""
        return any(map(_is_length, self.values))

    @cached_property
    def is_dated(self) -> bool:
        """Dates or weeks."""
        return self._dates > 0.6 * sum(not is_unset(value) and not is_at_once(value) for value in self.values)

    @cached_property
    def has_dates(self) -> bool:
        """Whether dates, with words such as ASAP, make up a fair part of them."""
        return self._dates > 0 and 4 * (self._dates + sum(map(is_at_once, self.values))) >= len(self.values)

    @cached_property
    def _dates(self) -> int:
        return sum(is_date(value) and not is_unset(value) for value in self.values)

    @cached_property
    def is_clocks(self) -> bool:
        """Times of day."""
        return (
            self.share(
                lambda text: re.fullmatch(r"24:00(:00)?|[012]?\d(h\d\d|:\d\d Uhr)", text) or dates.time_of_day(text)
            )
            > 0.6
        )

    @cached_property
    def is_time_units(self) -> bool:
        """Such as MIN and H."""
        return self.share(lambda text: text.lower() in TIME_UNITS) == 1

    @cached_property
    def is_measures(self) -> bool:
        """Such as KG and L."""
        return self.share(known_measure) > 0.6


def number_in(text: str) -> float | None:
    """The smaller of the text's meanings as a number."""
    return min(number_readings(text).values(), default=None)


def has_measure(text: str) -> bool:
    """Whether it is such as "2.5 t"."""
    parts = amount_parts(text)
    return parts is not None and known_measure(parts[1]) is not None


def is_date(value: Value) -> bool:
    """Whether it is a date or a week, and no length of time."""
    if isinstance(value, date):
        return value.year > 1900
    text = as_text(value)[:100]
    today = date.today()
    if number_in(text) is not None:
        return len(text) == len("20270305") and bool(dates.compact_readings(text, today))
    if len(text) > len("Fri") and dates.coming_weekday(text, today):
        return True
    return bool(re.search(r"\d", text) and (dates.date_readings(text, today) or dates.period_readings(text, today)))


def is_figure(value: Value) -> bool:
    """Whether it is a number, a time or a date, which no heading is."""
    text = as_text(value)[:100]
    return not isinstance(value, str) or _is_length(value) or has_measure(text) or bool(dates.date_readings(text))


def _is_length(value: Value) -> bool:
    if isinstance(value, time | timedelta) or (isinstance(value, date) and value.year <= 1900):
        return True
    text = as_text(value)[:100]
    return number_in(text) is not None or clock_seconds(text) is not None or duration_parts(text) is not None
