"""Stocks in continuous time: each demand is pegged to supplies that come no later.

A stock never goes below 0 exactly if such a pegging exists. Room in a store is a second stock, which draws supply and
outputs take. Where the spans of two events leave their order in no doubt, the amount passes through a common pool, so
the model grows with the number of events and not with its square.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from batchwright.model.ticks import MILLION
from batchwright.solvers.mix.network.balance import Balance
from batchwright.solvers.mix.program import Program

_NO_UNIT = -1
_CRUMB = 1e-9


class Moment(NamedTuple):
    """A time between `earliest` and `latest`. It is `delay` after the time in `column`, or after 0 if there is none."""

    column: int | None
    delay: int
    earliest: int
    latest: int
    # The place of its batch on its unit, and whether it is that batch's start.
    unit: int = _NO_UNIT
    rank: int = 0
    opens: bool = False


@dataclass
class Event:
    """An amount that enters or leaves a stock: the sum of `terms`, or just `most` if there are none."""

    moment: Moment
    terms: list[tuple[int, float]]
    most: float
    # Its time and amount in the schedule at hand. A batch that is yet to be chosen has none.
    known: tuple[int, float] | None = None


@dataclass
class _Arcs:
    """By event: the columns of the amounts that go straight from a supply to a demand."""

    leaving: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    entering: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))


class Pegging:
    """Adds the rows of stocks to a program whose times are columns, in the problem's own unit of time."""

    def __init__(self, program: Program) -> None:
        self._program = program
        # The yes-or-no column that says whether one moment comes no later than another.
        self._orders: dict[tuple[Moment, Moment], int] = {}

    def cover(self, supplies: list[Event], demands: list[Event], known_extra: Sequence[tuple[int, float]] = ()) -> None:
        """Every demand is met. `known_extra` has the times and changes of the batches that are being chosen anew."""
        program = self._program
        supplies = sorted(supplies, key=lambda event: event.moment.earliest)
        demands = sorted(demands, key=lambda event: (event.moment.unit, event.moment.rank))
        arcs = _Arcs()
        for supply, demand, order in self._pairs(supplies, demands, known_extra):
            most = min(supplies[supply].most, demands[demand].most)
            amount = program.column(0, most)
            if order is not None:
                program.row([(amount, 1), (order, -most)], upper=0)
            arcs.leaving[supply].append(amount)
            arcs.entering[demand].append(amount)
        pool = Balance()
        for number, event in enumerate(supplies):
            self._pool(pool, event, arcs.leaving[number], event.moment.latest, 1)
        for number, event in enumerate(demands):
            self._pool(pool, event, arcs.entering[number], event.moment.earliest, -1)
        pool.limit(program, 0, inf)

    def chain_orders(self) -> None:
        """What comes before one batch comes before the next on its unit, and so does the batch before it."""
        by_place = {(_place(first), _place(second)): column for (first, second), column in self._orders.items()}
        for (first, second), column in self._orders.items():
            for implied in ((_place(first, -1), _place(second)), (_place(first), _place(second, 1))):
                if (other := by_place.get(implied, column)) != column:
                    self._program.row([(column, 1), (other, -1)], upper=0)

    def _pairs(
        self, supplies: list[Event], demands: list[Event], known_extra: Sequence[tuple[int, float]]
    ) -> Iterator[tuple[int, int, int | None]]:
        """The supplies and demands whose spans overlap and that may be pegged, each with its condition if any."""
        pegged = _first_in_first_out(supplies, demands, known_extra)
        starts = [event.moment.earliest for event in supplies]
        widest = max((event.moment.latest - event.moment.earliest for event in supplies), default=0)
        # By the units of a supply and a demand: the last batch of the one that is held before the other's present one.
        held: dict[tuple[int, int], int] = defaultdict(lambda: -1)
        for number, demand in enumerate(demands):
            taken = demand.moment
            near = range(bisect_left(starts, taken.earliest - widest), bisect_right(starts, taken.latest))
            near_supplies = [(index, supplies[index].moment) for index in near]
            for index, given in near_supplies:
                if (index, number) in pegged and given.latest > taken.earliest and not _surely_before(given, taken):
                    self._precede(given, taken)
                    held[given.unit, taken.unit] = max(held[given.unit, taken.unit], given.rank)
            for index, given in near_supplies:
                if given.latest <= taken.earliest:
                    continue
                follows = _NO_UNIT not in (given.unit, taken.unit) and given.rank < held[given.unit, taken.unit] + 1
                if (index, number) in pegged or follows or _surely_before(given, taken):
                    yield index, number, None
                elif not (supplies[index].known and demand.known) and _possibly_before(given, taken):
                    yield index, number, self._order(given, taken)

    def _pool(self, pool: Balance, event: Event, arcs: list[int], time: int, sign: int) -> None:
        """What an event does not pass along its own arcs goes through the pool."""
        rest = [*event.terms, *((arc, -1.0) for arc in arcs)]
        given = 0 if event.terms else event.most
        if arcs:
            self._program.row(rest, lower=-given)
        pool.add(time, None, sign * given)
        for column, amount in rest:
            pool.add(time, column, sign * amount)

    def _order(self, first: Moment, second: Moment) -> int:
        if (first, second) not in self._orders:
            self._orders[first, second] = self._program.column(0, 1, whole=True)
            self._precede(first, second, self._orders[first, second])
        return self._orders[first, second]

    def _precede(self, first: Moment, second: Moment, condition: int | None = None) -> None:
        terms = [(moment.column, sign) for moment, sign in ((first, 1.0), (second, -1.0)) if moment.column is not None]
        leeway = 0.0
        if condition is not None:
            leeway = (first.latest - second.earliest) / MILLION
            terms.append((condition, leeway))
        self._program.row(terms, upper=leeway + (second.delay - first.delay) / MILLION)


def _place(moment: Moment, ranks: int = 0) -> tuple[int, int, int, bool]:
    return moment.unit, moment.rank + (ranks if moment.unit != _NO_UNIT else 0), moment.delay, moment.opens


def _surely_before(first: Moment, second: Moment) -> bool:
    same_unit = first.unit == second.unit != _NO_UNIT
    return same_unit and (first.rank < second.rank or (first.rank == second.rank and first.opens))


def _possibly_before(first: Moment, second: Moment) -> bool:
    """On one unit, a later batch can only start at the very moment at which an earlier one ends."""
    return first.unit != second.unit or (first.opens and not second.opens)


def _first_in_first_out(
    supplies: list[Event], demands: list[Event], extra: Sequence[tuple[int, float]]
) -> set[tuple[int, int]]:
    """Which supply feeds which demand in the schedule at hand, by their positions."""

    def queue(events: list[Event], sign: int) -> list[tuple[int, int, float]]:
        listed = [(event.known[0], number, event.known[1]) for number, event in enumerate(events) if event.known]
        return sorted(listed + [(time, -1, sign * change) for time, change in extra if sign * change > 0])

    pairs = set()
    waiting = iter(queue(supplies, 1))
    supply = -1
    left = 0.0
    for _, demand, wanted in queue(demands, -1):
        crumb = _CRUMB + 1e-7 * wanted
        while wanted > crumb:
            if left <= crumb:
                _, supply, left = next(waiting, (0, -1, inf))
                continue
            pairs.add((supply, demand))
            taken = min(wanted, left)
            wanted -= taken
            left -= taken
    return pairs
