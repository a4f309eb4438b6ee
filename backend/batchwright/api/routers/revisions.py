"""Rescheduling a draft around breakdowns and rush orders, from its plant as it is."""

from uuid import UUID

from fastapi import APIRouter
from pydantic import Field

from batchwright.api.access import Authenticated
from batchwright.api.dependencies import Body, Servers, Store, parsed
from batchwright.api.drafts import DraftRequest, draft_of
from batchwright.api.openapi import accepts
from batchwright.api.routers.jobs import IdempotencyKey
from batchwright.api.schemas import Job, Schema
from batchwright.api.turns import HEAVY
from batchwright.jobs import revising
from batchwright.jobs.requests import SolveSettings
from batchwright.jobs.revising import Disruptions
from batchwright.model.fields import Number
from batchwright.model.recipes import RecipeProblem
from batchwright.store import basis, jobs, log
from batchwright.store.basis import Scrapped, Unreported
from batchwright.store.database import Database

router = APIRouter(prefix="/jobs/{job_id}/draft", tags=["editing"])
# For planners: this one makes a job.
submitting_router = APIRouter(prefix="/jobs/{job_id}/draft", tags=["editing"])


class RevisionRequest(Disruptions, DraftRequest):
    pass


class DraftRescheduleRequest(SolveSettings, RevisionRequest):
    pass


class Revision(Schema):
    problem: RecipeProblem
    notes: list[str] = Field(description="What it assumes, and what becomes of the batches and pins that are hit.")
    now: Number = Field(description="The draft's, or the plant's present if that is later.")
    unreported: Unreported | None = Field(description="What it assumes. Null if nothing is known of the plant.")
    log_number: int = Field(description="To submit with the problem.")
    scrapped: list[Scrapped] = Field(description="To submit with the problem.")


class Standing(Schema):
    log_number: int = Field(description="The last entry of the plant's log.")
    is_behind: bool = Field(description="Whether the log has entries that the job does not allow for.")
    news: list[str] = Field(description="What has changed in the log and in the plan's orders since the job was made.")


def _revised(job_id: UUID, database: Database, request: RevisionRequest) -> revising.Revision:
    draft, request, exact = draft_of(job_id, database, request)
    with database.transaction() as session:
        return revising.revision_of(session, jobs.get(session, job_id), draft, request, exact)


@router.get("/standing", dependencies=[HEAVY])
def read_standing(job_id: UUID, database: Store) -> Standing:
    """Whether the job's schedule still starts from its plant as it is."""
    with database.transaction() as session:
        job = jobs.get(session, job_id)
        if job.plant_id is None:
            return Standing(log_number=0, is_behind=False, news=[])
        number = log.last_number(session, job.plant_id)
        news = [fault.message for fault in basis.news_since(session, job)]
        return Standing(log_number=number, is_behind=revising.is_behind(session, job), news=news)


@router.post("/revision", response_model=Revision, openapi_extra=accepts(RevisionRequest))
def revise_problem(job_id: UUID, database: Store, body: Body) -> object:
    """The problem that reschedules the draft. Submit it as a job, with this one as its `parent_id`."""
    return _revised(job_id, database, parsed(RevisionRequest, body))


@submitting_router.post(
    "/reschedule", status_code=202, response_model=Job, openapi_extra=accepts(DraftRescheduleRequest)
)
def reschedule_draft(
    job_id: UUID, servers: Servers, caller: Authenticated, body: Body, key: IdempotencyKey = None
) -> object:
    """Queue a job for that problem, with its notes. Publishing the job logs its lost batches as scrapped."""
    request = parsed(DraftRescheduleRequest, body)
    revision = _revised(job_id, servers.database, request)
    settings = request.model_dump(mode="json", exclude_unset=True, include=set(SolveSettings.model_fields))
    return servers.intake.accept(
        lambda session: revising.job_for(servers.intake, session, job_id, revision, settings),
        {"draft": str(job_id), **body},
        caller.label,
        key,
    )
