"""The schedule that campaigns stand for, without a list of its batches. All times are in millionths."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

from batchwright.model.batch_names import BatchNames
from batchwright.model.checker.lines import Line, Step
from batchwright.model.operations import Campaign, Operation
from batchwright.model.terms import Term
from batchwright.model.ticks import from_millionths


class Batch(NamedTuple):
    product: str
    number: int
    start: int


class _Stretch(NamedTuple):
    """A campaign in time: where it begins among all batches, its first round, and what each round adds."""

    position: int
    first_round: list[Batch]
    period: int
    slots: dict[str, list[int]]

    def batch(self, turn: int, slot: int) -> Batch:
        product, number, start = self.first_round[slot]
        return Batch(product, number + turn * len(self.slots[product]), start + turn * self.period)


class Timeline:
    """The first batch starts at 0, and each other as soon as zero wait lets it. The campaigns make what is ordered."""

    def __init__(self, line: Line, campaigns: list[Campaign]) -> None:
        self.line = line
        self.size = 0
        # How often one product directly follows another.
        self.pairs: Counter[tuple[str, str]] = Counter()
        self._stretches: list[_Stretch] = []
        # By product: each stretch that makes it, with the number of its first batch there.
        self._making: dict[str, list[tuple[int, _Stretch]]] = defaultdict(list)
        made: Counter[str] = Counter()
        for campaign in campaigns:
            if campaign.products and campaign.repeat:
                self._append(campaign.products, campaign.repeat, made)

    def _append(self, products: list[str], repeat: int, made: Counter[str]) -> None:
        begin = 0
        if self.size:
            last = self[self.size - 1]
            begin = last.start + self.line.delay(last.product, products[0])
            self.pairs[last.product, products[0]] += 1
        links = list(pairwise([*products, products[0]]))
        *starts, again = accumulate((self.line.delay(*link) for link in links), initial=begin)
        stretch = _Stretch(self.size, [], again - begin, defaultdict(list))
        for slot, (product, start) in enumerate(zip(products, starts, strict=True)):
            stretch.slots[product].append(slot)
            stretch.first_round.append(Batch(product, made[product] + len(stretch.slots[product]), start))
            if count := repeat - (slot == len(products) - 1):
                self.pairs[links[slot]] += count
        for product, slots in stretch.slots.items():
            self._making[product].append((made[product] + 1, stretch))
            made[product] += repeat * len(slots)
        self._stretches.append(stretch)
        self.size += repeat * len(products)

    def __getitem__(self, position: int) -> Batch:
        stretch = self._stretches[bisect_right(self._stretches, position, key=lambda each: each.position) - 1]
        return stretch.batch(*divmod(position - stretch.position, len(stretch.first_round)))

    def numbered(self, product: str, number: int) -> Batch:
        making = self._making[product]
        first, stretch = making[bisect_right(making, number, key=lambda each: each[0]) - 1]
        turn, index = divmod(number - first, len(stretch.slots[product]))
        return stretch.batch(turn, stretch.slots[product][index])

    def finish(self, batch: Batch) -> int:
        return batch.start + self.line.steps[batch.product][-1].release

    @property
    def makespan(self) -> int:
        return self.finish(self[self.size - 1])

    @property
    def cycle_time(self) -> int:
        last = self[self.size - 1]
        return last.start + self.line.delay(last.product, self[0].product)

    @property
    def objective(self) -> float:
        """For a line that is not dated."""
        values = {Term.MAKESPAN: self.makespan, Term.CYCLE_TIME: self.cycle_time}
        return from_millionths(values[self.line.problem.term])

    def batches(self) -> Iterator[Batch]:
        return (self[position] for position in range(self.size))

    def operations(self) -> list[Operation]:
        """Every operation, in the order in which they start."""
        steps = self.line.steps
        listed = [self.operation(batch, step) for batch in self.batches() for step in steps[batch.product]]
        return sorted(listed, key=lambda operation: operation.start)

    def operation(self, batch: Batch, step: Step) -> Operation:
        """One step of one batch."""
        return Operation(
            product=batch.product,
            batch=batch.number,
            task=step.task,
            unit=step.unit,
            start=from_millionths(batch.start + step.start),
            end=from_millionths(batch.start + step.end),
            release=from_millionths(batch.start + step.release),
            **self._names.keys(batch.product, batch.number),
        )

    @cached_property
    def _names(self) -> BatchNames:
        return BatchNames(self.line.problem)
