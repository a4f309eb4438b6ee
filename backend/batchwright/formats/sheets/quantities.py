"""Quantities in the units of measure of their products."""

from collections import defaultdict

from batchwright.formats.measures import BATCHES, converted, dimension, measure_symbol
from batchwright.formats.sheets.grid import Cell, Choice, question
from batchwright.formats.sheets.notes import listed
from batchwright.formats.sheets.rows import Json, Reader, Row
from batchwright.formats.sheets.values import Measured
from batchwright.model.faults import quoted
from batchwright.model.ticks import shown

_COMMON_UNITS = {"mass": ("g", "kg", "t", "lb"), "volume": ("l", "hl", "m3")}


def take_batch_size(row: Row) -> None:
    """A batch size that names its unit, in its cell or its heading, states the product's."""
    if isinstance(size := row.values.get("batch_size"), Measured):
        row.values["batch_size"] = size.amount
        row.values["unit_of_measure"] = size.unit
    elif size is not None and (unit := row.headings["batch_size"].measure):
        row.values.setdefault("unit_of_measure", unit)


class Quantities:
    """Converts where a product states its unit. Elsewhere the file's one unit is taken for that of the batch sizes.

    It `assumes` so only where a note can say so. Of a cell that is typed among plain amounts, it asks.
    """

    def __init__(self, reader: Reader, *, assumes: bool = True) -> None:
        self._reader = reader
        self._assumes = assumes
        self._waiting: list[tuple[Json, str, Cell]] = []

    def take(self, row: Row, order: Json) -> None:
        """Keep the unit of an order's quantity, until all products are known."""
        if (quantity := order.get("quantity")) is None or "quantity" not in row.values:
            return
        unit = row.values.get("unit_of_measure") or row.headings["quantity"].measure
        if isinstance(quantity, Measured):
            order["quantity"], unit = quantity
        if unit:
            self._waiting.append((order, unit, row.cell("quantity")))

    def convert(self, products: list[Json]) -> None:
        """Of several entries for one product, the last that states a unit counts."""
        reader = self._reader
        stated = {each.get("name"): each["unit_of_measure"] for each in products if "unit_of_measure" in each}
        usual = reader.values.conventions.answers.get("measure")
        unconverted: dict[str, dict[str, Cell]] = defaultdict(dict)
        units_of: dict[object, set[str]] = defaultdict(set)
        for order, unit, cell in self._waiting:
            wanted = stated.get(order.get("product"))
            if measure_symbol(unit) == BATCHES:
                order.setdefault("batches", order.pop("quantity"))
                reader.notes.add(f"A quantity in {quoted(unit)} is read as a count of batches.")
            elif wanted or (usual and dimension(usual) == dimension(unit)):
                self._convert(order, unit, wanted or usual or "", cell)
            elif usual and not self._assumes:
                self._convert(order, unit, usual, cell)
            else:
                unconverted[dimension(unit)].setdefault(measure_symbol(unit), cell)
                units_of[order.get("product")].add(dimension(unit))
                if len(units_of[order.get("product")]) > 1:
                    reader.complain(cell, f"this product's orders have mixed units, and {quoted(unit)} fits no other")
        for units in unconverted.values():
            self._take_as_they_are(units)

    def _convert(self, order: Json, unit: str, wanted: str, cell: Cell) -> None:
        given = order["quantity"]
        try:
            order["quantity"] = converted(given, unit, wanted)
        except ValueError:
            message = f"{quoted(order.get('product'))} is counted in {quoted(wanted)}, to which {quoted(unit)}"
            self._reader.complain(cell, f"{message} cannot be converted")
        if order["quantity"] != given:
            case = f"{shown(given)} {measure_symbol(unit)} to {shown(order['quantity'])} {measure_symbol(wanted)}"
            self._reader.notes.gather("Quantities are converted", case)

    def _take_as_they_are(self, units: dict[str, Cell]) -> None:
        if len(units) > 1:
            message = f"the quantities have mixed units, {listed(list(units))}, and their products state none"
            choices = [Choice(unit, f"the batch sizes are in {unit}") for unit in units]
            self._reader.values.conventions.ask(question("measure", message, choices, list(units.values())[1]))
        elif not self._assumes:
            [(unit, cell)] = units.items()
            message = f"the quantity is in {quoted(unit)}, and its product states no unit of measure"
            offered = dict.fromkeys((unit, *_COMMON_UNITS.get(dimension(unit), ())))
            choices = [Choice(each, f"the batch sizes are in {each}") for each in offered]
            self._reader.values.conventions.ask(question("measure", message, choices, cell))
        else:
            [unit] = units
            self._reader.notes.add(
                f"Quantities in {quoted(unit)} are not converted: their products state no unit of measure, so the "
                "batch sizes are taken to be in that unit too."
            )
