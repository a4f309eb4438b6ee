"""The best start times for a schedule's batches, in its order on each unit and with the same batches feeding each."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from batchwright.model.instance.mix import Batch, MixInstance, MixSchedule, Stock
from batchwright.solvers.mix.program import Program, run_highs
from batchwright.solvers.mix.rules import keeps_rules, lines, spacing
from batchwright.solvers.run import Run


class _Move(NamedTuple):
    """It happens at `time`, which is `delay` after the start in `column`."""

    time: int
    column: int
    delay: int
    amount: int


def retimed(instance: MixInstance, schedule: MixSchedule, run: Run[MixSchedule]) -> MixSchedule:
    program = Program()
    origin = program.column(0, 0)
    steepest = max((abs(activity.slope) for activity in instance.processes), default=0) or 1
    columns = {}
    for batch in schedule.batches:
        activity = instance.processes[batch.process]
        columns[batch] = program.column(0, instance.horizon - activity.duration, 1000 * activity.slope / steepest)
    for line in lines(instance, schedule.batches):
        for first, second in pairwise(line):
            program.row([(columns[second], 1), (columns[first], -1)], spacing(instance, first.process, second.process))
    for stock in instance.stocks:
        for supply, demand in _matches(instance, stock, columns, origin):
            if supply.column != demand.column:
                program.row([(demand.column, 1), (supply.column, -1)], supply.delay - demand.delay)
    highs = program.loaded()
    run_highs(highs, run)
    starts = highs.getSolution().col_value
    moved = instance.schedule(Batch(round(starts[column]), batch.process) for batch, column in columns.items())
    return moved if moved.cost < schedule.cost and keeps_rules(instance, moved) else schedule


def _matches(
    instance: MixInstance, stock: Stock, columns: dict[Batch, int], origin: int
) -> Iterator[tuple[_Move, _Move]]:
    """Pairs of which the first must come no later: for the material, and for the room that it takes."""
    rises = [_Move(time, origin, time, amount) for time, amount in stock.given.items() if amount > 0]
    falls = [_Move(time, origin, time, -amount) for time, amount in stock.given.items() if amount < 0]
    for (start, process), column in columns.items():
        if process in stock.draws:
            falls.append(_Move(start, column, 0, stock.draws[process]))
        if process in stock.yields:
            duration = instance.processes[process].duration
            rises.append(_Move(start + duration, column, duration, stock.yields[process]))
    yield from _first_in_first_out(rises, falls)
    if stock.capacity is not None:
        yield from _first_in_first_out([_Move(0, origin, 0, stock.capacity), *falls], rises)


def _first_in_first_out(supplies: list[_Move], demands: list[_Move]) -> Iterator[tuple[_Move, _Move]]:
    unused, left = iter(sorted(supplies)), 0
    for demand in sorted(demands):
        wanted = demand.amount
        while wanted:
            while not left:
                supply = next(unused)
                left = supply.amount
            taken = min(wanted, left)
            wanted, left = wanted - taken, left - taken
            yield supply, demand
