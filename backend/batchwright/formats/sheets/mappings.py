"""The answers that are kept for a plant, so that next week's export needs none."""

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Annotated

from pydantic import Field

from batchwright.formats.sheets.answers import CONVENTIONS, code_key, sheet_topic
from batchwright.formats.sheets.grid import Grid
from batchwright.formats.sheets.recognition.periods import names_period
from batchwright.formats.sheets.tables import folded
from batchwright.model.fields import Document

LONGEST_TEXT = 2**16
MOST_HEADINGS = 4_000
_MOST_LAYOUTS = 100
_MOST_CODES = 10_000
_ROWS_SEARCHED = 50
# An export is still the same one if it has gained or lost this part of its columns.
_MOST_CHANGE = 0.25

_Text = Annotated[str, Field(strict=True, max_length=LONGEST_TEXT)]


class SavedLayout(Document):
    """The answers for any sheet with these `headings`, wherever they stand and whatever the sheet is called."""

    headings: Annotated[list[_Text], Field(max_length=MOST_HEADINGS)]
    answers: dict[_Text, _Text] = Field({}, description="On the sheet, its columns and its rows.")
    conventions: dict[_Text, _Text] = Field({}, description="On how its file spells dates, numbers and the like.")

    def likeness(self, headings: Iterable[str]) -> float:
        """From 0 to 1. It is 0 if a column that was answered on is gone, or if one named by its letter has moved."""
        headings = list(headings)
        given = list(map(folded, headings))
        own = list(map(folded, self.headings))
        columns = {column for _, column in map(sheet_topic, self.answers) if column}
        if any(given != own if column.startswith("#") else column in own and column not in given for column in columns):
            return 0
        return self.shared_part(headings)

    def shared_part(self, headings: Iterable[str]) -> float:
        """How much of the longer header the two have in common. A renamed column counts once."""
        given = set(map(_lasting, headings))
        own = set(map(_lasting, self.headings))
        return len(given & own) / max(len(given), len(own), 1)

    @property
    def known_conventions(self) -> dict[str, str]:
        """Without any that someone has mistyped."""
        return {
            topic: answer
            for topic, answer in self.conventions.items()
            if topic in CONVENTIONS and answer in (CONVENTIONS[topic] or [answer])
        }


def _lasting(heading: str) -> str:
    """A table of demand is the same one when its weeks have moved on."""
    return "(period)" if names_period(heading[:100]) else folded(heading)


class SavedMapping(Document):
    """`layouts` are newest first. `products` gives the product for each code, or - to leave its rows out."""

    layouts: Annotated[list[SavedLayout], Field(max_length=_MOST_LAYOUTS)] = []
    products: Annotated[dict[_Text, _Text], Field(max_length=_MOST_CODES)] = {}

    def layout_for(self, grid: Grid, row: int | None) -> tuple[SavedLayout, int] | None:
        """The layout that a sheet has, with its header's row. `row` is that row, if it is known."""
        rows = islice(grid.rows, _ROWS_SEARCHED) if row is None else [row]
        texts = {number: list(grid.texts(number).values()) for number in rows} if self.layouts else {}
        matches = [(saved.likeness(texts[number]), saved, number) for saved in self.layouts for number in texts]
        best = max(matches, key=lambda match: match[0], default=None)
        return best[1:] if best and best[0] >= 1 - _MOST_CHANGE else None

    def resembles(self, headings: list[str]) -> bool:
        """Whether answers are saved for much the same headings, even if they do not fit these."""
        return any(saved.answers and saved.shared_part(headings) >= 1 - _MOST_CHANGE for saved in self.layouts)

    def including(
        self, layouts: list[SavedLayout], outdated: list[SavedLayout], products: Mapping[str, str]
    ) -> "SavedMapping":
        """With what one more import has taught. An empty product forgets its code."""
        kept = [layout for layout in self.layouts if layout not in outdated]
        answered = set(map(code_key, products))
        codes = {code: name for code, name in self.products.items() if code_key(code) not in answered}
        codes |= {code: name for code, name in products.items() if name}
        return SavedMapping.model_construct(
            layouts=[*layouts, *kept][:_MOST_LAYOUTS], products=dict(list(codes.items())[-_MOST_CODES:])
        )
