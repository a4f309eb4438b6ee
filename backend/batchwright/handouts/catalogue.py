"""The kinds of handout, by the suffix of their files."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from batchwright.handouts.excerpt import Excerpt
from batchwright.handouts.picture import picture
from batchwright.handouts.report import report
from batchwright.handouts.schedule_csv import schedule_csv
from batchwright.handouts.workbook import schedule_workbook
from batchwright.model import limits

Suffix = Literal["xlsx", "csv", "html", "svg"]
WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
# With more, a chart's bars are thinner than a line.
_DRAWN_OPERATIONS = 5_000


class Handout(NamedTuple):
    media_type: str
    most_operations: int
    write: Callable[[Excerpt], bytes]


HANDOUTS: dict[str, Handout] = {
    "xlsx": Handout(WORKBOOK, limits.LISTED_OPERATIONS, schedule_workbook),
    "csv": Handout("text/csv", limits.LISTED_OPERATIONS, schedule_csv),
    "html": Handout("text/html", _DRAWN_OPERATIONS, report),
    "svg": Handout("image/svg+xml", _DRAWN_OPERATIONS, picture),
}
