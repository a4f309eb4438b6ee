"""A sequence of batches, written short."""

from collections import defaultdict
from collections.abc import Sequence

from batchwright.model.operations import Campaign

# A round may hold its first product this many times.
_MOST_RETURNS = 4


def campaigns_of(products: Sequence[str]) -> list[Campaign]:
    """Fold each stretch that repeats into one campaign, and keep what lies between as campaigns that run once."""
    places: dict[str, list[int]] = defaultdict(list)
    for position in reversed(range(len(products))):
        places[products[position]].append(position)
    campaigns = []
    written = position = 0
    while position < len(products):
        ahead = places[products[position]]
        while ahead and ahead[-1] <= position:
            ahead.pop()
        folds = [(back - position, _repeats(products, position, back)) for back in ahead[: -_MOST_RETURNS - 1 : -1]]
        length, repeat = max(folds, key=lambda fold: fold[0] * (fold[1] - 1), default=(1, 1))
        if repeat == 1:
            position += 1
            continue
        if written < position:
            campaigns.append(Campaign(products=list(products[written:position]), repeat=1))
        campaigns.append(Campaign(products=list(products[position : position + length]), repeat=repeat))
        written = position = position + length * repeat
    if written < len(products):
        campaigns.append(Campaign(products=list(products[written:]), repeat=1))
    return campaigns


def _repeats(products: Sequence[str], first: int, back: int) -> int:
    """How many times in a row the round from `first` up to `back` runs."""
    matched = 0
    while back + matched < len(products) and products[first + matched] == products[back + matched]:
        matched += 1
    return 1 + matched // (back - first)
