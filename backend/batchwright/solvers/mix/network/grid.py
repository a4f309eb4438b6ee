"""The discrete-time model of Kondili, Pantelides and Sargent, with the allocation rows of Shah and others.

A batch may start at each step of time. On the exact step, the model is the problem itself. On another step, times are
rounded: up, to suggest a schedule, or down, to bound all schedules.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from enum import Enum
from math import ceil, inf
from typing import NamedTuple

from batchwright.model.instance.network import Network, SizedBatch, Task
from batchwright.solvers.mix.network.balance import Balance
from batchwright.solvers.mix.network.demands import Need
from batchwright.solvers.mix.network.reach import Reach
from batchwright.solvers.mix.network.rules import changeover, given_at, least_changeover, lines, sequence_matters
from batchwright.solvers.mix.network.steps import MOST_MODES
from batchwright.solvers.mix.network.totals import Load, add_load, least_rate, limit_time, limit_units
from batchwright.solvers.mix.program import Program

# With longer batches, a chain of rows that passes the unit on is smaller than a row of all batches at each step.
_LONGEST_CLIQUE = 8


class Rounding(Enum):
    """What becomes of a time that is no whole number of steps."""

    # Outputs count as given at the next step. If they come sooner and there is no room, the times need repair.
    UP = "up"
    # As `UP`, but they need room from the step before. Every solution is a schedule.
    CAUTIOUS = "cautious"
    # Every schedule is a solution, once each of its times is rounded down.
    DOWN = "down"


class Mode(NamedTuple):
    """Batches of a task with sizes between these take this many steps."""

    steps: int
    smallest: float
    largest: float


class Option(NamedTuple):
    """A batch that may be made, if the column `made` says so. Its size is `scale` times the column `size`."""

    task: int
    start: int
    end: int
    made: int
    size: int
    scale: float


class Grid(Program):
    """New batches lie on the steps from `begin` to `end`. Call `keep` and `look_ahead` if need be, and then `close`."""

    def __init__(
        self,
        network: Network,
        reaches: Sequence[Reach],
        step: int,
        rounding: Rounding = Rounding.UP,
        span: tuple[int, int] | None = None,
    ) -> None:
        super().__init__()
        self.network = network
        self.offset = network.idle_cost
        self.options: list[Option] = []
        self._reaches = reaches
        self._step = step
        self._rounding = rounding
        self._begin, self._end = span or (0, network.horizon)
        # Each kept batch, with the column of its size if that may change.
        self._kept: list[tuple[SizedBatch, int | None]] = []
        self._kept_counts: Counter[int] = Counter()
        # All that happens until this time is settled, and is netted as if it happened at 0.
        self._settled_until = 0
        # The totals of the periods after the span, and the ends of those periods.
        self._later: list[Load] = []
        self._breaks: Sequence[int] = ()
        # By state: its stock with outputs as late as they may come, and as early.
        self._lows = [Balance() for _ in network.states]
        self._highs = [Balance() for _ in network.states] if rounding is Rounding.CAUTIOUS else []
        self._off_grid: set[int] = set()
        # By task: the column of its number of new batches.
        self._totals: list[int] = []

    def keep(self, batch: SizedBatch, *, resizable: bool) -> None:
        """A batch that stays where it is. It begins before the span, or ends after it."""
        task = self.network.tasks[batch.task]
        rate = task.tariff.rate(batch.start, batch.end)
        column = None
        if resizable and task.smallest < task.largest and not task.growth:
            column = self.column(task.smallest, task.largest, rate)
        scale = batch.size if column is None else 1
        self.offset += task.tariff.fixed + (rate * batch.size if column is None else 0)
        for state, amount in task.inputs.items():
            self._move(state, batch.start, column, -amount * scale)
        for output in task.outputs:
            self._move(output.state, given_at(batch, output), column, output.amount * scale)
        self._kept.append((batch, column))
        self._kept_counts[batch.task] += 1

    def keep_totals(self, until: int, counts: Mapping[int, int], sizes: Sequence[float]) -> None:
        """By task, the number and total size of batches that had ended by this time. Call it before `keep`."""
        self._settled_until = until
        self._kept_counts.update(counts)
        for task, size in zip(self.network.tasks, sizes, strict=True):
            for state, amount in task.net.items():
                self._move(state, 0, None, amount * size)

    def look_ahead(self, breaks: Sequence[int]) -> None:
        """Stand in for the time after the span by the totals of the periods that end at these times."""
        network = self.network
        for begin, end in zip([self._end, *breaks], breaks, strict=False):
            for members in network.units:
                loads = []
                for index in members:
                    task = network.tasks[index]
                    start = (begin + end - task.shortest) / 2
                    rate = task.tariff.rate(start, start + task.shortest)
                    loads.append(add_load(self, network, index, self._reaches[index], rate, whole=False))
                    for state, amount in task.net.items():
                        self._move(state, end, loads[-1].size, amount)
                latest = max((self._reaches[index].latest for index in members), default=0)
                limit_time(self, network, loads, min(end, latest) - begin)
                self._later += loads
        self._breaks = breaks

    def close(self, needs: Sequence[Need] = (), whole_until: float = inf) -> None:
        """Add the new batches and all rows. Those that start after `whole_until` may be fractions."""
        for unit, line in enumerate(lines(self.network, (batch for batch, _ in self._kept))):
            before = next((batch for batch in reversed(line) if batch.start < self._begin), None)
            after = next((batch for batch in line if batch.start >= self._begin), None)
            first = len(self.options)
            for task in self.network.units[unit]:
                self._add_options(task, before, after, whole_until)
            if sequence_matters(self.network, unit):
                self._add_sequence(self.options[first:])
            else:
                self._add_allocation(self.options[first:])
        self._add_counts(needs, whole=whole_until >= self.network.horizon)
        self._add_stocks()

    def batches(self, values: Sequence[float]) -> list[SizedBatch]:
        """The kept and the new batches of a solution, at the grid's times."""
        kept = [batch if column is None else batch._replace(size=values[column]) for batch, column in self._kept]
        made = (option for option in self.options if values[option.made] > 0.5)
        return kept + [SizedBatch(each.start, each.task, each.end, each.scale * values[each.size]) for each in made]

    def values_of(self, batches: Sequence[SizedBatch]) -> dict[int, float]:
        """The values of the whole columns that stand for these batches."""
        made = {batch[:3] for batch in batches}
        values = dict.fromkeys(self.whole, 0.0)
        for option in self.options:
            if (option.start, option.task, option.end) in made:
                for column in {option.made, self._totals[option.task]} & values.keys():
                    values[column] += 1
        return values

    def _steps(self, time: float) -> int:
        return int(time // self._step if self._rounding is Rounding.DOWN else -(-time // self._step))

    def _modes(self, task: Task, largest: float) -> list[Mode]:
        fewest = self._steps(task.lasts(task.smallest))
        most = self._steps(task.lasts(largest))
        if fewest == most:
            return [Mode(most, task.smallest, largest)]
        stride = ceil((most - fewest + 1) / MOST_MODES)
        down = self._rounding is Rounding.DOWN
        modes = []
        smallest = task.smallest
        for steps in range(fewest, most + 1, stride) if down else reversed(range(most, fewest - 1, -stride)):
            size = min(largest, ((steps + stride * down) * self._step - task.duration) / task.growth)
            modes.append(Mode(steps, smallest, size))
            smallest = size
        return modes

    def _add_options(self, index: int, before: SizedBatch | None, after: SizedBatch | None, whole_until: float) -> None:
        task = self.network.tasks[index]
        reach = self._reaches[index]
        earliest = max(self._begin, reach.earliest)
        latest = min(self._end, reach.latest)
        if before:
            earliest = max(earliest, before.end + changeover(self.network, before.task, index))
        if after:
            latest = min(latest, after.start - changeover(self.network, index, after.task))
        first = self._begin + self._steps(earliest - self._begin) * self._step
        for mode in self._modes(task, reach.largest) if reach.most else ():
            # Rounded down, a batch must still end in time. Rounded up, its whole steps must.
            length = int(task.lasts(mode.smallest)) if self._rounding is Rounding.DOWN else mode.steps * self._step
            for start in range(first, latest - length + 1, self._step):
                self._add_option(index, mode, start, whole=start < whole_until)

    def _add_option(self, index: int, mode: Mode, start: int, *, whole: bool) -> None:
        task = self.network.tasks[index]
        end = start + mode.steps * self._step
        if self._rounding is Rounding.DOWN:
            rate = least_rate(task, start, start + self._step, (mode.smallest, mode.largest))
        else:
            rate = task.tariff.rate(start, end)
        if mode.smallest == mode.largest:
            scale = mode.largest
            made = size = self.column(0, 1, task.tariff.fixed + rate * scale, whole=whole)
        else:
            scale = 1
            made = self.column(0, 1, task.tariff.fixed, whole=whole)
            size = self.column(0, mode.largest, rate)
            self.row([(size, 1), (made, -mode.largest)], upper=0)
            if mode.smallest:
                self.row([(size, 1), (made, -mode.smallest)], lower=0)
        self.options.append(Option(index, start, end, made, size, scale))
        for state, amount in task.inputs.items():
            self._move(state, start, size, -amount * scale)
        for state, amount, ready in task.outputs:
            soonest = task.lasts(mode.smallest) if ready is None else ready
            given = end if ready is None else start + self._steps(ready) * self._step
            if start + soonest != given or (task.growth and ready is None):
                self._off_grid.add(state)
            self._lows[state].add(given, size, amount * scale)
            if self._highs:
                self._highs[state].add(start + int(soonest), size, amount * scale)

    def _move(self, state: int, time: int, column: int | None, amount: float) -> None:
        if time <= self._settled_until:
            time = 0
        self._lows[state].add(time, column, amount)
        if self._highs:
            self._highs[state].add(time, column, amount)

    def _add_allocation(self, options: list[Option]) -> None:
        """At each step, at most one batch has the unit."""
        rests = {task: self._steps(least_changeover(self.network, task)) for task in {each.task for each in options}}
        stays = [(each.made, each.start, each.end + rests[each.task] * self._step) for each in options]
        if any(end - start > _LONGEST_CLIQUE * self._step for _, start, end in stays):
            in_use = Balance()
            for made, start, end in stays:
                in_use.add(start, made, 1)
                in_use.add(end, made, -1)
            in_use.limit(self, 0, 1)
            return
        running: dict[int, list[tuple[int, float]]] = {option.start: [] for option in options}
        for made, start, end in stays:
            for time in range(start, end, self._step):
                if time in running:
                    running[time].append((made, 1))
        for terms in running.values():
            if len(terms) > 1:
                self.row(terms, upper=1)

    def _add_sequence(self, options: list[Option]) -> None:
        """A token passes from each batch to the very next, so the changeovers need no triangle inequality.

        It waits where the unit is ready for a task, and leaves that place only with a batch of the task.
        """
        ready: dict[int, Balance] = defaultdict(Balance)
        ending: dict[tuple[int, int], list[tuple[int, float]]] = defaultdict(list)
        last_starts: dict[int, int] = defaultdict(int)
        for option in options:
            ready[option.task].add(option.start, option.made, -1)
            ending[option.task, option.end].append((option.made, -1))
            last_starts[option.task] = max(last_starts[option.task], option.start)
        firsts = {task: self.column(0, 1) for task in ready}
        self.row(((column, 1) for column in firsts.values()), upper=1)
        for (before, end), terms in ending.items():
            for after, balance in ready.items():
                arrival = end + self._steps(changeover(self.network, before, after)) * self._step
                if arrival <= last_starts[after]:
                    terms.append((self.column(0, 1), 1))
                    balance.add(arrival, *terms[-1])
            self.row(terms, upper=0)
        for task, balance in ready.items():
            balance.add(0, firsts[task], 1)
            balance.limit(self, 0, 1)

    def _add_counts(self, needs: Sequence[Need], *, whole: bool) -> None:
        """A whole number of batches for each task is also a far better thing to branch on than any one start."""
        network = self.network
        options: list[list[Option]] = [[] for _ in network.tasks]
        counts: list[list[tuple[int, float]]] = [[] for _ in network.tasks]
        for option in self.options:
            options[option.task].append(option)
            counts[option.task].append((option.made, 1))
        for load in self._later:
            counts[load.task].append((load.batches, 1))
        totals = self._totals
        for index, (task, reach, terms) in enumerate(zip(network.tasks, self._reaches, counts, strict=True)):
            made = self._kept_counts[index]
            most = max(0, min(task.most - made, reach.most))
            totals.append(self.column(0, most, whole=whole))
            self.row([(totals[-1], -1), *terms], 0, 0)
            if task.fewest > made:
                self.row([(totals[-1], 1)], task.fewest - made)
        for need in needs:
            terms = [(option.made, 1.0) for task in need.tasks for option in options[task] if option.start <= need.by]
            terms += [(load.batches, 1) for load in self._later if load.task in need.tasks]
            if (wanted := need.fewest - sum(self._kept_counts[task] for task in need.tasks)) > 0:
                self.row(terms, wanted)
        if self._rounding is Rounding.DOWN:
            # Rounding down shortens every batch, but in sum they must still fit.
            loads = [Load(task, count, self.column(0, inf)) for task, count in enumerate(totals)]
            for load, listed in zip(loads, options, strict=True):
                self.row([(load.size, -1), *((option.size, option.scale) for option in listed)], 0, 0)
            limit_units(self, network, self._reaches, loads)

    def _add_stocks(self) -> None:
        down = self._rounding is Rounding.DOWN
        for index, state in enumerate(self.network.states):
            for time, amount in state.given.items():
                if self._later and time > self._end:
                    time = min(end for end in self._breaks if end >= time)
                self._move(index, time - time % self._step if down else time, None, amount)
            final = (state.least_final, state.most_final)
            if self._highs and state.capacity < inf:
                self._highs[index].limit(self, -inf, state.capacity)
            # An output that is counted a step too soon must not be refused for want of room.
            capacity = inf if down and index in self._off_grid else state.capacity
            self._lows[index].limit(self, 0, capacity, final)
