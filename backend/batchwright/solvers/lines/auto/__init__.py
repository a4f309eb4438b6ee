"""The best combination of methods for a line."""

import time

from batchwright.model.instance import Instance, Schedule
from batchwright.solvers.lines import milp
from batchwright.solvers.lines.line import Line, order_refusal
from batchwright.solvers.run import Run

# Most zero-wait lines are proved by then, without loading a kernel.
_HEAD_START_SECONDS = 1.0


def search_line(instance: Instance, run: Run[Schedule]) -> None:
    """Returns when the run is over, or when no common order can be better."""
    line = Line(instance)
    team = run.part()
    if not line.zero_wait:
        from batchwright.solvers.lines.auto.portfolio import search_orders

        search_orders(line, team)
    elif run.threads == 1 or order_refusal(instance):
        milp.search(line, team)
    else:
        team.side_by_side(lambda: milp.search(line, team), lambda: _assist(line, team))


def _assist(line: Line, team: Run[Schedule]) -> None:
    """Improve the schedule while a hard proof is under way."""
    waiting = team.part(seconds=_HEAD_START_SECONDS)
    while not waiting.over:
        time.sleep(0.005)
    if not team.over:
        from batchwright.solvers.lines.auto.portfolio import improve
        from batchwright.solvers.lines.orders.orders import Orders

        improve(Orders(line), team)
