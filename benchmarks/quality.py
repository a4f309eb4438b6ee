"""How good `auto` is after 10 s on plants too large to prove: against the records, and beside another checkout.

The other checkout also gets ten times as long on the dated plants. `--chart` draws quality against time for those.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean, mean

from benchmarks.harness import THREADS, arguments, measure, measure_beside, print_table
from benchmarks.race_entries import DATED, Entries, Entry

TIME_LIMIT = 10
CHART_LIMITS = (1, 3, TIME_LIMIT)
LONG_LIMIT = 10 * TIME_LIMIT

# By runner and time limit, the objective.
Found = dict[str, dict[int, float | None]]
OURS, ONE_THREAD, OTHER = "this checkout", "one thread", "the other checkout"


def found_on(entry: Entry, dated: bool, given: argparse.Namespace) -> Found:
    limits = CHART_LIMITS if dated and given.chart else (TIME_LIMIT,)
    found: Found = {OURS: {limit: measure(entry.problem, limit).objective for limit in limits}}
    if given.one_thread:
        found[ONE_THREAD] = {THREADS * TIME_LIMIT: measure(entry.problem, THREADS * TIME_LIMIT, threads=1).objective}
    if given.beside:
        limits += (LONG_LIMIT,) * dated
        found[OTHER] = {limit: measure_beside(given.beside, entry.problem, limit) for limit in limits}
    return found


def columns(found: Found) -> list[float | None]:
    other = found.get(OTHER, {})
    one_thread = found.get(ONE_THREAD, {}).get(THREADS * TIME_LIMIT)
    return [found[OURS][TIME_LIMIT], one_thread, other.get(TIME_LIMIT), other.get(LONG_LIMIT)]


def summary(family: str, results: list[tuple[Entry, Found]]) -> list[object]:
    """The mean excess over the records, and each other column as a multiple of the first."""
    rows = [columns(found) for _, found in results]
    records = [entry.best_known for entry, _ in results]
    excess = [row[0] / record - 1 for row, record in zip(rows, records, strict=True) if row[0] and record]
    ratios = [[value / row[0] for row in rows if row[0] and (value := row[column])] for column in (1, 2, 3)]
    shown = [f"{geometric_mean(each):.3f}" if each else None for each in ratios]
    return [family, len(results), f"{mean(excess):.2%}" if excess else None, *shown]


def draw(results: list[tuple[Entry, Found]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(3.2 * len(results), 3), layout="constrained")
    for axes, (entry, found) in zip(figure.subplots(1, len(results), squeeze=False)[0], results, strict=True):
        for runner, style in ((OURS, "o-"), (OTHER, "s--")):
            if runner in found:
                axes.plot(list(found[runner]), list(found[runner].values()), style, label=runner)
        axes.set(title=entry.name, xlabel="Time limit, s", ylabel="Weighted tardiness", xscale="log")
        axes.set_xticks([*CHART_LIMITS, LONG_LIMIT], [str(limit) for limit in (*CHART_LIMITS, LONG_LIMIT)])
        axes.set_ylim(bottom=0)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    figure.savefig(path)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--tuning", action="store_true", help="run the generated plants that are for tuning")
    parser.add_argument("--only", nargs="+", metavar="WORD", help="the problems whose names hold any of these words")
    parser.add_argument("--beside", type=Path, help="another checkout, such as that of a release")
    parser.add_argument("--one-thread", action="store_true", help="also run one thread for twice as long")
    parser.add_argument("--chart", type=Path, help="also draw quality against time, into this SVG or PNG file")
    given = parser.parse_args()
    results: dict[str, list[tuple[Entry, Found]]] = {}

    def rows() -> Iterator[list[object]]:
        for family, entries in Entries(given.reference, given.tuning).large_families().items():
            for entry in entries:
                if not given.only or any(word in entry.name for word in given.only):
                    found = found_on(entry, family in DATED, given)
                    results.setdefault(family, []).append((entry, found))
                    yield [entry.name, entry.best_known, *columns(found)]

    others = [f"One thread, {THREADS * TIME_LIMIT} s", f"The other, {TIME_LIMIT} s", f"The other, {LONG_LIMIT} s"]
    print_table(["Problem", "Record", f"{TIME_LIMIT} s", *others], rows())
    print()
    print_table(["Family", "Problems", "Above the record", *others], (summary(*each) for each in results.items()))
    if given.chart:
        draw([result for family in DATED for result in results.get(family, [])], given.chart)


if __name__ == "__main__":
    main()
