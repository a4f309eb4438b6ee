"""The arrays of the search.

A node of the graph is a step of one batch. Most tasks are one step. A task with feed precedence is a step for each
group of feeds and then its processing, all on one unit; that last step is their `home`. The nodes of a batch are
numbered like the steps of its recipe, so a link is an offset that holds in every batch.
"""

from typing import NamedTuple

from batchwright.compiled.arrays import record
from batchwright.compiled.kernels import Records
from batchwright.model.instance import Ints

NONE = -1
NEVER = 2**60
# Later than any schedule, and far enough below NEVER that sums of times do not reach it.
TOO_LATE = 2**58
EMPHASIS = 256


STEP = record(
    ticks="product home release deadline charge transfer max_wait least_fill least_length longest_length tail "
    "first_choice last_choice first_input last_input first_output last_output "
    # Set by each bounding: how many of this step are not yet placed, and the earliest start of any.
    "left head",
    # `holds`: the unit keeps the output until it is taken. `may_stay`: a task that it feeds can run on the same unit.
    # `slips_in` and `may_detour`: see moves.py.
    flags="is_feed holds may_stay slips_in may_detour",
)
CHOICE = record(ticks="unit time")
# A link that is not `material` only puts the steps of one task in order.
LINK = record(ticks="offset transfer", flags="material continuous")
# Batches that are alike in product, release and deadline.
KIND = record(ticks="first_step size first_batch batches started count_bits")
UNIT = record(
    # `gap` is the one changeover time, or with a `matrix` the least; `gap_spread` is how much longer one can be.
    # `twin` is the nearest lower unit that is interchangeable with this one; `family` is the lowest.
    ticks="matrix gap gap_spread twin family least_work "
    "last count "
    # Set by each bounding: when what is placed lets go of it; when a stranger can start; when any step can.
    "free opens first_start rank",
    flags="blocked",
)
NODE = record(
    ticks="step batch slot unit head length first_arc inputs_missing takers_missing feeds_in "
    "early_start early_end saved_at",
    flags="stays queued",
)
BATCH = record(ticks="kind first_node placed signature open_time")
ARC = record(ticks="source target weight next")
SAVED_HEAD = record(ticks="node head")
MOVE = record(ticks="node choice start tail slot slept_before", flags="detour")
# What undoes the move that left this depth, and the moves that are still to be tried from it.
LEVEL = record(ticks="node previous arcs trail makespan lateness position first_move next_move last_move bound span")
TALLY = record(
    ticks="depth active pending arcs trail pushes makespan lateness cutoff bound span pressure explored",
    flags="has_waits has_twins",
)
GROUP = record(ticks="first_member last_member first_share last_share total_weight emphasis")
# Sorted by falling tail within a group.
MEMBER = record(ticks="step work tail")
SHARE = record(ticks="unit weight")
# A graph of the beam, as the move that made it from its parent.
BRANCH = record(ticks="parent node choice start bound pressure key", flags="detour")


class Graph(NamedTuple):
    """The recipe graph, and the partial schedule graph that grows on it."""

    steps: Records
    choices: Records
    links: Records
    kinds: Records
    units: Records
    changeovers: Ints
    nodes: Records
    batches: Records
    # The batches that are begun and not finished.
    active: Ints
    # The nodes not yet placed, of the active batches and of the next batch of each kind.
    pending: Ints
    arcs: Records
    trail: Records
    queue: Ints
    levels: Records
    # By a move's slot: one more than its unit's count when the move was put to sleep.
    slept: Ints
    tally: Records


class Loads(NamedTuple):
    groups: Records
    members: Records
    shares: Records


MEMO_TALLY = record(ticks="used key_words bit frontier values unit_bits kind_bits product_bits")


class Memo(NamedTuple):
    """Finished partial schedules. An entry is the next entry of its bucket, its sizes, its key and its times."""

    buckets: Ints
    entries: Ints
    key: Ints
    # The units in canonical order, then the nodes whose output is not yet taken.
    frontier: Ints
    batch_order: Ints
    times: Ints
    lifted: Ints
    tally: Records
