"""From the rows of recipes, of a line or of a transposed line to tasks."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.grid import Choice, question
from batchwright.formats.sheets.headers import Header
from batchwright.formats.sheets.named import Named
from batchwright.formats.sheets.notes import listed_names
from batchwright.formats.sheets.order_rows import ORDER_KEYS
from batchwright.formats.sheets.quantities import Quantities, take_batch_size
from batchwright.formats.sheets.recognition.vocabulary import meanings_of
from batchwright.formats.sheets.rows import Json, Reader, Row
from batchwright.formats.sheets.spellings import Spellings
from batchwright.model.faults import quoted

_TASK_KEYS = ("after", "storage", "max_wait", "transfer", "charge", "tanks")
_PRODUCT_KEYS = ("batch_size", "unit_of_measure")
_NUMBERED_STEP = re.compile(r"(?:op|operation|step|schritt|vorgang|[ée]tape|paso)?[ .]*([0-9]{1,9})", re.IGNORECASE)
_REPEATS = [Choice("steps", "it is one more step"), Choice("alternatives", "it is another unit for the same step")]


@dataclass
class _Recipe:
    """A product's tasks so far. `latest` is the last task of each name, and `steps` are the tasks' numbers."""

    product: Json
    order: Json
    names: Spellings = field(default_factory=Spellings)
    latest: dict[str, Json] = field(default_factory=dict)
    steps: dict[str, float] = field(default_factory=dict)
    last_name: str | None = None


class Recipes:
    """Adds tasks to their products. Each way of doing so gives the orders that its rows imply."""

    def __init__(self, reader: Reader, units: Named, products: Named, quantities: Quantities) -> None:
        self._reader = reader
        self._units = units
        self._products = products
        self._quantities = quantities

    def from_rows(self) -> list[Json]:
        """A row for each task and each unit that can run it."""
        recipes: dict[str, _Recipe] = {}
        above = None
        for row in self._reader.rows(tables.RECIPES, carried=("product",)):
            product = self._products.get(row, "product")
            if product and product["name"] not in recipes:
                recipes[product["name"]] = _Recipe(product, self._reader.entry(row, "product"))
            recipe = recipes.get(product.get("name", ""))
            name = row.values.get("task", row.values.get("unit"))
            if recipe and recipe is above and "task" in row.headings and "task" not in row.values:
                name = recipe.last_name
            above = recipe
            if recipe and name is not None and not self._is_skipped(row, "time", f"row {row.number + 1}"):
                self._add_row(recipe, row, name)
        for recipe in recipes.values():
            self._sort(recipe)
            for task in recipe.product.get("tasks", ()) if not self._reader.is_literal else ():
                if "after" in task:
                    task["after"] = [recipe.names.match(name) or name for name in task["after"]]
        return [recipe.order for recipe in recipes.values()]

    def _add_row(self, recipe: _Recipe, row: Row, name: str) -> None:
        reader = self._reader
        name = name if reader.is_literal else recipe.names.match(name) or name
        listed = self._units.several(row.values["unit"], row.cell("unit")) if "unit" in row.values else []
        units = [self._units.get(row, "unit", unit).get("name", unit) for unit in listed]
        task = recipe.latest.get(name)
        if task is None or self._is_further_step(recipe, row, name, units):
            task = self._new_task(recipe, row, name)
        recipe.last_name = name
        for unit in units:
            if unit in task["units"]:
                reader.complain(row.cell("unit"), f"the task {quoted(name)} has a row for this unit already")
            task["units"][unit] = row.values.get("time", 1) + row.values.get("setup", 0)
            reader.came_from(task["units"], unit, row.cell("time"), row.cell("unit"))
        self._agree(row, task, _TASK_KEYS, "task")
        self._take_product(row, recipe.product)
        had_quantity = "quantity" in recipe.order
        self._agree(row, recipe.order, tuple(k for k in ORDER_KEYS if k != "quantity" or not had_quantity), "product")
        if not had_quantity:
            self._quantities.take(row, recipe.order)
        elif isinstance(quantity := row.values.get("quantity"), float) and quantity != recipe.order["quantity"]:
            reader.complain(row.cell("quantity"), "differs from an earlier row of the same product")

    def _is_further_step(self, recipe: _Recipe, row: Row, name: str, units: list[str]) -> bool:
        """Whether a task's name that comes again is a second step, and not another unit for the first."""
        earlier = recipe.latest[name]
        if "step_number" in row.values and earlier["name"] in recipe.steps:
            return bool(row.values["step_number"] != recipe.steps[earlier["name"]])
        if recipe.last_name == name or self._reader.is_literal or _NUMBERED_STEP.fullmatch(name):
            return False
        conventions = self._reader.values.conventions
        if any(unit in earlier["units"] for unit in units):
            return True
        if "repeats" not in conventions.answers:
            message = f"the task {quoted(name)} comes again after another task"
            conventions.ask(question("repeats", message, _REPEATS, row.cell("task")))
        return conventions.answers.get("repeats") == "steps"

    def _new_task(self, recipe: _Recipe, row: Row, name: str) -> Json:
        reader = self._reader
        own = name
        count = 1
        while own in recipe.names:
            count += 1
            own = f"{name} ({count})"
        if own != name:
            opening = "A task that comes again is one more step"
            reader.notes.gather(opening, f"{quoted(own)} of {quoted(recipe.product['name'])}")
        task = recipe.latest[name] = {"name": own, "units": {}}
        recipe.names.add(own)
        if "step_number" in row.values:
            recipe.steps[own] = row.values["step_number"]
        elif "task" in row.headings and (numbered := _NUMBERED_STEP.fullmatch(name)):
            recipe.steps[own] = float(numbered[1])
        recipe.product.setdefault("tasks", []).append(task)
        reader.came_from(task, None, row)
        reader.came_from(task, "name", row.cell("task" if "task" in row.values else "unit"))
        reader.came_from(recipe.product["tasks"], None, row.cell("after"))
        return task

    def _sort(self, recipe: _Recipe) -> None:
        """Numbered steps run in the order of their numbers, unless the rows say what follows what."""
        tasks = recipe.product.get("tasks", [])
        if self._reader.is_literal or len(recipe.steps) < len(tasks) or any("after" in task for task in tasks):
            return
        listed = list(tasks)
        tasks.sort(key=lambda task: recipe.steps[task["name"]])
        if tasks != listed:
            self._reader.notes.gather("Steps are sorted by their numbers", quoted(recipe.product["name"]))

    def from_line(self) -> Iterator[Json]:
        """A row for each product, and a column for each unit. A product's second row is one more order."""
        reader = self._reader
        for header in reader.headers_of(tables.LINE):
            stages = self._headed(header, self._units, "unit")
            self._say_which_is_which(header, "each row is a product", "the columns", list(stages.values()))
            for row in reader.rows_below(header):
                product = self._products.get(row, "product")
                tasks = []
                for key in filter(row.values.__contains__, stages):
                    if not self._is_skipped(row, key, row.cell(key).address):
                        tasks.append({"name": stages[key], "units": {stages[key]: row.values[key]}})
                        reader.came_from(tasks[-1], None, row.cell(key))
                if product.setdefault("tasks", tasks) != tasks:
                    reader.complain(row.cell("product"), "this product has other times on an earlier row")
                reader.came_from(tasks, None, row.cell(None))
                self._take_product(row, product)
                order = reader.entry(row, *ORDER_KEYS)
                self._quantities.take(row, order)
                yield order

    def from_transposed_line(self) -> Iterator[Json]:
        """A column for each product, and a row for each unit or for the batches."""
        reader = self._reader
        for header in reader.headers_of(tables.TRANSPOSED_LINE):
            names = self._headed(header, self._products, "product")
            orders = {key: {"product": name} for key, name in names.items()}
            tasks: dict[str, list[Json]] = defaultdict(list)
            units = []
            for row in reader.rows_below(header, counts=_is_batches):
                if _is_batches(row.values.get("unit", "")):
                    for key in row.values.keys() & names:
                        orders[key] |= {"batches": row.values[key]}
                elif unit := self._units.get(row, "unit").get("name"):
                    units.append(unit)
                    for key in filter(row.values.__contains__, names):
                        if not self._is_skipped(row, key, row.cell(key).address):
                            tasks[key].append({"name": unit, "units": {unit: row.values[key]}})
                            reader.came_from(tasks[key][-1], None, row.cell(key))
            top = reader.top_row(header)
            for key, name in names.items():
                self._products.get(top, key, name)["tasks"] = tasks[key]
                reader.came_from(orders[key], None, top.cell(key))
            self._say_which_is_which(header, "each column is a product", "the rows", units)
            yield from orders.values()

    def _headed(self, header: Header, named: Named, what: str) -> dict[str, str]:
        """The unit or product above each column of times, by the column's key."""
        top = self._reader.top_row(header)
        names: dict[str, str] = {}
        for key, heading in top.headings.items():
            text = key.isdigit() and self._reader.value(heading.label, tables.UNITS.columns[0], heading.cell)
            if text and (name := named.get(top, key, text).get("name")):
                if name in names.values():
                    self._reader.complain(heading.cell, f"the {what} {quoted(name)} has a column already")
                else:
                    names[key] = name
        return names

    def _say_which_is_which(self, header: Header, products: str, others: str, units: list[str]) -> None:
        opening = f"The table{header.grid.mention} is read as a line: {products}"
        self._reader.notes.add(f"{opening}, and {others} {listed_names(units)} are its units, in that order.")

    def _is_skipped(self, row: Row, key: str, place: str) -> bool:
        if row.values.get(key) != 0 or row.values.get("setup") or self._reader.is_typed:
            return False
        self._reader.notes.gather("A time of 0 skips the unit", place)
        return True

    def _take_product(self, row: Row, product: Json) -> None:
        take_batch_size(row)
        if "batch_size" in row.values:
            self._agree(row, product, _PRODUCT_KEYS, "product")

    def _agree(self, row: Row, entry: Json, keys: tuple[str, ...], what: str) -> None:
        """Several rows speak of one entry. Any of them may give a value, but not two different ones."""
        for key in keys:
            if key in row.values:
                if key not in entry:
                    self._reader.came_from(entry, key, row.cell(key))
                if entry.setdefault(key, row.values[key]) != row.values[key]:
                    self._reader.complain(row.cell(key), f"differs from an earlier row of the same {what}")


def _is_batches(label: str) -> bool:
    return label.lower() == "batches" or "batches" in meanings_of(label)
