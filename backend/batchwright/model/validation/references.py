"""Errors in how the parts of a recipe problem refer to each other."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import Any
from zoneinfo import ZoneInfo

from batchwright.model import limits
from batchwright.model.dates import instant, parse_datetime, parse_zone
from batchwright.model.faults import Fault, Path, quoted
from batchwright.model.validation.raw import (
    Entry,
    Mention,
    changeover_faults,
    entries,
    mentions,
    name_set,
    names,
    repeats,
    strangers,
)


def reference_faults(data: Any) -> Iterator[Fault]:
    if not isinstance(data, dict):
        return
    units, tanks, products = (entries(data, key) for key in ("units", "tanks", "products"))
    if max(len(units), len(tanks)) > limits.VESSELS or len(products) > limits.PRODUCTS:
        return
    unit_names, tank_names = name_set(units), name_set(tanks)
    yield from repeats(names(units + tanks), "unit or tank name")
    yield from repeats(names(products), "product name")
    yield from changeover_faults(data, unit_names | tank_names, name_set(products), "product")
    yield from strangers(names(units + tanks, "last_product"), name_set(products), "product")
    for product in products + entries(data.get("reschedule"), "begun", ("reschedule",)):
        yield from _recipe_faults(product, unit_names, tank_names)
    yield from _order_faults(entries(data, "orders"), products)
    yield from _calendar_faults(data)


def _recipe_faults(product: Entry, units: set[str], tanks: set[str]) -> Iterator[Fault]:
    tasks = entries(product[1], "tasks", product[0])
    known = name_set(tasks)
    yield from repeats(names(tasks), "task name")
    suppliers_of: dict[str, list[str]] = {}
    previous: list[str] = []
    for task in tasks:
        after = mentions(task, "after")
        yield from strangers(mentions(task, "units"), units, "unit")
        yield from strangers(mentions(task, "tanks"), tanks, "tank")
        yield from strangers(after, known, "task")
        yield from repeats(after, "task")
        suppliers = previous if task[1].get("after") is None else [name for _, name in after]
        yield from _feed_faults(task, suppliers)
        previous = [name for _, name in names([task])]
        suppliers_of.update(dict.fromkeys(previous, suppliers))
    # With a name used twice, the links are not known.
    if len(known) == len(names(tasks)):
        yield from _cycle_faults(suppliers_of, (*product[0], "tasks"), "the recipe has a cycle")


def _feed_faults(task: Entry, suppliers: list[str]) -> Iterator[Fault]:
    steps = entries(task[1], "feeds", task[0])
    fed = [mention for step in steps for mention in mentions(step, "from")]
    earlier = [mention for step in steps for mention in mentions(step, "after")]
    feeding = set(suppliers)
    for path, name in fed + earlier:
        if name not in feeding:
            yield Fault(path, f'{quoted(name)} does not feed this task; list it in the task\'s "after"')
    yield from repeats(fed, "feed")
    continuous = {name for step in steps if step[1].get("continuous") is True for _, name in mentions(step, "from")}
    for path, name in earlier:
        if name in continuous:
            yield Fault(path, f"no feed can follow {quoted(name)}, which is continuous and lasts to the task's end")
    order = {
        name: [first for _, first in mentions(step, "after")] for step in steps for _, name in mentions(step, "from")
    }
    yield from _cycle_faults(order, (*task[0], "feeds"), "the order of the feeds has a cycle")


def _cycle_faults(predecessors: dict[str, list[str]], path: Path, message: str) -> Iterator[Fault]:
    try:
        TopologicalSorter(predecessors).prepare()
    except CycleError as error:
        yield Fault(path, f"{message}: {' → '.join(map(quoted, error.args[1]))}")


def _order_faults(orders: list[Entry], products: list[Entry]) -> Iterator[Fault]:
    known = name_set(products)
    sized = name_set(product for product in products if product[1].get("batch_size") is not None)
    yield from strangers(names(orders, "product"), known, "product")
    yield from repeats(names(orders, "id"), "order id")
    for path, order in orders:
        if (order.get("batches") is None) == (order.get("quantity") is None):
            yield Fault(path, 'give either "batches" or "quantity"')
        elif order.get("quantity") is not None:
            for _, name in names([(path, order)], "product"):
                if name in known and name not in sized:
                    yield Fault((*path, "quantity"), f'product {quoted(name)} needs a "batch_size" for a quantity')


def _calendar_faults(data: dict[str, Any]) -> Iterator[Fault]:
    dates = list(_dates(data))
    if data.get("start") is None:
        recurring = [
            (*path, key) for path, unit in entries(data, "units") for key in ("shifts", "holidays") if unit.get(key)
        ]
        for path in [path for path, _ in dates] + recurring:
            yield Fault(path, 'dates, shifts and holidays need the problem\'s "start" date')
    try:
        zone = parse_zone(str(data.get("time_zone") or "UTC"))
    except ValueError:
        zone = ZoneInfo("UTC")
    for path, text in dates:
        try:
            instant(text, zone)
        except ValueError as error:
            yield Fault(path, str(error))


def _dates(data: dict[str, Any]) -> Iterator[Mention]:
    """Each well-formed date in the document."""
    windows = [window for path, unit in entries(data, "units") for window in entries(unit, "downtime", path)]
    texts = names([((), data)], "start") + names(windows, "start") + names(windows, "end")
    for key in ("release", "deadline", "due"):
        texts += names(entries(data, "orders"), key)
    texts += names(entries(data, "units") + entries(data, "tanks"), "emptied")
    texts += names(entries(data.get("reschedule"), "begun", ("reschedule",)), "held_until")
    if isinstance(data.get("reschedule"), dict):
        texts += names([(("reschedule",), data["reschedule"])], "now")
    for path, text in texts:
        try:
            parse_datetime(text)
        except ValueError:
            continue
        yield path, text
