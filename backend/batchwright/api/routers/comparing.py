"""How the problems of two jobs differ, so that their results can be compared fairly."""

from collections.abc import Iterator
from itertools import islice
from typing import Literal
from uuid import UUID

from fastapi import APIRouter
from pydantic import Field

from batchwright.api.dependencies import Store
from batchwright.api.schemas import Schema
from batchwright.api.turns import HEAVY
from batchwright.formats.changes import SectionChanges, changes_between
from batchwright.jobs.baselines import is_same_problem
from batchwright.jobs.editing import holding_in
from batchwright.model.batch_names import identified_orders
from batchwright.model.calendars import Calendar
from batchwright.model.recipes import RecipeProblem, Reschedule
from batchwright.model.ticks import from_millionths, millionths
from batchwright.model.validation import Problem, parse_problem, parse_result
from batchwright.planning.editing.wording import moment
from batchwright.store import jobs
from batchwright.store.tables import Json

router = APIRouter(prefix="/jobs/{job_id}", tags=["editing"])

_MOST_LISTED = 200
_DEMAND = ("orders", "shipments")


class Difference(Schema):
    section: str = Field(description="A list of the problem such as `tanks`, or else `settings` or `state`.")
    change: Literal["added", "changed", "removed"]
    name: str
    detail: str


class Differences(Schema):
    items: list[Difference] = Field(description=f"The first {_MOST_LISTED}.")
    total: int
    same_work: bool = Field(description="Whether both have the same orders to make.")
    holds_without: bool = Field(description="Whether this job's schedule is valid, and as good, in the other problem.")


@router.get("/differences", dependencies=[HEAVY])
def list_differences(job_id: UUID, since: UUID, database: Store) -> Differences:
    """What this job's problem has that the problem of the job `since` has not, and the reverse."""
    with database.transaction() as session:
        documents = [jobs.get(session, each).problem for each in (since, job_id)]
        solved = jobs.result(session, job_id)
    before, after = map(parse_problem, documents)
    comparable = _comparable(before, after)
    sections = changes_between(*comparable)
    of_state = list(_state_differences(before, after))
    counts = {each.key: len(each.added) + len(each.changed) + len(each.removed) for each in sections}
    counts["state"] = len(of_state)
    items = [*of_state, *islice(_listed(sections), _MOST_LISTED - len(of_state))]
    if not items and not is_same_problem(*({**each, "reschedule": None} for each in comparable)):
        items = [Difference(section="settings", change="changed", name="the order of some rows", detail="")]
    result = parse_result(solved)
    held = holding_in(before, result)
    return Differences(
        items=items,
        total=max(len(items), sum(counts.values())),
        same_work=not any(counts.get(section) for section in _DEMAND),
        holds_without=held is not None and held.objective == result.objective,
    )


def _comparable(before: Problem, after: Problem) -> tuple[Json, Json]:
    """A setting that only the later one has is a difference too."""
    later = _without_names(after)
    unset = {key: None for key, value in later.items() if not isinstance(value, list)}
    return {**unset, **_without_names(before)}, later


def _without_names(problem: Problem) -> Json:
    """A reschedule writes out its orders' names and its batches' numbers, which leaves them the same orders."""
    document = {**problem.document(), "name": ""}
    if isinstance(problem, RecipeProblem):
        named = ({**order.document(), "id": name} for name, order in identified_orders(problem))
        document["orders"] = [{key: order[key] for key in order if key != "batch_numbers"} for order in named]
    return document


def _listed(sections: list[SectionChanges]) -> Iterator[Difference]:
    for section in sections:
        for change in ("added", "changed", "removed"):
            for entry in getattr(section, change):
                yield Difference(section=section.key, change=change, name=entry.name, detail=entry.detail)


def _state_differences(before: Problem, after: Problem) -> Iterator[Difference]:
    if not (isinstance(before, RecipeProblem) and isinstance(after, RecipeProblem)):
        return
    later = _state_of(after)
    for name, fact in _state_of(before).items():
        if fact != later[name]:
            yield Difference(section="state", change="changed", name=name, detail=f"{fact} → {later[name]}")


def _state_of(problem: RecipeProblem) -> dict[str, object]:
    own = problem.reschedule or Reschedule(operations=[])
    now = Calendar(problem).time(own.now)
    return {
        "time unit": problem.time_unit,
        "now": moment(problem, from_millionths(now)) if now else "not set",
        "operations that have begun": sum(millionths(each.start) < now for each in own.operations),
        "pinned or frozen operations": len({each.key for each in (*own.pinned, *(own.frozen or ()))}),
    }
