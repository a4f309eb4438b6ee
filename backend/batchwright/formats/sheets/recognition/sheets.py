"""Which table one sheet holds, where no answer says so."""

import re
from dataclasses import replace
from functools import cache

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.answers import IGNORE, sheet_prefix
from batchwright.formats.sheets.grid import Choice, Question
from batchwright.formats.sheets.headers import Header
from batchwright.formats.sheets.names import name_key
from batchwright.formats.sheets.recognition import kinds, vocabulary
from batchwright.formats.sheets.recognition.columns import header_of
from batchwright.formats.sheets.recognition.labels import NO_HEADER, Layout, fits
from batchwright.formats.sheets.recognition.periods import could_be_units
from batchwright.formats.sheets.recognition.samples import Known
from batchwright.formats.sheets.tables import Table
from batchwright.model.faults import quoted

_MEANINGS = {
    "orders": "a list of orders",
    "line": "recipes, with a column for each unit; they replace the plant's recipes of these products",
    "recipes": "recipes, with a row for each task; they replace the plant's recipes of these products",
    IGNORE: "leave it out",
}


def recognised(layout: Layout, known: Known, named: Table | None = None) -> Header:
    """`named` is the table whose name the sheet has. Where two tables fit, the header asks which it is."""
    sheet = _Sheet(layout, known)
    if named is tables.CHANGEOVERS:
        return sheet.changeover_matrix(is_expected=True) or sheet.read_as(kinds.CHANGEOVERS)
    if named is tables.RECIPES:
        return sheet.recipes() or sheet.transposed_line() or sheet.line() or sheet.read_as(kinds.RECIPES)
    if named:
        return sheet.read_as(kinds.KINDS[kinds.kind_name(named)])
    return (
        sheet.changeover_matrix(is_expected=vocabulary.hints_at(layout.title, "changeovers"))
        or sheet.changeover_list()
        or sheet.recipes_or_orders()
        or sheet.calendar()
        or sheet.transposed_line()
        or sheet.list_of_products()
        or sheet.half_mapped()
        or sheet.read_as(kinds.NOTHING)
    )


def table_question(header: Header, message: str, *answers: str) -> Question:
    """Ask what a sheet holds."""
    choices = tuple(Choice(answer, _MEANINGS.get(answer, answer)) for answer in (*answers, IGNORE))
    where = f"sheet {quoted(header.grid.name)}" if header.grid.name else ""
    return Question((), message, where, f"{sheet_prefix(header.grid.name)}table", choices)


