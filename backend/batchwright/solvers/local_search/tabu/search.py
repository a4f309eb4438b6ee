"""One thread's tabu search: its arrays, and its schedules in and out."""

import math
from dataclasses import replace

import numpy as np

from batchwright.compiled.arrays import Row, record, table
from batchwright.model.instance import Instance, Schedule, Timetable
from batchwright.solvers.allotment import Allotment
from batchwright.solvers.local_search.reporting import Reporter
from batchwright.solvers.local_search.scales import Scales
from batchwright.solvers.local_search.tabu.parameters import TabuParameters
from batchwright.solvers.local_search.tabu.shop import MOVE, OPERATION, PROGRESS, Shop
from batchwright.solvers.local_search.tabu.walk import BASE, BEST, resume, walk
from batchwright.solvers.run import Run
from batchwright.timing.problem_data import ProblemData
from batchwright.timing.records import FOREVER, OPTION

_SAVED = record(ticks="length head", indices="operation unit")
# A prime. Pairings that share an entry are only tabu more often than they need be.
_TABU_ENTRIES = 262_139


def empty_shop(instance: Instance, parameters: TabuParameters) -> Shop:
    """A shop with no schedule yet."""
    data = ProblemData.of(instance)
    count = instance.operation_count
    units = data.vessels[: len(instance.units)].copy()
    units["price"] = Scales.of(instance).prices[: len(units)]
    links: list[int] = []
    options: list[Row] = []
    tasks: list[Row] = []
    for task in instance.tasks:
        edges = {"first_supplier": len(links), "first_taker": len(links) + len(task.suppliers)}
        links += [other - task.index for other in task.suppliers + task.takers]
        edges |= {"last_taker": len(links), "first_option": len(options)}
        options += [{"vessel": unit, "time": time} for unit, time in task.times.items()]
        fill = max((instance.tasks[other].transfer for other in task.suppliers), default=task.charge)
        tasks.append(
            edges | {"last_option": len(options), "fill": fill, "transfer": task.transfer, "product": task.product}
        )
    operations = table(OPERATION, tasks)[instance.operations.task]
    operations["batch"] = batch = instance.operations.batch
    operations["release"] = np.array([lot.release for lot in instance.lots])[instance.operations.lot[batch]]
    progress = np.zeros(1, PROGRESS)
    progress["products"] = len(instance.products)
    progress["best"] = FOREVER
    progress["patience"] = parameters.patience
    progress["most_kicks"] = parameters.most_kicks
    batches_a_unit = min(parameters.most_added_tenure, instance.batch_count / len(instance.units))
    progress["tenure"] = parameters.least_tenure + batches_a_unit
    progress["usage_weight"] = parameters.usage_weight
    progress["slack"] = parameters.slack
    return Shop(
        progress=progress,
        operations=operations,
        units=units,
        order=np.zeros(count, np.int32),
        links=np.array(links, np.int32),
        options=table(OPTION, options),
        changeovers=data.changeovers,
        tabu=np.zeros(_TABU_ENTRIES, np.int64),
        path=np.zeros(count, np.int32),
        segment=np.zeros(count, np.int32),
        heads=np.zeros(count, np.int64),
        moves=np.zeros(2, MOVE),
        saved=np.zeros((3, count), _SAVED),
    )


class TabuSearch:
    """It goes on from where it was at each call."""

    def __init__(
        self, instance: Instance, random: np.random.Generator, parameters: TabuParameters | None = None
    ) -> None:
        self._parameters = parameters or TabuParameters()
        self._instance = instance
        self._shop = empty_shop(instance, self._parameters)
        self._random = random
        # The cost of the last schedule taken from the run.
        self._followed = FOREVER

    @property
    def best_cost(self) -> float:
        best = int(self._shop.progress[0]["best"])
        return best if best < FOREVER else math.inf

    def improve(self, run: Run[Schedule]) -> None:
        """Search until the run is over: from its best schedule if that is better, and otherwise from where it was."""
        best = run.best
        reporter = Reporter(self._instance)
        if best and best.timetable and best.cost < min(self.best_cost, self._followed):
            self._followed = best.cost
            self._follow(best.timetable)
        while self._followed < FOREVER and not run.over:
            self._shop.progress["goal"] = run.bound or 0
            walk(self._shop, self._parameters.work_per_slice, int(self._random.integers(2**31)))
            run.spend(self._parameters.work_per_slice / self._parameters.work_per_second)
            if reporter.wants(run, self.best_cost, urgent=run.over):
                run.offer(self._best_schedule())

    def keep_to(self, shares: Allotment, start: Schedule) -> None:
        """From now on, run these tasks on each unit so many times. As few as need be change their units."""
        assert start.timetable
        units = start.timetable.unit.copy()
        order = np.argsort(start.timetable.start)
        for task, counts in shares.items():
            alike = order[self._instance.operations.task[order] == task]
            self._shop.operations["last_option"][alike] = self._shop.operations["first_option"][alike]
            here = {unit: self._random.permutation(alike[units[alike] == unit]) for unit in counts}
            spare = np.concatenate([here[unit][count:] for unit, count in counts.items()])
            units[spare] = [unit for unit, count in counts.items() for _ in range(count - len(here[unit]))]
        self._follow(replace(start.timetable, unit=units))
        self._followed = 0

    def _follow(self, timetable: Timetable) -> None:
        tasks = self._instance.tasks
        base = self._shop.saved[BASE]
        pairs = zip(self._instance.operations.task.tolist(), timetable.unit.tolist(), strict=True)
        lengths = self._shop.operations["fill"] + [tasks[task].times[unit] for task, unit in pairs]
        order = np.argsort(timetable.start, kind="stable")
        base["operation"], base["unit"], base["length"] = order, timetable.unit[order], lengths[order]
        resume(self._shop, BASE)

    def _best_schedule(self) -> Schedule:
        saved = self._shop.saved[BEST]
        saved = saved[np.argsort(saved["operation"])]
        end = saved["head"] + saved["length"]
        release = end + self._shop.operations["transfer"]
        return Schedule.of(
            self._instance, Timetable(saved["unit"].astype(np.int64), saved["head"].copy(), end, release)
        )
