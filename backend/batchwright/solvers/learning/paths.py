"""The longest path between every two events, kept up as arcs come in, with the arcs that each path rests on."""

from batchwright.compiled.kernels import inlined, inner
from batchwright.solvers.learning.tables import CYCLE, FINISH, INDEX, NO_PATH, NONE, OVERRUN, START, Solver
from batchwright.solvers.learning.trail import add_reason, assign


@inlined
def note_stale(s: Solver, side: int) -> None:
    if not s.is_stale[side]:
        state = s.state[0]
        s.is_stale[side] = True
        s.stale[state.stale_count] = side
        state.stale_count += 1


@inlined
def _lengthen(s: Solver, cell: int, length: int, arc: int) -> None:
    """An open arc that would close this path into a cycle of positive length is ruled out."""
    state = s.state[0]
    if state.level:
        change = s.changes[state.changes & INDEX]
        change.length = s.paths[cell]
        change.cell = cell
        change.earlier = s.latest[cell]
        change.arc = arc
        s.latest[cell] = state.changes
        state.changes += 1
    s.paths[cell] = length
    for index in range(s.closing.first[cell], s.closing.first[cell + 1]):
        back = s.closing.rows[index & INDEX]
        if (length + back.length > 0) & (s.values[back.literal & INDEX] == 0):
            assign(s, back.literal ^ 1, CYCLE, back.number)


@inlined
def least_gap(s: Solver, source: int, target: int) -> int:
    """How long after one event another must come: by a path, or by the one's tail and the other's head."""
    state = s.state[0]
    paths = s.paths
    apart = paths[START * state.events + target] + paths[source * state.events + FINISH] - state.limit
    return int(max(paths[source * state.events + target], apart))


@inlined
def take_tightest(s: Solver) -> int:
    """Of the true arcs that wait, drop those that add nothing, and take the one on the longest path.

    It is the likeliest to end in a conflict, or to make the others needless.
    """
    state = s.state[0]
    paths = s.paths
    kept = 0
    chosen = NONE
    longest = 4 * NO_PATH
    state.work += state.waiting
    for index in range(state.waiting):
        number = s.waiting[index]
        arc = s.arcs.rows[number]
        if paths[arc.source * state.events + arc.target] < arc.length and (
            state.level == 0 or least_gap(s, arc.source, arc.target) < arc.length
        ):
            length = paths[START * state.events + arc.source] + arc.length + paths[arc.target * state.events + FINISH]
            if length > longest:
                chosen = kept
                longest = length
            s.waiting[kept] = number
            kept += 1
    state.waiting = max(0, kept - 1)
    if not kept:
        return NONE
    number = s.waiting[chosen]
    s.waiting[chosen] = s.waiting[kept - 1]
    return int(number)


