"""The problems of the race. Odd-numbered instances and seeds are for tuning, and even-numbered ones for reporting."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from batchwright import load
from batchwright.model.recipes import Storage
from benchmarks.harness import Document, best_known, example
from benchmarks.plants import multipurpose_plant

PEERS = ("expert", "pyjobshop")


@dataclass(frozen=True)
class Entry:
    name: str
    problem: Document
    best_known: float | None = None
    # The peers know no rule against overtaking, so they sit those problems out.
    peers: Sequence[str] = PEERS


class Entries:
    def __init__(self, reference: Path, tuning: bool) -> None:
        self._reference, self._parity = reference, int(tuning)

    def families(self) -> dict[str, list[Entry]]:
        lawrence = [*range(1, 6), *range(16, 21)]
        return {
            "proofs": list(self._proofs()),
            "plants": [
                self._plant(batches, storage, 2 - self._parity)
                for batches in (40, 100, 300)
                for storage in ("NIS", "ZW", "UIS")
            ],
            "small job shops, NIS": self._public("jobshop/la{:02}.txt", lawrence, "NIS"),
            "large job shops, NIS": self._public("jobshop/la{:02}.txt", range(21, 41), "NIS"),
            "job shops, UIS": self._public("jobshop/la{:02}.txt", range(1, 41), "UIS"),
            "flexible job shops, UIS": self._public("fjsp/mk{:02}.fjs", range(1, 16), "UIS"),
            "flow shops to 100 jobs, NIS": self._public("taillard/ta{:03}.txt", range(1, 91), "NIS"),
            "larger flow shops, NIS": self._public("taillard/ta{:03}.txt", range(91, 121), "NIS"),
            "flow shops, UIS": self._public("taillard/ta{:03}.txt", range(1, 121), "UIS"),
        }

    def _proofs(self) -> Iterator[Entry]:
        for name in ("sanmarti-3-12", "sanmarti-3-16", "sanmarti-case"):
            yield Entry(name, example(name))
        for generate, seeds in ((compact_plant, range(2, 13, 2)), (multipurpose_plant, (2, 4))):
            for seed, storage in product(seeds, STORAGES):
                yield self._plant(generate(12, storage, seed - self._parity))

    @staticmethod
    def _plant(batches: int, storage: str, seed: int) -> Entry:
        return Entry(f"{batches} batches, {storage}, seed {seed}", multipurpose_plant(batches, storage, seed))

    def _public(self, pattern: str, numbers: Sequence[int], storage: Storage) -> list[Entry]:
        common_order = pattern.startswith("taillard") and storage == "UIS"
        best = best_known(self._reference, "UIS no-overtaking" if common_order else storage)
        paths = [self._reference / "benchmarks" / pattern.format(n) for n in numbers if n % 2 == self._parity]
        return [
            Entry(path.stem, load(path, storage=storage).document(), best.get(path.stem), () if common_order else PEERS)
            for path in paths
        ]
