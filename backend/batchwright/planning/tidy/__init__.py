"""Takes needless holding, waiting and trips to a tank out of a timetable. See docs/methods/timing.md."""

from batchwright.model.instance import Instance, Timetable
from batchwright.model.terms import Term
from batchwright.planning.tidy.numbering import in_order_of_start

__all__ = ["tidied"]


def tidied(instance: Instance, timetable: Timetable) -> Timetable:
    """A valid timetable with the same sequence on each unit, in which no batch finishes later.

    Under rescheduling, each start lies between where it was and where the earlier schedule had it. Where breaches
    are allowed, a start may also follow its batch's finish when that is put off for long.
    """
    from batchwright.planning.tidy.leeway import just_in_time

    if not instance.operation_count or instance.term is Term.CYCLE_TIME:
        return timetable
    timetable = just_in_time(instance, timetable)
    return timetable if instance.problem.reschedule else in_order_of_start(instance, timetable)
