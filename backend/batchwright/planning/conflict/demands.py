"""The demands of a problem that a planner could give up, and the problem that is left with only some of them."""

from collections import Counter
from collections.abc import Iterator
from enum import IntEnum, auto
from typing import NamedTuple

from batchwright.model.instance import Instance
from batchwright.model.operations import OperationId
from batchwright.model.past import Past
from batchwright.model.recipes import Order, RecipeProblem, Reschedule, Tank, Task, Unit
from batchwright.model.rules import Rule


class Kind(IntEnum):
    """In the order in which they are told."""

    ORDER = auto()
    RELEASE = auto()
    DEADLINE = auto()
    KEPT = auto()
    NOW = auto()
    DOWNTIME = auto()
    HOLIDAY = auto()
    SHIFTS = auto()
    OPENING = auto()
    WAIT = auto()
    HOLDING = auto()
    CHANGEOVERS = auto()
    CAMPAIGNS = auto()
    OVERTAKING = auto()
    SWAPS = auto()


class Demand(NamedTuple):
    """`owner` is the position of an order, a vessel, a product or an earlier operation; `item` a position in that."""

    kind: Kind
    owner: int = 0
    item: int = 0


Demands = frozenset[Demand]


def demands_of(instance: Instance) -> Demands:
    problem = instance.problem
    rules = instance.rules
    found = [demand for lot in instance.lots for demand in order_demands(problem, lot.order)]
    units = {unit for task in instance.ordered_tasks for unit in task.times}
    found += [demand for unit in units for demand in calendar_demands(problem, unit)]
    vessels = enumerate([*problem.units, *problem.tanks])
    found += [Demand(Kind.OPENING, position) for position, each in vessels if each.last_product or each.emptied]
    for number in instance.ordered_products:
        positions = {task.name: position for position, task in enumerate(problem.products[number].tasks)}
        for task in (instance.tasks[index] for index in instance.recipes[number]):
            found += [Demand(Kind.WAIT, number, positions[task.name])] * (task.max_wait is not None)
            found += [Demand(Kind.HOLDING, number, positions[task.name])] * (task.storage != "UIS")
    in_force = {
        Kind.NOW: instance.now > 0 or bool(problem.reschedule and problem.reschedule.begun),
        Kind.CHANGEOVERS: Rule.CHANGEOVERS in rules,
        Kind.CAMPAIGNS: Rule.SINGLE_CAMPAIGNS in rules,
        Kind.OVERTAKING: Rule.NO_OVERTAKING in rules,
        Kind.SWAPS: not problem.swaps,
    }
    found += [Demand(Kind.KEPT, at) for index, at in listed_positions(instance).items() if index in instance.pinned]
    return frozenset([*found, *(Demand(kind) for kind in in_force if in_force[kind])])


def order_demands(problem: RecipeProblem, position: int) -> Iterator[Demand]:
    order = problem.orders[position]
    yield Demand(Kind.ORDER, position)
    if order.release:
        yield Demand(Kind.RELEASE, position)
    if order.deadline is not None:
        yield Demand(Kind.DEADLINE, position)


def calendar_demands(problem: RecipeProblem, position: int) -> Iterator[Demand]:
    unit = problem.units[position]
    yield from (Demand(Kind.DOWNTIME, position, item) for item in range(len(unit.downtime or ())))
    yield from (Demand(Kind.HOLIDAY, position, item) for item in range(len(unit.holidays or ())))
    if unit.shifts:
        yield Demand(Kind.SHIFTS, position)


def listed_positions(instance: Instance) -> dict[int, int]:
    """By operation, its position in the schedule being revised. KEPT is a pin, and NOW all that has happened."""
    indices = ((instance.index_of(each), position) for position, each in enumerate(instance.past.listed) if each)
    return {index: position for index, position in indices if index is not None}


