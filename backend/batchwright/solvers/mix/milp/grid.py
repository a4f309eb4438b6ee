"""The program of periods with a period for every tick, and with changeovers."""

from collections.abc import Sequence

from batchwright.model.instance.mix import Batch, MixInstance, MixSchedule
from batchwright.solvers.mix.periods import Periods
from batchwright.solvers.mix.rules import sequence_matters, spacing


class Grid(Periods):
    def __init__(self, instance: MixInstance) -> None:
        super().__init__(instance, range(instance.horizon + 1))
        self.starts_at = {
            Batch(start, process): column
            for process, columns in enumerate(self.batches)
            for start, column in columns.items()
        }
        for unit, members in enumerate(instance.units):
            if sequence_matters(instance, unit):
                self._add_sequence([process for process in members if self.batches[process]])

    def schedule(self, values: Sequence[float]) -> MixSchedule:
        return self.instance.schedule(batch for batch, column in self.starts_at.items() if values[column] > 0.5)

    def _add_sequence(self, members: list[int]) -> None:
        """A token passes from each batch to the very next, so the changeovers need no triangle inequality.

        It waits with the process that had it last, and takes that pair's spacing to get to the next batch.
        """
        firsts = []
        arriving: dict[Batch, list[int]] = {}
        for process in members:
            for start in self.batches[process]:
                firsts.append(self.column(0, 1))
                arriving[Batch(start, process)] = [firsts[-1]]
        self.row(((column, 1) for column in firsts), upper=1)
        for before in members:
            waiting: list[int] = []
            for time in range(self.instance.horizon):
                held = waiting + ([self.batches[before][time]] if time in self.batches[before] else [])
                waiting = [self.column(0, 1)]
                leaving = list(waiting)
                for after in members:
                    if (batch := Batch(time + spacing(self.instance, before, after), after)) in arriving:
                        leaving.append(self.column(0, 1))
                        arriving[batch].append(leaving[-1])
                self.row([*((column, 1) for column in held), *((column, -1) for column in leaving)], 0, 0)
        for batch, columns in arriving.items():
            self.row([(self.starts_at[batch], -1), *((column, 1) for column in columns)], 0, 0)
