"""Requests that are small to send and costly to answer: their time, the API's memory, and what others notice.

With `--beside FOLDER`, another checkout is measured in the same run.
"""

import argparse
import json
import os
import statistics
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import httpx
import psutil

from benchmarks.harness import Document, example, print_table
from tests.support.stack import Stack, scratch_folder

BURST = 45
DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


@dataclass(frozen=True)
class Figure:
    """For a burst, `seconds` is the 95th percentile of light reads and `megabytes` the peak; otherwise the growth."""

    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:,.0f} MB"


@dataclass(frozen=True)
class Case:
    name: str
    measure: Callable[[Stack], Figure]
    seconds: float
    megabytes: float | None = None


def plant(units: list[Document], **keys: object) -> Document:
    tasks = [{"name": "make", "units": {unit["name"]: 0.25 for unit in units}}]
    orders = [{"product": "P", "batches": 2}]
    dated = {"start": "2027-03-01T06:00", "time_zone": "Europe/Berlin"}
    return {**dated, "units": units, "products": [{"name": "P", "tasks": tasks}], "orders": orders, **keys}


def clock(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"


def many_patterns() -> Document:
    shifts = ([{"days": DAYS[:5], "start": clock(300 + unit), "end": "22:00"}] for unit in range(33))
    return plant([{"name": f"U{unit}", "shifts": own} for unit, own in enumerate(shifts)])


def many_shifts() -> Document:
    def shifts(unit: int) -> list[Document]:
        return [{"days": DAYS, "start": clock(28 * at + unit), "end": clock(28 * at + unit + 20)} for at in range(50)]

    return plant([{"name": f"U{unit}", "shifts": shifts(unit)} for unit in range(4)])


def dense_recipe() -> Document:
    names = [f"t{task}" for task in range(500)]
    tasks = [{"name": name, "units": {"U": 1}, "after": names[:at]} for at, name in enumerate(names)]
    return plant([{"name": "U"}], products=[{"name": "P", "tasks": tasks}])


def old_codes() -> Document:
    tasks = [{"name": "make", "units": {"U": 1}}]
    products = [{"name": f"Emulsion paint matt white RAL-{code:05} 10 l", "tasks": tasks} for code in range(2000)]
    orders = [{"product": f"Emulsion paint matt white OLD-{code:05} 10 l", "batches": 1} for code in range(250)]
    return plant([{"name": "U"}], products=products, orders=orders)


def many_orders() -> Document:
    tasks = [{"name": f"step {step}", "units": {f"U{step}": 1 + step}} for step in range(3)]
    products = [{"name": f"P{product}", "tasks": tasks} for product in range(10)]
    orders = [{"id": f"PO-{at}", "product": f"P{at % 10}", "batches": 1, "due": 5 * at} for at in range(2500)]
    return plant([{"name": f"U{step}"} for step in range(3)], products=products, orders=orders)


@contextmanager
def peak_memory(stack: Stack) -> Iterator[list[float]]:
    """The API's resident megabytes, sampled every 5 ms."""
    process = psutil.Process(stack.process.pid)
    samples = [process.memory_info().rss / 2**20]
    done = threading.Event()

    def sample() -> None:
        while not done.wait(0.005):
            samples.append(process.memory_info().rss / 2**20)

    with ThreadPoolExecutor(1) as pool:
        pool.submit(sample)
        try:
            yield samples
        finally:
            done.set()


def posting(address: str, make_body: Callable[[], Document], status: int) -> Callable[[Stack], Figure]:
    def measure(stack: Stack) -> Figure:
        viewer = stack.client(stack.create_key("viewer"))
        job_id = stack.ended(stack.submit(problem=example("swap-nis")))["id"]
        body = json.dumps(make_body(), separators=(",", ":"))
        with peak_memory(stack) as samples:
            answer = viewer.post(address.format(job=job_id), content=body)
        assert answer.status_code == status, answer.text[:500]
        return Figure(answer.elapsed.total_seconds(), max(samples) - samples[0])

    return measure


def during(stack: Stack, send: Callable[[int], object]) -> Figure:
    """Another user reads ten times a second, until the burst is answered or abandoned and the API is idle again."""
    process = psutil.Process(stack.process.pid)
    seconds = []
    with peak_memory(stack) as samples, ThreadPoolExecutor(BURST) as pool:
        burst = [pool.submit(send, number) for number in range(BURST)]
        while process.cpu_percent(0.1) > 50 or not all(each.done() for each in burst):
            seconds.append(stack.api.get("/plants").elapsed.total_seconds())
    for each in burst:
        each.result()
    return Figure(statistics.quantiles(seconds * 2, n=20, method="inclusive")[-1], max(samples))


def abandoned_charts(stack: Stack) -> Figure:
    job = stack.ended(stack.submit(problem=many_orders(), time_limit=4))
    assert job["objective"]
    viewer = stack.client(stack.create_key("viewer"))

    def ask(_: int) -> None:
        with suppress(httpx.TimeoutException):
            viewer.get(f"/jobs/{job['id']}/charts/gantt", timeout=2).raise_for_status()

    return during(stack, ask)


def wrong_passwords(stack: Stack) -> Figure:
    stranger = stack.client()
    return during(stack, lambda number: stranger.post("/session", json={"name": f"N{number}", "password": "a guess"}))


CASES = [
    Case("250 old codes among 2,000 products", posting("/methods", old_codes, 422), 0.5, 100),
    Case(
        "200,000 empty operations",
        posting("/jobs/{job}/draft/move", lambda: {"operations": [{}] * 200_000}, 422),
        0.5,
        100,
    ),
    Case("A million zeros as changeovers", posting("/methods", lambda: {"changeovers": [0] * 10**6}, 422), 0.5, 100),
    Case("33 shift patterns", posting("/methods", many_patterns, 200), 1),
    Case("Four units of 50 daily shifts", posting("/methods", many_shifts, 200), 1),
    Case("The graph of a dense 500-task recipe", posting("/charts/recipe-graph", dense_recipe, 200), 1),
    Case("Reads during 45 abandoned Gantt charts", abandoned_charts, 0.5, 1000),
    Case("Reads during 45 wrong passwords", wrong_passwords, 0.5, 1000),
]


def figures(checkout: Path | None) -> Iterator[Figure]:
    """The first request of each kind, on one warm service."""
    path = {"PYTHONPATH": os.pathsep.join(str(checkout / part) for part in ("backend", "worker"))} if checkout else {}
    with scratch_folder() as folder, Stack(folder, **path) as stack:
        stack.start()
        yield from (case.measure(stack) for case in CASES)


def rows(beside: Path | None) -> Iterator[list[object]]:
    own = list(figures(None))
    others = list(figures(beside.resolve())) if beside else [None] * len(CASES)
    for case, figure, other in zip(CASES, own, others, strict=True):
        target = f"{case.seconds} s" + (f", {case.megabytes:,} MB" if case.megabytes else "")
        is_met = figure.seconds < case.seconds and figure.megabytes < (case.megabytes or float("inf"))
        compared = [str(other), f"{other.seconds / figure.seconds:.0f}"] if other else ["–", "–"]
        yield [case.name, str(figure), target, "yes" if is_met else "NO", *compared]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beside", type=Path, help="another checkout")
    print_table(["Request", "Measured", "Target", "Met", "Beside", "Times as fast"], rows(parser.parse_args().beside))
