"""`auto` beside PyJobShop and the expert's CP-SAT model, on the same threads and time, with every schedule checked."""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, mean

from benchmarks.harness import Measured, arguments, measure, measure_peer, print_table
from benchmarks.race_entries import PEERS, STORAGES, Entries, Entry

RUNNERS = ("batchwright", *PEERS)
TIME_LIMIT, PROOF_LIMIT = 10, 30
CHART_LIMITS = (1, 3, TIME_LIMIT)


@dataclass(frozen=True)
class Heat:
    family: str
    entry: Entry
    found: dict[str, Measured]

    def valid(self, runner: str) -> float | None:
        found = self.found.get(runner)
        return found.objective if found and not found.broken else None

    @property
    def speedup(self) -> float | None:
        """How many times as fast as the expert's our proof is. A search without a proof counts with its whole time."""
        ours, expert = self.found["batchwright"], self.found.get("expert")
        return expert.seconds / ours.seconds if expert and "optimal" in (ours.status, expert.status) else None

    def cell(self, runner: str) -> str | None:
        found = self.found.get(runner)
        if found is None or found.objective is None:
            return found and "none"
        notes = [f"called optimal in {found.seconds:.2f} s"] * (found.status == "optimal")
        return ", ".join([f"{found.objective:,g}", *notes, *["cannot be carried out"] * bool(found.broken)])


def run_heat(reference: Path, family: str, entry: Entry, limit: float) -> Heat:
    peers = {peer: measure_peer(reference, peer, entry.problem, limit) for peer in entry.peers}
    return Heat(family, entry, {"batchwright": measure(entry.problem, limit), **peers})


def summary(family: str, heats: list[Heat]) -> list[object]:
    ours = [(heat, value) for heat in heats if (value := heat.valid("batchwright"))]
    gaps = [value / heat.entry.best_known - 1 for heat, value in ours if heat.entry.best_known]
    savings = [1 - value / min(rivals) for heat, value in ours if (rivals := [*filter(None, map(heat.valid, PEERS))])]
    speedups = [speedup for heat in heats if (speedup := heat.speedup)]
    return [
        family,
        len(heats),
        f"{mean(gaps):.2%}" if gaps else None,
        f"{mean(savings):.1%}, of {len(savings)}" if savings else None,
        sum(saving < 0 for saving in savings) + len(heats) - len(ours),
        f"{geometric_mean(speedups):.1f} (least {min(speedups):.1f}), of {len(speedups)}" if speedups else None,
        sum(bool(found.broken) for heat in heats for found in heat.found.values()),
    ]


def draw(reference: Path, entries: list[Entry], path: Path) -> None:
    """Each runner's valid makespan at each of a few limits, as its excess over the best that any of them found."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(3.2 * len(entries), 3), layout="constrained")
    for axes, entry in zip(figure.subplots(1, len(entries), squeeze=False)[0], entries, strict=True):
        heats = [run_heat(reference, "", entry, limit) for limit in CHART_LIMITS]
        best = min(filter(None, (heat.valid(runner) for heat in heats for runner in RUNNERS)))
        for runner, style in zip(RUNNERS, ("o-", "s--", "^:"), strict=True):
            excess = [100 * ((heat.valid(runner) or float("nan")) / best - 1) for heat in heats]
            axes.plot(CHART_LIMITS, excess, style, label=runner)
        axes.set(title=entry.name, xlabel="Time limit, s", ylabel="% above the best found", xticks=CHART_LIMITS)
    figure.axes[0].legend()
    figure.savefig(path)


def heats_of(given: argparse.Namespace, families: dict[str, list[Entry]]) -> Iterator[Heat]:
    for family, entries in families.items():
        limit = PROOF_LIMIT if family == "proofs" and not given.quick else TIME_LIMIT
        if not given.only or any(word in family for word in given.only):
            # In quick mode, the middle problem stands for its family.
            chosen = entries[len(entries) // 2 :][:1] if given.quick else entries
            yield from (run_heat(given.reference, family, entry, limit) for entry in chosen)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--quick", action="store_true", help="one problem of each family, in a few minutes")
    parser.add_argument("--tuning", action="store_true", help="run the half that is for tuning")
    parser.add_argument("--only", nargs="+", metavar="WORD", help="the families whose names hold any of these words")
    parser.add_argument("--chart", type=Path, help="also draw quality against time, into this SVG or PNG file")
    given = parser.parse_args()
    families = Entries(given.reference, given.tuning).families()
    run: dict[str, list[Heat]] = {}

    def rows() -> Iterator[list[object]]:
        for heat in heats_of(given, families):
            run.setdefault(heat.family, []).append(heat)
            yield [heat.family, heat.entry.name, heat.entry.best_known, *map(heat.cell, RUNNERS)]

    print_table(["Family", "Problem", "Best known", *RUNNERS], rows())
    print()
    headings = ["Family", "Problems", "Above the best known", "Shorter than the better peer", "Losses"]
    headings += ["Proof, times as fast as the expert", "Peers' schedules that cannot be carried out"]
    print_table(headings, (summary(family, heats) for family, heats in run.items()))
    if given.chart:
        draw(given.reference, families["plants"][: len(STORAGES)], given.chart)


if __name__ == "__main__":
    main()
