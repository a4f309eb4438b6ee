"""What the benchmarks share: a warm solve in a fresh process, the peers, and a table."""

import argparse
import csv
import gc
import importlib
import json
import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from typing import Any, TypeVar

from batchwright import Result, load, solve
from batchwright.compiled.cache import warm_up
from batchwright.solvers import cp_sat
from batchwright.solvers.catalogue import KERNEL_PACKAGES

ROOT = Path(__file__).resolve().parents[1]
THREADS = 2

Document = dict[str, Any]
T = TypeVar("T")

# It uses only the public interface, so that it runs against any checkout.
_SOLVE_BESIDE = """
import json, sys, batchwright, ortools.sat.python.cp_model
problem = batchwright.load(json.load(sys.stdin))
batchwright.solve(problem, time_limit=1)
print(json.dumps(batchwright.solve(problem, time_limit=float(sys.argv[1]), threads=int(sys.argv[2])).objective))
"""


@dataclass(frozen=True)
class Measured:
    status: str
    objective: float | None
    bound: float | None
    seconds: float
    # When the first checked schedule was there.
    first_seconds: float | None = None
    peak_mb: float | None = None
    # Why a peer's schedule cannot be carried out.
    broken: str | None = None


def arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "--reference",
        type=Path,
        default=ROOT.parent / "shared",
        help="the folder with baseline.py, referee.py and the public instances under benchmarks/",
    )
    return parser


def example(name: str) -> Document:
    document: Document = json.loads((ROOT / "examples" / f"{name}.json").read_text(encoding="utf-8"))
    return document


def best_known(reference: Path, variant: str) -> dict[str, float]:
    with (reference / "benchmarks" / "best.csv").open(encoding="utf-8") as file:
        return {row["instance"]: float(row["makespan"]) for row in csv.DictReader(file) if row["variant"] == variant}


def measure(
    problem: Document, time_limit: float, method: str = "auto", threads: int = THREADS, **more: Any
) -> Measured:
    """Solve with everything loaded, in a process of its own so that the peak memory is this problem's."""
    return in_fresh_process(_measure, problem, {"method": method, "time_limit": time_limit, "threads": threads, **more})


def measure_peer(reference: Path, peer: str, problem: Document, time_limit: float) -> Measured:
    """Run `pyjobshop` or `expert` from the reference folder's baseline.py."""
    return in_fresh_process(_measure_peer, reference, peer, problem, time_limit)


def measure_beside(checkout: Path, problem: Document, time_limit: float) -> float | None:
    """The objective that another checkout's `auto` reaches, once it has loaded its kernels."""
    done = subprocess.run(
        [sys.executable, "-c", _SOLVE_BESIDE, str(time_limit), str(THREADS)],
        input=json.dumps(problem),
        env=os.environ | {"PYTHONPATH": str(checkout / "backend")},
        capture_output=True,
        text=True,
        check=True,
    )
    objective: float | None = json.loads(done.stdout)
    return objective


def in_fresh_process(function: Callable[..., T], *given: Any) -> T:
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(function, *given).result()


def _measure(document: Document, settings: dict[str, Any]) -> Measured:
    problem, first = load(document), []

    def note(progress: Result) -> None:
        if progress.has_schedule:
            first.append(progress.seconds)

    # As in a worker. Which methods a short solve gets round to is a matter of chance.
    warm_up(KERNEL_PACKAGES)
    cp_sat.load()
    solve(problem, **{**settings, "time_limit": min(0.2, settings["time_limit"])})
    gc.collect()
    began = time.perf_counter()
    result = solve(problem, on_progress=note, **settings)
    seconds = time.perf_counter() - began
    note(result)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Measured(result.status, result.objective, result.bound, seconds, min(first, default=None), peak)


def _measure_peer(reference: Path, peer: str, problem: Document, time_limit: float) -> Measured:
    sys.path.insert(0, str(reference))
    baseline = importlib.import_module("baseline")
    baseline.solve(peer, example("swap-nis"), 1)
    gc.collect()
    began = time.perf_counter()
    found = baseline.solve(peer, problem, time_limit)
    seconds = time.perf_counter() - began
    return Measured(found["status"], found.get("objective"), found.get("bound"), seconds, broken=found.get("broken"))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print Markdown, a row as soon as it is measured."""
    print(f"| {' | '.join(headings)} |\n{'|---' * len(headings)}|", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(_cell, row))} |", flush=True)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.4f}".rstrip("0").rstrip(".")
    return "–" if value is None else str(value)
