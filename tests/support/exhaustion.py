"""Tries every whole-number timing of a tiny problem, with the checker as the only judge of the rules between batches.

It covers tanks, downtime, tardiness, campaigns and rescheduling, but no feed precedence.
"""

from itertools import product

from batchwright import check, load


def cheaper_schedule(problem, cost, horizon):
    """A valid schedule that ends by the horizon and costs less than `cost` (None for any cost); or None."""
    parsed, numbers, batches = load(problem), {}, []
    for order in problem["orders"]:
        tasks = _tasks(problem, order["product"])
        for _ in range(order["batches"]):
            numbers[order["product"]] = numbers.get(order["product"], 0) + 1
            batch = {"product": order["product"], "batch": numbers[order["product"]]}
            timings = _timings(tasks, order.get("release", 0), min(horizon, order.get("deadline", horizon)), {})
            stored = (each for timing in timings for each in _stored(problem, tasks, timing, batch))
            batches.append([(each, _hours(each), _cost(problem, order, each)) for each in stored])
    add = max if problem.get("objective") != "tardiness" else int.__add__

    def extended(operations, busy, so_far, left):
        if not left:
            result = {"status": "feasible", "objective": so_far, "operations": operations}
            return None if check(parsed, result) else operations
        for more, hours, own in left[0]:
            if busy.isdisjoint(hours) and (cost is None or add(so_far, own) < cost):
                found = extended(operations + more, busy | hours, add(so_far, own), left[1:])
                if found:
                    return found
        return None

    down = {
        (unit["name"], hour)
        for unit in problem["units"]
        for window in unit.get("downtime", [])
        for hour in range(window["start"], window["end"])
    }
    return extended([], down, 0, batches)


def _tasks(problem, name):
    tasks, previous = [], []
    for given in next(recipe["tasks"] for recipe in problem["products"] if recipe["name"] == name):
        tasks.append({"after": previous, "storage": problem["storage"], "transfer": 0, "charge": 0, **given})
        previous = [given["name"]]
    return tasks


def _timings(tasks, earliest, horizon, placed):
    """Each task's unit, start and end. Its filling is that of all its feeds, or of all but one that stays in place."""
    if len(placed) == len(tasks):
        yield placed
        return
    task = tasks[len(placed)]
    feeds = [other for other in tasks if other["name"] in task["after"]]
    ready = max((placed[feed["name"]][2] for feed in feeds), default=earliest)
    waits = [(feed, 0 if feed["storage"] == "ZW" else feed.get("max_wait", horizon)) for feed in feeds]
    latest = min((placed[feed["name"]][2] + wait for feed, wait in waits), default=horizon)
    for unit, time in task["units"].items():
        staying = [None, *(feed for feed in feeds if placed[feed["name"]][0] == unit)]
        fills = {max((feed["transfer"] for feed in feeds if feed is not stays), default=0) for stays in staying}
        for fill in fills if feeds else [task["charge"]]:
            for start in range(ready, min(latest, horizon - fill - time) + 1):
                timing = (unit, start, start + fill + time)
                yield from _timings(tasks, earliest, horizon, placed | {task["name"]: timing})


def _stored(problem, tasks, timing, batch):
    """The batch's operations, with each choice of what becomes of each output."""
    choices = []
    for task in tasks:
        (unit, start, end), transfer = timing[task["name"]], task["transfer"]
        taken = [timing[other["name"]] for other in tasks if task["name"] in other["after"]]
        emptied = max((at + transfer for _, at, _ in taken), default=end + transfer)
        releases = {end + transfer if task["storage"] == "UIS" else emptied} | {at for on, at, _ in taken if on == unit}
        fates = [{"release": release} for release in releases]
        if task["storage"] == "FIS" and taken:
            fates += [
                {"release": at + transfer, "tank": {"name": tank["name"], "start": at, "release": emptied}}
                for tank in problem.get("tanks", [])
                for at in range(end, min(at for _, at, _ in taken) + 1)
            ]
        choices.append([{**batch, "task": task["name"], "unit": unit, "start": start, "end": end, **x} for x in fates])
    for operations in map(list, product(*choices)):
        if len(_hours(operations)) == sum(len(_hours([operation])) for operation in operations):
            yield operations


def _hours(operations):
    stays = [(each["unit"], each) for each in operations]
    stays += [(each["tank"]["name"], each["tank"]) for each in operations if "tank" in each]
    return {(vessel, hour) for vessel, stay in stays for hour in range(stay["start"], stay["release"])}


def _cost(problem, order, operations):
    finish = max(operation["release"] for operation in operations)
    if problem.get("objective") != "tardiness":
        return finish
    return order.get("weight", 1) * max(0, finish - order.get("due", finish))
