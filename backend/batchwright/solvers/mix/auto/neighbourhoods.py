"""Large neighbourhood search: free the batches in one or two windows of time, and let CP-SAT choose them again."""

from collections import Counter
from random import Random

from ortools.sat.python import cp_model

from batchwright.model.instance.mix import MixInstance, MixSchedule
from batchwright.solvers.mix.cp_sat.model import BatchModel
from batchwright.solvers.mix.cp_sat.slots import Window
from batchwright.solvers.mix.cp_sat.solver import search_model, window_solver
from batchwright.solvers.mix.rules import end_of, keeps_rules
from batchwright.solvers.mix.timing import retimed
from batchwright.solvers.run import Run

# CP-SAT's deterministic seconds for a neighbourhood. It gets more while nothing is found.
_LEAST_EFFORT, _MOST_EFFORT = 0.025, 2.0
# A neighbourhood grows by this factor when it was searched to the end, and shrinks when it was not.
_GROWTH = 1.1
_MOST_PROCESSES = 24


class NeighbourhoodSearch:
    def __init__(self, instance: MixInstance, run: Run[MixSchedule], width: int) -> None:
        self._instance, self._run, self._random = instance, run, Random(run.seed)
        # By the number of windows, and whether only some processes are freed: the width of a window.
        self._widths = {(windows, some): 2.0 * width / windows for windows in (1, 2) for some in (False, True)}
        self._effort = _LEAST_EFFORT
        self._related = [set(instance.units[activity.unit]) for activity in instance.processes]
        for stock in instance.stocks:
            for process in stock.net:
                self._related[process].update(stock.net)

    def improve(self) -> None:
        """Until the run is over."""
        while not self._run.over and (best := self._run.best):
            shape = self._random.choice(list(self._widths))
            exhausted = self._search(
                best, self._windows(shape[0], round(self._widths[shape])), self._processes(shape[1])
            )
            width = self._widths[shape] * (_GROWTH if exhausted else 1 / _GROWTH)
            self._widths[shape] = max(1, min(width, self._instance.horizon))
            improved = self._run.best is not None and self._run.best.cost < best.cost
            self._effort = max(_LEAST_EFFORT, min(self._effort * (0.85 if improved else 1.03), _MOST_EFFORT))

    def _windows(self, count: int, width: int) -> list[Window]:
        horizon = self._instance.horizon
        width = min(width, horizon)
        # Windows that stick out are pushed back in, so that the ends of the horizon get their turn.
        begins = sorted(
            max(0, min(horizon - width, self._random.randint(-width // 2, horizon - width // 2))) for _ in range(count)
        )
        if begins[-1] <= begins[0] + width:
            return [Window(begins[0], begins[-1] + width)]
        return [Window(begin, begin + width) for begin in begins]

    def _processes(self, some: bool) -> set[int]:
        """Processes that are linked by units and materials."""
        everything = range(len(self._related))
        wanted = min(len(everything), _MOST_PROCESSES)
        wanted = (wanted + 1) // 2 if some else wanted
        chosen: set[int] = set()
        near: set[int] = set()
        while len(chosen) < wanted:
            process = self._random.choice(sorted(near - chosen or set(everything) - chosen))
            chosen.add(process)
            near |= self._related[process]
        return chosen

    def _search(self, schedule: MixSchedule, windows: list[Window], processes: set[int]) -> bool:
        """Returns whether the neighbourhood was searched to the end."""
        instance, run = self._instance, self._run
        freed = {
            batch
            for batch in schedule.batches
            if batch.process in processes
            and any(begin <= batch.start and end_of(instance, batch) <= end for begin, end in windows)
        }
        counts = Counter(batch.process for batch in freed)
        most = [counts[process] + 1 if process in processes else 0 for process in range(len(instance.processes))]
        model = BatchModel(instance, windows, most, [batch for batch in schedule.batches if batch not in freed])
        if not model.build(run):
            return False
        model.model.minimize(model.cost)
        model.hint(sorted(freed))
        solver = window_solver(self._effort, self._random.getrandbits(31))
        status = search_model(model, solver, run)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            self._offer(schedule, model.schedule(solver))
        return status == cp_model.OPTIMAL

    def _offer(self, old: MixSchedule, new: MixSchedule) -> None:
        instance, run = self._instance, self._run
        if new.cost > old.cost or new == old:
            return
        if (best := run.best) and best is not old:
            # Another thread got there first; the two changes may well go together.
            removed, added = set(old.batches) - set(new.batches), set(new.batches) - set(old.batches)
            merged = instance.schedule(set(best.batches) - removed | added)
            new = merged if merged.cost < new.cost and keeps_rules(instance, merged) else new
        run.offer(new, or_equal=True)
        run.offer(retimed(instance, new, run))
