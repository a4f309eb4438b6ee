"""Small random mix problems, and their optimum by trying everything."""

from functools import cache
from itertools import product
from random import Random


def mix(horizon, processes, materials=(), **more):
    units = [{"name": name} for name in sorted({process["unit"] for process in processes})]
    lists = {"units": units, "materials": list(materials), "processes": list(processes)}
    return {"kind": "mix", "horizon": horizon, **lists, **more}


def repeated(problem, times):
    """The problem over a horizon this many times as long, with its shipments repeated."""
    horizon = problem["horizon"]
    shipments = [{**s, "due": s["due"] + n * horizon} for n in range(times) for s in problem.get("shipments", [])]
    return {**problem, "horizon": times * horizon, "shipments": shipments}


def random_mix(seed):
    """Every time is a whole number of halves."""
    random = Random(seed)
    steps, names = random.randint(6, 11), ["A", "B"]

    def sometimes(chance, **keys):
        return keys if random.random() < chance else {}

    def flows():
        return {name: random.choice([1, 1.5, 2, 3]) for name in [*names, "Feed"] if random.random() < 0.45}

    materials = [
        {"name": name, "initial": random.choice([0, 2, 3, 4]), "holding_cost": random.choice([0, 0.3, 1, 2.5])}
        | sometimes(0.4, capacity=random.choice([3.2, 4, 4, 6]))
        | sometimes(0.2, max_final=random.choice([1, 3, 4]))
        for name in names
    ]
    processes = [
        {"name": f"P{n}", "unit": random.choice("UV"), "duration": random.randint(1, 4) / 2}
        | {"consumes": flows(), "produces": flows(), "cost": random.randint(0, 6), "revenue": random.randint(0, 12)}
        | sometimes(0.15, min_batches=random.randint(1, 2))
        | sometimes(0.5, max_batches=random.randint(2, 3))
        for n in range(random.randint(2, 4))
    ]
    changeovers = [
        {"time": random.choice([0, 0.5, 0.5, 1, 2.5])}
        | sometimes(0.8, **{"from": random.choice(processes)["name"]})
        | sometimes(0.8, to=random.choice(processes)["name"])
        | sometimes(0.2, units=[random.choice(processes)["unit"]])
        for _ in range(random.choice([0, 1, 3, 5]))
    ]
    shipments = [
        {"material": random.choice(names), "amount": random.choice([0.5, 1, 2.5]), "due": random.randint(0, steps) / 2}
        for _ in range(random.choice([0, 0, 1, 1, 2]))
    ]
    materials.append({"name": "Feed", "unlimited": True, "holding_cost": 1})
    return mix(steps / 2, processes, materials, changeovers=changeovers, shipments=shipments)


def best_profit(problem):
    """Steps through time by halves, trying every start on every unit. None if there is no schedule."""
    processes = problem["processes"]
    materials = [material for material in problem["materials"] if not material.get("unlimited")]
    units, horizon = [unit["name"] for unit in problem["units"]], round(2 * problem["horizon"])
    lasts = [round(2 * process["duration"]) for process in processes]

    def changeover(before, after):
        time = 0
        for rule in problem.get("changeovers", []):
            ends = (("from", before["name"]), ("to", after["name"]))
            if after["unit"] in rule.get("units", units) and all(rule.get(key, name) == name for key, name in ends):
                time = rule["time"]
        return round(2 * time)

    gaps = [[changeover(before, after) for after in processes] for before in processes]

    def options(unit, last, now, counts):
        yield None
        for p, process in enumerate(processes):
            free = 0 if last is None else last[1] + gaps[last[0]][p]
            wanted = counts[p] < process.get("max_batches", horizon)
            if process["unit"] == unit and wanted and free <= now <= horizon - lasts[p]:
                yield p

    def level(material, before, now, running, started):
        name = material["name"]
        made = sum(processes[p].get("produces", {}).get(name, 0) for p, end in filter(None, running) if end == now)
        used = sum(processes[p].get("consumes", {}).get(name, 0) for p in started)
        due = [s["amount"] for s in problem.get("shipments", []) if s["material"] == name and 2 * s["due"] == now]
        return before + made - used - sum(due)

    def within(levels, key):
        return all(0 <= at <= material.get(key, at) for material, at in zip(materials, levels, strict=True))

    @cache
    def best(now, running, levels, counts):
        profits = []
        for chosen in product(*(options(unit, last, now, counts) for unit, last in zip(units, running, strict=True))):
            started = [p for p in chosen if p is not None]
            after = tuple(level(m, before, now, running, started) for m, before in zip(materials, levels, strict=True))
            if not within(after, "capacity"):
                continue
            if now == horizon:
                enough = all(n >= process.get("min_batches", 0) for process, n in zip(processes, counts, strict=True))
                return 0 if enough and within(after, "max_final") else None
            lines = tuple(last if p is None else (p, now + lasts[p]) for p, last in zip(chosen, running, strict=True))
            rest = best(now + 1, lines, after, tuple(n + (p in started) for p, n in enumerate(counts)))
            if rest is not None:
                held = sum(m.get("holding_cost", 0) * at / 2 for m, at in zip(materials, after, strict=True))
                earned = sum(processes[p].get("revenue", 0) - processes[p].get("cost", 0) for p in started)
                profits.append(rest + earned - held)
        return max(profits, default=None)

    found = best(0, (None,) * len(units), tuple(m.get("initial", 0) for m in materials), (0,) * len(processes))
    return None if found is None else round(found, 6)
