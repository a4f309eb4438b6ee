"""Demands in the planner's words."""

from batchwright.model.calendars import Calendar
from batchwright.model.faults import Fault, Path, quoted
from batchwright.model.instance import Instance
from batchwright.model.operations import Operation
from batchwright.model.recipes import Reschedule
from batchwright.model.result import Cause
from batchwright.model.ticks import millionths, shown
from batchwright.model.time_words import TimeWords
from batchwright.planning.conflict.demands import Demand, Demands, Kind, batch_numbers

_MOST_CAUSES = 40
_MOST_NAMED = 3
_PLANT_RULES = {
    Kind.CHANGEOVERS: ("changeovers", "Changeovers take time between operations"),
    Kind.CAMPAIGNS: ("campaigns", "Each product must run in a single campaign on every unit"),
    Kind.OVERTAKING: ("overtaking", "All units must take the batches in one common order"),
    Kind.SWAPS: ("swaps", "Batches cannot swap vessels at one instant"),
}


def causes(instance: Instance, demands: Demands, remark: Cause | None = None) -> list[Cause]:
    """Each order with its dates, then the other demands, and last the remark on why they conflict."""
    words = Words(instance)
    told = sorted(demands, key=lambda demand: (demand.owner if demand.kind <= Kind.DEADLINE else 2**62, demand))
    listed = [cause(*words.demand(demand, demands)) for demand in told[:_MOST_CAUSES]]
    if len(told) > _MOST_CAUSES:
        listed.append(cause((), f"{len(told) - _MOST_CAUSES:,} more orders, dates and rules are involved"))
    return [*listed, remark] if remark else listed


def cause(path: Path, message: str) -> Cause:
    return Cause(message=f"{message[0].upper()}{message[1:]}.", pointer=Fault(path, message).pointer)


def listing(names: list[str]) -> str:
    if len(names) > _MOST_NAMED + 1:
        names = [*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


class Words:
    def __init__(self, instance: Instance) -> None:
        self._problem = instance.problem
        self._clock = instance.clock
        self._calendar = Calendar(instance.problem)
        self._past = instance.past
        self._time_words = TimeWords(instance.problem)

    def span(self, ticks: int) -> str:
        return f"{shown(self._clock.time(ticks))} {self._problem.time_unit}"

    def moment(self, moment: float | str) -> str:
        return self._time_words.moment(self._calendar.time(moment))

    def tick(self, ticks: int) -> str:
        return self.moment(self._clock.time(ticks))

    def order(self, position: int) -> str:
        name = self._problem.orders[position].id
        return f"order {quoted(name) if name else position + 1}"

    def operation(self, operation: Operation) -> str:
        return f"task {quoted(operation.task)} of {quoted(operation.product)} batch {operation.batch}"

    def demand(self, demand: Demand, among: Demands) -> tuple[Path, str]:
        if demand.kind <= Kind.DEADLINE:
            return self._of_order(demand)
        if demand.kind <= Kind.NOW:
            assert self._problem.reschedule
            return self._of_revision(self._problem.reschedule, demand, among)
        if demand.kind <= Kind.SHIFTS:
            return self._of_unit(demand)
        if demand.kind == Kind.OPENING:
            return self._of_opening(demand)
        if demand.kind <= Kind.HOLDING:
            return self._of_task(demand)
        key, message = _PLANT_RULES[demand.kind]
        return (key,), message

    def _of_order(self, demand: Demand) -> tuple[Path, str]:
        order = self._problem.orders[demand.owner]
        name = self.order(demand.owner)
        path = ("orders", demand.owner)
        if demand.kind == Kind.RELEASE:
            return (*path, "release"), f"{name} cannot start before {self.moment(order.release or 0)}"
        if demand.kind == Kind.DEADLINE:
            return (*path, "deadline"), f"{name} must be finished by {self.moment(order.deadline or 0)}"
        count = self._problem.batch_count(order)
        return path, f"{name} asks for {count:,} {'batch' if count == 1 else 'batches'} of {quoted(order.product)}"

    def _of_revision(self, revision: Reschedule, demand: Demand, among: Demands) -> tuple[Path, str]:
        if demand.kind == Kind.NOW:
            message = f"It is now {self.moment(revision.now)}, and nothing new can happen before that"
            batches = batch_numbers(self._problem, among)
            running = [
                f"{self.operation(each)} on {quoted(each.unit)}"
                for each in self._past.begun.values()
                if each.key[:2] in batches and self._past.now <= millionths(each.release)
            ]
            return ("reschedule", "now"), f"{message}; under way: {listing(running)}" if running else message
        operation = revision.operations[demand.owner]
        place = f"{quoted(operation.unit)} at {self.moment(operation.start)}"
        pin = next(position for position, pin in enumerate(revision.pinned) if pin.key == operation.key)
        return ("reschedule", "pinned", pin), f"{self.operation(operation)} is pinned to {place}"

    def _of_unit(self, demand: Demand) -> tuple[Path, str]:
        unit = self._problem.units[demand.owner]
        path = ("units", demand.owner)
        name = f"Unit {quoted(unit.name)}"
        if demand.kind == Kind.DOWNTIME:
            window = (unit.downtime or [])[demand.item]
            during = f"from {self.moment(window.start)} to {self.moment(window.end)}"
            return (*path, "downtime", demand.item), f"{name} is down {during}"
        if demand.kind == Kind.HOLIDAY:
            return (*path, "holidays", demand.item), f"{name} has a holiday on {(unit.holidays or [])[demand.item]}"
        shifts = [f"{shift.start}–{shift.end} ({', '.join(shift.days)})" for shift in unit.shifts or ()]
        return (*path, "shifts"), f"{name} works only {listing(shifts)}"

    def _of_opening(self, demand: Demand) -> tuple[Path, str]:
        units = self._problem.units
        vessel = [*units, *self._problem.tanks][demand.owner]
        path = ("units", demand.owner) if demand.owner < len(units) else ("tanks", demand.owner - len(units))
        state = f"holds {quoted(vessel.last_product)}" if vessel.last_product else "is not free"
        key = "last_product" if vessel.last_product else "emptied"
        return (*path, key), f"{quoted(vessel.name)} {state} until {self.moment(vessel.emptied or 0)}"

    def _of_task(self, demand: Demand) -> tuple[Path, str]:
        problem = self._problem
        product = self._problem.products[demand.owner]
        task = product.tasks[demand.item]
        path = ("products", demand.owner, "tasks", demand.item)
        storage = task.storage or problem.storage
        output = f"The output of task {quoted(task.name)} of {quoted(product.name)}"
        policy = (*path, "storage") if task.storage else path
        if demand.kind == Kind.WAIT and storage == "ZW":
            return policy, f"{output} cannot wait (ZW)"
        if demand.kind == Kind.WAIT:
            return (*path, "max_wait"), f"{output} may wait at most {shown(task.max_wait or 0)} {problem.time_unit}"
        vessels = [*task.units]
        if storage == "FIS":
            vessels += [tank.name for tank in problem.tanks] if task.tanks is None else task.tanks
        held = listing([quoted(name) for name in vessels])
        return policy, f"{output} has no storage but {held} until it is taken ({storage})"
