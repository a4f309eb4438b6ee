"""From the tables of a recipe problem to its document."""

from collections.abc import Iterator, Mapping
from typing import Any

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.rows import Json, Reader, Row
from batchwright.model.faults import quoted, unknown

_TASK_KEYS = ("after", "storage", "max_wait", "transfer", "charge", "tanks")
_ORDER_KEYS = tuple(column.key for column in tables.ORDERS.columns)


class Named:
    """Units or products. If their own sheet lists none, the other sheets bring them into being by naming them."""

    def __init__(self, reader: Reader, table: tables.Table, what: str, stored: list[Json]) -> None:
        self.entries = [reader.entry(row) for row in reader.rows(table)]
        self._reader, self._what, self._is_open = (
            reader,
            what,
            not self.entries or (reader.is_typed and table is tables.PRODUCTS),
        )
        self._by_name: dict[str, Json] = {entry["name"]: entry for entry in reversed(self.entries) if "name" in entry}
        self._stored = {entry["name"] for entry in stored}

    def get(self, row: Row, key: str, name: str | None = None, *, may_add: bool = True) -> Json:
        """The entry that a cell names. For a bad cell, one that belongs to nothing."""
        if (name := name or row.values.get(key)) is None:
            return {}
        if name not in self._by_name:
            if name not in self._stored and not (self._is_open and may_add):
                self._reader.complain(row.cell(key), unknown(self._what, name, [*self._by_name, *self._stored]))
                return {}
            self.entries.append(self._by_name.setdefault(name, {"name": name}))
            self._reader.came_from(self._by_name[name], None, row.cell(key))
        return self._by_name[name]

    def each(self, row: Row, key: str) -> list[Json]:
        """As `get`, but the word "all" stands for every entry, unless one has that name."""
        known = dict.fromkeys([*self._stored, *self._by_name])
        name = row.values.get(key, "")
        names = known if name.lower() == "all" and name not in known else [name]
        return [self.get(row, key, each, may_add=False) for each in names]


def add_recipe_tables(reader: Reader, document: Json, plant: Json) -> None:
    """Only the lists that the file speaks of are added. `plant` is what the file will be joined to."""
    units = Named(reader, tables.UNITS, "unit", plant.get("units", []))
    products = Named(reader, tables.PRODUCTS, "product", plant.get("products", []))
    implied = [*_recipes(reader, units, products), *_line(reader, units, products)]
    _add_feeds(reader, products)
    _add_calendars(reader, units)
    document.update(units=units.entries, products=products.entries)
    for table in (tables.TANKS, tables.CHANGEOVERS, tables.ORDERS):
        if table in reader:
            document[table.name.lower()] = [reader.entry(row) for row in reader.rows(table)]
    if tables.ORDERS not in reader:
        _add_implied_orders(reader, document, implied, plant)
    _add_rescheduling(reader, document)


def _recipes(reader: Reader, units: Named, products: Named) -> Iterator[Json]:
    """Add the tasks to their products, and give an order for each product."""
    tasks: dict[tuple[str, str], Json] = {}
    orders: dict[str, Json] = {}
    above: tuple[Any, Any] = None, None
    for row in reader.rows(tables.RECIPES, carried=("product",)):
        product, unit = products.get(row, "product"), row.values.get("unit")
        name = row.values.get("task", unit)
        if "task" in row.headings and "task" not in row.values and above[0] is product:
            name = above[1]
        above = product, name
        if not product or name is None:
            continue
        if (task := tasks.get((product["name"], name))) is None:
            task = tasks[product["name"], name] = {"name": name, "units": {}}
            product.setdefault("tasks", []).append(task)
            reader.came_from(task, None, row)
            reader.came_from(task, "name", row.cell("task" if "task" in row.values else "unit"))
            reader.came_from(product["tasks"], None, row.cell("after"))
        if unit in task["units"]:
            reader.complain(row.cell("unit"), f"the task {quoted(name)} has a row for this unit already")
        elif unit is not None:
            units.get(row, "unit")
            task["units"][unit] = row.values.get("time", 1)
            reader.came_from(task["units"], unit, row.cell("time"), row.cell("unit"))
        if product["name"] not in orders:
            orders[product["name"]] = reader.entry(row, "product")
            yield orders[product["name"]]
        _agree(reader, row, task, _TASK_KEYS, "task")
        _agree(reader, row, product, ("batch_size",), "product")
        _agree(reader, row, orders[product["name"]], _ORDER_KEYS, "product")


def _agree(reader: Reader, row: Row, entry: Json, keys: tuple[str, ...], what: str) -> None:
    """Several rows speak of one entry. Any of them may give a value, but not two different ones."""
    for key in keys:
        if key in row.values:
            if key not in entry:
                reader.came_from(entry, key, row.cell(key))
            if entry.setdefault(key, row.values[key]) != row.values[key]:
                reader.complain(row.cell(key), f"differs from an earlier row of the same {what}")


def _line(reader: Reader, units: Named, products: Named) -> Iterator[Json]:
    """Add a recipe for each row of a matrix, and give its order. A product's second row is one more order."""
    if (header := reader.headers.get(tables.LINE.name)) is None:
        return
    stages: dict[str, str] = {}
    top = Row(header.grid.name, header.row, {each.column.key: each for each in header.headings if each.column})
    for key, heading in top.headings.items():
        if key.isdigit() and (name := reader.value(heading.label, tables.UNITS.columns[0], heading.cell)):
            if name in stages.values():
                reader.complain(heading.cell, f"the unit {quoted(name)} has a column already")
            elif units.get(top, key, name):
                stages[key] = name
    for row in reader.rows(tables.LINE):
        product = products.get(row, "product")
        tasks = []
        for key in filter(row.values.__contains__, stages):
            if row.values[key] == 0:
                reader.complain(row.cell(key), "must be above 0; leave the cell empty to skip this unit")
            tasks.append({"name": stages[key], "units": {stages[key]: row.values[key]}})
            reader.came_from(tasks[-1], None, row.cell(key))
        if product.setdefault("tasks", tasks) != tasks:
            reader.complain(row.cell("product"), "this product has other times on an earlier row")
        reader.came_from(tasks, None, row.cell(None))
        _agree(reader, row, product, ("batch_size",), "product")
        yield reader.entry(row, *_ORDER_KEYS)


def _add_implied_orders(reader: Reader, document: Json, orders: list[Json], plant: Json) -> None:
    if any(header.keys & {"batches", "quantity"} for header in reader.headers.values()):
        document["orders"] = orders
    elif not plant.get("orders"):
        for order in orders:
            order["batches"] = 1
        document["orders"] = orders
        if orders:
            reader.notes.append("The file gives no numbers of batches, so one batch of each product is ordered.")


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
        operations.append(reader.entry(row, "product", "batch", "task", "unit", "start", "end", "release"))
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
