"""Every rule of a mix problem."""

from collections.abc import Iterator
from itertools import pairwise

from batchwright.model.checker.claims import claim_violations
from batchwright.model.checker.layout import at
from batchwright.model.checker.mix_ledger import Batch, Ledger, amount_of, level_of
from batchwright.model.checker.violations import Violation
from batchwright.model.faults import unknown
from batchwright.model.mix import Material, MixProblem
from batchwright.model.operations import MixOperation
from batchwright.model.result import Result
from batchwright.model.ticks import MILLION, TRILLION, millionths, shown

# A size such as a third has no exact decimal. So where batches have sizes, stocks and the profit may be out by this.
_SLACK = 0.0001


def mix_violations(problem: MixProblem, result: Result) -> list[Violation]:
    operations = [operation for operation in result.operations or () if isinstance(operation, MixOperation)]
    if result.operations is None or len(operations) < len(result.operations):
        return [Violation("operations", "a mix result lists operations that have a process, unit, start and end")]
    if violations := list(_naming_violations(problem, operations)) or list(_size_violations(problem, operations)):
        return violations
    ledger = Ledger(problem, operations)
    slack = _SLACK if problem.has_sizes else 0
    return [
        *_timing_violations(ledger),
        *_count_violations(ledger),
        *_unit_violations(ledger),
        *(violation for material in ledger.stocked for violation in _stock_violations(ledger, material, slack)),
        *claim_violations(result, float(ledger.profit), maximised=True, slack=max(slack, 5e-7)),
    ]


def _naming_violations(problem: MixProblem, operations: list[MixOperation]) -> Iterator[Violation]:
    units = {process.name: process.unit for process in problem.processes}
    for name in dict.fromkeys(operation.process for operation in operations if operation.process not in units):
        yield Violation("process", f"an operation names an {unknown('process', name, units)}")
    for operation in operations:
        if (unit := units.get(operation.process, operation.unit)) != operation.unit:
            batch = f"the batch of {operation.process} at {shown(operation.start)}"
            yield Violation("unit", f"{batch} is on {operation.unit}, but its process runs on {unit}")


def _size_violations(problem: MixProblem, operations: list[MixOperation]) -> Iterator[Violation]:
    processes = {process.name: process for process in problem.processes}
    for operation in operations:
        process = processes[operation.process]
        batch = f"the batch of {operation.process} at {shown(operation.start)}"
        if process.max_size is None:
            if operation.size not in (None, 1):
                yield Violation("size", f'{batch} has a size, but its process has no "max_size"')
        elif operation.size is None:
            yield Violation("size", f'{batch} has no size, but its process has a "max_size"')
        elif millionths(operation.size) < millionths(least := process.min_size or 0):
            yield Violation("size", f"{batch} has a size of {shown(operation.size)}, below the least of {shown(least)}")
        elif millionths(operation.size) > millionths(most := process.max_size):
            yield Violation("size", f"{batch} has a size of {shown(operation.size)}, above the most of {shown(most)}")


def _duration_violations(batch: Batch) -> Iterator[Violation]:
    """A duration that grows with the size may be rounded either way to six decimals."""
    growth = millionths(batch.process.duration_per_size or 0) * batch.size
    needed = millionths(batch.process.duration) * TRILLION + growth
    lasts = batch.end - batch.start
    if abs(lasts * TRILLION - needed) > (TRILLION if growth else 0):
        yield Violation("duration", f"{batch} lasts {at(lasts)}, not {shown(needed / TRILLION / MILLION)}")


def _timing_violations(ledger: Ledger) -> Iterator[Violation]:
    for batch in ledger.batches:
        yield from _duration_violations(batch)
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


def _stock_violations(ledger: Ledger, material: Material, slack: float) -> Iterator[Violation]:
    """One violation for each spell that the stock spends out of its limits."""
    stock = f"the stock of {material.name}"
    margin = level_of(slack)
    before = 0
    for time, level in ledger.levels[material.name]:
        if level < -margin <= before:
            yield Violation("stock", f"{stock} falls to {shown(amount_of(level))} at {at(time)}")
        if material.capacity is not None and level > level_of(material.capacity) + margin >= before:
            rise = f"{stock} rises to {shown(amount_of(level))} at {at(time)}"
            yield Violation("capacity", f"{rise}, above its capacity of {shown(material.capacity)}")
        before = level
    ending = f"{stock} ends at {shown(amount_of(before))}"
    if material.max_final is not None and before > level_of(material.max_final) + margin:
        yield Violation("max_final", f"{ending}, above its limit of {shown(material.max_final)}")
    if material.min_final and before < level_of(material.min_final) - margin:
        yield Violation("min_final", f"{ending}, below its minimum of {shown(material.min_final)}")
