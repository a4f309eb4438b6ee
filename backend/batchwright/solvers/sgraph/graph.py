"""Growing the schedule graph by one node, and taking that back.

A node is placed last on a unit, once the nodes that feed it are placed and the unit's previous output is taken. Every
recipe and schedule arc then runs from an older node to a newer one, so they form no cycle: no cross transfer can
arise, and a new node's longest path is a maximum over its arcs. Every acyclic schedule graph can be built this way, in
any of its topological orders. Only `max_wait` adds arcs that run back.
"""

from batchwright.compiled.kernels import inlined, inner
from batchwright.solvers.sgraph.tables import NONE, Graph


@inlined
def end_of(g: Graph, node: int) -> int:
    end: int = g.nodes[node].head + g.nodes[node].length
    return end


@inlined
def takes_from(g: Graph, node: int, supplier: int) -> bool:
    """The supplier's output could stay in its unit for this node."""
    step = g.steps[g.nodes[node].step]
    found = False
    for index in range(step.first_input, step.last_input):
        link = g.links[index]
        found |= node + link.offset == supplier and link.material and not link.continuous
    return found


@inlined
def changeover(g: Graph, unit: int, before: int, after: int) -> int:
    matrix = g.units[unit].matrix
    gap: int = g.units[unit].gap if matrix == NONE else g.changeovers[matrix, before, after]
    return gap


@inlined
def _arc(g: Graph, source: int, target: int, weight: int, record: bool) -> int:
    """Return the start that an arc allows its target."""
    if record:
        tally = g.tally[0]
        arc = g.arcs[tally.arcs]
        arc.source = source
        arc.target = target
        arc.weight = weight
        arc.next = g.nodes[source].first_arc
        g.nodes[source].first_arc = tally.arcs
        tally.arcs += 1
    start: int = g.nodes[source].head + weight
    return start


@inlined
def connect(g: Graph, node: int, unit: int, stays: bool, detour: bool, record: bool) -> int:
    """Return the longest path to a node if it came next on a unit, and `record` its arcs if asked."""
    step = g.steps[g.nodes[node].step]
    start: int = step.release
    for index in range(step.first_input, step.last_input):
        supplier = node + g.links[index].offset
        start = max(start, _arc(g, supplier, node, g.nodes[supplier].length, record))
    last = g.units[unit].last
    if last == NONE:
        return start
    before = g.steps[g.nodes[last].step]
    gap = 0 if stays or before.is_feed else changeover(g, unit, before.product, step.product)
    if before.holds:
        # The S-graph's schedule arcs: from each task that empties the unit to the unit's next task.
        for index in range(before.first_output, before.last_output):
            taker = last + g.links[index].offset
            if taker != node:
                emptying = g.nodes[taker].length if g.links[index].continuous else before.transfer
                start = max(start, _arc(g, taker, node, emptying + gap, record))
        return start
    emptying = 0 if stays and before.last_output - before.first_output == 1 else before.transfer
    # Material counts as staying unless the unit stands empty for a moment.
    return max(start, _arc(g, last, node, g.nodes[last].length + emptying + max(gap, int(detour)), record))


@inlined
def _note_finish(g: Graph, node: int) -> None:
    step = g.steps[g.nodes[node].step]
    tally = g.tally[0]
    finish = end_of(g, node) + step.transfer
    if step.first_output == step.last_output:
        tally.makespan = max(tally.makespan, finish)
        tally.lateness = max(tally.lateness, finish - step.deadline)


@inlined
def _raise_head(g: Graph, node: int, head: int) -> None:
    tally = g.tally[0]
    row = g.nodes[node]
    if row.saved_at != tally.pushes:
        row.saved_at = tally.pushes
        g.trail[tally.trail].node = node
        g.trail[tally.trail].head = row.head
        tally.trail += 1
    row.head = head
    _note_finish(g, node)


@inner
def push(g: Graph, node: int, head: int, newest: int) -> bool:
    """Delay a placed node and all that follows it. Return False on a cycle of positive length.

    A new cycle passes through the newest node, so it shows as a wish to delay that node.
    """
    if head <= g.nodes[node].head:
        return True
    _raise_head(g, node, head)
    g.queue[0] = node
    first = 0
    waiting = 1
    acyclic = True
    while waiting:
        source = g.queue[first]
        first = (first + 1) % len(g.queue)
        waiting = waiting - 1
        g.nodes[source].queued = False
        index = g.nodes[source].first_arc
        while index != NONE and acyclic:
            arc = g.arcs[index]
            index = arc.next
            start = g.nodes[source].head + arc.weight
            if start > g.nodes[arc.target].head:
                acyclic = arc.target != newest
                _raise_head(g, arc.target, start)
                if not g.nodes[arc.target].queued:
                    g.nodes[arc.target].queued = True
                    g.queue[(first + waiting) % len(g.queue)] = arc.target
                    waiting += 1
    return acyclic


@inlined
def restore_heads(g: Graph, trail: int) -> None:
    tally = g.tally[0]
    while tally.trail > trail:
        tally.trail -= 1
        g.nodes[g.trail[tally.trail].node].head = g.trail[tally.trail].head


