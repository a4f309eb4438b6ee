"""Small random state-task networks, and Kondili's over any horizon."""

from random import Random

from tests.support.cases import example
from tests.support.mixes import mix


def endless_kondili(horizon):
    """Kondili's network with feeds that never run out."""
    problem = example("kondili")
    materials = [{"name": m["name"], "unlimited": True} if "initial" in m else m for m in problem["materials"]]
    return {**problem, "horizon": horizon, "materials": materials}


def random_network(seed, *, growing=False, holding=True):
    """Every time is a whole number of halves, but for what `growing` adds with the size."""
    random = Random(seed)
    names = ["A", "B", "C"]
    steps = random.randint(5, 7 if growing else 11)

    def sometimes(chance, **keys):
        return keys if random.random() < chance else {}

    def flows(among):
        return {name: random.choice([0.3, 0.5, 1, 1]) for name in random.sample(among, random.choice([1, 1, 2]))}

    def process(number):
        halves = random.randint(2 if growing else 1, 4)
        produces = flows(names[min(number, 1) :])
        early = {random.choice(sorted(produces)): random.randint(0, halves) / 2}
        sizes = (
            {"max_size": random.choice([3, 4, 7.5])}
            | sometimes(0.3, min_size=random.choice([1, 2.5, 3]))
            | sometimes(0.4, cost_per_size=random.choice([0.5, 1]))
            | sometimes(0.3, revenue_per_size=random.choice([1, 4]))
            | sometimes(0.8 * growing, duration_per_size=random.choice([0.05, 0.125, 0.21]))
        )
        return (
            {"name": f"P{number}", "unit": random.choice("UVW"), "duration": halves / 2, "produces": produces}
            | {"consumes": flows([*names[:2], "Feed"]) if number else {"Feed": 1}, "cost": random.randint(0, 3)}
            | (sometimes(0.85, **sizes) if number else sizes)
            | sometimes(0.3, ready=early)
            | sometimes(0.1, revenue=random.randint(1, 6))
            | sometimes(0.1, min_batches=1)
            | sometimes(0.25, max_batches=random.randint(1, 3))
        )

    materials = [
        {"name": name, "initial": random.choice([0, 0, 2]), "price": 6 if name == "C" else random.choice([-1, 0, 0, 2])}
        | sometimes(0.35 * holding, holding_cost=random.choice([0.1, 0.4]))
        | sometimes(0.3, capacity=random.choice([0, 2, 3, 5]))
        | sometimes(0.1, max_final=random.choice([3, 6]))
        | sometimes(0.15, min_final=random.choice([1, 3]))
        for name in names
    ]
    processes = [process(number) for number in range(random.randint(2, 4))]
    changeovers = [
        {"time": random.choice([0, 0.5, 0.5, 2])}
        | sometimes(0.8, **{"from": random.choice(processes)["name"]})
        | sometimes(0.8, to=random.choice(processes)["name"])
        for _ in range(random.choice([0, 0, 1, 4]))
    ]
    shipments = [
        {"material": random.choice(names), "amount": random.choice([0.5, 2]), "due": random.randint(8, 2 * steps) / 4}
        for _ in range(random.choice([0, 0, 1, 2]))
    ]
    materials.append({"name": "Feed", "unlimited": True})
    horizon = steps / 2 + random.choice([0, 0, 0.25])
    return mix(horizon, processes, materials, changeovers=changeovers, shipments=shipments)


def three_stages(horizon):
    """The first example of Ierapetritou and Floudas (1998), whose times grow with size."""
    stages = [("Mix", 3, 0.03, 100), ("React", 2, 0.0266, 75), ("Purify", 1, 0.02, 50)]
    processes = [
        {"name": name, "unit": name, "duration": duration, "duration_per_size": growth, "max_size": size}
        | {"consumes": {f"S{number}": 1}, "produces": {f"S{number + 1}": 1}}
        for number, (name, duration, growth, size) in enumerate(stages)
    ]
    stores = [{"name": name, "capacity": 100} for name in ("S1", "S2")]
    return mix(horizon, processes, [{"name": "S0", "unlimited": True}, *stores, {"name": "S3", "price": 1}])


def at_one_size(problem, size):
    """A problem of fixed batches, restated with `min_size` equal to `max_size` and part of each figure per size."""

    def restated(process):
        flows = {key: {n: amount / size for n, amount in process[key].items()} for key in ("consumes", "produces")}
        halves = {key: process[key] / 2 for key in ("duration", "cost", "revenue")}
        rates = {f"{key}_per_size": half / size for key, half in halves.items()}
        return process | flows | halves | rates | {"min_size": size, "max_size": size}

    return {**problem, "processes": list(map(restated, problem["processes"]))}


def product_lines(seed, products, horizon, capacities):
    """Products of three stages on shared pairs of units, with growing times, changeovers and shipments."""
    random = Random(seed)
    materials, processes, shipments = [{"name": "Raw", "unlimited": True}], [], []
    for product in range(products):
        names = ["Raw", *(f"{kind} {product}" for kind in ("Crude", "Pure", "Packed"))]
        materials += [{"name": name, "capacity": random.choice(capacities)} for name in names[1:3]]
        materials.append({"name": names[3], "price": random.randint(5, 15)})
        processes += [
            {"name": f"{names[stage + 1]} on {side}", "unit": f"{stage}{side}", "duration": random.randint(2, 6)}
            | {"min_size": 20, "max_size": random.choice([40, 60, 100]), "duration_per_size": 0.023, "cost": 9}
            | {"consumes": {names[stage]: 1}, "produces": {names[stage + 1]: 1}}
            for stage in range(3)
            for side in "ab"
        ]
        dues = (horizon // 2, horizon)
        shipments += [{"material": names[3], "amount": random.randint(20, 60), "due": due} for due in dues]
    changeovers = [{"time": 1}, *({"from": each["name"], "to": each["name"], "time": 0} for each in processes)]
    return mix(horizon, processes, materials, shipments=shipments, changeovers=changeovers)
