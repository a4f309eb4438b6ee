"""Bounding a partial schedule graph: loop prediction, the longest path, and the load of units and groups of units."""

from batchwright.compiled.kernels import inlined, inner
from batchwright.solvers.sgraph.graph import end_of, push, survey, takes_from
from batchwright.solvers.sgraph.moves import is_asleep
from batchwright.solvers.sgraph.tables import NEVER, NONE, TOO_LATE, Graph, Loads

# Only this many of a unit's tasks are tried as the first to start, which keeps a large plant's bound linear.
_HEAD_THRESHOLDS = 12


@inlined
def _estimate(g: Graph, node: int, floor: int) -> None:
    """Work out the earliest start and end of a pending node, over its units."""
    row = g.nodes[node]
    step = g.steps[row.step]
    ready = max(step.release, floor)
    for index in range(step.first_input, step.last_input):
        supplier = node + g.links[index].offset
        ready = max(ready, g.nodes[supplier].early_end if g.nodes[supplier].unit == NONE else end_of(g, supplier))
    early_start = early_end = NEVER
    for choice in range(step.first_choice, step.last_choice):
        unit = g.units[g.choices[choice].unit]
        opens = unit.opens
        if unit.last != NONE and g.nodes[unit.last].batch == row.batch:
            before = g.steps[g.nodes[unit.last].step]
            if (before.is_feed and unit.last + before.home == node + step.home) or takes_from(g, node, unit.last):
                opens = 0
        if not step.may_detour and is_asleep(g, node, choice):
            opens = max(opens, floor) + unit.least_work
        start = max(ready, opens)
        unit.first_start = min(unit.first_start, start)
        early_start = min(early_start, start)
        early_end = min(early_end, start + step.least_fill + g.choices[choice].time)
    row.early_start = early_start
    row.early_end = early_end


@inlined
def _opening(g: Graph, index: int) -> int:
    """When a unit can take a node that does not continue what is in it, given the estimates so far."""
    unit = g.units[index]
    if unit.last == NONE:
        return 0
    step = g.steps[g.nodes[unit.last].step]
    opens: int = unit.free
    if step.is_feed:
        opens = g.nodes[unit.last + step.home].early_end
    elif unit.blocked:
        for link in range(step.first_output, step.last_output):
            taker = g.nodes[unit.last + g.links[link].offset]
            if taker.unit == NONE:
                emptied = taker.early_start + (0 if step.may_stay else step.transfer)
                opens = max(opens, taker.early_end if g.links[link].continuous else emptied)
    elif step.may_stay and g.nodes[unit.last].takers_missing:
        opens = end_of(g, unit.last)
    return opens if step.is_feed or (step.may_stay and g.nodes[unit.last].takers_missing) else opens + int(unit.gap)


@inner
def _longest_paths(g: Graph, floor: int) -> None:
    """Estimate every pending node, through the schedule arcs that each full unit is bound to get.

    This is the loop prediction. A full unit opens only after its output is taken, so at first it never does, and each
    round lowers the times that have become known. What stays at NEVER waits for itself: every completion has a cycle.
    """
    tally = g.tally[0]
    begun = 0
    while begun < tally.pending and g.batches[g.nodes[g.pending[begun]].batch].placed:
        g.nodes[g.pending[begun]].early_start = g.nodes[g.pending[begun]].early_end = NEVER
        begun += 1
    for index in range(len(g.units)):
        g.units[index].opens = _opening(g, index)
        g.units[index].first_start = NEVER
    first = 0
    last = begun
    while True:
        for position in range(first, last):
            _estimate(g, g.pending[position], floor)
        if last > begun or first == last == tally.pending:
            return
        changed = False
        for index in range(len(g.units)):
            unit = g.units[index]
            if unit.blocked:
                opens = _opening(g, index)
                changed |= opens < unit.opens
                unit.opens = min(opens, unit.opens)
        if not changed:
            # Batches not yet begun hold no unit, so one round settles them.
            first = begun
            last = tally.pending


