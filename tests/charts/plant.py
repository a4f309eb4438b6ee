"""A small plant with a schedule that shows every kind of bar and node."""

from functools import cache

from batchwright import check, solve
from batchwright.model.checker.layout import Layout
from batchwright.model.validation import parse_problem, parse_result
from tests.support.problems import random_problem


def layout_of(problem, result):
    assert check(problem, result) == []
    return Layout(parse_problem(problem), parse_result(result).operations)


def paint_problem():
    feeds = [{"from": ["resin"]}, {"from": ["pigment"], "after": ["resin"]}, {"from": ["solvent"], "continuous": True}]
    paint = [
        {"name": "resin", "units": {"Reactor": 4}, "charge": 1, "transfer": 0.5, "storage": "FIS"},
        {"name": "pigment", "units": {"Mill": 7}, "after": [], "transfer": 1},
        {"name": "solvent", "units": {"Still": 2}, "after": []},
        {"name": "blend", "units": {"Mixer": 3}, "after": ["resin", "pigment", "solvent"], "feeds": feeds},
    ]
    return {
        "name": "Paint",
        "start": "2027-03-27T18:00",
        "time_zone": "Europe/Berlin",
        "units": [
            {"name": "Reactor"},
            {"name": "Mill"},
            {"name": "Still", "downtime": [{"start": 0, "end": 3}]},
            {"name": "Mixer"},
        ],
        "tanks": [{"name": "Tank"}],
        "changeovers": [{"units": ["Reactor"], "time": 1}],
        "products": [
            {"name": "Paint", "tasks": paint},
            {"name": "Glue", "tasks": [{"name": "cook", "units": {"Reactor": 4}, "transfer": 1}]},
        ],
        "orders": [
            {"id": "A-1", "product": "Paint", "batches": 1, "due": "2027-03-28T04:00"},
            {"id": "A-2", "product": "Glue", "batches": 1, "due": 20},
        ],
    }


def paint_result():
    def operation(product, task, unit, start, end, release, **more):
        times = {"start": start, "end": end, "release": release}
        return {"product": product, "batch": 1, "task": task, "unit": unit, **times, **more}

    feeds = [{"task": "resin", "start": 6}, {"task": "pigment", "start": 7}, {"task": "solvent", "start": 8}]
    operations = [
        operation("Paint", "resin", "Reactor", 0, 5, 5.5, tank={"name": "Tank", "start": 5, "release": 6.5}),
        operation("Paint", "pigment", "Mill", 0, 7, 8),
        operation("Paint", "solvent", "Still", 3, 5, 11),
        operation("Paint", "blend", "Mixer", 6, 11, 11, feeds=feeds),
        operation("Glue", "cook", "Reactor", 6.5, 10.5, 11.5),
    ]
    return {"status": "feasible", "objective": 11.5, "operations": operations}


@cache
def solved_at_random(seed):
    """The schedule of a random problem. One that has none gives way to another."""
    problem = random_problem(seed)
    result = solve(problem, method="cp-sat", threads=1)
    return layout_of(problem, result.document()) if result.has_schedule else solved_at_random(seed + 1000)
