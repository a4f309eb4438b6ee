"""How far each order has got, and which batches it still needs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, islice
from math import ceil

from batchwright.model.batch_names import identified_orders
from batchwright.model.execution.records import Tally
from batchwright.model.recipes import Order
from batchwright.model.ticks import shown
from batchwright.planning.state.floor import Floor
from batchwright.planning.state.parts import BatchState, OrderState

# Batches that come out short are not topped up by a further one, if the order lacks no more than this share.
_ACCEPTED_SHORTFALL = 0.05
# A remainder of less than this share of a batch comes from rounding.
_ROUNDING = 1e-6


def order_states(floor: Floor, batches: Sequence[BatchState]) -> dict[str, OrderState]:
    """For each order of the plan."""
    begun: dict[tuple[str, str], list[BatchState]] = defaultdict(list)
    for batch in batches:
        begun[batch.id.order, batch.id.product].append(batch)
    orders = identified_orders(floor.problem)
    return {name: _state(floor, name, order, begun.get((name, order.product), [])) for name, order in orders}


def _state(floor: Floor, name: str, order: Order, begun: list[BatchState]) -> OrderState:
    tally = floor.log.tallies.get((name, order.product), Tally())
    for batch in (batch for batch in begun if batch.finish is not None):
        tally += Tally.of_batch(batch.id.batch, batch.outcome, batch.quantity)
    running = [batch for batch in begun if batch.finish is None]
    used = tally.numbers | {batch.id.batch for batch in running}
    status = floor.log.statuses.get(name, "open")
    if status in ("complete", "cancelled"):
        numbers: Sequence[int] = []
    elif not used:
        numbers = floor.problem.batch_numbers(order)
    elif order.batch_numbers:
        again = len(tally.scrapped.intersection(order.batch_numbers))
        taken = [*used, *order.batch_numbers]
        fresh = _unused(taken, max(taken))
        numbers = [*(number for number in order.batch_numbers if number not in used), *islice(fresh, again)]
    else:
        numbers = list(islice(_unused(used, 1), _still_needed(floor, name, order, tally, running)))
    if status == "open" and used and not numbers and not running:
        status = "complete"
    if status == "on_hold" and numbers:
        floor.note(name, "status", f"Order {name} is on hold, so the batches that have not begun are left out.")
    scrapped = sorted(batch.id.batch for batch in begun if batch.outcome == "scrapped")
    replaces = dict(zip(reversed(numbers), reversed(scrapped), strict=False))
    for number, lost in sorted(replaces.items()):
        floor.note((name, lost), "scrap", f"{name}/{lost} is scrapped, and is made again as {name}/{number}.")
    return OrderState(
        status=status,
        batches_made=tally.batches,
        quantity_made=tally.quantity,
        running=sorted(batch.id.batch for batch in running),
        to_begin=[] if status == "on_hold" else numbers,
        replaces=replaces,
    )


def _unused(used: Iterable[int], first: int) -> Iterator[int]:
    taken = set(used)
    return (number for number in count(first) if number not in taken)


def _still_needed(floor: Floor, name: str, order: Order, tally: Tally, running: list[BatchState]) -> int:
    """An order for a quantity goes by what its batches have made, and by the sizes with which the others began."""
    as_ordered = max(0, floor.problem.batch_count(order) - tally.batches - tally.given_up - len(running))
    size = floor.problem.product_named[order.product].batch_size
    if order.quantity is None or size is None:
        return as_ordered
    expected = sum(size if batch.quantity is None else batch.quantity for batch in running)
    missing = order.quantity - tally.quantity - tally.quantity_given_up - expected
    needed = max(0, ceil(missing / size - _ROUNDING))
    if needed <= as_ordered:
        return needed
    short = shown(missing - as_ordered * size)
    if missing - as_ordered * size <= _ACCEPTED_SHORTFALL * order.quantity:
        text = f"Order {name} comes out {short} short, which is within {_ACCEPTED_SHORTFALL:.0%}. No batch is added."
        if as_ordered or running:
            floor.note(name, "quantity", text)
        return as_ordered
    floor.note(name, "quantity", f"Order {name} would come out {short} short, so it gets a further batch.")
    return needed
