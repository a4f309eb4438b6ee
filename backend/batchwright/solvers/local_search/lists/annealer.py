"""Annealing one list on several threads: each works on a section of it, and their changes are joined."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from itertools import pairwise

import numpy as np

from batchwright.compiled.arrays import assign
from batchwright.compiled.kernels import Records
from batchwright.model.instance import Instance, Schedule
from batchwright.model.terms import counts_lateness
from batchwright.solvers.local_search.lists import records
from batchwright.solvers.local_search.lists.evaluation import retime
from batchwright.solvers.local_search.lists.moves import anneal
from batchwright.solvers.local_search.lists.opening import Opening
from batchwright.solvers.local_search.lists.parameters import ListParameters
from batchwright.solvers.local_search.lists.records import PriorityList
from batchwright.solvers.local_search.parameters import geometric
from batchwright.solvers.local_search.priorities import Priorities
from batchwright.solvers.local_search.reporting import Reporter
from batchwright.solvers.local_search.scales import Scales
from batchwright.solvers.run import Run
from batchwright.timing.builder import Builder
from batchwright.timing.lists import ENTRY, new_builder
from batchwright.timing.problem_data import ProblemData

# Turning a list into a timetable takes about as long as handling this many schedules.
_HANDLINGS_PER_OFFER = 3
_MOST_BREACH_WEIGHTS = 1e4


class ListAnnealer:
    """Each `improve` is one whole annealing, from the list that the last one left."""

    def __init__(
        self,
        instance: Instance,
        opening: Opening,
        random: np.random.Generator,
        parameters: ListParameters | None = None,
    ) -> None:
        self._instance = instance
        self._opening = opening
        self._random = random
        self._parameters = parameters or ListParameters()
        self._scales = Scales.of(instance)
        self._reporter = Reporter(instance, _HANDLINGS_PER_OFFER)
        order = Priorities(instance, random).order(np.zeros(len(instance.products)))
        self._order = order[~opening.placed[order]]
        # The joined list, and each thread's copy.
        self._builder, self._plan = self.new_list()
        self._copies: list[tuple[Builder, PriorityList]] = []
        self._has_times = retime(self._builder, self._plan, 0, True)
        self._offered = math.inf

    @property
    def best_cost(self) -> float:
        return float(self._plan.progress[0]["best_cost"]) + self._opening.lateness

    def offer(self, run: Run[Schedule], *, urgent: bool = True) -> None:
        """Offer the best list's schedule, as the graph times it."""
        if self.best_cost < self._offered and self._reporter.wants(run, self.best_cost, urgent=urgent):
            self._offered = self.best_cost
            if schedule := self._opening.schedule(self._builder, self._plan.best_entries):
                run.offer(schedule)

    def improve(self, run: Run[Schedule]) -> None:
        """Cool down over the time that the run has."""
        parameters = self._parameters
        threads = max(1, min(run.threads, len(self._order) // parameters.shortest_section))
        self._copies += [self.new_list() for _ in range(threads - len(self._copies))]
        seconds = run.seconds_left
        with ThreadPoolExecutor(threads) as pool:
            while self._has_times and not run.over:
                progress = 1 - run.seconds_left / seconds
                heat = geometric(parameters.first_heat, parameters.last_heat, progress)
                self._prepare(heat, run)
                sections = self._sections(threads)
                first, *others = (
                    self._task(*copy, section) for copy, section in zip(self._copies, sections, strict=False)
                )
                running = [pool.submit(task) for task in others]
                changes = [first(), *(each.result() for each in running)]
                self._join(sections, changes)
                run.spend(parameters.work_per_round / parameters.work_per_second)
                self.offer(run, urgent=False)
        self.offer(run)
        # Without times there is nothing to do, and a caller that takes turns must still get to its end.
        run.spend(run.seconds_left)

    def new_list(self) -> tuple[Builder, PriorityList]:
        instance = self._instance
        batches = ProblemData.of(instance).batches
        count = len(self._order)
        entries = np.zeros(count, ENTRY)
        assign(entries, batch=self._order, product=batches["product"][self._order], route=-1)
        settings = np.zeros(1, records.SETTINGS)
        assign(settings, **{name: value for name, value in asdict(self._parameters).items() if name in _SETTING_NAMES})
        assign(
            settings,
            now=instance.now,
            typical_time=self._scales.time,
            makespan_price=not counts_lateness(instance.term),
            breach_price=self._parameters.first_breach_price * self._scales.weight,
        )
        progress = np.zeros(1, records.PROGRESS)
        progress["best_cost"] = math.inf
        builder = new_builder(instance)
        vessels = np.unique(builder.routing.options["vessel"])
        assign(settings, units=len(instance.units), unit_share=1 / np.count_nonzero(vessels < len(instance.units)))
        occupancies = np.tile(self._opening.occupancy, (count + 1, 1))
        plan = PriorityList(
            settings=settings,
            progress=progress,
            move=np.zeros(1, records.MOVE),
            batches=batches,
            entries=entries,
            outcomes=np.zeros(count, records.OUTCOME),
            occupancies=occupancies,
            trial_entries=entries.copy(),
            trial_outcomes=np.zeros(count, records.OUTCOME),
            trial_occupancies=np.empty_like(occupancies),
            rerouted=np.zeros(count, bool),
            best_entries=entries.copy(),
            ends=np.zeros(len(builder.vessels), np.int64),
        )
        return builder, plan

    def _prepare(self, heat: float, run: Run[Schedule]) -> None:
        """Set the round's temperature, and press harder on deadlines while any is breached."""
        parameters = self._parameters
        plan = self._plan
        weight = self._scales.weight
        price = plan.settings[0]["breach_price"]
        price *= parameters.breach_price_growth ** (1 if plan.progress[0]["overdue"] else -1)
        price = min(max(price, parameters.first_breach_price * weight), _MOST_BREACH_WEIGHTS * weight)
        if price != plan.settings[0]["breach_price"]:
            plan.settings["breach_price"] = price
            retime(self._builder, plan, len(plan.entries), False)
        head_cost = (1 - parameters.local_heat_share) * plan.outcomes[0]["delay_cost"]
        assign(
            plan.settings,
            heat=heat,
            base_delay_cost=head_cost + parameters.base_weights * weight,
            goal=(run.bound or 0) - self._opening.lateness,
        )

    def _sections(self, threads: int) -> list[range]:
        """A stretch of the list for each thread, in order. Their borders differ from round to round."""
        count = len(self._order)
        shifts = self._random.uniform(-0.45, 0.45, threads - 1)
        borders = [0, *((np.arange(1, threads) + shifts) * count / threads).astype(int).tolist(), count]
        sections = []
        for first, last in pairwise(borders):
            size = min(last - first, self._parameters.longest_section)
            start = self._random.integers(first - size // 3, last - size + size // 3 + 1)
            start = int(min(max(first, start), last - size))
            sections.append(range(start, start + size))
        return sections

    def _task(self, builder: Builder, copy: PriorityList, section: range) -> Callable[[], float]:
        """The annealing of a section on a copy of the list, which returns the change in energy that it foresees."""
        plan = self._plan
        for name in ("settings", "progress", "entries", "trial_entries", "outcomes"):
            _bytes(getattr(copy, name))[:] = _bytes(getattr(plan, name))
        horizon = min(len(plan.entries), section.stop + self._parameters.look_ahead)
        copy.occupancies[section.start : horizon + 1] = plan.occupancies[section.start : horizon + 1]
        assign(copy.settings, first=section.start, last=section.stop, horizon=horizon)
        seed = int(self._random.integers(2**31))
        before = float(plan.progress[0]["energy"])

        def task() -> float:
            anneal(builder, copy, self._parameters.work_per_round, seed)
            return float(copy.progress[0]["energy"]) - before

        return task

    def _join(self, sections: list[range], changes: list[float]) -> None:
        """Take each section's changes, unless they upset the rest by much more than its thread could see."""
        plan = self._plan
        progress = plan.progress[0]
        settings = plan.settings[0]
        for (_, copy), section, foreseen in reversed(list(zip(self._copies, sections, changes, strict=False))):
            if copy.progress[0]["best_cost"] < progress["best_cost"]:
                progress["best_cost"] = copy.progress[0]["best_cost"]
                _bytes(plan.best_entries)[:] = _bytes(copy.best_entries)
            entries = _bytes(plan.entries[section.start : section.stop])
            earlier = entries.copy()
            delay_cost = settings["base_delay_cost"] + plan.outcomes[section.stop - 1]["delay_cost"]
            temperature = settings["heat"] * settings["typical_time"] * delay_cost
            limit = progress["energy"] + max(0.0, foreseen + self._parameters.surprise * temperature)
            entries[:] = _bytes(copy.entries[section.start : section.stop])
            if not retime(self._builder, plan, section.start, False) or progress["energy"] > limit:
                entries[:] = earlier
                retime(self._builder, plan, section.start, False)


_SETTING_NAMES = set(records.SETTINGS.names or ())


def _bytes(array: Records) -> Records:
    """NumPy copies records field by field, and bytes at once."""
    return array.view(np.uint8)
