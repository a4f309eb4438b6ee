"""The service under load, as the processes of docker-compose.yml: many jobs, many stored jobs, and a second worker."""

import argparse
import asyncio
import json
import statistics
import time
from collections import Counter
from collections.abc import Iterator

import httpx
import psycopg

from benchmarks.harness import Document, example, print_table
from tests.support.deployment import Deployment
from tests.support.service_problems import endless_problem
from tests.support.stack import ENDED, scratch_folder

CLIENTS, STREAMS_EACH = 20, 5
SMALL = {"problem": example("sanmarti-3-04"), "threads": 1}
Row = list[object]


def verdict(met: bool) -> str:
    return "yes" if met else "NO"


class Crowd:
    """Clients that each keep several jobs under way, send every request twice, and follow each job to its end."""

    def __init__(self, deployment: Deployment) -> None:
        self.deployment = deployment
        self.keys = [
            deployment.api.post("/keys", json={"name": f"client {number}", "role": "planner"}).json()["key"]
            for number in range(CLIENTS)
        ]
        self.sent = self.open_streams = self.most_streams = 0
        self.events: dict[str, list[Document]] = {}

    async def run_until(self, total: int) -> None:
        await asyncio.gather(*(self._client(key, total) for key in self.keys))

    async def _client(self, key: str, total: int) -> None:
        settings = {"base_url": f"{self.deployment.url}/api/v1", "headers": {"Authorization": f"Bearer {key}"}}
        async with httpx.AsyncClient(**settings, timeout=300, trust_env=False) as api:
            await asyncio.gather(*(self._lane(api, total) for _ in range(STREAMS_EACH)))

    async def _lane(self, api: httpx.AsyncClient, total: int) -> None:
        while self.sent < total:
            self.sent += 1
            headers = {"Idempotency-Key": str(self.sent)}
            for answer in await asyncio.gather(*(api.post("/jobs", json=SMALL, headers=headers) for _ in range(2))):
                job_id = answer.raise_for_status().json()["id"]
            async with api.stream("GET", f"/jobs/{job_id}/events") as stream:
                self.open_streams += 1
                self.most_streams = max(self.most_streams, self.open_streams)
                self.events[job_id] = [json.loads(line[5:]) async for line in stream.aiter_lines() if "data:" in line]
                self.open_streams -= 1


def ran_once(events: list[Document]) -> bool:
    states = Counter(event["state"] for event in events)
    is_whole = [event["number"] for event in events] == list(range(1, len(events) + 1))
    return (
        is_whole
        and states["queued"] == sum(states[state] for state in ENDED) == 1
        and events[-1]["status"] == "optimal"
    )


def worker_megabytes(deployment: Deployment) -> float:
    """Resident memory less mapped files, whose share changes with whatever else runs on the machine."""
    held = [process.memory_info() for process in deployment.family("worker")]
    return sum(each.rss - each.shared for each in held) / 2**20


