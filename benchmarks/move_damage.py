"""How much of a schedule one drag disturbs: with local repair, and where the other batches are only pushed."""

import random
import statistics
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

from batchwright import load, solve
from batchwright.model.calendars import SECONDS
from batchwright.model.checker.objectives import objective_of
from batchwright.model.operations import Operation
from batchwright.model.recipes import RecipeProblem
from batchwright.planning.editing import Draft, MoveRefused, changes_between, moved
from benchmarks.dated_plants import SHAPES, dated_plant
from benchmarks.harness import Document, arguments, print_table

Drag = tuple[Operation, str, float]


def plants(reference: Path, seed: int) -> dict[str, Document | Path]:
    files = [reference / "field" / "paint-plant.xlsx", reference / "benchmarks" / "problems" / "factory-250.json"]
    generated = [dated_plant(shape, orders, 0.9, seed) for shape in SHAPES for orders in (40, 160)]
    return {file.stem: file for file in files if file.exists()} | {each["name"]: each for each in generated}


def drags(draft: Draft, count: int, seed: int) -> Iterator[tuple[str, list[Drag]]]:
    rng = random.Random(seed)
    chosen = rng.sample(draft.operations, count)
    hour = 3600 / SECONDS[draft.problem.time_unit]
    yield "An hour later", [(each, each.unit, each.start + hour) for each in chosen]
    reach = 3 * statistics.mean(each.end - each.start for each in draft.operations)
    units = [rng.choice(list(draft.layout.placed[each.key].task.units)) for each in chosen]
    starts = [max(0, round(each.start + rng.uniform(-reach, reach))) for each in chosen]
    yield "Nearby, any unit", list(zip(chosen, units, starts, strict=True))


def effects(draft: Draft, tried: list[Drag], repairs: bool) -> list[object]:
    """The drags that are made, their median and most operations moved, their mean loss, and the median seconds."""
    counts = []
    losses = []
    seconds = []
    for drag in tried:
        began = time.perf_counter()
        try:
            layout = moved(draft, *drag, repairs=repairs)
        except MoveRefused:
            continue
        seconds.append(time.perf_counter() - began)
        counts.append(len(changes_between(draft.operations, [each.operation for each in layout.placed.values()])))
        losses.append(objective_of(layout) - objective_of(draft.layout))
    if not counts:
        return [0, None, None, None]
    moves = f"{statistics.median(counts):g} / {max(counts)}"
    return [len(counts), moves, round(statistics.mean(losses), 1), round(statistics.median(seconds), 2)]


def rows(reference: Path, count: int, seed: int) -> Iterator[list[object]]:
    for name, source in plants(reference, seed).items():
        with warnings.catch_warnings(action="ignore"):
            problem = load(source)
        assert isinstance(problem, RecipeProblem)
        draft = Draft(problem, solve(problem, work_limit=2, threads=1, seed=seed).recipe_operations)
        for kind, tried in drags(draft, count, seed):
            yield [name, len(draft.operations), kind, *effects(draft, tried, False), *effects(draft, tried, True)]


if __name__ == "__main__":
    parser = arguments(__doc__)
    parser.add_argument("--drags", type=int, default=20)
    parser.add_argument("--seed", type=int, default=7)
    given = parser.parse_args()
    measures = ["made", "moved, median / most", "mean loss", "median s"]
    headings = [f"{way}: {measure}" for way in ("Pushed", "Repaired") for measure in measures]
    print_table(["Plant", "Operations", "Drag", *headings], rows(given.reference, given.drags, given.seed))
