"""Seeded generators of multipurpose plants of any size."""

import math
import random
from typing import Any

Document = dict[str, Any]

# Each kind of equipment: its share of the units, and the range of its processing times. They are whole numbers,
# which is all that the peers take.
_EQUIPMENT = {
    "Mixer": (2, (4, 16)),
    "Reactor": (4, (12, 48)),
    "Crystalliser": (2, (8, 28)),
    "Filter": (2, (4, 16)),
    "Dryer": (3, (10, 36)),
    "Packer": (2, (4, 14)),
}
_WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]


def multipurpose_plant(batches: int, storage: str = "NIS", seed: int = 0) -> Document:
    """Products of three to six tasks that cross the plant by different routes, each task with alternative units."""
    rng = random.Random(f"multipurpose {batches} {seed}")
    scale = min(4.0, max(0.6, math.sqrt(batches / 100)))
    units = {
        kind: [f"{kind} {number}" for number in range(1, max(1, round(share * scale)) + 1)]
        for kind, (share, _) in _EQUIPMENT.items()
    }
    products = [_product(rng, f"P{number}", units) for number in range(1, max(3, round(1.3 * math.sqrt(batches))) + 1)]
    names = [product["name"] for product in products]
    demand = names[:batches] + rng.choices(names, [rng.uniform(1, 4) for _ in names], k=max(0, batches - len(names)))
    return {
        "format": "batchwright/1",
        "name": f"multipurpose-{batches}-{storage}-{seed}",
        "time_unit": "h",
        "storage": storage,
        "units": [{"name": name} for group in units.values() for name in group],
        "products": products,
        "orders": [{"product": name, "batches": demand.count(name)} for name in names if name in demand],
    }


def compact_plant(batches: int, storage: str = "NIS", seed: int = 0) -> Document:
    """Three to six products that cross four to seven units. By seed, no, some or most tasks have a second unit."""
    rng = random.Random(f"compact {batches} {seed}")
    units = [f"U{number}" for number in range(1, rng.randint(4, 7) + 1)]
    choice_share = (0, 0.3, 0.6)[seed // 2 % 3]
    products: list[Document] = []
    for number in range(1, rng.randint(3, 6) + 1):
        tasks = []
        for position, unit in enumerate(rng.sample(units, rng.randint(3, min(5, len(units)))), 1):
            times = {unit: rng.randint(3, 20)}
            if rng.random() < choice_share:
                time = round(times[unit] * rng.uniform(0.8, 1.4))
                times[rng.choice([other for other in units if other != unit])] = time
            tasks.append({"name": str(position), "units": times})
        products.append({"name": f"P{number}", "tasks": tasks})
    counts = [(batches + position) // len(products) for position in range(len(products))]
    return {
        "format": "batchwright/1",
        "name": f"compact-{batches}-{storage}-{seed}",
        "storage": storage,
        "units": [{"name": name} for name in units],
        "products": products,
        "orders": [{"product": each["name"], "batches": count} for each, count in zip(products, counts, strict=True)],
    }


def working_plant(batches: int, seed: int = 0) -> Document:
    """Such a plant with tanks, changeovers between product families, packing on weekday shifts, and due dates."""
    plant, rng = multipurpose_plant(batches, "FIS", seed), random.Random(f"working {batches} {seed}")
    units = [unit["name"] for unit in plant["units"]]
    tanks = [f"Tank {number}" for number in range(1, max(2, len(units) // 5) + 1)]
    for unit in plant["units"]:
        if unit["name"].startswith("Packer"):
            unit["shifts"] = [{"days": [*_WEEKDAYS, "sat"], "start": "06:00", "end": "22:00"}]
    for product in plant["products"]:
        for task in product["tasks"]:
            # Four times as fast, so that a task fits in a shift.
            task["units"], task["transfer"] = {unit: time / 4 for unit, time in task["units"].items()}, 0.25
            if task["name"].startswith("Dryer"):
                task["storage"] = "UIS"
            elif task["name"].startswith("Reactor") and rng.random() < 0.3:
                task["max_wait"] = rng.choice([2, 4, 8])
    family = {product["name"]: rng.randrange(4) for product in plant["products"]}
    changeovers = [{"time": 0.5}, {"units": tanks, "time": 0.5}]
    changeovers += [
        {"from": first, "to": second, "time": 0 if first == second else 1 + abs(family[first] - family[second])}
        for first in family
        for second in family
        if first == second or family[first] > family[second]
    ]
    return plant | {
        "name": f"working-{batches}-{seed}",
        "start": "2027-01-04T06:00",
        "objective": "tardiness",
        "tanks": [{"name": name} for name in tanks],
        "changeovers": changeovers,
        "orders": _dated_orders(rng, plant),
    }


def _product(rng: random.Random, name: str, units: dict[str, list[str]]) -> Document:
    route = ["Reactor", *rng.sample(["Mixer", "Reactor", "Crystalliser", "Filter", "Dryer"], rng.randint(2, 4))]
    if rng.random() < 0.5:
        route[0], route[1] = route[1], route[0]
    route += ["Packer"] * (rng.random() < 0.6)
    tasks = []
    for position, kind in enumerate(route, 1):
        usual = rng.randint(*_EQUIPMENT[kind][1])
        eligible = rng.sample(units[kind], min(len(units[kind]), rng.randint(2, 4)))
        times = {unit: round(usual * rng.uniform(0.85, 1.4)) for unit in sorted(eligible)}
        tasks.append({"name": f"{kind} step {position}", "units": times})
    return {"name": name, "tasks": tasks}


def _dated_orders(rng: random.Random, plant: Document) -> list[Document]:
    """Orders of up to five batches, due over a time so short that some must be late."""
    recipes = {product["name"]: product["tasks"] for product in plant["products"]}
    reactor_hours = sum(
        order["batches"] * min(task["units"].values())
        for order in plant["orders"]
        for task in recipes[order["product"]]
        if task["name"].startswith("Reactor")
    )
    span = 1.3 * reactor_hours / sum(unit["name"].startswith("Reactor") for unit in plant["units"])
    orders = []
    for order in plant["orders"]:
        left = order["batches"]
        while left:
            count = min(left, rng.randint(1, 5))
            due = 24 + round(rng.uniform(0, span))
            orders.append({"product": order["product"], "batches": count, "due": due, "weight": rng.randint(1, 3)})
            left -= count
    return orders
