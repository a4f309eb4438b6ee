"""From the tables of a recipe problem to its document."""

from collections.abc import Mapping
from typing import Any

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.changeover_rows import read_changeovers
from batchwright.formats.sheets.named import Named
from batchwright.formats.sheets.order_rows import read_orders
from batchwright.formats.sheets.quantities import Quantities
from batchwright.formats.sheets.recipe_rows import Recipes
from batchwright.formats.sheets.rows import Json, Reader, Row
from batchwright.formats.sheets.state_rows import add_state
from batchwright.model.faults import quoted, unknown


def add_recipe_tables(reader: Reader, document: Json, plant: Json) -> None:
    """Only the lists that the file speaks of are added. `plant` is what the file will be joined to."""
    units = Named(reader, tables.UNITS, "unit", plant.get("units", []))
    products = Named(reader, tables.PRODUCTS, "product", plant.get("products", []))
    quantities = Quantities(reader)
    recipes = Recipes(reader, units, products, quantities)
    implied = [*recipes.from_rows(), *recipes.from_line(), *recipes.from_transposed_line()]
    _add_feeds(reader, products)
    _add_calendars(reader, units)
    if not products.is_listed:
        _drop_products_without_recipes(reader, products, plant)
    document.update(units=units.entries, products=products.entries)
    if tables.TANKS in reader:
        document["tanks"] = [reader.entry(row) for row in reader.rows(tables.TANKS)]
    if tables.CHANGEOVERS in reader or tables.CHANGEOVER_MATRIX in reader:
        document["changeovers"] = read_changeovers(reader, products, units, plant.get("changeovers", []))
    if tables.ORDERS in reader:
        document["orders"] = read_orders(reader, products, quantities, plant)
    else:
        _add_implied_orders(reader, document, implied, plant)
    quantities.convert([*plant.get("products", ()), *products.entries])
    _add_rescheduling(reader, document)
    add_state(reader, document)
    for vessel in (*units.entries, *document.get("tanks", ())):
        if "last_product" in vessel and not reader.is_literal:
            vessel["last_product"] = products.spelt(vessel["last_product"])


def _drop_products_without_recipes(reader: Reader, products: Named, plant: Json) -> None:
    """An item list also holds what the plant does not make."""
    stored = {product["name"] for product in plant.get("products", ())}
    unmade = [entry for entry in products.entries if "tasks" not in entry and entry.get("name") not in stored]
    for entry in unmade if tables.PRODUCTS in reader else ():
        reader.notes.gather("Products that have no recipe are not imported", quoted(entry.get("name")))
        products.entries.remove(entry)


def _add_implied_orders(reader: Reader, document: Json, orders: list[Json], plant: Json) -> None:
    has_amounts = any(header.keys & {"batches", "quantity"} for header in reader.headers)
    if has_amounts or any("batches" in order for order in orders):
        document["orders"] = orders
    elif not plant.get("orders"):
        for order in orders:
            order["batches"] = 1
        document["orders"] = orders
        if orders:
            reader.notes.add("The file gives no numbers of batches, so one batch of each product is ordered.")


def _add_feeds(reader: Reader, products: Named) -> None:
    for row in reader.rows(tables.FEEDS):
        product = products.get(row, "product", may_add=False)
        tasks = {task["name"]: task for task in product.get("tasks", ())}
        if product and (task := entry_named(reader, row, "task", tasks)):
            task.setdefault("feeds", []).append(reader.entry(row, "from", "after", "continuous"))
            reader.came_from(task["feeds"], None, row.cell("after"))


def entry_named(reader: Reader, row: Row, key: str, entries: Mapping[str, Json]) -> Json | None:
    if (name := row.values.get(key)) is not None and name not in entries:
        reader.complain(row.cell(key), unknown(key, name, entries))
    return entries.get(name or "")


def _add_calendars(reader: Reader, units: Named) -> None:
    for table in (tables.SHIFTS, tables.DOWNTIME, tables.HOLIDAYS):
        for row in reader.rows(table, carried=("unit",)):
            for unit in units.each(row, "unit"):
                listed = unit.setdefault(table.name.lower(), [])
                if not listed:
                    reader.came_from(listed, None, row.cell(None))
                if table is not tables.HOLIDAYS:
                    listed.append(reader.entry(row, "days", "start", "end"))
                elif "date" in row.values:
                    reader.came_from(listed, len(listed), row.cell("date"))
                    listed.append(row.values["date"])


def _add_rescheduling(reader: Reader, document: Json) -> None:
    def key(row: Row) -> tuple[Any, ...]:
        return tuple(row.values.get(part) for part in ("product", "batch", "task"))

    operations, by_key = [], {}
    for row in reader.rows(tables.EARLIER):
        operations.append(
            reader.entry(row, "product", "batch", "task", "unit", "start", "end", "release", "order", "order_batch")
        )
        by_key[key(row)] = operations[-1]
        columns = {"name": "tank", "start": "tank_start", "release": "tank_release"}
        if stay := {part: row.values[column] for part, column in columns.items() if column in row.values}:
            operations[-1]["tank"] = stay
            for part, column in columns.items():
                reader.came_from(stay, part, row.cell(column))
    for row in reader.rows(tables.EARLIER_FEEDS):
        if key(row) not in by_key:
            reader.complain(row.cell("task"), "the earlier schedule has no such operation")
        elif "from" in row.values:
            feed = reader.entry(row, "start")
            feed["task"] = row.values["from"]
            by_key[key(row)].setdefault("feeds", []).append(feed)
    pinned = [reader.entry(row) for row in reader.rows(tables.PINNED)]
    if operations or pinned or "now" in document:
        document["reschedule"] = {"now": document.pop("now", 0), "operations": operations, "pinned": pinned}
        reader.moved(document, "now", document["reschedule"])
