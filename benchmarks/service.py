"""The time from POST /jobs to the last event on a warm service, beside a direct `solve` of the same problem."""

import argparse
import statistics
import time
from collections.abc import Callable, Iterator

from batchwright import solve
from benchmarks.harness import THREADS, Document, example, print_table
from tests.support.stack import Stack, scratch_folder

CASES = ("swap-nis", "sanmarti-3-04", "sanmarti-4")
TARGET_SECONDS = 0.3


def through_service(stack: Stack, problem: Document) -> None:
    *_, last = stack.events(stack.submit(problem=problem, threads=THREADS))
    assert (last["state"], last["status"]) == ("finished", "optimal"), last


def timings(work: Callable[[], object], repeats: int) -> list[float]:
    work()
    seconds = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - began)
    return seconds


def row(stack: Stack, name: str, repeats: int) -> list[object]:
    problem = example(name)
    served = timings(lambda: through_service(stack, problem), repeats)
    direct = statistics.median(timings(lambda: solve(problem, threads=THREADS), repeats))
    median = statistics.median(served)
    return [name, median, max(served), direct, median - direct, "yes" if median < TARGET_SECONDS else "NO"]


def rows(repeats: int) -> Iterator[list[object]]:
    with scratch_folder() as folder, Stack(folder) as stack:
        stack.start()
        yield from (row(stack, name, repeats) for name in CASES)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=20)
    headings = ["Problem", "Service, median s", "Slowest s", "Direct, median s", "Added s", f"Under {TARGET_SECONDS} s"]
    print_table(headings, rows(parser.parse_args().repeats))
