"""Branching: which node comes next on which unit.

One schedule graph has many topological orders, and only one need be built. Once a move's subtree is finished, the move
sleeps in its siblings' subtrees until another node joins its unit: until then, making it would only rebuild a graph
of that subtree. When all a unit's moves sleep, the unit is closed to those tasks, which is what keeps the branching
complete when tasks have alternative units.
"""

from batchwright.compiled.kernels import Records, inlined, inner
from batchwright.solvers.sgraph.graph import changeover, connect, end_of, takes_from
from batchwright.solvers.sgraph.tables import NEVER, NONE, Graph


@inlined
def slot_of(g: Graph, node: int, choice: int) -> int:
    """Batches not yet begun are interchangeable, so their moves share the slots of their recipe."""
    row = g.nodes[node]
    slot: int = choice if g.batches[row.batch].placed == 0 else row.slot + choice
    return slot


@inlined
def is_asleep(g: Graph, node: int, choice: int) -> bool:
    return bool(g.slept[slot_of(g, node, choice)] == g.units[g.choices[choice].unit].count + 1)


@inlined
def ready_time(g: Graph, node: int) -> int:
    """When all a node's inputs have ended, or NEVER if one is not placed."""
    step = g.steps[g.nodes[node].step]
    ready: int = step.release
    for index in range(step.first_input, step.last_input):
        supplier = node + g.links[index].offset
        ready = max(ready, NEVER if g.nodes[supplier].unit == NONE else end_of(g, supplier))
    return ready


@inlined
def _may_follow(g: Graph, node: int, unit: int, stays: bool) -> bool:
    home = node + g.steps[g.nodes[node].step].home
    last = g.units[unit].last
    feeding = last != NONE and g.steps[g.nodes[last].step].is_feed
    if feeding or g.nodes[home].feeds_in:
        return bool(feeding and last + g.steps[g.nodes[last].step].home == home)
    return bool(not g.units[unit].blocked or (stays and g.nodes[last].takers_missing == 1))


@inlined
def _insert(moves: Records, first: int, last: int, start: int, tail: int) -> int:
    """Make room among the sorted moves, earliest start first and then longest tail, and return the position."""
    while last > first and (moves[last - 1].start, -moves[last - 1].tail) > (start, -tail):
        moves[last] = moves[last - 1]
        last -= 1
    moves[last].start = start
    moves[last].tail = tail
    return last


@inner
def list_moves(g: Graph, moves: Records, first: int) -> int:
    """List the moves that are awake, from `first` on, and return where they end. Call `survey` before.

    A step that `slips_in` frees its unit by itself, and taking it off a unit harms nothing there. If it can be over
    before a move starts, then a schedule that starts nothing before that move is no better than the same schedule with
    the step slipped in first. So that move is dropped.

    A `detour` sends an output through unlimited storage although it could stay in place. The longer filling can bridge
    a wait that the next task's `max_wait` would forbid.
    """
    last = first
    too_late = NEVER
    for position in range(g.tally[0].pending):
        node = g.pending[position]
        if g.nodes[node].inputs_missing:
            continue
        step = g.steps[g.nodes[node].step]
        ready = ready_time(g, node)
        if ready == NEVER:
            continue
        for choice in range(step.first_choice, step.last_choice):
            index = g.choices[choice].unit
            unit = g.units[index]
            related = unit.last != NONE and g.nodes[unit.last].batch == g.nodes[node].batch
            stays = related and takes_from(g, node, unit.last)
            # Of two interchangeable units that are both unused, the lower one serves for both.
            has_idle_twin = unit.count == 0 and unit.twin != NONE and g.units[unit.twin].count == 0
            if has_idle_twin or not _may_follow(g, node, index, stays):
                continue
            can_detour = stays and step.may_detour and not g.steps[g.nodes[unit.last].step].holds
            for variant in range(1 + can_detour):
                detour = variant == 1
                if related:
                    start = connect(g, node, index, stays and not detour, detour, False)
                elif unit.last == NONE:
                    start = ready
                else:
                    before = g.steps[g.nodes[unit.last].step]
                    start = max(ready, unit.free + changeover(g, index, before.product, step.product))
                if step.slips_in and (unit.last == NONE or not g.steps[g.nodes[unit.last].step].may_stay):
                    fill = step.charge
                    for link in range(step.first_input, step.last_input):
                        fill = max(fill, g.links[link].transfer)
                    too_late = min(too_late, start + fill + g.choices[choice].time + step.transfer + unit.gap)
                if detour or not is_asleep(g, node, choice):
                    slack = g.choices[choice].time + step.least_fill - step.least_length
                    move = moves[_insert(moves, first, last, start, step.least_length + step.tail - slack)]
                    move.node, move.choice, move.detour, move.slot = node, choice, detour, slot_of(g, node, choice)
                    last += 1
    while last > first and moves[last - 1].start >= too_late:
        last -= 1
    return last