class _Sheet:
    """Each method gives the sheet's header if the sheet is of that sort."""

    def __init__(self, layout: Layout, known: Known) -> None:
        self._layout = layout
        self._known = known
        self.read_as = cache(lambda table: header_of(layout, table, known))

    def changeover_matrix(self, *, is_expected: bool) -> Header | None:
        """The same products stand above the columns and beside the rows."""
        if len(self._layout.labels) < 2 or self._layout.row == NO_HEADER:
            return None
        corner, *labels = self._layout.labels
        above = {name_key(label.name) for label in labels if label.text}
        beside = set(map(name_key, corner.sample.texts))
        if len(above & beside) <= 0.5 * min(len(above), len(beside)):
            is_known = bool(above) and above | beside <= self._known.products
            return self.read_as(tables.CHANGEOVER_MATRIX) if is_known and not above & self._known.units else None
        # Jobs and machines may both be numbered from 1.
        is_plain = is_expected or (above & self._known.products and not above <= self._known.units)
        if is_plain or (len(above & beside) > 1 and not corner.sample.is_numeric and not fits(corner, kinds.LINE)):
            return self.read_as(tables.CHANGEOVER_MATRIX)
        return None

    def changeover_list(self) -> Header | None:
        header: Header = self.read_as(kinds.CHANGEOVERS)
        ends = [label for label in self._layout.labels if {c.key for c in fits(label, header.table)} & {"from", "to"}]
        are_names = not any(label.sample.is_dated or label.sample.is_clocks for label in ends)
        return header if {"from", "to"} <= header.keys and are_names else None

    def recipes(self) -> Header | None:
        header: Header = self.read_as(kinds.RECIPES)
        return header if len(header.keys & {"task", "unit", "time"}) > 1 else None

    def recipes_or_orders(self) -> Header | None:
        """An ERP's orders may name an operation and a machine too."""
        if (header := self.recipes()) is None:
            return None
        orders: Header = self.read_as(kinds.ORDERS)
        if not kinds.has_amounts(orders) or orders.missing:
            return header
        if header.missing or orders.keys & {"due_time", "deadline_time", "release_time"}:
            return orders
        if self._known.products and (orders.keys & {"id", "status"} or "task" not in header.keys):
            return self._doubted(orders, "this sheet has both orders and processing times", "orders", "recipes")
        return header

    def calendar(self) -> Header | None:
        if "product" in self.read_as(kinds.ORDERS).keys:
            return None
        for kind in ("shifts", "downtime", "holidays"):
            header: Header = self.read_as(kinds.KINDS[kind])
            is_plain = (
                kind == "shifts"
                or len(header.others) <= (kind == "downtime")
                or vocabulary.hints_at(self._layout.title, kind)
            )
            if not header.missing and is_plain:
                return header
        return None

    def transposed_line(self) -> Header | None:
        """A matrix with the units beside its rows."""
        if len(self._layout.labels) < 2 or "product" in self.read_as(kinds.ORDERS).keys:
            return None
        corner, *labels = self._layout.labels
        above = [label.name for label in labels]
        if not any(label.sample.has_times for label in labels) or any(map(self._known.is_unit, above)):
            return None
        says_so = bool(fits(corner, tables.TRANSPOSED_LINE)) or corner.sample.share(self._known.is_unit) > 0.5
        looks_so = not corner.text and corner.sample.share(vocabulary.is_equipment) > 0.5
        if says_so or (looks_so and sum(map(vocabulary.is_equipment, above)) < len(above) / 2):
            header: Header = self.read_as(tables.TRANSPOSED_LINE)
            is_foreign = self._known.products and not corner.sample.share(self._known.is_unit)
            is_other = any(fits(label, kinds.RECIPES) for label in labels) or not any(map(str.isdigit, header.keys))
            return None if is_foreign or is_other else header
        return None

    def line(self) -> Header | None:
        header: Header = self.read_as(kinds.LINE)
        return header if not header.missing and any(key.isdigit() for key in header.keys) else None

    def list_of_products(self) -> Header | None:
        """A row for each product: orders, a line, or batch sizes. Only the plant's units make it plainly a line."""
        orders: Header = self.read_as(kinds.ORDERS)
        line = self.line()
        stages = [each for each in line.headings if each.column and each.column.key.isdigit()] if line else []
        if line and any(self._known.is_unit(stage.label) for stage in stages):
            return line
        if orders.missing:
            return line if not self._known.products else self._doubted_line(line)
        has_amount = kinds.has_amounts(orders)
        if line and any(kinds.is_period(each.column) for each in orders.headings):
            return self._demand_or_line(orders, line)
        has_order_keys = bool(orders.keys & {"id", "status"})
        if has_amount and vocabulary.hints_at(self._layout.grid.name, "other lists"):
            return self._doubted(
                orders, "this sheet has products and amounts, but is not named as orders are", "orders"
            )
        if line is None:
            if not has_amount and self.read_as(tables.PRODUCTS).keys & {"batch_size", "colour"}:
                return self.read_as(tables.PRODUCTS)
            is_likely = (
                has_order_keys or orders.keys & {"due", "deadline"} or (self._known.products and orders.questions)
            )
            return orders if has_amount or is_likely else None
        named_as_units = [s for s in stages if s.unit or vocabulary.is_equipment(s.label) or re.match("..?$", s.label)]
        if not self._known.products:
            if named_as_units or not (has_order_keys or "quantity" in orders.keys) or "batch_size" in line.keys:
                return line
            return (
                orders
                if has_amount
                else self._doubted(
                    orders, "this sheet has the ids or the statuses of orders, but no quantities", "orders", "line"
                )
            )
        product = orders.heading("product")
        assert product is not None
        [label] = [label for label in self._layout.labels if label.position == product.position]
        if not label.sample.share(self._known.is_product) and not has_order_keys and named_as_units == stages:
            return line
        return orders if has_amount or has_order_keys else self._doubted_line(line)

    def _demand_or_line(self, orders: Header, line: Header) -> Header:
        """S1 and Sep may be a week and a month, or a station and a separator."""
        positions = {each.position for each in orders.headings if kinds.is_period(each.column)}
        periods = [label for label in self._layout.labels if label.position in positions]
        has_other_stages = any(key.isdigit() and int(key) not in positions for key in line.keys)
        if not self._known.products:
            return line if has_other_stages or all(len(label.text) <= len("Sep") for label in periods) else orders
        has_products = any(label.sample.share(self._known.is_product) for label in self._layout.labels)
        if could_be_units(periods) or (has_other_stages and not has_products):
            return self._doubted(orders, "the columns may be periods, or units", "orders", "line")
        return orders

    def half_mapped(self) -> Header | None:
        """An answer has taken away a column that the table needs. It stays that table, so another can be chosen."""
        if not self._layout.answers:
            return None
        header: Header = self.read_as(recognised(replace(self._layout, answers={}), self._known).table)
        return header if header.missing else None

    def _doubted_line(self, line: Header | None) -> Header | None:
        message = "no column names a quantity or one of the plant's units"
        return line and self._doubted(self.read_as(kinds.ORDERS), message, "orders", "line")

    def _doubted(self, header: Header, message: str, *answers: str) -> Header:
        header.questions = [table_question(header, message, *answers)]
        return header
