"""The two walks over the tree of partial schedule graphs. Each does a slice of work, and goes on at the next call."""

from batchwright.compiled.kernels import Records, inlined, kernel
from batchwright.model.instance import Ints
from batchwright.solvers.sgraph.bounding import bound_of
from batchwright.solvers.sgraph.dominance import encode, is_dominated
from batchwright.solvers.sgraph.graph import place, survey, unplace
from batchwright.solvers.sgraph.moves import list_moves
from batchwright.solvers.sgraph.tables import NONE, Graph, Loads, Memo

PAUSED, FOUND, EXHAUSTED, OUT_OF_ROOM = range(4)

# The first schedule picks each next batch from this many kinds, and the beam tries this many moves of a graph.
_DISPATCH_KINDS = 16
BEAM_MOVES = 24


@inlined
def _expand(g: Graph, loads: Loads, memo: Memo, moves: Records, batch_by_batch: bool) -> None:
    """List the moves of the current graph, or none if it is pruned."""
    tally = g.tally[0]
    level = g.levels[tally.depth]
    survey(g, (0 if tally.active else _DISPATCH_KINDS) if batch_by_batch else len(g.kinds))
    last = list_moves(g, moves, level.first_move)
    if last > level.first_move and not batch_by_batch:
        # Every completion not yet seen begins with moves that are awake, and all else comes after one of them.
        level.bound = max(level.bound, bound_of(g, loads, moves[level.first_move].start))
        level.span = tally.span
        if level.bound >= tally.cutoff or is_dominated(g, memo, level.bound):
            return
    level.last_move = last


@kernel
def depth_first(g: Graph, loads: Loads, memo: Memo, moves: Records, batch_by_batch: bool, budget: int) -> int:
    """Search for a schedule below the cutoff. On FOUND the graph is that schedule, and the cutoff its makespan.

    `batch_by_batch` finishes each batch before it begins another, and bounds nothing. That finds a first schedule
    without ever meeting a deadlock between batches, but proves nothing.
    """
    tally = g.tally[0]
    for _ in range(budget):
        level = g.levels[tally.depth]
        if level.last_move == NONE:
            level.next_move = level.last_move = level.first_move
            if level.first_move + 2 * len(g.slept) > len(moves) or tally.trail + 4 * len(g.nodes) > len(g.trail):
                level.last_move = NONE
                return OUT_OF_ROOM
            tally.explored += 1
            _expand(g, loads, memo, moves, batch_by_batch)
        move = moves[level.next_move]
        if level.next_move == level.last_move or max(level.bound, move.start + level.span) >= tally.cutoff:
            for index in range(level.next_move - 1, level.first_move - 1, -1):
                g.slept[moves[index].slot] = moves[index].slept_before
            level.next_move = level.last_move = level.first_move
            if tally.depth == 0:
                return EXHAUSTED
            unplace(g)
            continue
        level.next_move += 1
        # Making the move changes its unit, so it sleeps only once it is undone.
        move.slept_before = g.slept[move.slot]
        if not (move.detour or batch_by_batch):
            g.slept[move.slot] = g.units[g.choices[move.choice].unit].count + 1
        child = g.levels[tally.depth + 1]
        child.first_move = child.next_move = child.last_move = level.last_move
        child.bound = level.bound
        child.span = 0
        if place(g, move.node, move.choice, move.detour) and tally.makespan < tally.cutoff:
            if tally.depth == len(g.nodes):
                tally.cutoff = tally.makespan
                return FOUND
            child.last_move = NONE
    return PAUSED


@inlined
def _walk_to(g: Graph, tree: Records, path: Ints, depth: int, slot: int) -> None:
    """Rebuild the graph as one of the beam's, from the ancestor that it shares with the current one."""
    tally = g.tally[0]
    shared = depth
    while shared and (shared > tally.depth or path[shared] != slot):
        path[shared] = slot
        slot = tree[shared, slot].parent
        shared = shared - 1
    while tally.depth > shared:
        unplace(g)
    while tally.depth < depth:
        entry = tree[tally.depth + 1, path[tally.depth + 1]]
        place(g, entry.node, entry.choice, entry.detour)


@kernel
def branch_beam(
    g: Graph, loads: Loads, memo: Memo, moves: Records, tree: Records, path: Ints, depth: int, slots: Ints, out: Records
) -> int:
    """Write the children of some graphs of the beam to `out`, and return how many there are.

    The beam builds schedules in the order of time, so that graphs of one depth can be compared.
    """
    tally = g.tally[0]
    count = 0
    for slot in slots:
        if tally.trail + 4 * len(g.nodes) > len(g.trail):
            break
        _walk_to(g, tree, path, depth, slot)
        survey(g, len(g.kinds))
        first = 0
        last = list_moves(g, moves, tally.depth - depth)
        while first < last - 1 and moves[first].start < tree[depth, slot].start:
            first += 1
        for index in range(first, min(last, first + BEAM_MOVES)):
            move = moves[index]
            if place(g, move.node, move.choice, move.detour):
                survey(g, len(g.kinds))
                bound = bound_of(g, loads, move.start)
                if bound < tally.cutoff:
                    child = out[count]
                    child.parent = slot
                    child.node = move.node
                    child.choice = move.choice
                    child.detour = move.detour
                    child.start = move.start
                    child.bound = bound
                    child.pressure = tally.pressure
                    child.key = encode(g, memo)
                    count += 1
            unplace(g)
    return count
