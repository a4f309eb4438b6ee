"""Which demands of an infeasible problem cannot all be met, and why.

Demands are dropped for as long as what remains is proved infeasible, so the answer is true even if time runs out.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from batchwright.model.mix import MixProblem
from batchwright.model.result import Cause
from batchwright.model.ticks import from_millionths, millionths, shown
from batchwright.solvers.run import Run

_SECONDS = 10
# Where sizes are chosen, the most that can be shipped is found to this many digits.
_DIGITS = 4
_NONE = {"min_batches": 0, "max_batches": None, "capacity": None, "max_final": None, "min_final": None, "amount": 0}


class Demand(NamedTuple):
    """A key of an entry in one of the problem's lists."""

    entries: str
    position: int
    key: str


class Explanation:
    """`disproved` says whether it can prove a problem infeasible.

    `steps` has, for batches of fixed size, the millionths of which each material's stock is always a multiple.
    """

    def __init__(
        self,
        problem: MixProblem,
        run: Run[Any],
        disproved: Callable[[MixProblem, Run[Any]], bool],
        steps: Mapping[str, int] | None = None,
    ) -> None:
        self._problem = problem
        self._run = run.part(seconds=_SECONDS)
        self._disproved = disproved
        self._steps = steps
        # Some time is kept for the reason.
        self._dropping = run.part(seconds=0.7 * self._run.seconds_left)
        self._dropped: dict[Demand, Any] = {}

    def causes(self) -> list[Cause]:
        """The demands that are left, with the last shipment first."""
        problem = self._problem
        stocked = {material.name for material in problem.materials if not material.unlimited}
        limits = [d for d in self._demands("materials", "capacity", "max_final") if self._entry(d).name in stocked]
        limits = self._needed(limits)
        counts = self._needed(self._demands("processes", "max_batches", "min_batches"))
        finals = self._needed([d for d in self._demands("materials", "min_final") if self._entry(d).name in stocked])
        # A shipment also makes room, so it can only be left out where room does not matter.
        limited = {self._entry(demand).name for demand in limits}
        shipments = sorted(self._demands("shipments", "amount"), key=lambda demand: -self._entry(demand).due)
        clearing = [demand for demand in shipments if self._entry(demand).material in limited]
        shipments = self._needed([d for d in shipments if self._entry(d).material not in limited])
        causes = [
            self._shipment(demand, alone=len(shipments + finals + counts + limits) == 1, lead=not n)
            for n, demand in enumerate(shipments)
        ]
        causes += [self._shipment(demand, alone=False, lead=False) for demand in clearing]
        causes += [self._final(demand, lead=not causes and not n) for n, demand in enumerate(finals)]
        return causes + [self._limit(demand) for demand in counts + limits]

    def _demands(self, entries: str, *keys: str) -> list[Demand]:
        listed = list(enumerate(getattr(self._problem, entries)))
        return [Demand(entries, at, key) for key in keys for at, entry in listed if getattr(entry, key) != _NONE[key]]

    def _entry(self, demand: Demand) -> Any:
        return getattr(self._problem, demand.entries)[demand.position]

    def _needed(self, demands: Sequence[Demand]) -> list[Demand]:
        """Drops all of these if it can, or else tries each half."""
        without = self._dropped | {demand: _NONE[demand.key] for demand in demands}
        if not demands or self._dropping.interrupted:
            return list(demands)
        if self._infeasible(without):
            self._dropped = without
            return []
        half = len(demands) // 2
        return self._needed(demands[:half]) + self._needed(demands[half:]) if half else list(demands)

    def _infeasible(self, changes: dict[Demand, Any]) -> bool:
        return self._disproved(_changed(self._problem, changes), self._run)

    def _shipment(self, demand: Demand, *, alone: bool, lead: bool) -> Cause:
        shipment = self._entry(demand)
        named = f"the shipment of {shown(shipment.amount)} {shipment.material} due at {shown(shipment.due)}"
        message = (
            f"{named} cannot be met{'' if alone else ' beside the rest'}: {self._reason(demand)}"
            if lead
            else f"{named} must be met"
        )
        return Cause(message=message, pointer=f"/shipments/{demand.position}")

    def _reason(self, demand: Demand) -> str:
        shipment = self._entry(demand)
        most = self._most_ready(demand, shipment.material)
        ready = (
            "the plant cannot have so much ready by then"
            if most is None
            else f"at most {shown(most)} can be ready by then"
        )
        makers = [process for process in self._problem.processes if process.produces.get(shipment.material)]
        durations = [(process.ready or {}).get(shipment.material, process.duration) for process in makers]
        if not durations:
            return f"no process makes {shipment.material}, and {ready}"
        if min(durations) > shipment.due:
            return f"the quickest batch that makes {shipment.material} takes {shown(min(durations))}, so {ready}"
        return f"given the units' time and the stocks that feed them, {ready}"

    def _final(self, demand: Demand, *, lead: bool) -> Cause:
        material = self._entry(demand)
        message = f"at least {shown(material.min_final)} of {material.name} must be left at the end"
        if lead and (most := self._most_ready(demand, material.name)) is not None:
            message += f", but at most {shown(most)} can be"
        return Cause(message=message, pointer=f"/materials/{demand.position}/min_final")

    def _most_ready(self, demand: Demand, material: str) -> float | None:
        """By bisection over the amounts that batches can come to. None if there was no time to look."""
        amount = millionths(getattr(self._entry(demand), demand.key))
        step = self._steps[material] if self._steps else 10 ** max(0, len(str(amount)) - _DIGITS)
        asked = -(-amount // step)
        possible, impossible = 0, asked
        while impossible - possible > 1 and not self._run.interrupted:
            middle = (possible + impossible) // 2
            if self._infeasible(self._dropped | {demand: from_millionths(middle * step)}):
                impossible = middle
            else:
                possible = middle
        if self._run.interrupted and impossible == asked:
            return None
        below = (impossible - 1) * step
        # A chosen size may come to anything between two steps.
        if self._steps or self._infeasible(self._dropped | {demand: from_millionths(below + max(1, step // 100))}):
            return from_millionths(below)
        return from_millionths(min(amount, impossible * step))

    def _limit(self, demand: Demand) -> Cause:
        entry = self._entry(demand)
        value = getattr(entry, demand.key)
        batches = f"{shown(value)} batch{'es' * (value != 1)} of {entry.name}"
        message = {
            "min_batches": f"at least {batches} must be made",
            "max_batches": f"at most {batches} may be made",
            "capacity": f"the stock of {entry.name} may not exceed {shown(value)}",
            "max_final": f"at most {shown(value)} of {entry.name} may be left at the end",
        }[demand.key]
        if demand.key == "min_batches":
            unit = self._problem.time_unit
            size = 1 if entry.max_size is None else entry.min_size or 0
            needs = [f"{shown(entry.duration + size * (entry.duration_per_size or 0))} {unit} of {entry.unit}"]
            needs += [f"{shown(size * amount)} {material}" for material, amount in entry.consumes.items() if size]
            message += f" within the horizon of {shown(self._problem.horizon)}, and each needs {' and '.join(needs)}"
        if demand.entries == "materials" and entry.initial > value:
            message += f", and it opens at {shown(entry.initial)}"
        return Cause(message=message, pointer=f"/{demand.entries}/{demand.position}/{demand.key}")


def _changed(problem: MixProblem, changes: dict[Demand, Any]) -> MixProblem:
    lists = {entries: list(getattr(problem, entries)) for entries in ("materials", "processes", "shipments")}
    for (entries, position, key), value in changes.items():
        lists[entries][position] = lists[entries][position].model_copy(update={key: value})
    return problem.model_copy(update=lists)
