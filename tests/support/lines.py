"""Seeded random lines, and their best common order by enumeration. It shares no code with the solvers."""

import random
from functools import cache
from itertools import product
from math import inf

POLICIES = ("ZW", "NIS", "UIS", "FIS", "mixed")


def flow_line(seed, products, stages, storage):
    """One batch of each product, with times from 1 to 99 and nothing else."""
    rng = random.Random(seed)
    times = [[rng.randint(1, 99) for _ in range(stages)] for _ in range(products)]
    return line_with(times, [1] * products, storage)


def line_with(times, batches, storage):
    return {
        "storage": storage,
        "units": [{"name": f"M{stage}"} for stage in range(len(times[0]))],
        "products": [
            {"name": f"P{index}", "tasks": [{"name": str(k), "units": {f"M{k}": time}} for k, time in enumerate(row)]}
            for index, row in enumerate(times)
        ],
        "orders": [{"product": f"P{index}", "batches": count} for index, count in enumerate(batches)],
    }


def random_line(seed, policy, most=8):
    """A line of at most so many batches, with even odds of each further rule. No two stages share a tank."""
    rng = random.Random(f"{policy} {seed}")
    stages, total = rng.randint(2, 4), rng.randint(max(1, most - 3), most)
    drawn = [rng.randrange(rng.randint(2, 2 * total)) for _ in range(total)]
    batches = [drawn.count(each) for each in sorted(set(drawn))]
    times = [[rng.randint(1, 15) for _ in range(stages)] for _ in range(len(batches) + 1)]
    # The last product is not ordered.
    problem = line_with(times, [*batches, 0], "NIS" if policy == "mixed" else policy)
    problem["orders"] = [
        {**order, "batches": part}
        for order in problem["orders"]
        for part in (order["batches"] // 2, -(-order["batches"] // 2))
    ]
    rng.shuffle(problem["orders"])
    stored = rng.sample(range(stages - 1), rng.randint(1, min(2, stages - 1))) if policy in ("FIS", "mixed") else []
    problem["tanks"] = [{"name": f"T{stage}"} for stage in stored]
    transfers = rng.random() < 0.5
    for stage, task in (pair for each in problem["products"] for pair in enumerate(each["tasks"])):
        if transfers:
            task |= {"transfer": rng.randint(0, 3), "charge": rng.randint(0, 2) * (stage == 0)}
        if policy == "mixed":
            task["storage"] = rng.choice(POLICIES[:4])
            task |= {"max_wait": rng.randint(0, 5)} if rng.random() < 0.3 and task["storage"] != "ZW" else {}
        if task.get("storage", policy) == "FIS":
            task |= {"tanks": [f"T{stage}"]} if stage in stored else {"storage": "NIS"}
    if rng.random() < 0.5:
        names = [each["name"] for each in problem["products"]]
        problem["changeovers"] = [
            {"units": [vessel["name"]], "from": before, "to": after, "time": rng.choice([0, 0, 1, 2, 9])}
            for vessel in problem["units"] + problem["tanks"]
            for before in names
            for after in names
        ]
    problem["campaigns"] = rng.choice(["mixed", "mixed", "single"])
    problem["objective"] = rng.choice(["makespan", "cycle_time"]) if policy == "ZW" else "makespan"
    problem["overtaking"] = policy in ("ZW", "NIS")
    return problem


def best_common_order(problem):
    """The least objective over every order of the batches and every use of the tanks."""
    recipes = {each["name"]: each["tasks"] for each in problem["products"]}
    rules = {(rule["units"][0], rule["from"], rule["to"]): rule["time"] for rule in problem.get("changeovers", ())}
    batches = tuple(sorted(order["product"] for order in problem["orders"] for _ in range(order["batches"])))
    cyclic = problem.get("objective") == "cycle_time"

    @cache
    def best(left, vessels, opening):
        state = {vessel: rest for vessel, *rest in vessels}
        if not left and cyclic:
            first, starts = opening
            return max(state[unit][0] + rules.get((unit, state[unit][1], first), 0) - start for unit, start in starts)
        if not left:
            return max(free for free, _ in state.values())
        last = state["M0"][1] if state else None
        least = inf
        for name in [last] if problem.get("campaigns") == "single" and last in left else set(left):
            ready = {vessel: free + rules.get((vessel, before, name), 0) for vessel, (free, before) in state.items()}
            rest = left[: left.index(name)] + left[left.index(name) + 1 :]
            for tanks in product(*([None, *task.get("tanks", ())] for task in recipes[name])):
                starts, released = _batch(problem, recipes[name], tanks, ready)
                after = {**state, **{vessel: (free, name) for vessel, free in released.items()}}
                frozen = tuple(sorted((vessel, *use) for vessel, use in after.items()))
                least = min(least, best(rest, frozen, opening or (cyclic and (name, tuple(starts.items())))))
        return least

    return best(batches, (), None)


def _batch(problem, tasks, tanks, ready):
    """Push each start later until every rule holds."""
    units = [unit for task in tasks for unit in task["units"]]
    moves = [task.get("transfer", 0) for task in tasks]
    fills = [tasks[0].get("charge", 0), *moves]
    length = [fills[k] + task["units"][units[k]] for k, task in enumerate(tasks)]
    policy = [task.get("storage", problem["storage"]) for task in tasks]
    start, before = [ready.get(unit, 0) for unit in units], None
    while start != before:
        before = list(start)
        for k, task in enumerate(tasks[:-1]):
            start[k + 1] = max(start[k + 1], start[k] + length[k], ready.get(tanks[k], 0))
            start[k] = max(start[k], start[k + 1] - length[k] - (0 if policy[k] == "ZW" else task.get("max_wait", inf)))
    released = {}
    for k, unit in enumerate(units):
        leaves = start[k] + length[k]
        if tanks[k]:
            leaves, released[tanks[k]] = max(leaves, ready.get(tanks[k], 0)), start[k + 1] + moves[k]
        elif policy[k] != "UIS" and k + 1 < len(units):
            leaves = start[k + 1]
        released[unit] = leaves + moves[k]
    return dict(zip(units, start, strict=True)), released


def sequence_of(result):
    return [name for campaign in result.campaigns for name in campaign.products * campaign.repeat]
