"""Rows that continue the order above: a list may name an order, its dates and its status on its first line only."""

from collections.abc import Sequence

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.grid import Value, as_text, value_at
from batchwright.formats.sheets.headers import Header
from batchwright.formats.sheets.notes import Notes

_OF_A_LINE = ("product", "batches", "quantity", "remaining", "delivered", "unit_of_measure", "line")
_OF_AN_ORDER = ("id", "status", "release", "due", "deadline", "weight")
_ROWS_SAMPLED = 2_000


class OrderLines:
    """A row with no order number is a further line if such rows have a line number, or all lack what orders have.

    The `answer` lines or orders overrules that.
    """

    def __init__(self, header: Header, notes: Notes, answer: str | None) -> None:
        self._header = header
        self._notes = notes
        self._keys = {heading.position: heading.column.key for heading in header.headings if heading.column}
        self._own = {at for at, key in self._keys.items() if key in _OF_A_LINE or key.isdigit()}
        self._id = next((at for at, key in self._keys.items() if key == "id"), None)
        self._grouped = _grouped_columns(header) if answer != "orders" else set()
        self._inherited: set[int] = set()
        if header.holds(tables.ORDERS) and self._id is not None and answer != "orders" and not self._grouped:
            self._inherited = self._columns_of_orders(is_answered=answer == "lines")
        self._is_answered = answer is not None
        self._first: Sequence[Value] = []

    def is_grouped_line(self, texts: dict[int, str]) -> bool:
        """Whether only columns such as Odoo's "Order Lines/Product" are filled. Such a row is never a total."""
        if not self._first or not texts.keys() <= self._grouped:
            return False
        return any(self._keys.get(position) == "product" for position in texts)

    def opens_order(self, number: int, texts: dict[int, str]) -> bool:
        """Whether the row only names the order whose lines follow. If so, they will inherit from it."""
        if not self._inherited or self._id not in texts or texts.keys() & self._own:
            return False
        grid = self._header.grid
        following = grid.texts(number + 1)
        if self._id in following or not following.keys() & self._own:
            return False
        self._first = grid.rows[number]
        return True

    def completed(self, number: int, cells: list[Value], texts: dict[int, str]) -> list[Value]:
        """The row, with what it takes from its order's first."""
        where = self._header.grid.mention
        if self.is_grouped_line(texts):
            inherited = set(range(len(self._first))) - self._grouped
        elif self._grouped or self._id in texts:
            self._first = cells
            return cells
        elif not self._first or not texts.keys() & self._own or not self._header.holds(tables.ORDERS):
            return cells
        elif not (inherited := self._inherited):
            if not self._is_answered:
                opening = f"Rows{where} with no order number are orders of their own"
                self._notes.gather(f"{opening} (unnumbered=lines joins them to the one above)", f"row {number + 1}")
            return cells
        opening = f"Rows{where} with no order number take the id, dates and status of the order above"
        self._notes.gather(f"{opening} (unnumbered=orders keeps them apart)", f"row {number + 1}")
        width = max(len(cells), len(self._first))
        return [value_at(self._first if at in inherited and at not in texts else cells, at) for at in range(width)]

    def _columns_of_orders(self, *, is_answered: bool) -> set[int]:
        """Those that a further line takes from its order, or none if rows with no number are no such lines."""
        numbered: set[int] = set()
        unnumbered: set[int] = set()
        product = next((at for at, key in self._keys.items() if key == "product"), None)
        sampled = self._header.body[:_ROWS_SAMPLED]
        if not is_answered and all(as_text(value_at(self._header.grid.rows[row], self._id or 0)) for row in sampled):
            return set()
        for number in sampled:
            texts = self._header.grid.texts(number)
            if self._id in texts:
                numbered.update(texts)
            elif numbered and product in texts:
                unnumbered.update(texts)
        lacking = numbered - unnumbered - self._own
        has_line_numbers = any(self._keys.get(at) == "line" for at in unnumbered)
        if not (is_answered or (unnumbered and (has_line_numbers or lacking - {self._id}))):
            return set()
        dated = {at for at, key in self._keys.items() if key.removesuffix("_time") in _OF_AN_ORDER}
        return lacking | dated


def _grouped_columns(header: Header) -> set[int]:
    """Odoo heads these such as "Order Lines/Product", and fills the others only on an order's first line."""
    product = header.heading("product") if header.holds(tables.ORDERS) else None
    if product is None or "/" not in product.cell.heading:
        return set()
    group = product.cell.heading.partition("/")[0] + "/"
    columns = {each.position for each in header.headings if each.cell.heading.startswith(group)}
    amount = header.heading("quantity") or header.heading("batches")
    return columns if amount and amount.position in columns else set()
