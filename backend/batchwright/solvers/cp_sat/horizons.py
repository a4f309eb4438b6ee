"""How far into the future a model must look."""

from batchwright.model.instance import Instance, Lot
from batchwright.model.terms import counts_lateness

_FEW_WINDOWS = 50


def horizon_for(instance: Instance, cost: int | None) -> int:
    """If a schedule of at most this cost exists, a best one ends by this time."""
    return max((_latest_finish(instance, lot, cost) for lot in instance.lots), default=0)


def cost_beyond(instance: Instance, time: int) -> int:
    """The least cost of a schedule that ends after this time."""
    if not counts_lateness(instance.term):
        return time + 1
    lots = (lot for lot in instance.lots if lot.deadline is None or lot.deadline > time)
    return min((0 if lot.due is None else lot.weight * max(0, time + 1 - lot.due) for lot in lots), default=0)


def first_reach(instance: Instance) -> int:
    """A guess at the time that all the work needs, so that years of a calendar stay out of the first model."""
    work = sum(
        lot.batches * (min(task.times.values()) + task.charge + 2 * task.transfer + instance.changeovers.longest)
        for lot in instance.lots
        for task in (instance.tasks[index] for index in instance.recipes[lot.recipe])
    )
    dates = [instance.now, *(lot.release for lot in instance.lots), *(kept.start for kept in instance.kept.values())]
    dates += [*(time for _, time in instance.openings.values()), *(task.not_before for task in instance.tasks)]
    guess = max(dates) + 4 * work
    later = sum(start >= guess for windows in instance.downtime for start, _ in windows)
    return guess if later > _FEW_WINDOWS else instance.horizon


def _latest_finish(instance: Instance, lot: Lot, cost: int | None) -> int:
    limits = [instance.horizon, instance.horizon if lot.deadline is None else lot.deadline]
    if cost is not None and not counts_lateness(instance.term):
        limits.append(cost)
    elif cost is not None and lot.due is not None and lot.weight:
        limits.append(lot.due + cost // lot.weight)
    return max(0, min(limits))
