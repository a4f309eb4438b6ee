"""Prometheus metrics. Those of jobs and workers are read from the database, so any API process has them all."""

import time
from collections.abc import Iterator, Mapping
from typing import Any

from prometheus_client import CollectorRegistry, Histogram, ProcessCollector, generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from batchwright.api.gates import Gate
from batchwright.api.turns import Gates
from batchwright.jobs.broker import Broker
from batchwright.store import statistics, workers
from batchwright.store.database import Database

_OF_THIS_PROCESS = CollectorRegistry()
ProcessCollector(registry=_OF_THIS_PROCESS)
_REQUESTS = Histogram(
    "batchwright_request_seconds",
    "The time until an answer of the API begins.",
    ["operation", "status"],
    buckets=(0.01, 0.03, 0.1, 0.3, 1, 3, 10),
    registry=_OF_THIS_PROCESS,
)


def timing_requests(app: ASGIApp) -> ASGIApp:
    async def timed(scope: Scope, receive: Receive, send: Send) -> None:
        began = time.perf_counter()

        async def noting(message: Message) -> None:
            if message["type"] == "http.response.start":
                operation = getattr(scope.get("route"), "name", None) or "other"
                _REQUESTS.labels(operation, message["status"]).observe(time.perf_counter() - began)
            await send(message)

        await app(scope, receive, noting)

    return timed


def exposition(database: Database, broker: Broker, gates: Gates) -> bytes:
    return generate_latest(_Service(database, broker, gates)) + generate_latest(_OF_THIS_PROCESS)


class _Service(Collector):
    def __init__(self, database: Database, broker: Broker, gates: Gates) -> None:
        self._database = database
        self._broker = broker
        self._gates: dict[str, Gate] = vars(gates)

    def collect(self) -> Iterator[Metric]:
        inside = {name: gate.inside for name, gate in self._gates.items()}
        waiting = {name: gate.waiting for name, gate in self._gates.items()}
        yield _gauges("requests_at_work", "Costly requests that have their turn.", "gate", inside)
        yield _gauges("requests_waiting", "Costly requests that wait for their turn.", "gate", waiting)
        yield _gauge("broker_up", "Whether the broker answers.", self._broker.answers())
        with self._database.transaction() as session:
            alive = workers.alive(session)
            yield _gauge("sweep_up", "Whether the periodic sweep runs.", bool(workers.sweeping_hosts(session)))
            yield _gauge("workers", "Workers that take jobs.", len(alive))
            yield _gauge("worker_slots", "How many jobs they can solve at once.", sum(each.slots for each in alive))
            yield _gauges("jobs", "Stored jobs.", "state", statistics.jobs_by_state(session))
            yield _gauge("longest_wait_seconds", "The age of the oldest queued job.", statistics.longest_wait(session))
            yield _gauges("deliveries", "Webhook messages.", "state", statistics.deliveries_by_state(session))
            spreads = {"waiting": statistics.waiting_times(session), "solving": statistics.solving_times(session)}
        for name, spread in spreads.items():
            known = {key: value for key, value in vars(spread).items() if value is not None}
            yield _gauges(f"job_{name}_seconds", f"The {name} times of recent jobs.", "statistic", known)


def _gauge(name: str, meaning: str, value: float) -> Metric:
    return GaugeMetricFamily(f"batchwright_{name}", meaning, value)


def _gauges(name: str, meaning: str, label: str, values: Mapping[Any, float]) -> Metric:
    family = GaugeMetricFamily(f"batchwright_{name}", meaning, labels=[label])
    for key, value in values.items():
        family.add_metric([key], value)
    return family
