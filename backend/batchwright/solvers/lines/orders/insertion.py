"""Taking a product out of an order, and pricing all the places to put one in (Taillard, 1990)."""

from batchwright.compiled.kernels import inner, kernel
from batchwright.model.instance import Ints
from batchwright.solvers.lines.orders.chance import below
from batchwright.solvers.lines.orders.tables import NOWHERE, UNLIMITED, Sequence, Stages
from batchwright.solvers.lines.orders.timing import advance, copy, extend_heads, extend_tails, joined, run_through

_SHORTLIST = 8


@inner
def outdate(sequence: Sequence, first: int, last: int) -> None:
    """Note that these places have changed."""
    marks = sequence.marks[0]
    marks.heads, marks.tails = min(marks.heads, first - 1), min(marks.tails, marks.size - last)


@inner
def remove(sequence: Sequence, place: int) -> int:
    order = sequence.order
    marks = sequence.marks[0]
    product = order[place]
    outdate(sequence, place, place)
    for index in range(place, marks.size + 1):
        order[index] = order[index + 1]
    marks.size -= 1
    return int(product)


@inner
def insert(sequence: Sequence, place: int, product: int) -> None:
    order = sequence.order
    marks = sequence.marks[0]
    marks.size += 1
    for index in range(marks.size, place - 1, -1):
        order[index + 1] = order[index]
    order[place] = product
    outdate(sequence, place, place)


@inner
def best_insertion(stages: Stages, sequence: Sequence, product: int, barred: int) -> tuple[int, int]:
    """The best place for a product other than `barred`, with the cost that it gives. Chance breaks ties."""
    marks = sequence.marks[0]
    prices = sequence.prices
    places = marks.size + 1
    if stages.zero_wait:
        _price_by_delays(stages, sequence, product)
    else:
        extend_heads(stages, sequence, marks.size)
        extend_tails(stages, sequence, marks.size)
        if stages.plain:
            _price_plainly(stages, sequence, product)
        else:
            _price_by_tails(stages, sequence, product)
    prices[barred] = UNLIMITED
    if stages.zero_wait or not stages.may_use.shape[2]:
        place = _cheapest(prices, places, 1 + below(marks, places))
        return place, prices[place]
    # Tails do not see the tanks. So the places that seem to add least are timed in full.
    for place in range(1, places + 1):
        prices[place] -= joined(stages, sequence, sequence.heads[place - 1], place)
    best = barred
    least = UNLIMITED
    for _ in range(min(_SHORTLIST, places - (barred > 0))):
        place = _cheapest(prices, places, 1 + below(marks, places))
        prices[place] = UNLIMITED
        copy(sequence.heads[place - 1], sequence.state)
        advance(stages, sequence.state, product, stages.repeats[product], sequence.plan, sequence.times)
        cost = run_through(stages, sequence, place, marks.size)
        if cost < least:
            best = place
            least = cost
    return best, least


@inner
def _cheapest(prices: Ints, places: int, first: int) -> int:
    """The first of the cheapest places, going round from `first`."""
    best = first
    least = prices[first]
    for turn in range(first, first + places):
        place = turn if turn <= places else turn - places
        if prices[place] < least:
            best = place
            least = prices[place]
    return best


@inner
def _price_by_delays(stages: Stages, sequence: Sequence, product: int) -> None:
    order = sequence.order
    delay = stages.delay
    places = sequence.marks[0].size + 1
    cost = stages.fixed
    for place in range(places):
        cost += delay[order[place], order[place + 1]]
    for place in range(1, places + 1):
        before = order[place - 1]
        after = order[place]
        sequence.prices[place] = cost + delay[before, product] + delay[product, after] - delay[before, after]


@inner
def _price_plainly(stages: Stages, sequence: Sequence, product: int) -> None:
    work = stages.work[product]
    size = sequence.marks[0].size
    units = len(work)
    for ahead in range(size + 1):
        head = sequence.heads[ahead]
        tail = sequence.tails[size - ahead]
        time = head[0]
        longest = 0
        if stages.blocking:
            for stage in range(units - 1):
                time = max(time + work[stage], head[stage + 1])
                longest = max(longest, time + tail[stage])
            longest = max(longest, time + work[units - 1] + tail[units - 1])
        else:
            for stage in range(units):
                time = max(time, head[stage]) + work[stage]
                longest = max(longest, time + tail[stage])
        sequence.prices[ahead + 1] = longest


@inner
def _price_by_tails(stages: Stages, sequence: Sequence, product: int) -> None:
    for place in range(1, sequence.marks[0].size + 2):
        copy(sequence.heads[place - 1], sequence.state)
        advance(stages, sequence.state, product, stages.repeats[product], sequence.plan, sequence.times)
        sequence.prices[place] = joined(stages, sequence, sequence.state, place)


@kernel
def insert_next(stages: Stages, sequence: Sequence, waiting: Ints, choices: int, steps: int) -> None:
    """Grow the order by the best place for the best of the first `choices` products that wait, so many times.

    `waiting` holds a product for every place; those before the order's size have been taken.
    """
    marks = sequence.marks[0]
    for first in range(marks.size, min(len(waiting), marks.size + steps)):
        chosen = first
        best = first
        least = UNLIMITED
        for index in range(first, min(len(waiting), first + choices)):
            place, cost = best_insertion(stages, sequence, waiting[index], NOWHERE)
            if cost < least:
                chosen = index
                best = place
                least = cost
        insert(sequence, best, waiting[chosen])
        for index in range(chosen, first, -1):
            waiting[index] = waiting[index - 1]
