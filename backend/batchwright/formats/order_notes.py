"""What is odd in a file's orders, though it is valid."""

from collections.abc import Iterator
from functools import cache

from batchwright.formats.sheets.notes import Notes
from batchwright.model.calendars import SECONDS
from batchwright.model.dates import instant, parse_zone
from batchwright.model.faults import quoted
from batchwright.model.recipes import RecipeProblem

_FIVE_YEARS = 5 * 365 * SECONDS["d"]


def order_notes(problem: RecipeProblem) -> Iterator[str]:
    """On orders that make nothing, and on dates that were hardly meant."""
    zone = parse_zone(problem.time_zone or "UTC")
    start = instant(problem.start, zone).timestamp() if problem.start else 0

    @cache
    def seconds(moment: float | str) -> float:
        if isinstance(moment, str):
            return instant(moment, zone).timestamp() - start
        return moment * SECONDS[problem.time_unit]

    notes = Notes()
    for position, order in enumerate(problem.orders, 1):
        remarks = []
        if not order.batches and not order.quantity:
            remarks.append("Orders for an amount of 0 make nothing")
        release = 0 if order.release is None else seconds(order.release)
        if isinstance(order.due, str) and seconds(order.due) <= 0:
            remarks.append("Orders that are due before the plan's start are late already")
        elif order.due is not None and seconds(order.due) < release:
            remarks.append("Orders that are due before their release will be late")
        if order.deadline is not None and seconds(order.deadline) <= max(release, 0):
            remarks.append("No schedule can meet a deadline before the plan's start or the order's release")
        moments = (order.release, order.due, order.deadline)
        if any(isinstance(moment, str) and seconds(moment) > _FIVE_YEARS for moment in moments):
            remarks.append("Orders have dates more than five years after the plan's start")
        for remark in remarks:
            notes.gather(remark, quoted(order.id) if order.id else f"order {position} ({quoted(order.product)})")
    return iter(notes)
