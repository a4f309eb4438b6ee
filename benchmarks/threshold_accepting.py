"""Lee, Vassiliadis and Park's (2002) comparison of annealing and threshold accepting, with gaps to the true optimum.

Random zero-wait lines of the paper's sizes, with its moves and its budgets: 5N³ moves for annealing, 3N³ for LBTA, and
N³ steps of four moves for LBTA′. The paper tuned each method for each problem; here all keep their other defaults.
"""

import argparse
import random
from collections.abc import Iterator
from statistics import mean

from batchwright import load, solve
from benchmarks.harness import Document, print_table

SMALL = [(products, units) for products in (6, 7, 8) for units in (5, 10, 15, 20, 25)]
LARGE = [(10, 5), (10, 10), *((n, units) for n in (20, 30, 50) for units in (5, 10, 15, 20)), (100, 5), (100, 10)]
PAPERS_SHIFT = {"shift_places": 1, "shift_length": 1}
# The method, its options, and its budget as a multiple of N³.
CONTENDERS: dict[str, tuple[str, Document, int]] = {
    "Annealing": ("annealing", {}, 5),
    "LBTA": ("lbta", {"variant": "single"}, 3),
    "LBTA′": ("lbta", {"variant": "best-of-sample"}, 4),
}


def random_line(products: int, units: int, seed: int) -> Document:
    rng = random.Random(f"{products} {units} {seed}")
    names, stages = [f"N{number + 1}" for number in range(products)], [f"M{number + 1}" for number in range(units)]
    return {
        "storage": "ZW",
        "units": [{"name": unit} for unit in stages],
        "products": [
            {"name": name, "tasks": [{"name": unit, "units": {unit: rng.randint(1, 99)}} for unit in stages]}
            for name in names
        ],
        "orders": [{"product": name, "batches": 1} for name in names],
    }


def gaps_on(products: int, units: int, seed: int, shift: Document) -> dict[str, float]:
    problem = load(random_line(products, units, seed))
    optimum = solve(problem, method="milp", time_limit=600)
    assert optimum.status == "optimal" and optimum.objective
    gaps = {}
    for name, (method, options, budget) in CONTENDERS.items():
        options = {**options, **shift, "evaluations": budget * products**3}
        found = solve(problem, method=method, time_limit=600, seed=seed, options=options)
        assert found.objective is not None
        gaps[name] = found.objective / optimum.objective - 1
    return gaps


def summary(results: list[dict[str, float]]) -> list[str]:
    cells = []
    for name in CONTENDERS:
        optimal = mean(gaps[name] == 0 for gaps in results)
        best = mean(gaps[name] == min(gaps.values()) for gaps in results)
        cells.append(f"{mean(gaps[name] for gaps in results):.2%} / {optimal:.0%} / {best:.0%}")
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", type=int, default=20, help="of each size")
    parser.add_argument("--wide-shifts", action="store_true", help="the methods' default shift, not the paper's")
    given = parser.parse_args()
    shift = {} if given.wide_shifts else PAPERS_SHIFT
    large: list[dict[str, float]] = []

    def rows() -> Iterator[list[str]]:
        for size in SMALL + LARGE:
            results = [gaps_on(*size, seed, shift) for seed in range(given.problems)]
            large.extend(results if size in LARGE else ())
            yield [f"{size[0]} × {size[1]}", *summary(results)]
        yield ["**10 products and more**", *summary(large)]

    print("Each cell: the mean gap to the optimum / how often optimal / how often the best of the three.\n")
    print_table(["Products × units", *CONTENDERS], rows())
    print(f"\nThe least mean gap is that of {min(CONTENDERS, key=lambda name: sum(gaps[name] for gaps in large))}.")


if __name__ == "__main__":
    main()
