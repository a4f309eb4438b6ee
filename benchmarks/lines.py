"""The speed and quality of the methods for lines, against the targets and the best known makespans."""

import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import mean

from batchwright import load, solve
from benchmarks.harness import THREADS, Document, Measured, arguments, best_known, example, measure, print_table
from benchmarks.threshold_accepting import PAPERS_SHIFT

# Taillard's 120 flow shops come in twelve sizes of ten.
SIZES = [(20, 5), (20, 10), (20, 20), (50, 5), (50, 10), (50, 20), (100, 5), (100, 10), (100, 20)]
SIZES += [(200, 10), (200, 20), (500, 20)]
PARTS = ("birewar", "zw", "zw-500", "lbta", "nis", "uis")

Row = tuple[str, str, str, bool]


class Taillard:
    def __init__(self, reference: Path, instances: Sequence[int], jobs: Sequence[int] | None) -> None:
        self._reference, self._instances, self._jobs = reference, instances, jobs

    def sizes(self, storage: str, least: int, most: int) -> Iterator[tuple[str, list[tuple[Document, float]]]]:
        """For each size with so many jobs: its name, and its problems with their best known makespans."""
        for index, (jobs, machines) in enumerate(SIZES):
            if least <= jobs <= most and (self._jobs is None or jobs in self._jobs):
                yield f"Taillard {jobs} × {machines}, {storage}", self.problems(storage, index)

    def problems(self, storage: str, size: int) -> list[tuple[Document, float]]:
        best = best_known(self._reference, "UIS no-overtaking" if storage == "UIS" else storage)
        folder = self._reference / "benchmarks" / "taillard"
        names = [f"ta{10 * size + number:03}" for number in self._instances]
        return [(load(folder / f"{name}.txt", storage=storage).document(), best[name]) for name in names]


def gap(found: Measured, best: float) -> float:
    assert found.objective is not None
    return found.objective / best - 1


def birewar(method: str) -> Iterator[Row]:
    for name in ("birewar-2", "birewar-2-million"):
        found = measure(example(name), 10, method)
        met = found.status == "optimal" and found.seconds < 1 and (found.peak_mb or 0) < 300
        yield name, "proved in 1 s and 300 MB", f"{found.status} in {found.seconds:.2f} s, {found.peak_mb:.0f} MB", met


def proofs(taillard: Taillard, least: int, most: int, seconds: float, method: str) -> Iterator[Row]:
    for size, problems in taillard.sizes("ZW", least, most):
        runs = [(measure(problem, seconds, method), best) for problem, best in problems]
        proved = sum(found.status == "optimal" and gap(found, best) <= 0 for found, best in runs)
        slowest = max(found.seconds for found, _ in runs)
        measured = f"{proved} of {len(runs)}, the slowest in {slowest:.1f} s"
        yield size, f"each proved in {seconds:g} s", measured, proved == len(runs)


def early_schedules(taillard: Taillard, method: str) -> Iterator[Row]:
    for size, problems in taillard.sizes("ZW", 500, 500):
        worst = max(gap(measure(problem, 10, method), best) for problem, best in problems)
        yield size, "each within 0.1% in 10 s", f"{worst:.3%} at worst", worst <= 0.001


def threshold_accepting(taillard: Taillard) -> Iterator[Row]:
    problems, moves = taillard.problems("ZW", SIZES.index((100, 10))), 50_000_000
    solve(problems[0][0], method="lbta", options={"evaluations": 1})
    for work, options in (("the paper's moves", PAPERS_SHIFT), ("the default moves", {})):
        began = time.perf_counter()
        solve(problems[0][0], method="lbta", threads=1, time_limit=600, options={"evaluations": moves, **options})
        rate = moves / (time.perf_counter() - began)
        yield (
            f"lbta, 100 × 10, ZW, {work}",
            "20 million a second on one thread",
            f"{rate / 1e6:.0f} million",
            rate >= 2e7,
        )
    for threads in (1, THREADS):
        gaps = [gap(measure(problem, 2, "lbta", threads), best) for problem, best in problems]
        measured = f"{mean(gaps):.2%} on average, {max(gaps):.2%} at worst"
        yield f"lbta, 100 × 10, ZW, threads: {threads}", "within 1% in 2 s", measured, max(gaps) <= 0.01


def searches(taillard: Taillard, storage: str, least: int, most: int, target: float) -> Iterator[Row]:
    """A row for each size, and then their average, which is what the target is for."""
    aim, all_gaps = f"{target:.1%} above the best known in 10 s", []
    for size, problems in taillard.sizes(storage, least, most):
        gaps = [gap(measure(problem, 10), best) for problem, best in problems]
        all_gaps += gaps
        yield size, aim, f"{mean(gaps):.2%}", mean(gaps) <= target
    if all_gaps:
        work = f"**Taillard {least} to {most} jobs, {storage}**"
        yield work, f"{aim}, on average", f"{mean(all_gaps):.2%}", mean(all_gaps) <= target


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument(
        "--only", nargs="+", choices=PARTS, default=PARTS[:4], help="the default leaves out nis and uis"
    )
    parser.add_argument(
        "--instances", nargs="+", type=int, choices=range(1, 11), default=range(1, 11), help="of a size"
    )
    parser.add_argument("--jobs", nargs="+", type=int, choices=sorted({jobs for jobs, _ in SIZES}))
    parser.add_argument("--method", choices=("auto", "milp"), default="auto", help="for the zero-wait proofs")
    given = parser.parse_args()
    taillard = Taillard(given.reference, given.instances, given.jobs)
    parts = {
        "birewar": [birewar(given.method)],
        "zw": [proofs(taillard, 20, 200, 10, given.method)],
        "zw-500": [early_schedules(taillard, given.method), proofs(taillard, 500, 500, 120, given.method)],
        "lbta": [threshold_accepting(taillard)],
        "nis": [searches(taillard, "NIS", 20, 100, 0.015), searches(taillard, "NIS", 200, 500, 0.03)],
        "uis": [searches(taillard, "UIS", 20, 500, 0.008)],
    }
    rows = (row for part in given.only for rows in parts[part] for row in rows)
    print_table(["Work", "Target", "Measured", "Met"], ((*row, "yes" if met else "no") for *row, met in rows))


if __name__ == "__main__":
    main()
