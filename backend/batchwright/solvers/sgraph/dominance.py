"""Dominance between partial schedules.

Two partial schedules with the same key (the same steps left, the same units full, the same changeovers to come) have
the same completions. The future sees the past only through its frontier: when each unit is free, when each untaken
output ended, and the makespan so far. If a finished partial schedule's frontier is nowhere later than this one's, this
one holds nothing better. A time of this one may first be lifted to the earliest moment at which anything could use it.

An output with a `max_wait` can still be delayed by its taker, and delays others in turn. So the frontier is recorded
once more for each such output, as it would be with that output as late as it can ever be.

Keys are compared whole, never by their hash alone. Identical batches and units are sorted before they enter the key.
"""

from batchwright.compiled.kernels import inlined, inner
from batchwright.solvers.sgraph.graph import end_of, push, restore_heads, unit_free
from batchwright.solvers.sgraph.tables import NEVER, NONE, Graph, Memo

_HEADER = 2
_MIXER = 0x2545F4914F6CDD1D


@inlined
def _put(memo: Memo, value: int, bits: int) -> None:
    tally = memo.tally[0]
    if tally.bit + bits > 63:
        tally.key_words = tally.key_words + 1
        tally.bit = 0
        memo.key[tally.key_words - 1] = 0
    memo.key[tally.key_words - 1] |= value << tally.bit
    tally.bit += bits


@inlined
def _ties_unit(g: Graph, node: int) -> bool:
    """The node is the last on its unit, and what may come next there depends on it."""
    row = g.nodes[node]
    step = g.steps[row.step]
    waits = step.is_feed or (row.takers_missing > 0 and (step.holds or step.may_stay))
    return bool(waits and g.units[row.unit].last == node)


@inlined
def _unit_order(g: Graph, index: int) -> tuple[int, int, int]:
    unit = g.units[index]
    content = NONE
    if unit.last != NONE and (unit.matrix != NONE or _ties_unit(g, unit.last)):
        content = g.nodes[unit.last].step
    return unit.family, content, unit.free


@inner
def _sort_alike(g: Graph, memo: Memo) -> None:
    if g.tally[0].has_twins:
        for position in range(len(g.units)):
            unit = memo.frontier[position]
            order = _unit_order(g, memo.frontier[position])
            while position and _unit_order(g, memo.frontier[position - 1]) > order:
                memo.frontier[position] = memo.frontier[position - 1]
                position -= 1
            memo.frontier[position] = unit
        for position in range(len(g.units)):
            g.units[memo.frontier[position]].rank = position
    for position in range(g.tally[0].active):
        index = g.active[position]
        batch = g.batches[index]
        batch.signature = batch.open_time = 0
        if g.kinds[batch.kind].started > 1:
            for node in range(batch.first_node, batch.first_node + g.kinds[batch.kind].size):
                row = g.nodes[node]
                batch.signature *= 8191
                if row.unit != NONE:
                    batch.signature += 2 + g.units[row.unit].rank if _ties_unit(g, node) else 1
                    batch.open_time += end_of(g, node) if row.takers_missing else 0
        while position:
            other = g.batches[memo.batch_order[position - 1]]
            if (other.kind, other.signature, other.open_time) <= (batch.kind, batch.signature, batch.open_time):
                break
            memo.batch_order[position] = memo.batch_order[position - 1]
            position -= 1
        memo.batch_order[position] = index


@inner
def encode(g: Graph, memo: Memo) -> int:
    """Write the key and list the frontier. Return the key's hash."""
    tally = memo.tally[0]
    _sort_alike(g, memo)
    tally.key_words, tally.bit, tally.frontier = 0, 64, len(g.units)
    for index in range(len(g.kinds)):
        _put(memo, g.kinds[index].started, g.kinds[index].count_bits)
    for position in range(len(g.units)):
        unit = g.units[memo.frontier[position]]
        if unit.matrix != NONE:
            _put(memo, 0 if unit.last == NONE else 1 + g.steps[g.nodes[unit.last].step].product, tally.product_bits)
    for position in range(g.tally[0].active):
        batch = g.batches[memo.batch_order[position]]
        _put(memo, 1 + batch.kind, tally.kind_bits)
        for node in range(batch.first_node, batch.first_node + g.kinds[batch.kind].size):
            row = g.nodes[node]
            tied = row.unit != NONE and _ties_unit(g, node)
            _put(memo, int(row.unit != NONE) + int(tied), 2)
            if tied:
                _put(memo, g.units[row.unit].rank, tally.unit_bits)
            if row.unit != NONE and row.takers_missing:
                memo.frontier[tally.frontier] = node
                tally.frontier += 1
    mixed = 0
    for index in range(tally.key_words):
        mixed = (mixed ^ memo.key[index]) * _MIXER
        mixed ^= (mixed >> 32) & 0xFFFFFFFF
    return mixed


