"""The start of the plan that a file goes into."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from batchwright.formats.joining import Target
from batchwright.model.dates import instant, parse_datetime, parse_zone
from batchwright.model.recipes import RecipeProblem
from batchwright.model.validation import Problem

Json = dict[str, Any]
NEW_START = "The plan's start has passed and these orders are still to come, so it starts today (start=keep keeps it)."


def needs_new_start(target: Target, problem: Problem) -> bool:
    """Whether the start has passed while some order is not yet due, and nothing counts its time from that start."""
    if not target.follows_clock or target.keeps_orders or not isinstance(problem, RecipeProblem):
        return False
    zone = parse_zone(problem.time_zone or "UTC")
    now = datetime.now(zone)
    if not problem.start or problem.reschedule or instant(problem.start, zone).astimezone(zone).date() >= now.date():
        return False
    moments = {moment for order in problem.orders for moment in (order.release, order.due, order.deadline)}
    windows = {edge for unit in problem.units for each in unit.downtime or () for edge in (each.start, each.end)}
    if any(moment and not isinstance(moment, str) for moment in moments | windows):
        return False
    return any(isinstance(moment, str) and instant(moment, zone) > now for moment in moments)


def answered_start(answer: str, problem: Json) -> str | None:
    """The moment that "now", "today" or "monday" is by the plant's clocks. The last two keep the start's time of day.

    "monday" is the coming one, or today. Any other answer gives None.
    """
    word = answer.lower()
    if word not in ("now", "today", "monday"):
        return None
    now = datetime.now(_zone(problem)).replace(tzinfo=None)
    if word != "now":
        day = now.date() + timedelta(days=-now.weekday() % 7 if word == "monday" else 0)
        now = datetime.combine(day, parse_datetime(problem.get("start") or day.isoformat()).time())
    return now.isoformat(timespec="minutes")


def start_notes(before: Json, after: Json) -> Iterator[str]:
    """What the planner should know of the start, when a file has brought other orders."""
    if not after.get("start"):
        return
    start = instant(after["start"], _zone(after))
    shown = after["start"].replace("T", " ")
    days_past = (datetime.now(_zone(after)).date() - start.astimezone(_zone(after)).date()).days
    if before.get("start") not in (None, after["start"]):
        yield f"The plan's start moves from {before['start'].replace('T', ' ')} to {shown}."
        if "reschedule" in before and "reschedule" not in after:
            yield "The plan's earlier schedule, which counts from the old start, is dropped."
    if days_past > 0 and before.get("orders") != after.get("orders"):
        ago = f"{days_past:,} day{'s' * (days_past > 1)} ago"
        still = " still" * (before.get("start") == after["start"])
        remedy = "Give it a new start (start=today or start=monday does)."
        yield f"The plan{still} starts at {shown}, {ago}, so work may be scheduled in the past. {remedy}"


def _zone(problem: Json) -> ZoneInfo:
    return parse_zone(problem.get("time_zone") or "UTC")
