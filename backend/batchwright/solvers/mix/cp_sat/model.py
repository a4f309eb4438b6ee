"""The continuous-time model: optional batches in windows of time, beside batches that are kept as they are."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ortools.sat.python import cp_model

from batchwright.model.instance.mix import Batch, MixInstance, MixSchedule
from batchwright.solvers.mix.cp_sat.slots import Linear, Slot, Window
from batchwright.solvers.mix.cp_sat.stocks import Stocks
from batchwright.solvers.mix.cp_sat.units import share_unit
from batchwright.solvers.mix.rules import end_of, least_spacings, lines, occupation
from batchwright.solvers.mix.sizes import dearest_batch
from batchwright.solvers.run import Run

# CP-SAT reports bounds as floats, which hold whole numbers exactly up to twice this.
_LARGEST_OBJECTIVE = 2**52


class BatchModel:
    """`windows` are in order and do not touch. `most` limits the batches of each process in a window.

    With `open_end`, the time after the last window is left to be planned later: only its totals must work out.
    """

    def __init__(
        self,
        instance: MixInstance,
        windows: Sequence[Window],
        most: Sequence[int],
        kept: Sequence[Batch] = (),
        *,
        open_end: bool = False,
    ) -> None:
        self.instance, self.kept, self._most, self._open_end = instance, kept, most, open_end
        self.model = cp_model.CpModel()
        self._chains: dict[Window, list[list[Slot]]] = {window: [[] for _ in instance.processes] for window in windows}
        # By process: its new batches.
        self.counts: list[cp_model.IntVar] = []
        # The objective is the cost of the new batches divided by this, and rounded down so that its bounds stay true.
        self.scale = 1 + 4 * dearest_batch(instance) * sum(most) * len(windows) // _LARGEST_OBJECTIVE

    def build(self, run: Run[MixSchedule]) -> bool:
        """Whether the model was complete before the run was interrupted."""
        return not any(run.interrupted for _ in self._steps())

    @property
    def slots(self) -> list[Slot]:
        return [slot for chains in self._chains.values() for chain in chains for slot in chain]

    @property
    def cost(self) -> Linear:
        terms = [(activity.fixed // self.scale, activity.slope // self.scale) for activity in self.instance.processes]
        return cp_model.LinearExpr.sum([slot.weighted(*terms[slot.process]) for slot in self.slots])

    def hint(self, batches: Sequence[Batch]) -> None:
        """Suggest these new batches, given in order."""
        for window, chains in self._chains.items():
            inside = [b for b in batches if window.begin <= b.start and end_of(self.instance, b) <= window.end]
            for process, chain in enumerate(chains):
                starts = [batch.start for batch in inside if batch.process == process]
                for slot in chain:
                    self.model.add_hint(slot.made, slot.rank < len(starts))
                    self.model.add_hint(slot.start, starts[slot.rank] if slot.rank < len(starts) else window.end)

    def schedule(self, solution: cp_model.CpSolver | cp_model.CpSolverSolutionCallback) -> MixSchedule:
        new = [Batch(solution.value(slot.start), slot.process) for slot in self.slots if solution.value(slot.made)]
        return self.instance.schedule([*self.kept, *new])

    def _steps(self) -> Iterator[None]:
        instance = self.instance
        for unit, (members, line) in enumerate(zip(instance.units, lines(instance, self.kept), strict=True)):
            least = least_spacings(instance, unit)
            for window, chains in self._chains.items():
                for process in members:
                    chains[process] = self._chain(process, window, least[process, process])
                    yield
                self._add_unit_time(members, window)
            slots = [slot for chains in self._chains.values() for process in members for slot in chains[process]]
            yield from share_unit(self.model, instance, unit, slots, line)
        self._add_totals()
        stocks = Stocks(self.model, instance, self.kept, self._chains)
        for stock in instance.stocks:
            yield from stocks.limit(stock, max(self._chains).end if self._open_end else instance.horizon)
        stocks.chain_literals()

    def _chain(self, process: int, window: Window, spacing: int) -> list[Slot]:
        model, duration = self.model, self.instance.processes[process].duration
        chain = []
        for rank, earliest in enumerate(range(window.begin, window.end - duration + 1, spacing)[: self._most[process]]):
            made, start = model.new_bool_var(""), model.new_int_var(earliest, window.end, "")
            model.add(start + (window.end - earliest) * made >= window.end)
            model.add(start + duration * made <= window.end)
            chain.append(Slot(process, rank, window, earliest, made, start))
        for first, second in pairwise(chain):
            model.add_implication(second.made, first.made)
            model.add(first.start + duration * first.made + (spacing - duration) * second.made <= second.start)
        return chain

    def _add_unit_time(self, members: list[int], window: Window) -> None:
        """Redundant. Only the last batch's changeover may reach beyond the window."""
        instance = self.instance
        lasts = {process: occupation(instance, process) for process in members}
        overhang = max((lasts[process] - instance.processes[process].duration for process in members), default=0)
        busy = sum(lasts[process] * slot.made for process in members for slot in self._chains[window][process])
        self.model.add(busy <= window.end - window.begin + overhang)

    def _add_totals(self) -> None:
        instance, model = self.instance, self.model
        made, left = Counter(batch.process for batch in self.kept), instance.horizon - max(self._chains).end
        totals, later = [], []
        for process, activity in enumerate(instance.processes):
            slots = [slot for chains in self._chains.values() for slot in chains[process]]
            self.counts.append(model.new_int_var(0, len(slots), ""))
            model.add(self.counts[-1] == sum(slot.made for slot in slots))
            later.append(model.new_int_var(0, activity.most if self._open_end else 0, ""))
            totals.append(made[process] + self.counts[-1] + later[-1])
            model.add(totals[-1] >= activity.fewest)
            model.add(totals[-1] <= activity.most)
        for members in filter(None, instance.units):
            durations = {process: instance.processes[process].duration for process in members}
            model.add(sum(durations[p] * later[p] for p in members) <= left + max(durations.values()) - 1)
        for stock in instance.stocks:
            final = sum(stock.given.values()) + sum(amount * totals[p] for p, amount in stock.net.items())
            model.add(final >= 0)
            if stock.final is not None:
                model.add(final <= stock.final)
