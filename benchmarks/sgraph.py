"""Time to a proof with `sgraph`, beside the expert's CP-SAT model."""

from collections.abc import Iterator
from pathlib import Path

from batchwright import load
from benchmarks.harness import Document, arguments, example, measure, measure_peer, print_table

WITHIN_A_SECOND = [*(f"sanmarti-3-0{batches}" for batches in range(4, 9)), "sanmarti-4", "sanmarti-case"]
WITHIN_A_MINUTE = ["sanmarti-3-12", "sanmarti-3-16"]
JOB_SHOPS = ["ft06", "la01", "la02", "la03", "la04", "la05"]
TIME_LIMIT = 60


def problems(reference: Path) -> Iterator[tuple[str, Document, int]]:
    yield from ((name, example(name), 1) for name in WITHIN_A_SECOND)
    yield from ((name, example(name), 60) for name in WITHIN_A_MINUTE)
    for name in JOB_SHOPS:
        yield f"{name} NIS", load(reference / "benchmarks" / "jobshop" / f"{name}.txt", storage="NIS").document(), 60


def rows(reference: Path) -> Iterator[list[object]]:
    for name, problem, target in problems(reference):
        ours, peer = measure(problem, TIME_LIMIT, "sgraph"), measure_peer(reference, "expert", problem, TIME_LIMIT)
        both_proved = ours.status == peer.status == "optimal"
        if both_proved and ours.objective != peer.objective:
            raise SystemExit(f"{name}: {ours.objective} and {peer.objective} are both called optimal")
        yield [
            name,
            ours.objective,
            ours.status,
            round(ours.seconds, 3),
            target,
            round(ours.peak_mb or 0),
            round(peer.seconds, 3) if peer.status == "optimal" else f"no proof in {TIME_LIMIT}",
            f"{'' if both_proved else '> '}{peer.seconds / ours.seconds:.1f}" if ours.status == "optimal" else None,
        ]


if __name__ == "__main__":
    headings = ["Problem", "Makespan", "Status", "Seconds", "Target", "Peak MB", "Expert, seconds", "Times as fast"]
    print_table(headings, rows(arguments(__doc__).parse_args().reference))
