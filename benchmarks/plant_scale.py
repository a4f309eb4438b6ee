"""How soon a large plant gets a schedule, and how good it is. Run as `python -m benchmarks.plant_scale`."""

from collections.abc import Iterator
from pathlib import Path

from batchwright.solvers.method import MethodRefused
from benchmarks.harness import Document, Measured, arguments, example, measure, measure_peer, print_table
from benchmarks.plants import multipurpose_plant, working_plant

# No schedule of ten times the case study is shorter.
_CASE_X10_BOUND = 75_780

Row = tuple[str, str, str, str]


def _row(work: str, target: str, measured: str, met: bool) -> Row:
    return work, target, measured, "yes" if met else "NO"


def _first_schedule(work: str, found: Measured, limit: float) -> Row:
    seconds = found.first_seconds
    measured = "none" if seconds is None else f"{seconds:.2f} s"
    return _row(work, f"a first schedule within {limit} s", measured, seconds is not None and seconds <= limit)


def _excess(found: Measured, bound: float | None) -> float:
    return found.objective / bound - 1 if found.objective is not None and bound else float("inf")


def _shown(found: Measured) -> str:
    return "no valid schedule" if found.objective is None or found.broken else f"{found.objective:,g}"


def _against_cp_sat(work: str, problem: Document, found: Measured) -> Row:
    try:
        alone = measure(problem, 10, "cp-sat")
        theirs, shown = alone.objective, _shown(alone)
    except MethodRefused:
        theirs, shown = None, "refuses it as too large"
    better = found.objective is not None and (theirs is None or found.objective < theirs)
    return _row(work, "better than `cp-sat` after 10 s", f"{_shown(found)} (`cp-sat`: {shown})", better)


def _case_study(times: int) -> Document:
    problem = example("sanmarti-case")
    return problem | {"orders": [order | {"batches": order["batches"] * times} for order in problem["orders"]]}


def _growth(method: str, storage: str, batches: int) -> Row:
    small, large = (measure(multipurpose_plant(count, storage), 5, method) for count in (batches, 10 * batches))
    assert small.first_seconds and large.first_seconds and small.peak_mb and large.peak_mb
    slower, larger = large.first_seconds / small.first_seconds, large.peak_mb / small.peak_mb
    measured = f"{slower:.1f} times the time ({large.first_seconds:.2f} s), {larger:.1f} times the memory"
    work = f"from {batches} to {10 * batches:,} batches under `{storage}`"
    return _row(
        work, "at most 15 times the time to a first schedule, and the memory", measured, max(slower, larger) <= 15
    )


def _rows(method: str, reference: Path) -> Iterator[Row]:
    yield _first_schedule(
        "a generated plant of about 1,000 operations", measure(multipurpose_plant(220), 2, method), 0.5
    )

    found = measure(example("sanmarti-case-x10"), 10, method)
    excess = _excess(found, _CASE_X10_BOUND)
    yield _first_schedule("`sanmarti-case-x10` (990 operations)", found, 0.5)
    yield _row("`sanmarti-case-x10`", "within 1% of 75,780 in 10 s", f"{_shown(found)} ({excess:.2%})", excess <= 0.01)

    found, work = measure(_case_study(100), 60, method), "a hundred times the case study"
    excess, peak = _excess(found, found.bound), found.peak_mb or 0
    yield _row(work, "within 2% of the bound in 60 s", f"{_shown(found)} ({excess:.2%})", excess <= 0.02)
    yield _row(work, "under 1 GB", f"{peak:.0f} MB", peak < 1000)

    problem = example("sanmarti-3-40")
    found = measure(problem, 10, method)
    peer = _shown(measure_peer(reference, "expert", problem, 10)) if reference.is_dir() else "not run"
    measured = f"{_shown(found)} (the expert model: {peer})"
    yield _row("`sanmarti-3-40`", "450 or less in 10 s", measured, _excess(found, 450) <= 0)

    problem, work = working_plant(300), "300 batches with tanks, changeovers, shifts and due dates"
    found = measure(problem, 10, method)
    yield _first_schedule(work, found, 1)
    yield _against_cp_sat(work, problem, found)

    # A size that `cp-sat` is sure to take, so that the comparison is never won by default.
    problem = working_plant(150)
    yield _against_cp_sat("150 such batches", problem, measure(problem, 10, method))

    yield from (_growth(method, storage, batches) for storage in ("NIS", "ZW", "UIS") for batches in (30, 200))


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--method", default="auto", help="the method to measure")
    given = parser.parse_args()
    print_table(("Work", "Target", f"`{given.method}`", "Met"), _rows(given.method, given.reference))


if __name__ == "__main__":
    main()
