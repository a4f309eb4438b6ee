"""The least makespan by brute force, from the document alone: every assignment, every order on every unit.

It covers whole-number problems without tanks, downtime or rescheduling. The checker rules out cross transfers.
"""

from itertools import pairwise, permutations, product

from batchwright import check, load


def enumerated_optimum(problem):
    """The optimum, or None if no schedule exists."""
    tasks, parsed, best = _operations(problem), load(problem), None
    for units in product(*(task["units"] for task in tasks.values())):
        unit_of = dict(zip(tasks, units, strict=True))
        orders = [list(_orders([key for key in tasks if unit_of[key] == unit], tasks)) for unit in set(units)]
        for lines in product(*orders):
            neighbours = [pair for line in lines for pair in pairwise(line)]
            may_stay = [(a, b) for a, b in neighbours if a in tasks[b]["after"]]
            feed_orders = [list(_feed_orders(task)) for task in tasks.values()]
            for stays, *feeds in product(product((True, False), repeat=len(may_stay)), *feed_orders):
                staying = {pair for pair, stay in zip(may_stay, stays, strict=True) if stay}
                steps = dict(zip(tasks, feeds, strict=True))
                times = _longest_paths(list(_arcs(problem, tasks, unit_of, neighbours, staying, steps)), len(tasks) * 8)
                makespan = times and max(times["release", key] for key in tasks)
                if times and (best is None or makespan < best) and not check(parsed, _result(tasks, unit_of, times)):
                    best = makespan
    return best


def _operations(problem):
    operations = {}
    for recipe in problem["products"]:
        orders = [order for order in problem["orders"] if order["product"] == recipe["name"]]
        by_batch = [order for order in orders for _ in range(order["batches"])]
        for batch, order in enumerate(by_batch, 1):
            previous = []
            for given in recipe["tasks"]:
                task = {"after": previous, "storage": problem["storage"], "transfer": 0, "charge": 0, **given}
                previous = [task["name"]]
                task |= {"after": [(recipe["name"], batch, name) for name in task["after"]], "order": order}
                operations[recipe["name"], batch, task["name"]] = task
    return operations


def _orders(keys, tasks):
    for line in permutations(keys):
        if not any(later in tasks[key]["after"] for position, key in enumerate(line) for later in line[position:]):
            yield line


def _feed_orders(task):
    """Each order of a task's feed steps, a step being the names of its suppliers; None without feed precedence."""
    if "feeds" not in task:
        yield None
        return
    named = {name for step in task["feeds"] for name in step["from"]}
    steps = [step["from"] for step in task["feeds"] if not step.get("continuous")]
    yield from permutations(steps + [[key[2]] for key in task["after"] if key[2] not in named])


def _arcs(problem, tasks, unit_of, neighbours, staying, steps):
    """Each (a, b, w) says that event b comes w or more after event a."""

    def exactly(a, b, weight):
        return [(a, b, weight), (b, a, -weight)]

    def transfer(supplier, taker):
        return 0 if (supplier, taker) in staying else tasks[supplier]["transfer"]

    for key, task in tasks.items():
        start, processing, end, release = ((event, key) for event in ("start", "processing", "end", "release"))
        yield "zero", start, task["order"].get("release", 0)
        yield from exactly(processing, end, task["units"][unit_of[key]])
        yield end, release, 0 if any(key in other["after"] for other in tasks.values()) else task["transfer"]
        continuous = {name for step in task.get("feeds", []) if step.get("continuous") for name in step["from"]}
        if steps[key] is None:
            fill = max((transfer(supplier, key) for supplier in task["after"]), default=task["charge"])
            yield from exactly(start, processing, fill)
            for supplier in task["after"]:
                yield from exactly(start, ("feed", supplier, key), 0)
        else:
            groups = [[(*key[:2], name) for name in step] for step in steps[key]]
            events = [("feed", group[0], key) for group in groups] + [processing]
            yield from exactly(start, events[0], 0)
            for group, (event, following) in zip(groups, pairwise(events), strict=True):
                for supplier in group:
                    yield from exactly(event, ("feed", supplier, key), 0)
                    yield event, following, transfer(supplier, key)
        for supplier in task["after"]:
            source, feed = tasks[supplier], ("feed", supplier, key)
            yield ("end", supplier), feed, 0
            wait = 0 if source["storage"] == "ZW" else source.get("max_wait")
            if wait is not None:
                yield feed, ("end", supplier), -wait
            if supplier[2] in continuous:
                yield from exactly(processing, feed, 0)
            if source["storage"] == "UIS":
                yield ("end", supplier), ("release", supplier), transfer(supplier, key)
            elif supplier[2] in continuous:
                yield end, ("release", supplier), 0
            else:
                yield feed, ("release", supplier), transfer(supplier, key)
    for a, b in neighbours:
        if (a, b) in staying:
            yield from exactly(("release", a), ("start", b), 0)
        else:
            gap = _changeover(problem, unit_of[a], a[0], b[0])
            # Without a moment's gap, a plain task's feed would count as staying in place.
            yield ("release", a), ("start", b), max(gap, a in tasks[b]["after"] and steps[b] is None)


def _changeover(problem, unit, before, after):
    rules = [
        rule
        for rule in problem.get("changeovers", [])
        if unit in rule.get("units", [unit]) and rule.get("from", before) == before and rule.get("to", after) == after
    ]
    return rules[-1]["time"] if rules else 0


def _longest_paths(arcs, rounds):
    times = dict.fromkeys((event for arc in arcs for event in arc[:2]), 0)
    for _ in range(rounds):
        changed = False
        for source, target, weight in arcs:
            if times[source] + weight > times[target]:
                times[target], changed = times[source] + weight, True
        if not changed:
            return times
    return None


def _result(tasks, unit_of, times):
    operations = []
    for key, task in tasks.items():
        operation = dict(zip(("product", "batch", "task"), key, strict=True), unit=unit_of[key])
        operation |= {event: times[event, key] for event in ("start", "end", "release")}
        if "feeds" in task:
            operation["feeds"] = [{"task": other[2], "start": times["feed", other, key]} for other in task["after"]]
        operations.append(operation)
    return {"status": "feasible", "objective": max(o["release"] for o in operations), "operations": operations}
