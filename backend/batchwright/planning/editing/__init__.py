"""Work on a schedule by hand: move an operation, ask why it starts when it does, and prepare to reschedule."""

from batchwright.planning.editing.causes import Reason, reasons_for_start
from batchwright.planning.editing.changes import Change, Scheduled, changes_across, changes_between
from batchwright.planning.editing.draft import Draft
from batchwright.planning.editing.moving import MoveRefused, load_kernels, moved
from batchwright.planning.editing.rescheduling import Breakdown, revised

__all__ = [
    "Breakdown",
    "Change",
    "Draft",
    "MoveRefused",
    "Reason",
    "Scheduled",
    "changes_across",
    "changes_between",
    "load_kernels",
    "moved",
    "reasons_for_start",
    "revised",
]
