"""The problems of the race. Odd-numbered instances and seeds are for tuning, and even-numbered ones for reporting."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from batchwright import load
from batchwright.model.recipes import Storage
from benchmarks.dated_plants import SHAPES, dated_plant
from benchmarks.harness import Document, best_known, example
from benchmarks.plants import compact_plant, multipurpose_plant

PEERS = ("expert", "pyjobshop")
STORAGES = ("NIS", "ZW", "UIS")
# The families in which changeovers, shifts and due dates decide the result.
DATED = ("make-and-pack plants", "generated dated plants")
# The families of whole problems that have records, by the patterns of their names.
_RECORDED = {
    DATED[0]: ("factory-*", "overloaded-*"),
    "hybrid flow shops": ("hfs-*",),
    "lines with due dates": ("vallada-*",),
    "large and flexible job shops": ("ta*js", "dauzere-*", "behnke-*"),
    "no-wait job shops": ("la*-zw",),
    "a pharmaceutical plant": ("kopanos2010-*",),
}
# The orders and the load of the generated dated plants.
_DATED_SIZES = ((60, 1.0), (150, 0.85))
_TAILLARD = "taillard/ta{:03}.txt"


@dataclass(frozen=True)
class Entry:
    name: str
    problem: Document
    best_known: float | None = None
    peers: Sequence[str] = PEERS


class Entries:
    def __init__(self, reference: Path, tuning: bool) -> None:
        self._reference, self._parity = reference, int(tuning)

    def families(self) -> dict[str, list[Entry]]:
        lawrence = [*range(1, 6), *range(16, 21)]
        # Taillard has ten of each size. Four of them are enough for two halves.
        taillard = [number for number in range(1, 121) if number % 10 in (1, 2, 5, 6)]
        plants = product((40, 100, 300), STORAGES)
        return {
            "proofs": list(self._proofs()),
            "plants": [_generated(multipurpose_plant(*plant, 2 - self._parity)) for plant in plants],
            "small job shops, NIS": self._public("jobshop/la{:02}.txt", lawrence, "NIS"),
            "large job shops, NIS": self._public("jobshop/la{:02}.txt", range(21, 41), "NIS"),
            "job shops, UIS": self._public("jobshop/la{:02}.txt", range(1, 41), "UIS"),
            "flexible job shops, UIS": self._public("fjsp/mk{:02}.fjs", range(1, 16), "UIS"),
            "flow shops to 100 jobs, NIS": self._public(_TAILLARD, [n for n in taillard if n <= 90], "NIS"),
            "larger flow shops, NIS": self._public(_TAILLARD, [n for n in taillard if n > 90], "NIS"),
            "flow shops, UIS": self._public(_TAILLARD, taillard, "UIS"),
            **self.large_families(),
        }

    def large_families(self) -> dict[str, list[Entry]]:
        """The peers do not know these problems' rules, or find little at their size, so they sit them out."""
        folder = self._reference / "benchmarks"
        with (folder / "records.csv").open(encoding="utf-8") as file:
            records = {row["name"]: float(row["best_known"]) for row in csv.DictReader(file)}
        families = {
            family: [
                Entry(path.stem, load(path).document(), records[path.stem], ())
                for pattern in patterns
                for path in sorted((folder / "problems").glob(f"{pattern}.json"))
            ]
            for family, patterns in _RECORDED.items()
        }
        plants = (dated_plant(shape, *size, 2 - self._parity) for shape in SHAPES for size in _DATED_SIZES)
        return families | {DATED[1]: [_generated(plant, peers=()) for plant in plants]}

    def _proofs(self) -> Iterator[Entry]:
        for name in ("sanmarti-3-08", "sanmarti-3-12", "sanmarti-3-16", "sanmarti-case"):
            yield Entry(name, example(name))
        for generate, seeds in ((compact_plant, range(2, 13, 2)), (multipurpose_plant, [2])):
            for seed, storage in product(seeds, STORAGES):
                yield _generated(generate(12, storage, seed - self._parity), peers=["expert"])

    def _public(self, pattern: str, numbers: Sequence[int], storage: Storage) -> list[Entry]:
        common_order = pattern == _TAILLARD and storage == "UIS"
        best, entries = best_known(self._reference, "UIS no-overtaking" if common_order else storage), []
        for number in numbers:
            if number % 2 == self._parity:
                path = self._reference / "benchmarks" / pattern.format(number)
                # The peers know no rule against overtaking. Of the other flow shops, they run one of every second size.
                sits_out = common_order or (pattern == _TAILLARD and number % 20 > 2)
                problem = load(path, storage=storage).document()
                entries.append(Entry(path.stem, problem, best.get(path.stem), () if sits_out else PEERS))
        return entries


def _generated(problem: Document, peers: Sequence[str] = PEERS) -> Entry:
    return Entry(problem["name"], problem, peers=peers)
