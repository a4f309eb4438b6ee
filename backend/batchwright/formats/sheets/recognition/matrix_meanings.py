"""Which columns of a line or a table of changeovers hold times."""

from statistics import median

from batchwright.formats.sheets.numbers import WEEK
from batchwright.formats.sheets.recognition import kinds, vocabulary
from batchwright.formats.sheets.recognition.labels import Label, fits
from batchwright.formats.sheets.recognition.meanings import Meanings
from batchwright.formats.sheets.tables import PRODUCTS, folded


class MatrixMeanings(Meanings):
    """In a matrix, the headings are the names of units or products."""

    def complete(self) -> None:
        """The first column names the rows. The others hold times, unless they are plainly something else."""
        key = next(column.key for column in self._table.columns if column.required)
        first = next(iter(self._layout.labels), None)
        is_corner = first is not None and (not first.text or self._table is not kinds.LINE)
        if not self._holder(key) and first and first not in self._answered and is_corner:
            self._settle(first, key)
        for label in self._open():
            if self._holds_times(label):
                self._meanings[label] = kinds.times_column(label.position, label.name)
        if self._table is kinds.LINE:
            self._doubt_stages()

    def _holds_times(self, label: Label) -> bool:
        if not label.text or self._known.is_unit(label.name) or self._known.is_product(label.name):
            return bool(label.text)
        if self._table is not kinds.LINE:
            return not vocabulary.is_only_aside(label.name)
        is_amount = label.measure or vocabulary.speaks_of_quantity(label.text)
        if vocabulary.is_aside(label.text) or (is_amount and not vocabulary.is_equipment(label.name)):
            return False
        if (
            label.unit == WEEK
            or label.sample.is_dated
            or {"status", "line"} & vocabulary.meanings_of(label.text).keys()
        ):
            return vocabulary.is_equipment(label.name) or (label.sample.has_times and "line" in folded(label.text))
        is_prose = not label.sample.has_times and (len(label.sample.values) > 1 or bool(fits(label, PRODUCTS)))
        return not is_prose or vocabulary.is_equipment(label.name)

    def _doubt_stages(self) -> None:
        stages = [label for label, column in self._meanings.items() if column and column.key.isdigit()]
        has_known_unit = any(self._known.is_unit(label.name) for label in stages)
        sizes = {label: median(label.sample.numbers) for label in stages if label.sample.numbers}
        for label in stages:
            if label in self._answered or self._known.is_unit(label.name) or vocabulary.is_equipment(label.name):
                continue
            others = [other for other in sizes if other is not label and other.unit == label.unit]
            if has_known_unit and self._known.products and label.unit is None:
                doubt = "the plant has no such unit"
            elif label.unit is None and others and sizes.get(label, 0) > 30 * max(sizes[each] for each in others) > 0:
                doubt = "its numbers are far larger than the other times"
            elif label in sizes and label is stages[-1] and _is_sum(label, others):
                doubt = "its numbers are the sums of the others"
            else:
                continue
            self._ask(label, f"this column may hold a unit's times, but {doubt}", kinds.TIMES, "batches", "quantity")


def _is_sum(total: Label, parts: list[Label]) -> bool:
    numbers = total.sample.numbers
    if len(parts) < 2 or len(numbers) < 3 or any(len(part.sample.numbers) != len(numbers) for part in parts):
        return False
    return all(abs(sum(part.sample.numbers[row] for part in parts) - each) < 1e-6 for row, each in enumerate(numbers))