def relaxed(problem: RecipeProblem, demands: Demands) -> RecipeProblem:
    """The problem with only these demands, in which every schedule costs nothing."""
    products = [
        product.model_copy(update={"tasks": _tasks(problem, product.tasks, number, demands)})
        for number, product in enumerate(problem.products)
    ]
    orders = [
        Order.model_construct(
            product=order.product,
            batches=problem.batch_count(order),
            release=order.release if Demand(Kind.RELEASE, position) in demands else None,
            deadline=order.deadline if Demand(Kind.DEADLINE, position) in demands else None,
        )
        for position, order in enumerate(problem.orders)
        if Demand(Kind.ORDER, position) in demands
    ]
    return RecipeProblem.model_construct(
        time_unit=problem.time_unit,
        start=problem.start,
        time_zone=problem.time_zone,
        objective="tardiness",
        campaigns="single" if Demand(Kind.CAMPAIGNS) in demands else "mixed",
        overtaking=Demand(Kind.OVERTAKING) not in demands,
        swaps=Demand(Kind.SWAPS) not in demands,
        units=[unit_with(problem, position, demands) for position in range(len(problem.units))],
        tanks=[
            tank if Demand(Kind.OPENING, position) in demands else Tank.model_construct(name=tank.name)
            for position, tank in enumerate(problem.tanks, len(problem.units))
        ],
        changeovers=problem.changeovers if Demand(Kind.CHANGEOVERS) in demands else [],
        products=products,
        orders=orders,
        reschedule=problem.reschedule and _reschedule(problem, problem.reschedule, demands),
    )


def unit_with(problem: RecipeProblem, position: int, demands: Demands) -> Unit:
    unit = problem.units[position]
    has_opening = Demand(Kind.OPENING, position) in demands
    return Unit.model_construct(
        name=unit.name,
        last_product=unit.last_product if has_opening else None,
        emptied=unit.emptied if has_opening else None,
        downtime=[x for at, x in enumerate(unit.downtime or ()) if Demand(Kind.DOWNTIME, position, at) in demands],
        holidays=[x for at, x in enumerate(unit.holidays or ()) if Demand(Kind.HOLIDAY, position, at) in demands],
        shifts=unit.shifts if Demand(Kind.SHIFTS, position) in demands else None,
    )


def _tasks(problem: RecipeProblem, tasks: list[Task], product: int, demands: Demands) -> list[Task]:
    """A begun batch's task goes by the demands of the product's task of that name, if there still is one."""
    positions = {task.name: position for position, task in enumerate(problem.products[product].tasks)}
    return [
        _task(problem, task, product, positions[task.name], demands) if task.name in positions else task
        for task in tasks
    ]


def _task(problem: RecipeProblem, task: Task, product: int, position: int, demands: Demands) -> Task:
    storage = task.storage or problem.storage
    wait = 0 if storage == "ZW" else task.max_wait
    holding = "NIS" if storage == "ZW" else storage
    return task.model_copy(
        update={
            "storage": holding if Demand(Kind.HOLDING, product, position) in demands else "UIS",
            "max_wait": wait if Demand(Kind.WAIT, product, position) in demands else None,
        }
    )


def _reschedule(problem: RecipeProblem, revision: Reschedule, demands: Demands) -> Reschedule:
    past = Past(problem)
    has_past = Demand(Kind.NOW) in demands
    numbers = batch_numbers(problem, demands)
    operations = list(past.departed) if has_past else []
    pinned = []
    for position, operation in enumerate(past.listed):
        is_pinned = Demand(Kind.KEPT, position) in demands
        number = numbers.get(operation.key[:2]) if operation else None
        if operation and number and (is_pinned or (has_past and past.has_begun(operation))):
            operations.append(operation.model_copy(update={"batch": number, "order": None}))
            pinned += [OperationId(product=operation.product, batch=number, task=operation.task)] * is_pinned
    products = {product.name: position for position, product in enumerate(problem.products)}
    begun = [
        each.model_copy(
            update={
                "batch": numbers[key],
                "tasks": each.tasks and _tasks(problem, each.tasks, products[key[0]], demands),
            }
        )
        for key, each in revision.begun_batches.items()
        if key in numbers
    ]
    return Reschedule.model_construct(
        now=revision.now if has_past else 0, operations=operations, pinned=pinned, begun=begun
    )


def batch_numbers(problem: RecipeProblem, demands: Demands) -> dict[tuple[str, int], int]:
    """For each batch of the orders that are left, its number without the other orders."""
    made: Counter[str] = Counter()
    left: Counter[str] = Counter()
    numbers: dict[tuple[str, int], int] = {}
    for position, order in enumerate(problem.orders):
        product = order.product
        count = problem.batch_count(order)
        if Demand(Kind.ORDER, position) in demands:
            numbers |= {(product, made[product] + step): left[product] + step for step in range(1, count + 1)}
            left[product] += count
        made[product] += count
    return numbers
