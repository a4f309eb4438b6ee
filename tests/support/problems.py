"""Seeded random recipe problems, small enough to enumerate."""

import copy
import random

from tests.support.timetables import any_schedule, solved

FEATURES = (
    "alternatives",
    "branching",
    "changeovers",
    "waits",
    "transfers",
    "feeds",
    "dates",
    "twins",
    "tanks",
    "downtime",
    "tardiness",
    "sequencing",
    "swaps",
)


def plant(recipes, orders=None, **settings):
    """A problem in short. A recipe lists its tasks, named "1", "2" and so on, each as (unit, time) and further keys."""
    products = [
        {
            "name": name,
            "tasks": [
                {"name": str(number), "units": {unit: time}, **(more[0] if more else {})}
                for number, (unit, time, *more) in enumerate(tasks, 1)
            ],
        }
        for name, tasks in recipes.items()
    ]
    units = sorted({unit for product in products for task in product["tasks"] for unit in task["units"]})
    return {
        "units": [{"name": name, **settings.pop(name, {})} for name in units],
        "products": products,
        "orders": orders or [{"product": name, "batches": 1} for name in recipes],
        **settings,
    }


def random_problem(seed, features=FEATURES, operations=8, units=(2, 4)):
    """A problem of at most this many operations. It uses each of the given features with even odds."""
    rng = random.Random(seed)
    used = {feature for feature in features if rng.random() < 0.5}
    unit_names = [f"U{number}" for number in range(1, rng.randint(*units) + 1)]
    policies = ["NIS", "NIS", "UIS", *["ZW"] * ("waits" in used), *["FIS", "FIS"] * ("tanks" in used)]
    problem = {
        "format": "batchwright/1",
        "name": f"random-{seed}",
        "time_unit": "h",
        "storage": rng.choice(policies),
        "units": [{"name": name} for name in unit_names],
        "products": [],
        "orders": [],
    }
    room = operations
    while room > 1 or not problem["products"]:
        name, size = chr(ord("A") + len(problem["products"])), rng.randint(1 + (room > 1), min(room, 4))
        batches = rng.randint(1, max(1, min(room // size, operations // 3)))
        problem["products"].append({"name": name, "tasks": _recipe(rng, used, size, unit_names, policies)})
        split = rng.randint(1, batches) if used & {"dates", "tardiness"} else batches
        problem["orders"] += [_order(rng, used, name, count, operations) for count in (split, batches - split) if count]
        room -= size * batches
    if "twins" in used:
        _add_twin(problem, rng.choice(unit_names))
    _add_plant_rules(rng, used, problem, operations)
    return problem


def with_calendars(problem, seed):
    """The problem in a week when the clocks change, with shifts and holidays on some units."""
    rng, problem = random.Random(f"calendars {seed}"), copy.deepcopy(problem)
    day = rng.choice(["2027-03-26", "2027-03-27", "2027-10-29", "2027-10-30"])
    problem |= {"start": f"{day}T{rng.choice(['00', '06', '14'])}:00", "time_zone": "Europe/Berlin"}
    for unit in rng.sample(problem["units"], rng.randint(1, 2)):
        days = rng.sample(["mon", "tue", "wed", "thu", "fri", "sat", "sun"], rng.randint(5, 7))
        start, end = rng.choice([("06:00", "22:00"), ("18:00", "10:00"), ("00:00", "24:00"), ("08:00", "20:00")])
        unit["shifts"] = [{"days": days, "start": start, "end": end}]
        if rng.random() < 0.3:
            unit["holidays"] = [f"{day[:8]}{int(day[8:]) + 1}"]
    return problem


def rescheduled(problem, result, seed):
    """The problem some way into this result, with some operations pinned, and perhaps a breakdown or a new order."""
    rng, problem = random.Random(f"rescheduling {seed}"), copy.deepcopy(problem)
    operations = result.document()["operations"]
    now = rng.randint(0, int(max(operation["start"] for operation in operations)))
    pinned = [{key: each[key] for key in ("product", "batch", "task")} for each in operations if rng.random() < 0.1]
    problem["reschedule"] = {"now": now, "operations": operations, "pinned": pinned}
    if rng.random() < 0.5:
        unit, start = rng.choice(problem["units"]), now + rng.randint(0, 8)
        unit["downtime"] = [*unit.get("downtime", []), {"start": start, "end": start + rng.randint(1, 5)}]
    if rng.random() < 0.5:
        problem["orders"].append({"product": rng.choice(problem["products"])["name"], "batches": 1, "due": now + 10})
    return problem


def varied_problem(seed, **size):
    """A random problem with every feature in play: some have openings or calendars, and some are rescheduled."""
    problem = random_problem(seed, **size)
    if seed % 5 == 3:
        problem = with_openings(problem, seed)
    if seed % 4 == 1:
        problem = with_calendars(problem, seed)
    if seed % 3 == 2 and (result := any_schedule(problem, seed)):
        problem = rescheduled(problem, result, seed)
    return problem


def tiny_problem(seed):
    """Few and short tasks, so that every timing can be tried."""
    rng = random.Random(seed)
    problem = random_problem(seed, [name for name in FEATURES if name not in ("feeds", "twins")], 5, units=(2, 3))
    if "tanks" in problem:
        problem["storage"] = "FIS"
    for task in (task for product in problem["products"] for task in product["tasks"]):
        task["units"] = {unit: rng.randint(1, 2) for unit in task["units"]}
        task |= {key: task[key] // 2 for key in ("transfer", "charge", "max_wait") if key in task}
    for entry in problem["orders"] + problem.get("changeovers", []):
        entry |= {key: entry[key] // 4 for key in ("release", "deadline", "due", "time") if key in entry}
    for unit in problem["units"]:
        starts = [window["start"] // 3 for window in unit.get("downtime", [])]
        unit["downtime"] = [{"start": start, "end": start + 1} for start in starts]
    if seed % 4 == 0 and (result := solved(problem)).has_schedule:
        problem = rescheduled(problem, result, seed) | {"orders": problem["orders"]}
    return problem


def with_openings(problem, seed, longest=6):
    """The problem in a plant where most vessels have held something, and a few still do."""
    rng, problem = random.Random(f"openings {seed}"), copy.deepcopy(problem)
    products = [product["name"] for product in problem["products"]]
    vessels = problem["units"] + problem.get("tanks", [])
    for vessel in vessels:
        vessel |= {"last_product": rng.choice(products)} if rng.random() < 0.7 else {}
        vessel |= {"emptied": rng.randint(0, longest)} if rng.random() < 0.3 and seed % 2 else {}
    everywhere = [vessel["name"] for vessel in vessels]
    pairs = [(first, second) for first in products for second in products if rng.random() < 0.4]
    rules = [{"units": everywhere, "from": a, "to": b, "time": rng.randint(0, longest)} for a, b in pairs]
    return problem | {"changeovers": problem.get("changeovers", []) + rules}


def _recipe(rng, used, size, units, policies):
    tasks = []
    for position in range(size):
        eligible = rng.sample(units, rng.randint(1, 2) if "alternatives" in used else 1)
        task = {"name": str(position + 1), "units": {unit: rng.randint(1, 9) for unit in eligible}}
        if used & {"branching", "feeds"} and position:
            task["after"] = sorted(rng.sample([other["name"] for other in tasks], rng.randint(0, min(position, 3))))
            if "feeds" in used and task["after"] and rng.random() < 0.8:
                task["feeds"] = _feeds(rng, task["after"])
        if rng.random() < 0.4:
            task["storage"] = rng.choice(policies)
        if "waits" in used and rng.random() < 0.4:
            task["max_wait"] = rng.randint(0, 4)
        if "transfers" in used:
            task |= {"transfer": rng.randint(0, 2), "charge": rng.randint(0, 2)}
        tasks.append(task)
    return tasks


def _feeds(rng, suppliers):
    steps, earlier = [], []
    for supplier in rng.sample(suppliers, len(suppliers)):
        draw = rng.random()
        if draw < 0.2:
            steps.append({"from": [supplier], "continuous": True})
        elif draw < 0.4 and steps:
            steps[-1]["from"].append(supplier)
        else:
            steps.append({"from": [supplier], "after": [name for name in earlier if rng.random() < 0.5]})
            earlier.append(supplier)
    return steps


def _order(rng, used, product, batches, operations):
    order = {"product": product, "batches": batches}
    if "dates" in used and rng.random() < 0.6:
        order["release"] = rng.randint(0, 10)
    if "dates" in used and rng.random() < 0.4:
        order["deadline"] = rng.randint(15, 15 + 4 * operations)
    if "tardiness" in used and rng.random() < 0.8:
        order |= {"due": rng.randint(5, 5 + 3 * operations), "weight": rng.randint(1, 3)}
    return order


def _add_twin(problem, unit):
    problem["units"].append({"name": f"{unit}b"})
    for product in problem["products"]:
        for task in product["tasks"]:
            if unit in task["units"]:
                task["units"][f"{unit}b"] = task["units"][unit]


def _add_plant_rules(rng, used, problem, operations):
    products = [product["name"] for product in problem["products"]]
    if "tanks" in used:
        problem["tanks"] = [{"name": f"T{number}"} for number in range(1, rng.randint(1, 2) + 1)]
    if "changeovers" in used:
        rules = [{"time": rng.randint(0, 2)}]
        rules += [
            {"from": a, "to": b, "time": rng.randint(0, 7)} for a in products for b in products if rng.random() < 0.4
        ]
        vessels = [vessel["name"] for vessel in problem["units"] + problem.get("tanks", [])]
        rules += [{"units": [vessel], "time": rng.randint(0, 3)} for vessel in vessels if rng.random() < 0.25]
        problem["changeovers"] = rules
    if "downtime" in used:
        for unit in problem["units"]:
            starts = sorted(rng.sample(range(4 * operations), rng.randint(0, 2)))
            unit["downtime"] = [{"start": start, "end": start + rng.randint(1, 5)} for start in starts]
    if "tardiness" in used:
        problem["objective"] = "tardiness"
    if "sequencing" in used:
        problem |= rng.choice(
            [{"campaigns": "single"}, {"overtaking": False}, {"campaigns": "single", "overtaking": False}]
        )
    if "swaps" in used and rng.random() < 0.5:
        problem["swaps"] = True