@inlined
def _count(g: Graph, node: int, change: int) -> None:
    """Count a node in (1) or out (-1) for the nodes that wait for it."""
    step = g.steps[g.nodes[node].step]
    for index in range(step.first_input, step.last_input):
        if g.links[index].material:
            g.nodes[node + g.links[index].offset].takers_missing -= change
    for index in range(step.first_output, step.last_output):
        g.nodes[node + g.links[index].offset].inputs_missing -= change
    if step.is_feed:
        g.nodes[node + step.home].feeds_in += change


@inner
def place(g: Graph, node: int, choice: int, detour: bool) -> bool:
    """Put a node next on a unit. Return False if that breaks a waiting limit or a deadline; undo it either way."""
    tally = g.tally[0]
    row = g.nodes[node]
    step = g.steps[row.step]
    unit = g.units[g.choices[choice].unit]
    level = g.levels[tally.depth]
    level.node = node
    level.previous = unit.last
    level.arcs = tally.arcs
    level.trail = tally.trail
    level.makespan = tally.makespan
    level.lateness = tally.lateness
    tally.depth += 1
    tally.pushes += 1

    row.stays = unit.last != NONE and not detour and takes_from(g, node, unit.last)
    row.head = connect(g, node, g.choices[choice].unit, row.stays, detour, tally.has_waits)
    fill = step.charge
    for index in range(step.first_input, step.last_input):
        if not (row.stays and node + g.links[index].offset == unit.last):
            fill = max(fill, g.links[index].transfer)
    row.unit = g.choices[choice].unit
    row.length = fill + g.choices[choice].time
    unit.last = node
    unit.count += 1
    _count(g, node, 1)
    _note_finish(g, node)

    batch = g.batches[row.batch]
    if batch.placed == 0:
        g.kinds[batch.kind].started += 1
        g.active[tally.active] = row.batch
        tally.active += 1
    batch.placed += 1
    if batch.placed == g.kinds[batch.kind].size:
        level.position = 0
        while g.active[level.position] != row.batch:
            level.position += 1
        tally.active -= 1
        g.active[level.position] = g.active[tally.active]

    for index in range(step.first_input, step.last_input):
        supplier = node + g.links[index].offset
        longest = g.steps[g.nodes[supplier].step].max_wait
        if longest != NONE:
            start = _arc(g, node, supplier, -longest - g.nodes[supplier].length, tally.has_waits)
            if not push(g, supplier, start, node):
                return False
    return bool(tally.lateness <= 0)


@inner
def unplace(g: Graph) -> None:
    tally = g.tally[0]
    tally.depth -= 1
    level = g.levels[tally.depth]
    row = g.nodes[level.node]
    restore_heads(g, level.trail)
    while tally.arcs > level.arcs:
        tally.arcs -= 1
        g.nodes[g.arcs[tally.arcs].source].first_arc = g.arcs[tally.arcs].next
    tally.makespan = level.makespan
    tally.lateness = level.lateness

    batch = g.batches[row.batch]
    if batch.placed == g.kinds[batch.kind].size:
        g.active[tally.active] = g.active[level.position]
        g.active[level.position] = row.batch
        tally.active += 1
    batch.placed -= 1
    if batch.placed == 0:
        g.kinds[batch.kind].started -= 1
        tally.active -= 1

    _count(g, level.node, -1)
    g.units[row.unit].last = level.previous
    g.units[row.unit].count -= 1
    row.unit = NONE


@inlined
def unit_free(g: Graph, unit: int) -> int:
    """When a unit is empty, as far as the placed nodes decide it."""
    last = g.units[unit].last
    if last == NONE:
        return 0
    step = g.steps[g.nodes[last].step]
    free: int = 0 if step.holds else end_of(g, last) + step.transfer
    if step.holds:
        for index in range(step.first_output, step.last_output):
            taker = g.nodes[last + g.links[index].offset]
            if taker.unit != NONE:
                free = max(free, taker.head + (taker.length if g.links[index].continuous else step.transfer))
    return free


@inner
def survey(g: Graph, new_batches: int) -> None:
    """Note the state of each unit, and list the pending nodes, with those of at most this many batches not begun.

    Identical batches begin in the order of their numbers, which loses nothing: only the next one is listed.
    """
    tally = g.tally[0]
    for index in range(len(g.units)):
        unit = g.units[index]
        unit.free = unit_free(g, index)
        unit.blocked = False
        if unit.last != NONE:
            step = g.steps[g.nodes[unit.last].step]
            unit.blocked = step.is_feed or (step.holds and g.nodes[unit.last].takers_missing > 0)
    pending = 0
    for position in range(tally.active):
        batch = g.batches[g.active[position]]
        for node in range(batch.first_node, batch.first_node + g.kinds[batch.kind].size):
            if g.nodes[node].unit == NONE:
                g.pending[pending] = node
                pending += 1
    for index in range(len(g.kinds)):
        kind = g.kinds[index]
        if kind.started < kind.batches and new_batches:
            new_batches -= 1
            first = g.batches[kind.first_batch + kind.started].first_node
            for node in range(first, first + kind.size):
                g.pending[pending] = node
                pending += 1
    tally.pending = pending
