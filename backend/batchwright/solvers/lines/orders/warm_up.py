"""Runs every kernel once."""

from batchwright.model.instance import Instance, Schedule
from batchwright.model.validation import parse_problem
from batchwright.solvers.lines.auto.beam import beam_order
from batchwright.solvers.lines.auto.exact import search_every_order
from batchwright.solvers.lines.auto.greedy import Greedy
from batchwright.solvers.lines.auto.two_ends import search_from_both_ends
from batchwright.solvers.lines.line import Line
from batchwright.solvers.lines.orders.orders import Orders
from batchwright.solvers.lines.orders.walk import METROPOLIS
from batchwright.solvers.lines.orders.walker import Walker
from batchwright.solvers.lines.walks import WalkOptions
from batchwright.solvers.run import Run

_TIMES = {"A": (3, 9, 2, 8), "B": (7, 1, 8, 2), "C": (2, 4, 9, 9)}


def warm_up() -> None:
    products = [
        {"name": name, "tasks": [{"name": str(stage), "units": {str(stage): time}} for stage, time in enumerate(times)]}
        for name, times in _TIMES.items()
    ]
    units = [{"name": str(stage)} for stage in range(4)]
    problem = parse_problem(
        {"units": units, "products": products, "orders": [{"product": x, "batches": 1} for x in _TIMES]}
    )
    assert problem.kind == "recipes"
    instance = Instance(problem)
    orders = Orders(Line(instance))

    def run() -> Run[Schedule]:
        return Run.lasting(3600)

    Walker(instance, run(), WalkOptions()).walk(METROPOLIS, 10)
    Greedy(orders, run(), orders.listed).search(run(), 10)
    beam_order(orders, run(), 2)
    search_from_both_ends(orders, run(), 2)
    search_every_order(orders, run())
