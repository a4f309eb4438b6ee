"""What the columns of a list of orders mean, where their headings leave it open."""

from batchwright.formats.measures import known_measure
from batchwright.formats.sheets.recognition import kinds, vocabulary
from batchwright.formats.sheets.recognition.labels import Label
from batchwright.formats.sheets.recognition.meanings import DATED, Meanings, has_weeks
from batchwright.formats.sheets.recognition.periods import period_labels
from batchwright.formats.sheets.recognition.vocabulary import Fit
from batchwright.formats.sheets.tables import folded, table_named
from batchwright.model.faults import quoted

_AMOUNTS = ("quantity", "batches", "remaining", "delivered")


class OrderMeanings(Meanings):
    """Orders need a product and an amount, and usually have a due date."""

    def _weigh_values(self, claims: dict[str, dict[Label, Fit]]) -> None:
        super()._weigh_values(claims)
        self._weigh_products(claims)
        # Beside another quantity, such a column is left for a question.
        doubtful = [label for label in claims["quantity"] if vocabulary.may_be_delivered(label.text)]
        if len(doubtful) < len(claims["quantity"]) or self._holder("quantity"):
            for label in (label for label in doubtful if claims["quantity"][label] == Fit.HINTED):
                del claims["quantity"][label]

    def complete(self) -> None:
        """Ask about the columns that could be what the list lacks."""
        if not self._holder("product") and self._answered:
            for label in (label for label in self._candidates() if label.sample.values and not label.sample.has_dates):
                self._ask(label, "no column of products was found, and it may be this one", "product")
        if table_named(self._layout.grid.name) is None:
            self._find_measures()
            self._find_statuses()
        if self._take_periods():
            return
        has_amount = any(map(self._holder, ("batches", "quantity", "remaining")))
        is_settled = self._holder("remaining") or self._holder("delivered")
        for label in (label for label in self._candidates() if label.sample.is_numeric and label.unit is None):
            if not has_amount and not label.sample.is_dated:
                self._ask(label, "no column of quantities was found, and it may be this one", "quantity", "batches")
            elif not is_settled and vocabulary.may_be_delivered(label.text) and _has_amounts(label):
                self._ask(label, "this may be the part that is made already, or the rest", "delivered", "remaining")
        for label in self._open():
            if label.sample.is_dated and vocabulary.flags_the_end(label.text):
                self._ask(label, "a date here may mean that the order is over, or say when it should be", "over", "due")
            elif label.sample.is_dated and vocabulary.is_planned_start(label.text):
                self._settle(label, None, "a planned start is no limit, unless it is read as Release")
        if self._holder("due") or self._holder("deadline"):
            return
        days = [label for label in self._candidates() if _may_be_days(label) and label not in self._questions]
        if len(days) == 1 and self._holder("due_time"):
            self._settle(days[0], "due", "by its values, which go with the due time")
            return
        for label in days:
            self._ask(label, "no column of due dates was found, and it may be this one", *DATED)

    def _find_measures(self) -> None:
        """Units of measure under an unknown heading. Away from the amounts, they may be those of a mass or a price."""
        amounts = [label for label in map(self._holder, ("quantity", "remaining", "delivered")) if label]
        if not amounts or self._holder("unit_of_measure") or any(label.measure for label in amounts):
            return
        found = [label for label in self._candidates() if label.sample.share(known_measure) == 1]
        after_amounts = {label.position + 1 for label in amounts}
        if beside := [label for label in found if label.position in after_amounts]:
            self._settle(beside[0], "unit_of_measure", "by its values, which follow the quantities")
            return
        for label in found:
            self._ask(label, "these may be the units of the quantities", "unit_of_measure")

    def _find_statuses(self) -> None:
        """Under an unknown heading, a word such as Cancelled may be the order's status or that of something else."""
        if self._holder("status"):
            return
        for label in self._candidates():
            is_filtered = any(self._layout.answer(kind, label) for kind in ("skip", "keep", "only"))
            if not is_filtered and (over := next(filter(vocabulary.is_over, label.sample.texts), None)):
                self._ask(label, f"{quoted(over)} may mean that the order is cancelled or done", "status")

    def _take_periods(self) -> bool:
        """Demand has a column for each period, and perhaps one for their total."""
        guessed = [label for label in self._layout.labels if label not in self._answered]
        free = [label for label in guessed if not self._meanings.get(label) or label is self._holder("quantity")]
        periods = period_labels(free, self._layout.title, self._known)
        is_answered = any(map(kinds.is_period, self._meanings.values()))
        amounts = [label for label in map(self._holder, _AMOUNTS) if label and label not in periods]
        are_totals = all(vocabulary.is_aside(label.text) and label not in self._answered for label in amounts)
        if not is_answered and not (periods and are_totals and not self._holder("due")):
            return False
        for label in periods:
            self._meanings[label] = self._shared_column(label, kinds.PERIOD)
        for label in amounts:
            self._answered.discard(label)
            self._settle(label, None, "the amounts are taken from the columns of the periods")
        return True

    def _weigh_products(self, claims: dict[str, dict[Label, Fit]]) -> None:
        """The column with the plant's products is the product, whatever its heading."""
        rivals = claims["product"]
        shares = {label: label.sample.share(self._known.is_product) for label in self._open()}
        best = max(rivals, key=lambda label: (shares.get(label, 0), -rivals[label]), default=None)
        if best and shares.get(best):
            rivals[best] = Fit.OWN if rivals[best] <= min(rivals.values()) else rivals[best]
            for label in rivals:
                rivals[label] = rivals[label] if label is best else Fit.HINTED
        elif not self._holder("product"):
            free = [label for label in shares if not any(label in others for others in claims.values())]
            found = max(free, key=shares.__getitem__, default=None)
            if found and shares[found] >= 0.5 and not (best and found.sample.is_numeric):
                self._settle(found, "product", "by its values, which are the plant's products")
        for label in [label for label in rivals if folded(label.name) == "job" and not shares.get(label)]:
            if self._holder("product") or len(rivals) > 1:
                del rivals[label]
                claims["id"].setdefault(label, Fit.VAGUE)
            elif self._known.products and len(label.sample.texts) == len(set(label.sample.texts)):
                self._ask(label, "none of its values is a product of the plant", "id", "product")
        for label in [label for label in rivals if folded(label.name) == "item" and label.sample.is_numeric]:
            if len(rivals) > 1 and not shares.get(label):
                claims["line"].setdefault(label, rivals.pop(label))


def _may_be_days(label: Label) -> bool:
    is_when = folded(label.text) in ("when", "bywhen", "wann", "biswann", "quand", "cuándo", "cuando")
    return label.sample.has_dates or has_weeks(label) or (is_when and bool(label.sample.values))


def _has_amounts(label: Label) -> bool:
    """Numbers, and not just ticks or dates."""
    return not set(label.sample.numbers) <= {0, 1} and not label.sample.is_dated
