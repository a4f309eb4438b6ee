"""From the rows of an order list to orders."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.deliveries import take_deliveries
from batchwright.formats.sheets.demand import spread
from batchwright.formats.sheets.grid import fault_at
from batchwright.formats.sheets.named import Named
from batchwright.formats.sheets.quantities import Quantities
from batchwright.formats.sheets.recognition.vocabulary import meanings_of
from batchwright.formats.sheets.rows import Json, Reader, Row
from batchwright.model import limits
from batchwright.model.faults import BadInput, quoted

ORDER_KEYS = tuple(column.key for column in tables.ORDERS.columns)


def read_orders(reader: Reader, products: Named, quantities: Quantities, plant: Json) -> list[Json]:
    """The orders of every order list in the file."""
    sized = (each for each in (*plant.get("products", ()), *products.entries) if "batch_size" in each)
    sizes = {product.get("name"): product["batch_size"] for product in sized}
    rows = _within_limit(_rows(reader, products))
    if not reader.is_literal:
        rows = _without_operations(reader, rows)
        rows = _within_limit(spread(reader, rows, sizes.keys()))
        _tell_lines_apart(reader, rows, {order.get("id"): order["product"] for order in plant.get("orders", ())})
    rows = [row for row in rows if take_deliveries(reader, row, sizes.get(row.values.get("product")))]
    for status, row in {row.values["status"]: row for row in rows if "status" in row.values}.items():
        reader.notes.gather(f"Orders are imported whose {quoted(row.cell('status').heading)} is", quoted(status))
    return [_order(reader, row, quantities) for row in rows]


def _rows(reader: Reader, products: Named) -> Iterator[Row]:
    for row in reader.rows(tables.ORDERS, carried=() if reader.is_literal else ("product",)):
        if "product" in row.values:
            row.values["product"] = products.product_for(row.values["product"], row.cell("product"))
            if row.values["product"] is None:
                continue
        yield row


def _within_limit(rows: Iterable[Row]) -> list[Row]:
    taken = list(islice(rows, limits.ORDERS + 1))
    if len(taken) > limits.ORDERS:
        raise BadInput(
            [fault_at(taken[-1].cell(None), f"the file has more than the limit of {limits.ORDERS:,} orders")]
        )
    return taken


def _order(reader: Reader, row: Row, quantities: Quantities) -> Json:
    if not reader.is_literal and "batches" in row.values and row.values.pop("quantity", None) is not None:
        reader.notes.add("Where a row has both batches and a quantity, the batches count.")
    amounts = [key for key in ("quantity", "batches", "remaining") if key in row.headings]
    if len(amounts) == 1 and not row.values.keys() & {"quantity", "batches"}:
        reader.complain(row.cell(amounts[0]), "must not be empty")
    order = reader.entry(row, *ORDER_KEYS)
    for key in row.values:
        if key.startswith(tables.ATTRIBUTE):
            name = key.removeprefix(tables.ATTRIBUTE)
            order.setdefault("attributes", {})[name] = row.values[key]
            reader.came_from(order["attributes"], name, row.cell(key))
    quantities.take(row, order)
    return order


def _without_operations(reader: Reader, rows: list[Row]) -> list[Row]:
    """An ERP's list of operations repeats the order on the row of each."""
    headings = (heading for header in reader.headers_of(tables.ORDERS) for heading in header.others)
    if not any("task" in meanings_of(heading.label) for heading in headings):
        return rows
    first: dict[object, Row] = {}
    for row in rows:
        same = tuple(row.values.get(key) for key in ("id", "line", "product", "batches", "quantity"))
        kept = first.setdefault(same if "id" in row.values else id(row), row)
        if kept is not row:
            opening = "The rows of an order's operations are read as one order, with the dates of the last"
            reader.notes.gather(opening, quoted(row.values["id"]))
            of_last = ("due", "deadline", "remaining", "delivered")
            kept.values.update({key: row.values[key] for key in of_last if key in row.values})
    return list(first.values())


def _tell_lines_apart(reader: Reader, rows: list[Row], stored: dict[str, str]) -> None:
    """Give each row of one order an id of its own. A line keeps the one that it has among the `stored` orders."""
    counts = Counter(row.values.get("id") for row in rows)
    products = Counter((row.values.get("id"), row.values.get("product")) for row in rows)
    seen: Counter[str] = Counter()
    contents = set()
    for row in rows:
        if (name := row.values.get("id")) is None:
            continue
        seen[name] += 1
        product = row.values.get("product")
        line = row.values.get("line") or (product if products[name, product] == 1 else seen[name])
        # A row that stands twice is a slip, which the check of ids reports.
        if (content := repr(row.values)) in contents and not reader.is_blank(row.cell("id")):
            reader.complain(row.cell("id"), f"duplicate order id {quoted(name)}: an earlier row is just the same")
        contents.add(content)
        if product and stored.get(name) == product and f"{name}/{line}" not in stored:
            # It was the order's only line, and what is made of it goes by that id.
            del stored[name]
        elif counts[name] > 1 or f"{name}/{line}" in stored:
            row.values["id"] = f"{name}/{line}"
            reader.notes.gather("The rows of one order get ids of their own", quoted(row.values["id"]))
