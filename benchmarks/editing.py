"""The time for a dragged operation to come back retimed, checked and drawn, through the API of a warm service."""

import argparse
import random
import statistics
import time
from collections.abc import Iterator

from benchmarks.harness import THREADS, Document, print_table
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


def row(stack: Stack, name: str, problem: Document, count: int) -> list[object]:
    job = stack.ended(stack.submit(problem=problem, time_limit=5, threads=THREADS))["id"]
    operations = stack.api.get(f"/jobs/{job}/result").json()["operations"]
    seconds, changed = [], []
    for drag in drags(problem, operations, count):
        began = time.perf_counter()
        answer = stack.api.post(f"/jobs/{job}/draft/move", json={"operations": operations, **drag})
        seconds.append(time.perf_counter() - began)
        assert answer.status_code in (200, 409), answer.text
        changed += [len(answer.json()["changes"])] if answer.is_success else []
    within = sum(each < TARGET_SECONDS for each in seconds)
    timed = [statistics.median(seconds), max(seconds), f"{within} of {count}"]
    return [name, len(operations), *timed, count - len(changed), statistics.median(changed)]


def rows(count: int) -> Iterator[list[object]]:
    with scratch_folder() as folder, Stack(folder) as stack:
        stack.start()
        yield from (row(stack, name, problem, count) for name, problem in plants().items())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drags", type=int, default=40)
    timed = ["Median s", "Slowest s", f"Under {TARGET_SECONDS} s"]
    print_table(["Plant", "Operations", *timed, "Refused", "Median moved"], rows(parser.parse_args().drags))
