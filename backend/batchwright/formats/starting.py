"""The start of the plan that a file goes into."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from batchwright.model.dates import instant, parse_datetime, parse_zone

Json = dict[str, Any]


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
    if not after.get("start") or not before:
        return
    start = instant(after["start"], _zone(after))
    shown = after["start"].replace("T", " ")
    days_past = (datetime.now(_zone(after)).date() - start.astimezone(_zone(after)).date()).days
    if before.get("start") not in (None, after["start"]):
        yield f"The plan's start moves from {before['start'].replace('T', ' ')} to {shown}."
        if "reschedule" in before and "reschedule" not in after:
            yield "The plan's earlier schedule, which counts from the old start, is dropped."
    elif before.get("start") and days_past > 0 and before.get("orders") != after.get("orders"):
        ago = f"{days_past:,} day{'s' * (days_past > 1)} ago"
        yield f"The plan still starts at {shown}, {ago}, so work may be scheduled in the past. Give it a new start."


def _zone(problem: Json) -> ZoneInfo:
    return parse_zone(problem.get("time_zone") or "UTC")
