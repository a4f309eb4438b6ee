"""Every rule of a mix problem."""

from collections.abc import Iterator
from itertools import pairwise

from batchwright.model.checker.claims import claim_violations
from batchwright.model.checker.layout import at
from batchwright.model.checker.mix_ledger import Ledger
from batchwright.model.checker.violations import Violation
from batchwright.model.faults import unknown
from batchwright.model.mix import Material, MixProblem
from batchwright.model.operations import MixOperation
from batchwright.model.result import Result
from batchwright.model.ticks import millionths, shown


def mix_violations(problem: MixProblem, result: Result) -> list[Violation]:
    operations = [operation for operation in result.operations or () if isinstance(operation, MixOperation)]
    if result.operations is None or len(operations) < len(result.operations):
        return [Violation("operations", "a mix result lists operations that have a process, unit, start and end")]
    if violations := list(_naming_violations(problem, operations)):
        return violations
    ledger = Ledger(problem, operations)
    profit = ledger.revenue - ledger.batch_cost - ledger.holding_cost
    return [
        *_timing_violations(ledger),
        *_count_violations(ledger),
        *_unit_violations(ledger),
        *(violation for material in ledger.stocked for violation in _stock_violations(ledger, material)),
        *claim_violations(result, float(profit), maximised=True),
    ]


def _naming_violations(problem: MixProblem, operations: list[MixOperation]) -> Iterator[Violation]:
    units = {process.name: process.unit for process in problem.processes}
    for name in dict.fromkeys(operation.process for operation in operations if operation.process not in units):
        yield Violation("process", f"an operation names an {unknown('process', name, units)}")
    for operation in operations:
        if (unit := units.get(operation.process, operation.unit)) != operation.unit:
            batch = f"the batch of {operation.process} at {shown(operation.start)}"
            yield Violation("unit", f"{batch} is on {operation.unit}, but its process runs on {unit}")


def _timing_violations(ledger: Ledger) -> Iterator[Violation]:
    for batch in ledger.batches:
        if (lasts := batch.end - batch.start) != millionths(batch.process.duration):
            yield Violation("duration", f"{batch} lasts {at(lasts)}, not {shown(batch.process.duration)}")
        if batch.start < 0:
            yield Violation("horizon", f"{batch} starts before 0")
        if batch.end > ledger.horizon:
            yield Violation("horizon", f"{batch} ends at {at(batch.end)}, after the horizon of {at(ledger.horizon)}")


def _count_violations(ledger: Ledger) -> Iterator[Violation]:
    for process in ledger.problem.processes:
        count = ledger.counts[process.name]
        made = f"{process.name} has {count:,} batch{'es' * (count != 1)}"
        if count < process.min_batches:
            yield Violation("min_batches", f"{made}, fewer than its minimum of {process.min_batches:,}")
        if process.max_batches is not None and count > process.max_batches:
            yield Violation("max_batches", f"{made}, more than its maximum of {process.max_batches:,}")


def _unit_violations(ledger: Ledger) -> Iterator[Violation]:
    for unit, line in ledger.lines.items():
        for first, second in pairwise(line):
            if second.start < first.end:
                yield Violation("overlap", f"{second} enters {unit}, but {first} is in it until {at(first.end)}")
            elif second.start < (ready := first.end + ledger.changeover(first, second)):
                message = f"{second} enters {unit}, but the changeover after {first} lasts until {at(ready)}"
                yield Violation("changeover", message)


def _stock_violations(ledger: Ledger, material: Material) -> Iterator[Violation]:
    """One violation for each spell that the stock spends out of its limits."""
    levels, before = ledger.levels[material.name], 0
    for time, level in levels:
        if level < 0 <= before:
            yield Violation("stock", f"the stock of {material.name} falls to {at(level)} at {at(time)}")
        if material.capacity is not None and level > millionths(material.capacity) >= before:
            rise = f"the stock of {material.name} rises to {at(level)} at {at(time)}"
            yield Violation("capacity", f"{rise}, above its capacity of {shown(material.capacity)}")
        before = level
    if material.max_final is not None and before > millionths(material.max_final):
        message = f"the stock of {material.name} ends at {at(before)}, above its limit of {shown(material.max_final)}"
        yield Violation("max_final", message)
