"""The arrays of the search.

Variable v has the literals 2v and 2v + 1, each the other's negation. Variable 0 is always true. A true literal puts its
arcs into a graph of events, where an arc says that its target comes at least its length after its source.
"""

from typing import NamedTuple

from batchwright.compiled.arrays import record
from batchwright.compiled.kernels import Records

NONE = -1
NO_PATH = -(2**60)
# Masking an index with this tells the compiler that it is not negative, which saves a test on every use.
INDEX = 2**31 - 1
TRUE, FALSE = 0, 1
# The events that come before and after all others.
START, FINISH = 0, 1
# Why a variable has its value. The other value's arc would close a CYCLE of positive length or OVERRUN the limit.
DECISION, CLAUSE, CYCLE, OVERRUN, LOAD, CROWD = range(6)
# A clause is its size, the number of levels that it spanned, the conflict in which it last served, and its literals.
SIZE, SPAN, USED, HEADER = range(4)

ARC = record(ticks="length", indices="source target literal")
# Whether arc `number` can still hold. `far` is the cell of the head or tail at its other end.
TEST = record(ticks="length", indices="number far literal")
# `because` is the clause, the arc, the load, or the outsider of the crowd with this `head` and `tail`.
# `changes` is how many paths had changed when it got its value.
VARIABLE = record(ticks="head tail stamp", indices="level position cause because changes", flags="seen")
# A longest path was `length` until `arc` lengthened it. `earlier` is its change before that.
CHANGE = record(ticks="length", indices="cell earlier arc")
LEVEL = record(ticks="stamp", indices="assigned changes")
# The true terms may weigh `rate` times the limit, less `offset`. Terms are sorted by falling weight.
CAPACITY = record(ticks="rate offset", indices="first last")
TERM = record(ticks="weight", indices="literal")
# The start of an operation, which is when material moves into its unit: `offset` after `event`.
MOVE = record(ticks="offset stamp", indices="event via parent")
# When `literal` holds, move `first` empties the unit that move `second` fills.
HANDOVER = record(indices="first second literal")
WATCH_LIST = record(indices="first size room")
# `blocker` is another literal of the clause. While it is true, the clause need not be read.
WATCH = record(indices="clause blocker")
PIECE = record(ticks="length", indices="cell")
# A unit's possible operations are the occupants from `first` to `last`. The literals of their orders begin at `orders`.
UNIT = record(indices="first last orders idle rest")
# An operation that is on the unit if `literal` holds. Its head and its tail are each a path and an offset.
OCCUPANT = record(ticks="work head_offset tail_offset", indices="literal head_cell tail_cell unit", flags="inside")
ENTRY = record(ticks="head tail work", indices="number", flags="present")
STATE = record(
    # No path from START to FINISH may be longer than `limit`.
    ticks="limit work conflicts next_restart next_reduction stamp",
    reals="bump quick_span slow_span",
    # Of the `assigned` literals, the clauses have seen those `propagated`, and the rings of moves those `handed`.
    indices="events level assigned propagated handed changes reasons clauses_end given_end watches_end "
    "clause_count stale_count waiting",
    flags="loads_stale crowds_stale",
)


class Grouped(NamedTuple):
    """The rows with key k are `rows[first[k] : first[k + 1]]`."""

    first: Records
    rows: Records


class Solver(NamedTuple):
    state: Records
    # By literal: 1 if true, -1 if false, and 0 if open.
    values: Records
    variables: Records
    activity: Records
    # By variable: the literal to try first.
    phases: Records
    trail: Records
    levels: Records
    clauses: Records
    watch_lists: Records
    watches: Records
    # By `source * events + target`: the longest path, and its latest change, or NONE if it is so from the root on.
    paths: Records
    latest: Records
    changes: Records
    # The arcs by literal. Then their tests: by the path that they would close into a cycle, and by the event whose
    # head, or with `events` added whose tail, they extend.
    arcs: Grouped
    closing: Grouped
    touching: Grouped
    # True arcs that are not yet in the graph.
    waiting: Records
    # The heads and tails that have changed since their arcs were looked at.
    stale: Records
    is_stale: Records
    capacities: Records
    terms: Records
    is_term: Records
    units: Records
    occupants: Records
    # By two occupants of a unit: the literal that both are there, and in this order.
    orders: Records
    moves: Records
    handovers_by_literal: Grouped
    handovers_by_move: Grouped
    # True literals that together imply another, or a conflict.
    reasons: Records
    learnt: Records
    marked: Records
    # Scratch space.
    pieces: Records
    line: Records
    queue: Records
