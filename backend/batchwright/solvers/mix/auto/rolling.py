"""A rolling horizon: schedule one window exactly, keep its first part, and move on.

The relaxation of all the time that is left looks ahead. It puts a price on each stock at the window's end, and it
suggests how many batches to make, which settles the many ties that those prices leave.
"""

from bisect import bisect_right
from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

from ortools.sat.python import cp_model

from batchwright.model.instance.mix import Batch, MixInstance, MixSchedule
from batchwright.solvers.mix.cp_sat.model import BatchModel
from batchwright.solvers.mix.cp_sat.slots import Linear, Window
from batchwright.solvers.mix.cp_sat.solver import search_model, window_solver
from batchwright.solvers.mix.periods import Periods, even_breaks
from batchwright.solvers.mix.relaxation import affordable_periods, solved
from batchwright.solvers.mix.sizes import dearest_batch, largest_batch
from batchwright.solvers.run import Run

_WINDOW_BATCHES = 20
# A plant with more gets more effort for each window.
_FEW_PROCESSES = 25
_PERIODS_AHEAD = 20
_PERIODS_WITHIN = 4
_DEAD_ENDS = 4
# Deviations from the plan are counted in these parts of a batch.
_PARTS = 10
# Falling behind the plan weighs this much more than running ahead, because it leads to dead ends.
_SHORTFALL = 3


class Pass(NamedTuple):
    width: int
    # How far each window lies beyond the last.
    step: int
    # CP-SAT's deterministic seconds for each window.
    effort: float
    # The price of straying from the plan by a batch, in typical margins.
    firmness: float


def roll(instance: MixInstance, run: Run[MixSchedule], settings: Pass) -> MixSchedule | None:
    width, step, effort, firmness = settings
    dead_ends, end, seconds = 0, width, run.seconds_left
    batches: Sequence[Batch] = ()
    while not run.over and dead_ends <= _DEAD_ENDS:
        if run.best and end > 6 * width and run.seconds_left < seconds * (1 - 1.5 * end / instance.horizon):
            # At this pace the pass would not finish, and the time is better spent on the schedule at hand.
            break
        # At a dead end, undo another step, allow more batches and search for longer.
        begin = max(0, end - width - dead_ends * step)
        window = Window(begin, end if end + step // 2 < instance.horizon else instance.horizon)
        kept = [batch for batch in batches if batch.start < begin]
        found = _extended(instance, run, kept, window, effort * 2**dead_ends, firmness, spare=1 + 3 * dead_ends)
        if found is None:
            dead_ends += 1
        elif window.end == instance.horizon:
            return found
        else:
            dead_ends, end, batches = 0, end + step, found.batches
    return None


def _extended(
    instance: MixInstance,
    run: Run[MixSchedule],
    kept: list[Batch],
    window: Window,
    effort: float,
    firmness: float,
    spare: int,
) -> MixSchedule | None:
    within = range(window.begin, window.end, ceil((window.end - window.begin) / _PERIODS_WITHIN))
    ahead = even_breaks(instance, affordable_periods(instance, _PERIODS_AHEAD), window.end)
    periods = Periods(instance, sorted({*within, *ahead}), kept)
    solution = solved(periods, run)
    if solution is None:
        return None
    values, prices = solution.col_value, solution.row_dual
    planned = [_ended_by(periods, values, process, window.end) for process in range(len(instance.processes))]
    last = window.end == instance.horizon
    model = BatchModel(instance, [window], [round(1.5 * count) + spare for count in planned], kept, open_end=not last)
    if not model.build(run):
        return None
    model.model.minimize(
        model.cost if last else model.cost + _outlook(model, periods, prices, planned, window, firmness)
    )
    solver = window_solver(effort * max(1, len(planned) / _FEW_PROCESSES) ** 1.5, run.seed)
    status = search_model(model, solver, run)
    return model.schedule(solver) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None


def _ended_by(periods: Periods, values: list[float], process: int, time: int) -> float:
    starts, begun = periods.planned(values, process)
    ended = bisect_right(starts, time - periods.instance.processes[process].duration)
    return begun[ended - 1] if ended else 0


def _outlook(
    model: BatchModel, periods: Periods, prices: list[float], planned: list[float], window: Window, firmness: float
) -> Linear:
    """What the window's batches mean for the cost of the time after it."""
    instance, period = model.instance, periods.breaks.index(window.end)
    worth = [0.0] * len(planned)
    for stock, rows in zip(instance.stocks, periods.balances, strict=True):
        for process, amount in stock.net.items():
            worth[process] += prices[rows[period]] * periods.scale * amount / largest_batch(stock)
    margins = [
        abs(a.fixed + a.slope * instance.horizon) + abs(a.slope) * (window.end - window.begin)
        for a in instance.processes
    ]
    penalty = ceil(firmness * sum(margins) / len(margins) / _PARTS / model.scale)
    # Prices soar where the plan is barely feasible; the objective must still fit its integers.
    limit = 50 * dearest_batch(instance)
    terms = []
    for count, plan, value in zip(model.counts, planned, worth, strict=True):
        parts = round(plan * _PARTS)
        deviation = model.model.new_int_var(0, _SHORTFALL * parts + _PARTS * count.domain.max(), "")
        model.model.add_max_equality(deviation, [_PARTS * count - parts, _SHORTFALL * (parts - _PARTS * count)])
        terms.append(round(max(-limit, min(limit, value)) / model.scale) * count + penalty * deviation)
    return cp_model.LinearExpr.sum(terms)


def window_width(instance: MixInstance) -> int:
    """Room for a short chain of the longest batches, and more where that would hold only a few batches."""
    durations = [
        [instance.processes[p].duration for p in unit if instance.processes[p].most] for unit in instance.units
    ]
    rate = sum(len(unit) / sum(unit) for unit in durations if unit)
    longest = max((duration for unit in durations for duration in unit), default=1)
    return min(instance.horizon, max(round(2.5 * longest), round(_WINDOW_BATCHES / rate) if rate else 1))