@inlined
def _frontier_time(g: Graph, memo: Memo, position: int) -> int:
    size = memo.tally[0].frontier
    if position >= size:
        return int(g.tally[0].makespan if position == size else g.tally[0].lateness)
    index = memo.frontier[position]
    if position >= len(g.units):
        return end_of(g, index)
    # With its one changeover counted in, a used unit compares with an unused one.
    return unit_free(g, index) + int(0 if g.units[index].last == NONE else g.units[index].gap)


@inlined
def _first_use(g: Graph, memo: Memo, position: int, bound: int) -> int:
    """The latest that a frontier time could be without delaying any completion."""
    size = memo.tally[0].frontier
    if position >= size:
        return bound if position == size else 0
    index = memo.frontier[position]
    if position < len(g.units):
        return int(g.units[index].first_start - g.units[index].gap_spread)
    step = g.steps[g.nodes[index].step]
    first = NEVER
    for link in range(step.first_output, step.last_output):
        taker = g.nodes[index + g.links[link].offset]
        if taker.unit == NONE:
            first = min(first, taker.early_start)
    return first


@inner
def _record_times(g: Graph, memo: Memo, bound: int) -> bool:
    """Fill `times` and `lifted`. Return False if they do not fit."""
    tally = g.tally[0]
    size = memo.tally[0].frontier
    # Lateness matters only where a placed node can still be delayed.
    width = size + 1 + tally.has_waits
    if width > len(memo.times):
        return False
    for position in range(width):
        memo.times[position] = _frontier_time(g, memo, position)
        memo.lifted[position] = max(memo.times[position], _first_use(g, memo, position, bound))
    values = width
    for source in range(len(g.units), size if tally.has_waits else 0):
        node = memo.frontier[source]
        step = g.steps[g.nodes[node].step]
        if step.max_wait == NONE:
            continue
        if values + width > len(memo.times):
            return False
        trail = tally.trail
        makespan = tally.makespan
        lateness = tally.lateness
        latest = tally.cutoff - step.tail
        tally.pushes += 1
        push(g, node, latest - g.nodes[node].length, node)
        for position in range(width):
            time = _frontier_time(g, memo, position)
            memo.times[values], memo.lifted[values] = time - latest, max(time, memo.lifted[position]) - latest
            values += 1
        restore_heads(g, trail)
        tally.makespan = makespan
        tally.lateness = lateness
    memo.tally[0].values = values
    return True


@inner
def is_dominated(g: Graph, memo: Memo, bound: int) -> bool:
    """Look for a better partial schedule, and remember this one if there is none. Call `bound_of` before.

    An entry is compared only with others of its depth, and by the time that one of those comes up it is finished.
    """
    tally = memo.tally[0]
    entries = memo.entries
    bucket = encode(g, memo) & (len(memo.buckets) - 1)
    if not _record_times(g, memo, bound):
        return False
    words = tally.key_words
    values = tally.values
    entry = memo.buckets[bucket]
    outdone = 0
    while entry:
        same = entries[entry + 1] == words
        for index in range(words):
            same = same and entries[entry + _HEADER + index] == memo.key[index]
        if same:
            better = worse = True
            for index in range(values):
                time = entries[entry + _HEADER + words + index]
                better &= time <= memo.lifted[index]
                worse &= time >= memo.times[index]
            if better:
                return True
            outdone = entry if worse else outdone
        entry = entries[entry]
    entry = outdone
    if not entry:
        if tally.used + _HEADER + words + values > len(entries):
            # Forgetting costs only time, and the recent entries are the ones that will be needed.
            for index in range(len(memo.buckets)):
                memo.buckets[index] = 0
            tally.used = 1
        entry = tally.used
        tally.used += _HEADER + words + values
        entries[entry] = memo.buckets[bucket]
        entries[entry + 1] = words
        memo.buckets[bucket] = entry
    for index in range(words):
        entries[entry + _HEADER + index] = memo.key[index]
    for index in range(values):
        entries[entry + _HEADER + words + index] = memo.times[index]
    return False
