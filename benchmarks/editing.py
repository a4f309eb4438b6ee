"""The time for a dragged operation to come back retimed, checked and drawn, through the API of a warm service."""

import argparse
import os
import random
import statistics
import time
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from benchmarks.harness import ROOT, THREADS, Document, print_table
from benchmarks.plants import multipurpose_plant, working_plant
from tests.support.stack import Stack, scratch_folder

BATCHES = 200
TARGET_SECONDS = 0.3


def plants() -> dict[str, Document]:
    plain = {storage: multipurpose_plant(BATCHES, storage) for storage in ("NIS", "UIS", "ZW")}
    return plain | {"Tanks, changeovers and shifts": working_plant(BATCHES)}


def drags(problem: Document, operations: list[Document], count: int) -> Iterator[Document]:
    """To any unit that the recipe allows. Most go a few operations' lengths, and one in five goes anywhere."""
    rng, end = random.Random(0), max(operation["release"] for operation in operations)
    units = {(p["name"], task["name"]): list(task["units"]) for p in problem["products"] for task in p["tasks"]}
    for operation in rng.sample(operations, count):
        near = operation["start"] + rng.uniform(-3, 3) * (operation["end"] - operation["start"])
        yield {
            "operation": {key: operation[key] for key in ("product", "batch", "task")},
            "unit": rng.choice(units[operation["product"], operation["task"]]),
            "start": max(0, round(rng.uniform(0, end) if rng.random() < 0.2 else near)),
        }


def dragged(stack: Stack, job: str, request: Document) -> tuple[float, int | None]:
    """The seconds that a drag takes, and how many operations it moves if it is made."""
    began = time.perf_counter()
    answer = stack.api.post(f"/jobs/{job}/draft/move", json=request)
    seconds = time.perf_counter() - began
    assert answer.status_code in (200, 409), answer.text
    return seconds, len(answer.json()["changes"]) if answer.is_success else None


def rows_of(stacks: dict[str, Stack], name: str, problem: Document, count: int) -> Iterator[list[object]]:
    """The services take each drag in turn, on one schedule, so that a change in the machine's speed hits both."""
    submitted = {"problem": problem, "time_limit": 5, "threads": THREADS}
    jobs = {label: stack.ended(stack.submit(**submitted))["id"] for label, stack in stacks.items()}
    # An earlier checkout refuses the keys that were added since, so the schedule is its own.
    label = next(reversed(stacks))
    operations = stacks[label].api.get(f"/jobs/{jobs[label]}/result").json()["operations"]
    outcomes = [
        [dragged(stack, jobs[label], {"operations": operations, **drag}) for label, stack in stacks.items()]
        for drag in drags(problem, operations, count)
    ]
    for label, own in zip(stacks, zip(*outcomes, strict=True), strict=True):
        seconds = [each for each, _ in own]
        changed = [each for _, each in own if each is not None]
        within = sum(each < TARGET_SECONDS for each in seconds)
        timed = [statistics.median(seconds), max(seconds), f"{within} of {count}"]
        yield [name, len(operations), label, *timed, count - len(changed), statistics.median(changed)]


def rows(count: int, beside: Path | None) -> Iterator[list[object]]:
    checkouts = {"This checkout": ROOT} | ({beside.name: beside.resolve()} if beside else {})
    with ExitStack() as running:
        stacks = {}
        for label, checkout in checkouts.items():
            path = os.pathsep.join(str(checkout / part) for part in ("backend", "worker"))
            folder = running.enter_context(scratch_folder())
            stacks[label] = running.enter_context(Stack(folder, PYTHONPATH=path)).start()
        for name, problem in plants().items():
            yield from rows_of(stacks, name, problem, count)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drags", type=int, default=40)
    parser.add_argument("--beside", type=Path, help="another checkout, whose service takes the same drags")
    given = parser.parse_args()
    timed = ["Median s", "Slowest s", f"Under {TARGET_SECONDS} s"]
    print_table(["Plant", "Operations", "Service", *timed, "Refused", "Median moved"], rows(given.drags, given.beside))