@inlined
def insert(s: Solver, number: int) -> bool:
    """Add a true arc to the graph. False on a conflict.

    Heads and tails are exact. Any other path is left out where they say as much, so `least_gap` is never too short.
    """
    state = s.state[0]
    paths = s.paths
    arc = s.arcs.rows[number]
    events = state.events
    source = arc.source
    target = arc.target
    length = arc.length
    heads = paths[:events]
    onward = paths[target * events :]
    direct = paths[source * events :]
    cycle = onward[source] + length > 0
    if cycle or heads[source] + length + onward[FINISH] > state.limit:
        add_reason(s, arc.literal)
        explain_arc(s, number, cycle, state.changes)
        return False
    # A path gains from the arc only if its part up to the target does, and its part from the source too.
    early = max(heads[target], heads[source] + length) - state.limit
    late = max(direct[FINISH], onward[FINISH] + length) - state.limit
    gaining = 0
    queue = s.queue
    for last in range(events):
        queue[gaining & INDEX] = last
        known = max(direct[last], NO_PATH // 2 if last == FINISH else max(NO_PATH // 2, heads[last] + late))
        gaining += length + onward[last] > known
    state.work += 2 * events
    for first in range(events):
        row = first * events & INDEX
        through = paths[row + (source & INDEX)] + length
        known = NO_PATH // 2 if first == START else max(NO_PATH // 2, early + paths[row + FINISH])
        if through > max(known, paths[row + (target & INDEX)]):
            state.work += 4 * gaining
            for index in range(gaining):
                last = queue[index] & INDEX
                longer = through + onward[last]
                if longer > paths[row + last]:
                    _lengthen(s, row + last, longer, number)
                    if first == START or last == FINISH:
                        note_stale(s, last if first == START else events + first)
    return True


@inlined
def rule_out_overruns(s: Solver) -> None:
    """An open arc is ruled out if its source's head, its length and its target's tail come to more than the limit."""
    state = s.state[0]
    for position in range(state.stale_count):
        side = s.stale[position]
        s.is_stale[side] = False
        near = START * state.events + side if side < state.events else (side - state.events) * state.events + FINISH
        room = state.limit - s.paths[near]
        state.work += s.touching.first[side + 1] - s.touching.first[side]
        for index in range(s.touching.first[side], s.touching.first[side + 1]):
            arc = s.touching.rows[index & INDEX]
            if (arc.length + s.paths[arc.far & INDEX] > room) & (s.values[arc.literal & INDEX] == 0):
                assign(s, arc.literal ^ 1, OVERRUN, arc.number)
    state.stale_count = 0


@inlined
def as_of(s: Solver, cell: int, changes: int) -> int:
    """A path's length when this many changes had been made."""
    length = s.paths[cell]
    change = s.latest[cell]
    while change >= changes:
        length = s.changes[change].length
        change = s.changes[change].earlier
    return int(length)


@inlined
def push_piece(s: Solver, count: int, cell: int, length: int) -> int:
    """Note one more path to trace, which must have at least this length."""
    s.pieces[count].cell = cell
    s.pieces[count].length = length
    return count + 1


@inlined
def explain_arc(s: Solver, number: int, cycle: bool, changes: int) -> None:
    """Add the literals of the paths that, after this many changes, ruled out an arc."""
    state = s.state[0]
    arc = s.arcs.rows[number]
    if cycle:
        count = push_piece(s, 0, arc.target * state.events + arc.source, 1 - arc.length)
    else:
        count = _split(s, 0, START * state.events + FINISH, number, state.limit + 1, changes)
    trace(s, count)


@inner
def trace(s: Solver, count: int) -> None:
    """Add the literals of so many pieces, each as it was when it first got long enough: the fewest and the oldest."""
    state = s.state[0]
    state.stamp += 1
    while count:
        count -= 1
        cell = s.pieces[count].cell
        needed = s.pieces[count].length
        change = s.latest[cell]
        while change != NONE and s.changes[change].length >= needed:
            change = s.changes[change].earlier
        if change != NONE:
            used = s.changes[change].arc
            variable = s.variables[s.arcs.rows[used].literal >> 1]
            if variable.stamp != state.stamp:
                variable.stamp = state.stamp
                add_reason(s, s.arcs.rows[used].literal)
            count = _split(s, count, cell, used, needed, change)


@inlined
def _split(s: Solver, count: int, cell: int, number: int, needed: int, changes: int) -> int:
    """Share out what a path through an arc needs between its two ends. The end that changed last gets the slack."""
    arc = s.arcs.rows[number]
    events = s.state[0].events
    target = cell % events
    ahead = cell - target + arc.source
    behind = arc.target * events + target
    needed -= arc.length
    if s.latest[ahead] > s.latest[behind]:
        before = _least(s, ahead, needed - as_of(s, behind, changes))
    else:
        before = needed - _least(s, behind, needed - as_of(s, ahead, changes))
    return push_piece(s, push_piece(s, count, ahead, before), behind, needed - before)


@inlined
def _least(s: Solver, cell: int, needed: int) -> int:
    """The first length that a path had of at least this."""
    length = s.paths[cell]
    change = s.latest[cell]
    while change != NONE and s.changes[change].length >= needed:
        length = s.changes[change].length
        change = s.changes[change].earlier
    return int(length)