@inner
def _honour_waits(g: Graph) -> bool:
    """Delay each node whose output could not otherwise be taken in time. Return whether a placed one moved."""
    tally = g.tally[0]
    trail = tally.trail
    tally.pushes += 1
    for position in range(tally.pending - 1, -1, -1):
        node = g.pending[position]
        step = g.steps[g.nodes[node].step]
        start = g.nodes[node].early_start
        for index in range(step.first_input, step.last_input):
            supplier = node + g.links[index].offset
            row = g.nodes[supplier]
            before = g.steps[row.step]
            if before.max_wait == NONE or start >= TOO_LATE:
                continue
            if row.unit != NONE:
                push(g, supplier, start - before.max_wait - row.length, node)
            else:
                row.early_end = max(row.early_end, start - before.max_wait)
                row.early_start = max(row.early_start, row.early_end - before.longest_length)
    return bool(tally.trail > trail)


@inlined
def _unit_bound(g: Graph, loads: Loads, first: int, last: int, least_head: int) -> int:
    """The tasks with a head of h or more and a tail of q or more need h, then their work, then q."""
    bound = 0
    thresholds = _HEAD_THRESHOLDS
    for pivot in range(first - 1, last):
        head = least_head
        if pivot >= first:
            step = g.steps[loads.members[pivot].step]
            if step.left == 0 or step.head == least_head:
                continue
            head = step.head
            thresholds = thresholds - 1
        work = 0
        earliest = NEVER
        for index in range(first, last):
            member = loads.members[index]
            step = g.steps[member.step]
            if step.left and step.head >= head:
                work = work + step.left * member.work
                earliest = min(earliest, step.head)
                bound = max(bound, earliest + work + member.tail)
        if thresholds == 0:
            break
    return bound


@inlined
def _water_level(g: Graph, loads: Loads, first: int, last: int, work: int, head: int, tail: int) -> int:
    """The least makespan at which the units' weighted time covers the work. A unit that opens later gives nothing."""
    level = TOO_LATE
    while True:
        total = work
        weight = 0
        for index in range(first, last):
            share = loads.shares[index]
            offset = max(head, g.units[share.unit].first_start) + tail
            if offset < level:
                total = total + share.weight * offset
                weight = weight + share.weight
        lower = -(-total // weight) if weight else level
        if lower >= level:
            return level
        level = lower


@inner
def bound_of(g: Graph, loads: Loads, floor: int) -> int:
    """Bound the makespan of the completions in which nothing more starts before `floor`. Call `survey` before.

    It also sets `span`, the least time from the next start to the makespan, and `pressure`, a guide for the beam.
    """
    tally = g.tally[0]
    for attempt in range(2):
        _longest_paths(g, floor)
        if not (tally.has_waits and attempt == 0 and _honour_waits(g)):
            break
        survey(g, len(g.kinds))
    if tally.lateness > 0:
        return NEVER
    for index in range(len(g.steps)):
        g.steps[index].left = 0
        g.steps[index].head = NEVER
    bound: int = tally.makespan
    span = pressure = 0
    for position in range(tally.pending):
        row = g.nodes[g.pending[position]]
        step = g.steps[row.step]
        batch = g.batches[row.batch]
        if row.early_end + step.tail > step.deadline:
            return NEVER
        bound = max(bound, row.early_end + step.tail)
        span = max(span, step.least_length + step.tail)
        step.left += 1 if batch.placed else g.kinds[batch.kind].batches - g.kinds[batch.kind].started
        step.head = min(step.head, row.early_start)
    for index in range(len(loads.groups)):
        if bound >= tally.cutoff:
            return bound
        group = loads.groups[index]
        work = 0
        head = NEVER
        tail = 0
        for position in range(group.first_member, group.last_member):
            member = loads.members[position]
            step = g.steps[member.step]
            if step.left:
                work = work + step.left * member.work
                head = min(head, step.head)
                tail = member.tail
        if work:
            span = max(span, work // group.total_weight + tail)
            if group.last_share - group.first_share == 1:
                finish = _unit_bound(g, loads, group.first_member, group.last_member, head)
            else:
                finish = _water_level(g, loads, group.first_share, group.last_share, work, head, tail)
            bound = max(bound, finish)
        pressure += group.emphasis * (finish if work else floor)
    tally.span = span
    tally.pressure = pressure
    return bound