def many_jobs(deployment: Deployment, total: int) -> Iterator[Row]:
    crowd, began = Crowd(deployment), time.perf_counter()
    asyncio.run(crowd.run_until(total // 5))
    warm = worker_megabytes(deployment)
    asyncio.run(crowd.run_until(total))
    seconds, grown = time.perf_counter() - began, worker_megabytes(deployment) - warm
    lost, doubled = (
        total - sum(map(ran_once, crowd.events.values())),
        deployment.api.get("/jobs").json()["total"] - total,
    )
    done = f"{lost} lost, {doubled} doubled; {total / seconds:.1f} jobs/s; {crowd.most_streams} streams at once"
    yield [f"{total:,} jobs from {CLIENTS} clients", done, "none lost or doubled", verdict(lost == doubled == 0)]
    growth = f"{grown:+.1f} MB, from {warm:.0f} MB after {total // 5:,} jobs"
    yield ["The memory of the worker's processes", growth, "under 10 MB more", verdict(grown < 10)]


def store_copies(deployment: Deployment, total: int) -> None:
    """Fill the table with whole copies of a finished job, a minute apart."""
    with psycopg.connect(deployment.database_url, autocommit=True) as connection:
        columns = [column.name for column in connection.execute("SELECT * FROM jobs LIMIT 0").description or ()]
        values = {"id": "gen_random_uuid()", "idempotency_key": "NULL", "submitted_by": "'key:client ' || n % 20"}
        values |= {name: f"{name} - n * interval '1 minute'" for name in ("created_at", "started_at", "ended_at")}
        connection.execute(
            f"INSERT INTO jobs ({', '.join(columns)}) SELECT {', '.join(values.get(name, name) for name in columns)} "
            "FROM (SELECT * FROM jobs ORDER BY created_at LIMIT 1) AS job, "
            f"generate_series(1, {total} - (SELECT count(*) FROM jobs)) AS n"
        )
        # Autovacuum would have done this while the jobs were piling up.
        connection.execute("VACUUM ANALYZE jobs")


def reads(deployment: Deployment, stored: int) -> Iterator[Row]:
    store_copies(deployment, stored)
    job = f"/jobs/{deployment.api.get('/jobs?state=finished').json()['items'][-1]['id']}"
    listings = ["/jobs", f"/jobs?offset={stored // 2}", "/jobs?state=finished", "/jobs?submitted_by=key:client 7"]
    for address in [job, f"{job}/result", *listings, "/jobs?search=week", "/overview", "/metrics"]:
        seconds = [deployment.api.get(address).raise_for_status().elapsed.total_seconds() for _ in range(60)]
        slow = statistics.quantiles(seconds, n=20)[-1] * 1000
        name = f"`GET {address.replace(job, '/jobs/{id}')}` with {stored:,} jobs"
        yield [name, f"{slow:.0f} ms at the 95th percentile", "under 100 ms", verdict(slow < 100)]


def solver_bound_problem() -> Document:
    """A proof of several seconds. A job that ran to its time limit would show nothing."""
    problem = example("sanmarti-3-04")
    return problem | {"orders": [order | {"batches": 8} for order in problem["orders"]]}


def scaling(deployment: Deployment, jobs: int) -> Iterator[Row]:
    request = {"problem": solver_bound_problem(), "method": "sgraph", "threads": 1, "time_limit": 600}
    deployment.stop("worker")
    seconds = []
    for count in (1, 2):
        deployment.start(f"worker-{count}", BATCHWRIGHT_CONCURRENCY="1")
        deployment.wait_for_workers(count)
        began = time.perf_counter()
        for job_id in [deployment.submit(**request) for _ in range(jobs)]:
            assert list(deployment.events(job_id))[-1]["status"] == "optimal"
        seconds.append(time.perf_counter() - began)
    ratio = seconds[0] / seconds[1]
    measured = f"{ratio:.2f} times as fast: {seconds[1]:.1f} s against {seconds[0]:.1f} s"
    yield [f"Two one-thread workers against one, {jobs} proofs", measured, "1.8 times", verdict(ratio >= 1.8)]


def recovery(deployment: Deployment) -> Iterator[Row]:
    job_id = deployment.submit(problem=endless_problem(), method="sgraph", threads=1, time_limit=600)
    solver = deployment.solving_process(job_id, 1)
    deployment.kill(next(name for name in ("worker-1", "worker-2") if solver in deployment.family(name)))
    began = time.perf_counter()
    deployment.solving_process(job_id, 2)
    seconds = time.perf_counter() - began
    deployment.api.post(f"/jobs/{job_id}/stop")
    yield ["A killed worker's job runs again", f"after {seconds:.1f} s", "within 30 s", verdict(seconds < 30)]


def rows(given: argparse.Namespace) -> Iterator[Row]:
    with scratch_folder() as folder, Deployment(folder) as deployment:
        deployment.up("worker", "sweep")
        yield from many_jobs(deployment, given.jobs)
        if given.proofs:
            yield from scaling(deployment, given.proofs)
            yield from recovery(deployment)
        yield from reads(deployment, given.stored)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1000)
    parser.add_argument("--stored", type=int, default=100_000)
    parser.add_argument("--proofs", type=int, default=10, help="jobs for the comparison of one and two workers")
    print_table(["Load", "Measured", "Target", "Met"], rows(parser.parse_args()))
