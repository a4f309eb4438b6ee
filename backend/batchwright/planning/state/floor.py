"""All that is known of the floor while reports are being reconciled. All times are in millionths."""

from collections import defaultdict
from dataclasses import dataclass

from batchwright.model.calendars import SECONDS, Calendar, closed_within
from batchwright.model.checker.layout import ChangeoverRules
from batchwright.model.execution.clock import PlanClock
from batchwright.model.execution.records import Log
from batchwright.model.faults import Fault, quoted
from batchwright.model.recipes import RecipeProblem
from batchwright.model.ticks import MILLION, millionths
from batchwright.model.time_words import TimeWords
from batchwright.planning.state.courses import Course, Leg, recipe_of
from batchwright.planning.state.parts import Assumptions

_LONG_AGO = -(10**24)


@dataclass(frozen=True)
class Use:
    """A stay that belongs to no open batch."""

    product: str | None
    start: int
    release: int


class Floor:
    """The open batches, each vessel's latest other use, and what had to be assumed."""

    def __init__(self, problem: RecipeProblem, log: Log, now: float, assumptions: Assumptions) -> None:
        self.problem = problem
        self.log = log
        self.assumptions = assumptions
        self.now = millionths(now)
        self.clock = PlanClock(problem)
        self.words = TimeWords(problem)
        self.changeovers = ChangeoverRules(problem.changeovers, {tank.name for tank in problem.tanks})
        # The least time that a stay lasts: about a second.
        self.moment = min(MILLION // SECONDS[problem.time_unit], 1000)
        self._calendar = Calendar(problem)
        self._units = {unit.name: unit for unit in problem.units}
        # By what they are about, so that a later thought replaces an earlier one.
        self.notes: dict[tuple[object, str], str] = {}
        self.faults: dict[tuple[object, str], Fault] = {}
        recipes = ((record, recipe_of(record, problem)) for record in log.batches)
        self.courses = [Course(record, recipe, problem, self.clock) for record, recipe in recipes if recipe]
        self.uses = self._latest_uses()

    def note(self, subject: object, topic: str, text: str) -> None:
        self.notes[subject, topic] = text

    def doubt(self, leg: Leg, topic: str, fault: str, assumed: str) -> None:
        """Reports that cannot all be true: a fault if the assumptions are strict, and otherwise a note."""
        name = leg.course.record.id
        place = f"order {quoted(name.order)}, batch {name.batch}, task {quoted(leg.task.name)}"
        self.faults[leg, topic] = Fault((), fault, place)
        self.note(leg, topic, assumed)

    def seconds(self, count: int) -> int:
        """So many seconds as a time."""
        return count * MILLION // SECONDS[self.problem.time_unit]

    def is_closed(self, unit: str, start: int, end: int) -> bool:
        """Whether a unit is closed or down at some time between these."""
        return unit in self._units and bool(closed_within(self._calendar.downtime(self._units[unit]), start, end))

    def lines(self) -> dict[str, list[Leg]]:
        """By unit, the operations that have begun there, in the order in which they did."""
        lines = defaultdict(list)
        begun = (leg for course in self.courses for leg in course.begun)
        for leg in sorted(begun, key=_surely_inside):
            lines[leg.unit].append(leg)
        return lines

    def _latest_uses(self) -> dict[str, Use]:
        known = defaultdict(list)
        for vessel in [*self.problem.units, *self.problem.tanks]:
            if vessel.emptied is not None:
                emptied = self._calendar.time(vessel.emptied)
                known[vessel.name].append(Use(vessel.last_product, min(emptied, self.now) - 1, emptied))
            elif vessel.last_product:
                known[vessel.name].append(Use(vessel.last_product, _LONG_AGO, 0))
        for use in self.log.uses:
            start = min(self.clock.millionths(use.start), self.now)
            known[use.vessel].append(Use(use.product, start, self.clock.millionths(use.release)))
        return {vessel: max(reversed(uses), key=lambda use: use.start) for vessel, uses in known.items()}


def _surely_inside(leg: Leg) -> tuple[int, int]:
    """A reported end says more about an operation's turn than an assumed start does."""
    if leg.reported.start is None and leg.reported.end is not None:
        return max(leg.wished_start, leg.reported.end - 1), leg.wished_start
    return leg.wished_start, leg.reported.end or leg.wished_start + leg.length
