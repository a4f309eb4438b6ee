"""Large neighbourhood search: free the batches in a window of time, and let a MILP choose them again."""

from dataclasses import dataclass
from random import Random

from batchwright.model.instance.network import NetworkSchedule, SizedBatch
from batchwright.model.ticks import MILLION
from batchwright.solvers.mix.network.branching import optimise
from batchwright.solvers.mix.network.grid import Grid
from batchwright.solvers.mix.network.plant import Plant
from batchwright.solvers.mix.network.record import tolerance
from batchwright.solvers.mix.network.slots import Opening, Slots
from batchwright.solvers.run import Run

# The seconds for a neighbourhood. It gets more while nothing is found.
_LEAST_SECONDS = 0.15
_MOST_SECONDS = 5.0
# A neighbourhood grows by this factor when it was searched to the end, and shrinks when it was not.
_GROWTH = 1.1
# A window of fewer longest durations can change little, so it is given more time as well.
_NARROW = 2
# The batches on either side of a window that may change their sizes.
_NEAR_BATCHES = 60
_MOST_UNITS = 6


@dataclass
class _Shape:
    """A kind of neighbourhood: how many units it frees, and the width that it has learned."""

    units: int
    width: float


class NeighbourhoodSearch:
    """`step` is the exact step if the windows are to be grids, and None if they are to be in continuous time."""

    def __init__(self, plant: Plant, run: Run[NetworkSchedule], step: int | None) -> None:
        self._plant = plant
        self._run = run
        self._step = step
        self._random = Random(run.seed)
        self._seconds = _LEAST_SECONDS
        network = plant.network
        self._units = [unit for unit, tasks in enumerate(network.units) if any(plant.reaches[t].most for t in tasks)]
        self._states = [{state for task in tasks for state in network.tasks[task].net} for tasks in network.units]
        most = min(len(self._units), _MOST_UNITS)
        counts = {most, (most + 1) // 2}
        self._shapes = [_Shape(count, 2 * plant.longest) for count in sorted(counts)]

    def improve(self, patience: int, turn: Run[NetworkSchedule] | None = None) -> None:
        """Improve the run's best schedule until so many tries in a row have failed, or the turn is over."""
        failures = 0
        while not (turn or self._run).over and self._units and failures < patience and (old := self._run.best):
            improved = self._plant.record.offer(self._search(old, self._random.choice(self._shapes)))
            failures = 0 if improved else failures + 1
            self._seconds = max(_LEAST_SECONDS, min(self._seconds * (0.8 if improved else 1.02), _MOST_SECONDS))

    def _search(self, schedule: NetworkSchedule, shape: _Shape) -> NetworkSchedule | None:
        horizon = self._plant.network.horizon
        width = min(horizon, round(shape.width))
        # Windows that stick out are pushed back in, so that the ends of the horizon get their turn.
        begin = max(0, min(horizon - width, self._random.randint(-width // 2, horizon - width // 2)))
        run = self._run.part(seconds=self._seconds, seed=self._random.getrandbits(31))
        search = self._on_grid if self._step else self._in_slots
        found, finished = search(schedule, begin, begin + width, self._linked_units(shape.units), run)
        if not finished and shape.width < _NARROW * self._plant.longest:
            self._seconds *= _GROWTH**3
        shape.width = max(self._plant.longest, min(horizon, shape.width * (_GROWTH if finished else 1 / _GROWTH)))
        return found

    def _linked_units(self, count: int) -> set[int]:
        """Units that pass materials to each other, as far as there are such."""
        chosen: set[int] = set()
        states: set[int] = set()
        while len(chosen) < count:
            others = [unit for unit in self._units if unit not in chosen]
            unit = self._random.choice([unit for unit in others if self._states[unit] & states] or others)
            chosen.add(unit)
            states |= self._states[unit]
        return chosen

    def _split(
        self, schedule: NetworkSchedule, begin: int, end: int, units: set[int]
    ) -> tuple[list[SizedBatch], list[SizedBatch]]:
        """The batches that are freed, and the others from the nearest to the furthest."""
        tasks = self._plant.network.tasks
        freed = [b for b in schedule.batches if tasks[b.task].unit in units and begin <= b.start and b.end <= end]
        kept = sorted(set(schedule.batches) - set(freed), key=lambda b: (abs(b.start + b.end - begin - end), b))
        return freed, kept

    def _on_grid(
        self, schedule: NetworkSchedule, begin: int, end: int, units: set[int], run: Run[NetworkSchedule]
    ) -> tuple[NetworkSchedule | None, bool]:
        plant = self._plant
        step = self._step or 1
        begin -= begin % step
        freed, kept = self._split(schedule, begin, end, units)
        tasks = plant.network.tasks
        reaches = [
            r if task.unit in units else r._replace(most=0) for task, r in zip(tasks, plant.reaches, strict=True)
        ]
        grid = Grid(plant.network, reaches, step, span=(begin, end))
        for number, batch in enumerate(kept):
            grid.keep(batch, resizable=number < 2 * _NEAR_BATCHES)
        grid.close()
        outcome = optimise(grid, run, start=grid.values_of(freed))
        found = None if outcome.values is None else plant.settled(grid.batches(outcome.values), exact=True)
        return found, outcome.finished

    def _in_slots(
        self, schedule: NetworkSchedule, begin: int, end: int, units: set[int], run: Run[NetworkSchedule]
    ) -> tuple[NetworkSchedule | None, bool]:
        plant = self._plant
        network = plant.network
        freed, kept = self._split(schedule, begin, end, units)
        radius = plant.longest // 2
        radii = {batch: radius if number < _NEAR_BATCHES else 0 for number, batch in enumerate(kept)}
        span = (max(0, begin - radius), min(network.horizon, end + radius))
        openings = [
            Opening(unit, 1 + sum(network.tasks[batch.task].unit == unit for batch in freed), begin, *span)
            for unit in units
        ]
        model = Slots(network, plant.reaches, radii, openings, freed)
        # Only a schedule that is about as good is of use, and knowing that prunes the search from the start.
        cutoff = (schedule.cost + 100 * tolerance(schedule.cost)) / MILLION
        outcome = optimise(model, run, settings={"objective_bound": cutoff})
        found = None if outcome.values is None else plant.settled(model.drafts(outcome.values), exact=False)
        return found, outcome.finished
