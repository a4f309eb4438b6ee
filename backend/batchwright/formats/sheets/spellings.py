"""Matching the names in a file to those that are known."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from batchwright.formats.sheets.answers import NO_PRODUCT, code_key
from batchwright.formats.sheets.names import name_key, name_parts, read_name


class Spellings:
    """Known names. Case, spacing, leading zeros and a last full stop do not count, unless they tell two apart."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._names: dict[str, None] = {}
        self._by_key: dict[str, list[str]] = defaultdict(list)
        for name in names:
            self.add(name)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def add(self, name: str) -> None:
        """Know one more."""
        if name not in self._names:
            self._names[name] = None
            self._by_key[_key(name)].append(name)

    def match(self, name: str) -> str | None:
        """The known name that is meant."""
        if name in self._names:
            return name
        alike = self._by_key.get(_key(name), [])
        return alike[0] if len(alike) == 1 else None

    def match_part(self, text: str) -> str | None:
        """As `match`, also for a name with a code beside it."""
        found = {self.match(part) for part in name_parts(text)} - {None}
        return self.match(text) or (found.pop() if len(found) == 1 else None)


def _key(name: str) -> str:
    key = name_key(name).removesuffix(".")
    return key.lstrip("0") if key.isdigit() else key


@dataclass
class Code:
    """A product code that is no product's name, with its count of rows. `product` is its match, or `NO_PRODUCT`."""

    text: str
    description: str = ""
    rows: int = 0
    product: str | None = None
    suggestion: str | None = None
    is_saved: bool = False


@dataclass
class Codes:
    """The products that codes stand for: `answered` now, or `saved` earlier. Both are by `code_key`."""

    answered: Mapping[str, str] = field(default_factory=dict)
    saved: Mapping[str, str] = field(default_factory=dict)
    met: dict[str, Code] = field(default_factory=dict)
    products: Spellings = field(default_factory=Spellings)

    def meet(self, text: str, products: Spellings) -> Code:
        """Count one more row with this code. A saved match to a product that is gone does not count."""
        self.products = products
        key = code_key(text)
        if key not in self.met:
            answer = self.answered.get(key, self.saved.get(key, ""))
            product = answer if answer == NO_PRODUCT else products.match(read_name(answer)) if answer else None
            self.met[key] = Code(text, product=product, is_saved=bool(product) and key not in self.answered)
        self.met[key].rows += 1
        return self.met[key]
