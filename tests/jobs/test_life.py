"""The life of a job against real servers, with the test in the worker's place."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta

import pytest
from redis import Redis

from batchwright import Result
from batchwright.jobs.attempts import Attempt, Superseded
from batchwright.jobs.broker import QUEUE, Broker
from batchwright.jobs.queueing import Host
from batchwright.jobs.recovery import hand_back, sweep
from batchwright.jobs.submitting import Intake, stop
from batchwright.store import jobs
from tests.support.cases import example

LONG, RUN_OUT = timedelta(hours=1), timedelta(0)
FOUND = Result(status="feasible", objective=10, bound=5, operations=[])


@pytest.fixture
def job_id(intake):
    return intake.submit({"problem": example("swap-nis")}, "tester").id


@pytest.fixture
def claim(database, broker, job_id):
    return lambda lease=LONG: Attempt.claim(database, broker, Host("worker"), lease)


@pytest.fixture
def job(database, job_id):
    def read():
        with database.transaction() as session:
            return jobs.get(session, job_id)

    return read


def test_of_many_deliveries_one_claims_the_job(claim):
    with ThreadPoolExecutor(6) as pool:
        attempts = [attempt for attempt in pool.map(lambda _: claim(), range(6)) if attempt]
    assert [attempt.job.attempt for attempt in attempts] == [1]


def test_improvements_are_numbered_events(database, job_id, claim):
    attempt = claim()
    attempt.report(FOUND, schedule_changed=True)
    attempt.report(FOUND.model_copy(update={"bound": 7}), schedule_changed=False)
    with database.transaction() as session:
        assert jobs.result(session, job_id) == {**FOUND.document(), "bound": 7}
    attempt.finish(FOUND.model_copy(update={"bound": 8}), schedule_changed=False)
    with database.transaction() as session:
        events = jobs.events_after(session, job_id, 0)
    assert [(event.number, event.state, event.bound, event.schedule_changed) for event in events] == [
        (1, "queued", None, False),
        (2, "running", None, False),
        (3, "running", 5, True),
        (4, "running", 7, False),
        (5, "finished", 8, False),
    ]
    assert claim() is None


def test_a_renewed_lease_keeps_the_job(database, broker, claim, job):
    attempt = claim(RUN_OUT)
    Attempt(database, broker, attempt.job, LONG).renew()
    sweep(database, broker)
    assert (job().state, attempt.should_stop()) == ("running", False)


def test_an_older_attempt_may_not_write(database, broker, job_id, claim, job):
    old = claim(RUN_OUT)
    old.report(FOUND, schedule_changed=True)
    sweep(database, broker)
    new = claim()
    assert (new.job.attempt, new.job.result["objective"]) == (2, 10)
    assert old.should_stop()
    old.renew()
    worse = FOUND.model_copy(update={"objective": 99})
    for write in (old.report, old.finish):
        with pytest.raises(Superseded):
            write(worse, schedule_changed=True)
    with pytest.raises(Superseded):
        old.fail("late")
    sweep(database, broker)
    assert (job().state, job().objective) == ("running", 10)


def test_three_lost_attempts_fail_the_job(database, broker, claim, job):
    states = []
    for _ in range(3):
        claim(RUN_OUT)
        sweep(database, broker)
        states.append(job().state)
    assert states == ["queued", "queued", "failed"]
    assert "lost its worker 3 times" in job().error


def test_a_job_handed_back_has_lost_nothing(database, broker, claim, job):
    claim()
    hand_back(database, broker, "another worker")
    assert job().state == "running"
    hand_back(database, broker, "worker")
    assert (job().state, job().lost_attempts) == ("queued", 0)


def test_a_queued_job_stops_at_once(database, broker, job_id, claim):
    assert stop(database, broker, job_id).state == "stopped"
    assert claim() is None


def test_a_stopped_job_whose_worker_is_lost_does_not_run_again(database, broker, job_id, claim, job):
    attempt = claim(RUN_OUT)
    attempt.report(FOUND, schedule_changed=True)
    assert stop(database, broker, job_id).state == "running"
    assert attempt.should_stop()
    sweep(database, broker)
    assert (job().state, job().objective) == ("stopped", 10)


def test_only_a_lost_message_is_sent_again(database, broker, job_id):
    with Redis.from_url(broker.url) as redis:
        sweep(database, broker)
        assert redis.llen(QUEUE) == 1
        redis.flushall()
    sweep(database, broker)
    assert broker.waiting() == 1


def test_a_job_is_accepted_while_the_broker_is_away(database, broker, tmp_path):
    with closing(Broker(f"unix://{tmp_path}/none")) as absent:
        accepted = Intake(database, absent).submit({"problem": example("swap-nis")}, "tester")
    sweep(database, broker)
    assert (accepted.state, broker.waiting()) == ("queued", 1)


def test_requests_with_one_key_make_one_job_even_together(intake):
    request = {"problem": example("swap-nis")}
    with ThreadPoolExecutor(6) as pool:
        ids = set(pool.map(lambda _: intake.submit(request, "tester", "key").id, range(6)))
    assert len(ids) == 1
    assert intake.submit(request, "another caller", "key").id not in ids
