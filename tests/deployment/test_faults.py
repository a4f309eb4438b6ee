"""Faults, done to real processes. tests/cli/test_serve.py kills all of `serve`."""

import json
from contextlib import closing
from urllib.parse import urlsplit

import pytest

from batchwright.cli.embedded.watchdog import is_alive
from batchwright.jobs.broker import Broker
from tests.support.cases import example
from tests.support.following import Follower
from tests.support.network import Firewall
from tests.support.service_problems import endless_problem
from tests.support.stack import eventually


class Work:
    """Jobs with open event streams. A long one runs until it is stopped."""

    def __init__(self, deployment):
        self.deployment, self.followers, self.long_jobs = deployment, [], []

    def quick(self):
        return self._submit(problem=example("swap-nis"), method="sgraph")

    def long(self):
        job_id = self._submit(problem=endless_problem(), method="sgraph", time_limit=3600, threads=1)
        self.long_jobs.append(job_id)
        eventually(lambda: self.deployment.job(job_id)["objective"])
        return job_id

    def runs_again(self, job_id, attempt=2):
        eventually(lambda: self.deployment.job(job_id).get("attempt", 0) >= attempt)

    def assert_all_end_once(self, **states):
        for job_id in self.long_jobs:
            self.deployment.api.post(f"/jobs/{job_id}/stop").raise_for_status()
        for each in self.followers:
            each.assert_ended_once(states.get(each.job_id, "stopped" if each.job_id in self.long_jobs else "finished"))

    def _submit(self, **request):
        self.followers.append(Follower(self.deployment, self.deployment.submit(**request)))
        return self.followers[-1].job_id


@pytest.fixture
def work(deployment):
    work = Work(deployment)
    yield work
    for follower in work.followers:
        follower.close()
        deployment.api.post(f"/jobs/{follower.job_id}/stop")


def test_a_solving_process_is_killed(deployment, work):
    job_id = work.long()
    deployment.solving_process(job_id, 1).kill()
    work.quick()
    work.runs_again(job_id)
    work.assert_all_end_once()


def test_frozen_solving_processes_are_seen_and_replaced(deployment, work):
    job_id = work.long()
    eventually(lambda: [worker["slots"] for worker in deployment.api.get("/overview").json()["workers"]] == [2])
    busy_and_idle = deployment.family("worker")[1:]
    for process in busy_and_idle:
        process.suspend()
    work.quick()
    eventually(lambda: deployment.api.get(f"{deployment.url}/readyz").status_code == 503)
    work.runs_again(job_id)
    assert deployment.job(job_id)["lost_attempts"] == 1
    eventually(lambda: not any(map(is_alive, busy_and_idle)))
    deployment.wait_for_workers(1)
    work.assert_all_end_once()


def test_the_connection_to_the_broker_is_dropped_in_silence(deployment, work):
    broker = urlsplit(deployment.broker_url)
    deployment.stop("worker")
    with closing(Firewall(broker.port)) as firewall:
        deployment.start(
            "worker", BATCHWRIGHT_BROKER_URL=broker.geturl().replace(f":{broker.port}/", f":{firewall.port}/")
        )
        try:
            deployment.wait_for_workers(1)
            firewall.passes_new = False
            firewall.forget_all()
            work.quick()
            deployment.wait_for_workers(0)
            assert deployment.api.get(f"{deployment.url}/readyz").status_code == 503
            [notice] = deployment.api.get("/notices").json()
            assert "docker compose up -d worker" in notice["advice"]
            firewall.passes_new = True
            work.assert_all_end_once()
            deployment.wait_for_workers(1)
        finally:
            deployment.stop("worker")
            deployment.start("worker")
    deployment.wait_for_workers(1)


def test_a_whole_worker_is_killed(deployment, work):
    job_id = work.long()
    deployment.kill("worker")
    work.quick()
    deployment.wait_for_workers(0)
    assert deployment.api.get(f"{deployment.url}/readyz").json() == {"database": True, "broker": True, "worker": False}
    assert not deployment.is_healthy("worker")
    deployment.start("worker")
    work.runs_again(job_id)
    work.assert_all_end_once()


def test_the_api_is_killed(deployment, work):
    work.long()
    work.quick()
    deployment.kill("api")
    deployment.start("api")
    deployment.wait_for_workers(1)
    work.assert_all_end_once()


