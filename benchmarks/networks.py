"""State-task networks. The peer is the textbook discrete-time MILP on HiGHS, where the durations allow one."""

import csv
import json
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import highspy

from batchwright import load, solve
from benchmarks.harness import THREADS, Document, Measured, arguments, in_fresh_process, measure, print_table
from tests.support.networks import endless_kondili
from tests.support.textbook import Textbook

PROVED = ["maravelias-6", "kondili-10", "kondili-16", "chu-894"]
GROWING = ["ierapetritou-floudas-1", "shaik-floudas-1", "shaik-floudas-2"]
PROOF_SECONDS = 30
SEARCH_SECONDS = 10
# A solve is repeated up to this many times, until it has had this long in all.
REPEATS = 5
REPEAT_SECONDS = 4


def instance(reference: Path, name: str) -> Document:
    document: Document = json.loads((reference / "benchmarks" / "problems" / f"{name}.json").read_bytes())
    return document


def by_textbook(problem: Document, limit: float, _seed: int = 0) -> Measured:
    """Building the model counts, as it does for `auto`."""
    began = time.perf_counter()
    highs = Textbook(problem).solved(limit, THREADS)
    seconds = time.perf_counter() - began
    status = "optimal" if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else "feasible"
    return Measured(status, highs.getObjectiveValue(), highs.getInfo().mip_dual_bound, seconds)


def by_auto(problem: Document, limit: float, seed: int = 0) -> Measured:
    parsed = load(problem)
    began = time.perf_counter()
    result = solve(parsed, time_limit=limit, threads=THREADS, seed=seed)
    return Measured(result.status, result.objective, result.bound, time.perf_counter() - began)


def typical(solver: Any, problem: Document) -> Measured:
    """The run of median length, after one to warm up."""
    solver(endless_kondili(6), 1)
    runs: list[Measured] = []
    while len(runs) < REPEATS and sum(run.seconds for run in runs) < REPEAT_SECONDS:
        runs.append(solver(problem, PROOF_SECONDS, len(runs)))
    middle = median(run.seconds for run in runs)
    return min(runs, key=lambda run: abs(run.seconds - middle))


def proofs(reference: Path) -> Iterator[list[Any]]:
    ratios = []
    for name in PROVED:
        ours, plain = (in_fresh_process(typical, each, instance(reference, name)) for each in (by_auto, by_textbook))
        ratios.append(plain.seconds / ours.seconds)
        yield [name, ours.objective, ours.status, ours.seconds, plain.status, plain.seconds, round(ratios[-1], 1)]
    yield ["geometric mean", *[None] * 5, round(geometric_mean(ratios), 1)]


def searches(reference: Path) -> Iterator[list[Any]]:
    with (reference / "benchmarks" / "records.csv").open(encoding="utf-8") as file:
        records = {row["name"]: row["best_known"] for row in csv.DictReader(file)}
    for name in GROWING:
        found = measure(instance(reference, name), SEARCH_SECONDS)
        yield [name, records[name], f"{found.objective:.6f}", found.bound, found.status, found.seconds]


def week() -> Iterator[list[Any]]:
    problem = endless_kondili(168)
    runs = [("auto", measure(problem, SEARCH_SECONDS))]
    runs += [("textbook", in_fresh_process(by_textbook, problem, limit)) for limit in (SEARCH_SECONDS, 60)]
    for name, run in runs:
        gap = round(100 * (run.bound - run.objective) / run.objective, 2) if run.bound and run.objective else None
        yield [name, round(run.seconds), run.objective, run.bound, gap, run.peak_mb and round(run.peak_mb)]


if __name__ == "__main__":
    folder = arguments(__doc__).parse_args().reference
    print_table(["Problem", "Profit", "auto", "Seconds", "Textbook", "Seconds", "Ratio"], proofs(folder))
    print()
    print_table(["Problem", "Best known", "Profit", "Bound", "Status", "Seconds"], searches(folder))
    print()
    print_table(["Kondili over 168 h", "Seconds", "Profit", "Bound", "Gap %", "Peak MB"], week())
