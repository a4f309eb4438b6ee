"""`cp-sat` beside the expert's CP-SAT model on plain problems, and the time to tidy a large schedule."""

import time
from collections.abc import Iterator
from pathlib import Path

from batchwright import load, solve
from batchwright.model.instance import Instance, Timetable
from batchwright.model.recipes import RecipeProblem
from batchwright.planning.tidy import tidied
from benchmarks.harness import Document, arguments, example, measure, measure_peer, print_table
from benchmarks.plants import multipurpose_plant, working_plant

EXAMPLES = ["sanmarti-3-08", "sanmarti-3-12", "sanmarti-3-16", "sanmarti-4", "sanmarti-case"]
JOB_SHOPS = [("ft06", "NIS"), ("la01", "NIS"), ("la03", "ZW"), ("la03", "UIS"), ("ft10", "UIS")]
TIME_LIMIT = 60
# About 10,000 operations.
LARGE_BATCHES = 2_200


def problems(reference: Path) -> Iterator[tuple[str, Document]]:
    yield from ((name, example(name)) for name in EXAMPLES)
    for name, storage in JOB_SHOPS:
        yield (
            f"{name} {storage}",
            load(reference / "benchmarks" / "jobshop" / f"{name}.txt", storage=storage).document(),
        )


def proof_rows(reference: Path) -> Iterator[list[object]]:
    for name, problem in problems(reference):
        ours, peer = measure(problem, TIME_LIMIT, "cp-sat"), measure_peer(reference, "expert", problem, TIME_LIMIT)
        both_proved = ours.status == peer.status == "optimal"
        if both_proved and ours.objective != peer.objective:
            raise SystemExit(f"{name}: {ours.objective} and {peer.objective} are both called optimal")
        ratio = round(peer.seconds / ours.seconds, 1) if both_proved else None
        yield [name, ours.objective, ours.status, round(ours.seconds, 3), peer.status, round(peer.seconds, 3), ratio]


def tidying_rows() -> Iterator[list[object]]:
    for document in (multipurpose_plant(LARGE_BATCHES), working_plant(LARGE_BATCHES)):
        problem = load(document)
        assert isinstance(problem, RecipeProblem)
        instance = Instance(problem)
        timetable = Timetable.of(instance, solve(problem, method="local-search", time_limit=5).recipe_operations)
        assert timetable is not None
        began = time.perf_counter()
        tidied(instance, timetable)
        yield [problem.name, instance.operation_count, round(time.perf_counter() - began, 3), 0.2]


if __name__ == "__main__":
    headings = ["Problem", "Makespan", "Status", "Seconds", "Expert", "Expert, seconds", "Times as fast"]
    print_table(headings, proof_rows(arguments(__doc__).parse_args().reference))
    print()
    print_table(["Plant", "Operations", "Seconds to tidy", "Target"], tidying_rows())
