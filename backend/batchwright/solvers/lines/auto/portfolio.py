"""How the searches over common orders share the threads and the time."""

import time
from functools import partial

from batchwright.model.instance import Schedule
from batchwright.model.rules import Rule
from batchwright.solvers.lines.auto.beam import beam_order
from batchwright.solvers.lines.auto.exact import is_searchable, search_every_order, subsets
from batchwright.solvers.lines.auto.greedy import Greedy
from batchwright.solvers.lines.auto.two_ends import is_classic, search_from_both_ends
from batchwright.solvers.lines.bounds import prove_sequencing_bound, quick_bound
from batchwright.solvers.lines.line import Line
from batchwright.solvers.lines.orders.orders import Orders
from batchwright.solvers.run import Run

# With at most so many sets of batches, the exact search is likely to finish; and with these, it is worth a try.
_SMALL, _MEDIUM = 2**15, 2**22
_FIRST_INSERTIONS = 2_000
_BEAM_SHARE, _BOUND_SHARE = 0.8, 0.05
# These keep one step of a beam, and its memory, small.
_WIDEST_BEAM = 30_000
_MOST_BEAM_CELLS = 4 * 10**6


def search_orders(line: Line, team: Run[Schedule]) -> None:
    orders = Orders(line)
    orders.offer(team, orders.listed)
    team.prove_bound(quick_bound(line))
    orders.offer(team, orders.by_insertion(team, 1))

    def lead() -> None:
        _prove(orders, team)
        if team.threads == 1:
            _widen_beam(orders, team)
        improve(orders, team)

    def follow(index: int) -> None:
        if index == 1:
            _widen_beam(orders, team)
        improve(orders, team.part(seed=team.seed + index))

    team.side_by_side(lead, *(partial(follow, index) for index in range(1, team.threads)))


def _prove(orders: Orders, team: Run[Schedule]) -> None:
    line = orders.line
    if is_searchable(line) and subsets(line) <= _MEDIUM:
        if orders.has_choice and team.best:
            Greedy(orders, team, orders.order_in(team.best)).search(team, _FIRST_INSERTIONS)
        share = (0.8 if subsets(line) <= _SMALL else 0.5) / (1 if team.threads > 1 else 2)
        if search_every_order(orders, team.part(seconds=share * team.seconds_left)):
            team.stop()
    if not team.over:
        prove_sequencing_bound(line, team.part(seconds=_BOUND_SHARE * team.seconds_left))


def _widen_beam(orders: Orders, team: Run[Schedule]) -> None:
    """Run wider and wider beams, for as long as the next one fits in their share of the time."""
    line = orders.line
    classic = is_classic(orders)
    # Where units neither block nor change over, the time that they lose from the front is a poor guide.
    if not orders.has_choice or not (classic or line.blocks.any() or Rule.CHANGEOVERS in line.instance.rules):
        return
    beams = team.part(seconds=_BEAM_SHARE * team.seconds_left)
    width = 4
    widest = min(_WIDEST_BEAM, _MOST_BEAM_CELLS // len(orders.listed))
    while not beams.over:
        began = time.monotonic()
        if not classic:
            if (order := beam_order(orders, beams, width)) is not None:
                orders.offer(team, order)
        elif search_from_both_ends(orders, beams, width):
            if line.settled and team.best:
                team.prove_bound(team.best.cost)
            team.stop()
        affordable = 0.8 * beams.seconds_left / max(1e-6, time.monotonic() - began)
        if affordable < 1.5 or width >= widest:
            return
        width = min(widest, int(width * (affordable if affordable < 16 else 4)))


def improve(orders: Orders, run: Run[Schedule]) -> None:
    """Search on from the best schedule, and now and then catch up with the other searches."""
    if not orders.has_choice or run.best is None or run.over:
        return
    greedy = Greedy(orders, run, orders.order_in(run.best))
    stint = max(0.05, run.seconds_left / 10)
    while not run.over:
        greedy.search(run.part(seconds=stint))
        greedy.consider(orders.order_in(run.best))
