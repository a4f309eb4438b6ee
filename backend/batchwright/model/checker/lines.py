"""A line, recognised from the problem's document. All times are in millionths."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from batchwright.model.calendars import Calendar
from batchwright.model.checker.layout import ChangeoverRules
from batchwright.model.recipes import Product, RecipeProblem, Task
from batchwright.model.terms import Term
from batchwright.model.ticks import millionths


class Step(NamedTuple):
    """A task's times, counted from the start of a batch that never waits."""

    task: str
    unit: str
    start: int
    end: int
    release: int


@dataclass(frozen=True)
class Line:
    """A plant in which every ordered product passes the same units in the same order, one unit a stage."""

    problem: RecipeProblem
    units: list[str]
    # By ordered product, in the order listed.
    batches: dict[str, int]
    steps: dict[str, list[Step]]
    zero_wait: bool
    changeovers: ChangeoverRules
    _delays: dict[tuple[str, str], int] = field(default_factory=dict)

    @classmethod
    def of(cls, problem: RecipeProblem) -> "Line | None":
        ordered: Counter[str] = Counter()
        for order in problem.orders:
            ordered[order.product] += problem.batch_count(order)
        steps: dict[str, list[Step]] = {}
        units: list[str] = []
        zero_wait = True
        for product in (product for product in problem.products if ordered[product.name]):
            chain = _chain(product)
            route = [unit for task in chain for unit in task.units]
            units = units or route
            if not chain or route != units or len(set(route)) < len(route):
                return None
            steps[product.name] = _steps(chain)
            zero_wait = zero_wait and all(_never_waits(problem, task) for task in chain[:-1])
        if not steps:
            return None
        changeovers = ChangeoverRules(problem.changeovers, set())
        return cls(problem, units, {name: ordered[name] for name in steps}, steps, zero_wait, changeovers)

    @property
    def operation_count(self) -> int:
        return sum(self.batches.values()) * len(self.units)

    @property
    def dated(self) -> bool:
        """Whether it matters when each batch runs, and not only how soon it follows the one before."""
        problem, calendar = self.problem, Calendar(self.problem)
        orders = (order for order in problem.orders if problem.batch_count(order))
        return (
            problem.term not in (Term.MAKESPAN, Term.CYCLE_TIME)
            or problem.reschedule is not None
            or any(unit.last_product or unit.emptied for unit in problem.units)
            or any(calendar.time(order.release or 0) > 0 or order.deadline is not None for order in orders)
            or any(calendar.downtime(unit) for unit in problem.units if unit.name in self.units)
        )

    def delay(self, before: str, after: str) -> int:
        """Under zero wait, the least time from the start of one batch to the start of the next."""
        if (before, after) not in self._delays:
            self._delays[before, after] = max(
                first.release + self.changeovers.between(first.unit, before, after) - second.start
                for first, second in zip(self.steps[before], self.steps[after], strict=True)
            )
        return self._delays[before, after]


def _chain(product: Product) -> list[Task]:
    """The tasks from first to last; or none, unless each has one unit and simply feeds the next."""
    taker_of = {tuple(product.suppliers(position)): task for position, task in enumerate(product.tasks)}
    chain, task = [], taker_of.get(())
    while task is not None and len(task.units) == 1 and not task.feeds:
        chain.append(task)
        task = taker_of.get((task.name,))
    return chain if len(chain) == len(product.tasks) else []


def _never_waits(problem: RecipeProblem, task: Task) -> bool:
    return (task.storage or problem.storage) == "ZW" or (task.max_wait is not None and not millionths(task.max_wait))


def _steps(chain: list[Task]) -> list[Step]:
    steps, start, fill = [], 0, millionths(chain[0].charge)
    for task in chain:
        [(unit, time)] = task.units.items()
        end, fill = start + fill + millionths(time), millionths(task.transfer)
        steps.append(Step(task.name, unit, start, end, end + fill))
        start = end
    return steps
