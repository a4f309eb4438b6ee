"""Turns, threads and limits."""

from datetime import timedelta

import pytest
from sqlalchemy import update

from batchwright.jobs.attempts import Attempt
from batchwright.jobs.queueing import Host
from batchwright.jobs.submitting import Intake, prioritise, stop
from batchwright.jobs.upkeep import prune
from batchwright.model.faults import BadInput
from batchwright.settings import Limits
from batchwright.store import jobs
from batchwright.store.errors import Conflict, TooMany
from batchwright.store.tables import Job
from tests.support.cases import example

REQUEST = {"problem": example("swap-nis")}


@pytest.fixture
def submit(intake):
    return lambda caller="ada", **more: intake.submit(REQUEST | more, caller).id


@pytest.fixture
def take(database, broker):
    def claim(name="worker", cores=4):
        attempt = Attempt.claim(database, broker, Host(name, cores), timedelta(hours=1))
        return attempt and attempt.job

    return claim


def test_callers_take_turns_unless_a_job_has_priority(database, submit, take):
    flood = [submit("mes") for _ in range(4)]
    assert take().id == flood[0]
    first, second = submit("ada"), submit("ada")
    with database.transaction() as session:
        prioritise(session, flood[3], 5)
    assert [take().id for _ in range(5)] == [flood[3], first, second, flood[1], flood[2]]


def test_with_one_slot_the_caller_served_longest_ago_is_next(database, submit, take):
    queued = [submit(caller) for caller in ("mes", "mes", "mes", "ada", "ada")]
    served = []
    for _ in queued:
        served.append(take().submitted_by)
        with database.transaction() as session:
            session.execute(update(Job).where(Job.state == "running").values(state="finished"))
    assert served == ["mes", "ada", "mes", "ada", "mes"]


def test_a_job_gets_the_free_cores_or_its_share(submit, take):
    for more in ({"threads": 1}, {}, {}, {}):
        submit(**more)
    assert [take(cores=6).threads_granted for _ in range(3)] == [1, 5, 2]
    assert take("large", 64).threads_granted == 8


def test_two_jobs_on_their_last_attempt_do_not_share_a_worker(database, submit, take):
    first, second = submit(), submit()
    with database.transaction() as session:
        session.execute(update(Job).values(attempt=2, lost_attempts=2))
    fresh = submit()
    assert [take().id, take().id, take(), take("another").id] == [first, fresh, None, second]


def test_each_limit_has_a_clear_refusal(database, broker):
    intake = Intake(database, broker, Limits(max_time_limit=30, max_threads=2, max_queued_jobs=2))
    with pytest.raises(BadInput, match=r"time_limit: .* at most 30 seconds\nthreads: .* at most 2 threads"):
        intake.submit(REQUEST | {"time_limit": 31, "threads": 3}, "ada")
    first = intake.submit(REQUEST, "ada", "key")
    assert first.time_limit == 30
    intake.submit(REQUEST, "ada")
    with pytest.raises(TooMany, match="limit of 2 queued jobs"):
        intake.submit(REQUEST, "ada")
    assert intake.submit(REQUEST, "ada", "key").id == first.id
    intake.submit(REQUEST, "grace")
    stop(database, broker, first.id)
    intake.submit(REQUEST, "ada")


def test_a_retry_is_a_new_job(database, broker, intake, submit):
    job_id = submit(seed=7, label="Night")
    with pytest.raises(Conflict):
        intake.retry(job_id, "grace")
    stop(database, broker, job_id)
    again = intake.retry(job_id, "grace")
    assert (again.state, again.parent_id, again.seed, again.label) == ("queued", job_id, 7, "Night")


def test_old_jobs_keep_only_their_last_event(database, broker, submit):
    old, recent, waiting = submit(), submit(), submit()
    for job_id in (old, recent):
        stop(database, broker, job_id)
    with database.transaction() as session:
        session.execute(update(Job).where(Job.id == old).values(ended_at=Job.ended_at - timedelta(days=31)))
    prune(database, timedelta(days=30))
    with database.transaction() as session:
        kept = [[event.state for event in jobs.events_after(session, each, 0)] for each in (old, recent, waiting)]
    assert kept == [["stopped"], ["queued", "stopped"], ["queued"]]
