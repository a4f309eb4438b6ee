"""Work on a schedule by hand: move an operation, ask why it starts when it does, and prepare to reschedule."""

from batchwright.solvers.editing.causes import Reason, reasons_for_start
from batchwright.solvers.editing.changes import Change, changes_between
from batchwright.solvers.editing.draft import Draft
from batchwright.solvers.editing.moving import moved
from batchwright.solvers.editing.refusals import MoveRefused
from batchwright.solvers.editing.rescheduling import Breakdown, revised

__all__ = [
    "Breakdown",
    "Change",
    "Draft",
    "MoveRefused",
    "Reason",
    "changes_between",
    "moved",
    "reasons_for_start",
    "revised",
]
