"""What an import left out, converted or assumed."""

from collections.abc import Iterable, Iterator, Sequence

from batchwright.model.faults import quoted

_MOST_LISTED = 12


class Notes:
    """Sentences in the order in which they first arose. What holds for many rows or names is said once."""

    def __init__(self) -> None:
        self._cases: dict[str, dict[str, None] | None] = {}

    def add(self, sentence: str) -> None:
        """Say something once."""
        self._cases.setdefault(sentence)

    def gather(self, opening: str, case: str) -> None:
        """Add a case to the list that follows an opening such as "Totals are left out"."""
        cases = self._cases.get(opening) or {}
        cases[case] = None
        self._cases[opening] = cases

    def __iter__(self) -> Iterator[str]:
        for opening, cases in self._cases.items():
            yield opening if cases is None else f"{opening}: {listed(list(cases))}."


def listed(texts: Sequence[str], most: int = _MOST_LISTED) -> str:
    """Such as "a, b and c". Of a long list, the first few."""
    if len(texts) > most:
        return f"{', '.join(texts[:most])} and {len(texts) - most:,} more"
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def listed_names(names: Iterable[str], most: int = _MOST_LISTED) -> str:
    """As `listed`, with each in quotation marks."""
    return listed([quoted(name) for name in names], most)
