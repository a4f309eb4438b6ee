"""Simulated annealing on the batches and the order of their events, with an LP for the sizes and times of each."""

from collections.abc import Callable, Iterator, Sequence
from math import log
from random import Random

from batchwright.model.instance.network import NetworkSchedule, SizedBatch
from batchwright.model.ticks import MILLION
from batchwright.solvers.mix.network.moves import Moves
from batchwright.solvers.mix.network.ordering import Ordering, Sketch
from batchwright.solvers.mix.network.plant import Plant
from batchwright.solvers.mix.network.record import tolerance
from batchwright.solvers.mix.network.rules import sequence_matters
from batchwright.solvers.run import Run

# Each move solves an LP of the whole schedule, which is too slow beyond this many batches.
MOST_BATCHES = 60
# The first and last temperature of a round, as shares of what one batch is worth.
_HOT = 0.17
_COLD = 0.04
_MOVES_PER_BATCH = 60
_WARM_BATCHES = 16
# While the overrun is made least, each batch counts as this share of the longest duration, so that few are added.
_BATCH_CHARGE = 0.1


class Annealing:
    """Each call is one round of cooling."""

    def __init__(self, plant: Plant, run: Run[NetworkSchedule]) -> None:
        self._plant = plant
        self._run = run
        self._random = Random(run.seed)
        self._moves = Moves(plant, self._random)
        self._dues = {time for state in plant.network.states for time in state.given if time}
        self._needless_if_empty = [
            task.tariff.fixed >= 0 and not task.fewest and not sequence_matters(plant.network, task.unit)
            for task in plant.network.tasks
        ]

    def improve(self, schedule: NetworkSchedule) -> None:
        """Look for more profit."""
        network = self._plant.network

        def worth(sketch: Sketch) -> float:
            return abs(sketch.cost - network.idle_cost) / max(1, len(sketch.batches))

        first = Sketch(list(schedule.batches), schedule.cost / MILLION)
        for sketch in self._walk(Ordering(network), first, lambda sketch: sketch.cost, worth):
            self._offer(sketch)

    def compress(self, batches: Sequence[SizedBatch]) -> None:
        """Look for a first schedule, from batches that meet the demands but too late."""
        longest = self._plant.longest
        ordering = Ordering(self._plant.network, elastic=True)
        first = ordering.best(batches, max(batch.end for batch in batches), sparing=True)

        def lateness(sketch: Sketch) -> float:
            return sketch.overrun + _BATCH_CHARGE * longest * len(sketch.batches)

        for sketch in self._walk(ordering, first, lateness, lambda _: longest) if first else ():
            if not sketch.overrun:
                self._offer(sketch)
            if self._run.best:
                return

    def _walk(
        self, ordering: Ordering, current: Sketch, energy: Callable[[Sketch], float], worth: Callable[[Sketch], float]
    ) -> Iterator[Sketch]:
        """The first sketch and each that is accepted. `worth` is about the energy of one batch."""
        yield current
        # Many moves lead to an order of events that has been solved before.
        known: dict[tuple[int, ...], Sketch | None] = {}
        moves = _MOVES_PER_BATCH * max(10, len(current.batches))
        seconds = self._run.seconds_left
        # In a longer schedule, the harm done while it is hot would not be mended in time.
        heat = _HOT * min(1, _WARM_BATCHES / max(1, len(current.batches)))
        for number in range(moves):
            if self._run.over:
                return
            progress = max(number / moves, 1 - self._run.seconds_left / seconds)
            temperature = worth(current) * heat * (_COLD / _HOT) ** progress
            threshold = energy(current) - temperature * log(1 - self._random.random())
            batches = self._moves.neighbour(current.batches)
            if not batches:
                continue
            order = self._order(batches, current.overrun)
            if order not in known:
                found = ordering.best(batches, current.overrun, sparing=False)
                promising = found and energy(found) <= energy(current) + worth(current)
                known[order] = self._relaxed(ordering, found, energy) if found and promising else found
            found = known[order]
            if found and energy(found) <= threshold:
                current = found
                yield current

    def _order(self, batches: Sequence[SizedBatch], overrun: int) -> tuple[int, ...]:
        """The shipments, ends and starts in order of time. An end is written as the complement of its task."""
        events = [(batch.start, batch.task) for batch in batches] + [(batch.end, ~batch.task) for batch in batches]
        events += [(due + overrun, len(self._plant.network.tasks)) for due in self._dues]
        return tuple(event for _, event in sorted(events))

    def _relaxed(self, ordering: Ordering, sketch: Sketch, energy: Callable[[Sketch], float]) -> Sketch:
        """The times that an LP gives may let a draw do without a supply, or use one more. Then the next LP gains."""
        for sparing in (True, False, True):
            kept = [batch for batch in sketch.batches if batch.size > 1e-7 or not self._needless_if_empty[batch.task]]
            again = ordering.best(kept, sketch.overrun, sparing=sparing) if kept else None
            if again is None or energy(again) > energy(sketch) + 1e-6:
                break
            if energy(again) > energy(sketch) - 1e-6:
                return again
            sketch = again
        return sketch

    def _offer(self, sketch: Sketch) -> None:
        best = self._run.best
        if best is None or sketch.cost * MILLION < best.cost - tolerance(best.cost):
            self._plant.record.offer(self._plant.settled(sketch.batches, exact=False))
