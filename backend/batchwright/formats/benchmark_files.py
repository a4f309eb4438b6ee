"""The public benchmark layouts: Taillard's flow shops, OR-Library's job shops, and flexible job shops (.fjs)."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from batchwright.model import limits
from batchwright.model.faults import BadInput, Fault, quoted
from batchwright.model.recipes import Storage

# For each task of a job: its time on each machine that can run it. Machines count from 1.
Job = list[dict[int, float]]

_NUMBER = re.compile(r"\d{1,15}(\.\d{1,15})?", re.ASCII)
_CAPTION = re.compile(r"#|processing times", re.IGNORECASE)


class _Row(NamedTuple):
    line: int
    numbers: list[float]

    def refusal(self, message: str) -> BadInput:
        return BadInput([Fault((), message, f"line {self.line}")])

    def whole(self, number: float, what: str, least: int, most: int) -> int:
        if not (number.is_integer() and least <= number <= most):
            raise self.refusal(f"{what} must be a whole number from {least} to {most:,}, not {number:g}")
        return int(number)

    def time(self, number: float) -> float:
        if not 0 < number <= limits.NUMBER:
            raise self.refusal(f"a processing time must be above 0 and at most {limits.NUMBER:,.0f}, not {number:g}")
        return int(number) if number.is_integer() else number


def read_benchmark(text: str, name: str, *, flexible: bool, storage: Storage | None = None) -> dict[str, Any]:
    """The problem document for a benchmark file. These shops have unlimited storage unless `storage` says otherwise."""
    rows = list(_rows(text))
    if not rows:
        raise BadInput([Fault((), "this is neither a JSON document nor a Taillard, OR-Library or .fjs file")])
    header, *body = rows
    if len(header.numbers) < 2:
        raise header.refusal("the first numbers must be those of the jobs and the machines")
    count = header.whole(header.numbers[0], "the number of jobs", 1, limits.PRODUCTS)
    machines = header.whole(header.numbers[1], "the number of machines", 1, limits.VESSELS)
    storage = storage or "UIS"
    document: dict[str, Any] = {"format": "batchwright/1", "name": name, "storage": storage}
    if flexible:
        jobs = [_flexible_job(row, machines) for row in _exactly(count, "job", header, body)]
    elif _is_job_shop(body, count, machines):
        jobs = [_routed_job(row, machines) for row in _exactly(count, "job", header, body)]
    else:
        jobs = _flow_jobs(_exactly(machines, "machine", header, body), count)
        if storage in ("UIS", "FIS"):
            # Taillard's are permutation flow shops. Under the other policies no batch can overtake anyway.
            document["overtaking"] = False
    return document | {
        "units": [{"name": f"M{machine}"} for machine in range(1, machines + 1)],
        "products": [{"name": f"J{number}", "tasks": _tasks(job)} for number, job in enumerate(jobs, 1)],
        "orders": [{"product": f"J{number}", "batches": 1} for number in range(1, count + 1)],
    }


def _rows(text: str) -> Iterator[_Row]:
    """The lines of numbers. Published files have a title above them, and some have captions and comments."""
    begun = False
    for line, content in enumerate(text.splitlines(), 1):
        words = content.split()
        strange = next((word for word in words if not _NUMBER.fullmatch(word)), None)
        if strange is None:
            if words:
                begun = True
                yield _Row(line, list(map(float, words)))
        elif begun and not _CAPTION.match(content.strip()):
            raise _Row(line, []).refusal(f"{quoted(strange)} is not a number of 0 or more")


def _is_job_shop(body: list[_Row], jobs: int, machines: int) -> bool:
    """The layout that more rows fit, so that a damaged file gets the error that belongs to it."""
    routed = sum(len(row.numbers) == 2 * machines for row in body) + (len(body) == jobs)
    return routed > sum(len(row.numbers) == jobs for row in body) + (len(body) == machines)


def _exactly(count: int, what: str, header: _Row, body: list[_Row]) -> list[_Row]:
    if len(body) != count:
        raise header.refusal(f"this calls for {count:,} lines of numbers, one a {what}, but {len(body):,} follow")
    return body


def _flow_jobs(rows: list[_Row], count: int) -> list[Job]:
    for row in rows:
        if len(row.numbers) != count:
            raise row.refusal(f"a machine needs {count:,} times, one a job, but this line has {len(row.numbers):,}")
    return [[{machine: row.time(row.numbers[job])} for machine, row in enumerate(rows, 1)] for job in range(count)]


def _routed_job(row: _Row, machines: int) -> Job:
    if len(row.numbers) != 2 * machines:
        message = f"a job needs {machines:,} pairs of a machine and a time, but this line has {len(row.numbers):,}"
        raise row.refusal(f"{message} numbers")
    pairs = zip(row.numbers[::2], row.numbers[1::2], strict=True)
    return [{row.whole(machine, "a machine", 0, machines - 1) + 1: row.time(time)} for machine, time in pairs]


def _flexible_job(row: _Row, machines: int) -> Job:
    numbers = iter(row.numbers)

    def take() -> float:
        if (number := next(numbers, None)) is None:
            raise row.refusal("the line ends before the job's last operation does")
        return number

    job: Job = []
    for _ in range(row.whole(take(), "the number of operations", 1, limits.TASKS_PER_RECIPE)):
        job.append({})
        for _ in range(row.whole(take(), "the number of machines for an operation", 1, machines)):
            machine = row.whole(take(), "a machine", 1, machines)
            if machine in job[-1]:
                raise row.refusal(f"operation {len(job)} names machine {machine} twice")
            job[-1][machine] = row.time(take())
    if next(numbers, None) is not None:
        raise row.refusal("the line goes on after the job's last operation")
    return job


def _tasks(job: Job) -> list[dict[str, Any]]:
    return [
        {"name": str(number), "units": {f"M{machine}": time for machine, time in times.items()}}
        for number, times in enumerate(job, 1)
    ]