def test_redis_is_restarted_empty(deployment, work):
    first, _ = work.long(), work.long()
    waiting = work.quick()
    assert deployment.job(waiting)["state"] == "queued"
    deployment.kill("redis")
    deployment.start("redis")
    deployment.api.post(f"/jobs/{first}/stop")
    assert deployment.ended(waiting)["state"] == "finished"
    work.assert_all_end_once()


def test_redis_is_down_at_submission(deployment, work):
    deployment.kill("redis")
    accepted = work.quick()
    assert deployment.job(accepted)["state"] == "queued"
    assert deployment.api.get("/overview").json()["broker"] is False
    deployment.start("redis")
    # Both of the worker's slots must take jobs again.
    work.long()
    work.long()
    work.assert_all_end_once()


def test_postgresql_is_restarted(deployment, work):
    work.long()
    work.quick()
    deployment.stop("postgres")
    assert deployment.api.post("/jobs", json={"problem": example("swap-nis")}).status_code == 503
    deployment.start("postgres")
    deployment.wait_for_workers(1)
    work.quick()
    work.assert_all_end_once()


def test_a_message_is_delivered_twice(deployment, work):
    job_id = work.long()
    with closing(Broker(deployment.broker_url)) as broker:
        for _ in range(3):
            broker.wake_worker()
        eventually(lambda: broker.waiting() == 0)
    assert deployment.ended(work.quick())["state"] == "finished"
    work.assert_all_end_once()
    requeued = sum(event["state"] == "queued" for event in deployment.events(job_id))
    assert deployment.log("worker").count(f"{job_id} began attempt") == requeued


def test_a_frozen_worker_wakes_after_its_job_was_given_away(deployment, work):
    deployment.start("worker-2")
    deployment.wait_for_workers(2)
    job_id = work.long()
    solver = deployment.solving_process(job_id, 1)
    frozen = next(family for name in ("worker", "worker-2") if solver in (family := deployment.family(name)))
    threads = solver.num_threads()
    for process in frozen:
        process.suspend()
    try:
        work.runs_again(job_id)
        taken_over = deployment.job(job_id)
    finally:
        for process in frozen:
            process.resume()
    eventually(lambda: solver.num_threads() < threads)
    assert (deployment.job(job_id)["state"], deployment.job(job_id)["worker"]) == ("running", taken_over["worker"])
    assert not taken_over["worker"].startswith(f"{frozen[0].pid}-")
    work.assert_all_end_once()
    assert deployment.stop("worker-2") == 0


def test_a_job_that_kills_its_worker_every_time_fails_while_others_go_on(deployment, work):
    poison = work.long()
    for attempt in (1, 2, 3):
        deployment.solving_process(poison, attempt).kill()
        assert deployment.ended(work.quick())["state"] == "finished"
    job = deployment.ended(poison)
    assert job["attempt"] == 3
    assert "lost its worker 3 times" in job["error"]
    work.assert_all_end_once(**{poison: "failed"})
    assert poison in [job["id"] for job in deployment.api.get("/overview").json()["failures"]]


def test_a_job_that_passes_its_memory_limit_fails_alone(deployment, work):
    neighbour = work.long()
    problem = endless_problem()
    problem["orders"] = [order | {"batches": 10} for order in problem["orders"]]
    job = deployment.ended(deployment.submit(problem=problem, method="cp-sat", time_limit=3600, threads=1))
    assert job["state"] == "failed"
    assert "memory limit of 100 MB" in job["error"]
    assert deployment.job(neighbour)["state"] == "running"
    assert deployment.ended(work.quick())["state"] == "finished"
    work.assert_all_end_once()


def test_the_logs_are_json_and_carry_the_job_id(deployment, work):
    job_id = work.quick()
    eventually(lambda: f"{job_id} has finished" in deployment.log("worker"))
    # Celery's farewell goes to standard output, and so is no part of the log.
    log = (deployment.log("api") + deployment.log("worker")).replace("\nworker: Warm shutdown (MainProcess)\n", "")
    records = [json.loads(line) for line in log.splitlines()]
    theirs = [record for record in records if record.get("job_id") == job_id]
    assert [record["message"].split()[3] for record in theirs] == ["submitted", "attempt", "finished:"]
    assert all(record["level"] == "INFO" and record["timestamp"] for record in theirs)
