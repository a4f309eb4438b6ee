"""What the floor reports of a batch, and how a report is folded into the batch's record."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import Field

from batchwright.model import limits
from batchwright.model.execution.clock import Instant, PlanClock
from batchwright.model.execution.course import NOTHING_KNOWN
from batchwright.model.execution.records import BatchRecord, Fate, Times
from batchwright.model.faults import BadInput, Fault, quoted
from batchwright.model.fields import Amount, Count, Document, Moment, Name, Number, Title, absent
from batchwright.model.ticks import millionths

TIME_KEYS = ("start", "end", "release", "tank_start", "tank_release")
TASK_KEYS = ("unit", "tank", *TIME_KEYS)


class ActualReport(Document):
    """A key that is left out keeps what was reported before, and a null takes it back.

    A null `start` withdraws all that was reported of the task.
    """

    order: Name
    batch: Annotated[Count, Field(ge=1)] = 1
    task: Name | None = Field(None, description="A report of only `quantity` or `fate` needs none.")
    unit: Name | None = Field(None, description="By default, the published one.")
    start: Moment | None = None
    end: Moment | None = Field(None, description="When processing ended, or is now expected to end.")
    release: Moment | None = Field(None, description="When the unit was empty again.")
    tank: Name | None = Field(None, description="The tank that took the output.")
    tank_start: Moment | None = None
    tank_release: Moment | None = None
    quantity: Amount | None = Field(None, description="How much the batch made.")
    fate: Fate | None = Field(None, description="A scrapped batch is made again, and one that is given up is not.")
    held_until: Moment | None = Field(None, description="When a held batch is expected to go on.")
    at: Moment | None = Field(None, description="When this was seen: the time of a `fate`. Later times are forecasts.")
    comment: Title | None = None


class Actual(Document):
    """What is reported of one operation, with the `quantity` and `fate` of its batch."""

    order: str
    product: str
    batch: int
    task: str
    unit: str
    start: Moment | None = Field(description="Null if only a later time was reported.")
    end: Moment | None = None
    release: Moment | None = Field(None, exclude_if=absent)
    tank: str | None = Field(None, exclude_if=absent)
    tank_start: Moment | None = Field(None, exclude_if=absent)
    tank_release: Moment | None = Field(None, exclude_if=absent)
    quantity: Number | None = Field(None, exclude_if=absent)
    fate: Fate | None = Field(None, exclude_if=absent)


def instant_of(clock: PlanClock, moment: float | str, key: str) -> Instant:
    """The instant of a time or a date that a request gives under this key."""
    try:
        if isinstance(moment, str) and abs(clock.millionths(moment)) > millionths(limits.NUMBER):
            raise ValueError(f"{quoted(moment)} lies too far from the plan's start")
        instant = clock.instant(moment)
        clock.millionths(instant)
    except BadInput:
        raise BadInput([Fault((key,), 'a date needs the plan\'s "start" date')]) from None
    except ValueError as error:
        raise BadInput([Fault((key,), str(error))]) from None
    except OverflowError:
        raise BadInput([Fault((key,), f"{quoted(moment)} lies too long after the plan's start")]) from None
    return instant


def entry_of(report: ActualReport, clock: PlanClock) -> dict[str, Any]:
    """The keys that the report sets, with its times as instants."""
    entry = {"order": report.order, "batch": report.batch, **report.model_dump(exclude_unset=True)}
    faults = []
    for key in (*TIME_KEYS, "held_until", "at"):
        if entry.get(key) is not None:
            try:
                entry[key] = instant_of(clock, entry[key], key)
            except BadInput as refusal:
                faults += refusal.faults
    if faults:
        raise BadInput(faults)
    return {key: value for key, value in entry.items() if value is not None or key not in ("task", "at", "comment")}


def withdraws(entry: dict[str, Any]) -> bool:
    """Whether the entry takes back all that was reported of its task."""
    return "start" in entry and all(entry.get(key) is None for key in TIME_KEYS)


def folded(record: BatchRecord, entry: dict[str, Any]) -> BatchRecord:
    """The record after one more entry."""
    update = {key: entry[key] for key in entry.keys() & {"quantity", "held_until"}}
    if "fate" in entry:
        update["fate"] = entry["fate"]
        earlier_at = record.fate_at if entry["fate"] == record.fate else None
        update["fate_at"] = entry["fate"] and entry.get("at", earlier_at)
        if entry["fate"] != "held":
            update["held_until"] = None
    if task := entry.get("task"):
        given = {key: entry[key] for key in TASK_KEYS if key in entry}
        times = Times(**{**record.reported.get(task, NOTHING_KNOWN).document(), **given})
        reported = {**record.reported, task: times}
        if withdraws(entry) or times == Times(unit=times.unit):
            del reported[task]
        update["reported"] = reported
    return record.model_copy(update=update)


def contradictions(times: Times, entry: dict[str, Any], clock: PlanClock) -> Iterator[Fault]:
    """What is wrong with one operation's times, whatever else has happened."""
    known = {key: clock.millionths(instant) for key in TIME_KEYS if (instant := getattr(times, key)) is not None}
    for key in ("end", "release"):
        if "start" in known and key in known and known[key] <= known["start"]:
            yield Fault((key,), "must come after the start")
    # Between two reports, the later may be the correction, so only one that contradicts itself is refused.
    for first, second, words in (("end", "release", "the end"), ("tank_start", "tank_release", '"tank_start"')):
        if entry.get(first) is not None and entry.get(second) is not None and known[second] < known[first]:
            yield Fault((second,), f"must not come before {words}")
