"""The plant's rules as arcs: putting a stay into the graph, and taking it out."""

from batchwright.compiled.kernels import Records, inner
from batchwright.solvers.local_search.records import FIS, LEAVE, NONE, ORDERED_GROUPS, UIS, Graph


@inner
def changeover(state: Records, vessel: Records, changeovers: Records, first: Records, second: Records) -> int:
    if first.kept_rank != NONE and second.kept_rank > first.kept_rank + 1:
        # Another kept stay belongs between these two, and is only out for the moment.
        return 0
    if vessel.matrix == NONE:
        return int(vessel.changeover)
    return int(changeovers[vessel.matrix + first.product * state.products + second.product])


@inner
def _join(graph: Graph, vessel: Records, first: int, second: int) -> None:
    stays, nodes = graph.stays, graph.nodes
    leave = NONE if first == NONE else stays[first].enter + LEAVE
    enter = NONE if second == NONE else stays[second].enter
    gap = 0
    if first != NONE and second != NONE and stays[second].in_place != first:
        gap = changeover(graph.state[0], vessel, graph.changeovers, stays[first], stays[second])
    if first == NONE:
        vessel.first = second
    else:
        graph.state[0].waste += vessel.price * (gap - nodes[leave].gap)
        stays[first].after, nodes[leave].next, nodes[leave].gap = second, enter, gap
    if second == NONE:
        vessel.last = first
    else:
        stays[second].before, nodes[enter + 1].gap = first, gap
        nodes[enter + 1].next = NONE if first == NONE else leave + 1


@inner
def enlist(graph: Graph, index: int, before: int) -> None:
    """Put a stay into its vessel's sequence."""
    state, stay = graph.state[0], graph.stays[index]
    vessel = graph.vessels[stay.vessel]
    after = vessel.first if before == NONE else graph.stays[before].after
    _join(graph, vessel, before, index)
    _join(graph, vessel, index, after)
    graph.nodes[stay.enter + LEAVE].calendar = vessel.calendar
    graph.nodes[stay.enter + 1].calendar = NONE if vessel.calendar == NONE else vessel.calendar + 1
    state.waste += vessel.price * stay.time - graph.steps[stay.step].cheapest
    if state.single_campaigns:
        graph.campaign_sizes[stay.vessel * state.products + stay.product] += 1


@inner
def _arc(nodes: Records, arcs: Records, batch: Records, source: int, target: int, length: int) -> None:
    forward, mirror = arcs[batch.next_arc], arcs[batch.next_arc + 1]
    forward.target, forward.length, forward.orders, forward.next = target, length, length == 0, nodes[source].arc
    mirror.target, mirror.length, mirror.next = source + 1, length, nodes[target + 1].arc
    nodes[source].arc, nodes[target + 1].arc = batch.next_arc, batch.next_arc + 1
    batch.next_arc += 2


@inner
def _tie(nodes: Records, arcs: Records, batch: Records, source: int, target: int) -> None:
    """The target is no earlier than the source, but need not wait for it."""
    _arc(nodes, arcs, batch, source, target, 0)
    arcs[batch.next_arc - 2].orders = False


@inner
def _wire_output(graph: Graph, batch: Records, link: Records) -> None:
    """What keeps a supplier's unit occupied when its output moves, but not through a tank."""
    nodes, arcs = graph.nodes, graph.arcs
    supplier, taker = graph.stays[batch.first_stay + link.supplier], graph.stays[batch.first_stay + link.taker]
    made, feed, leave = graph.steps[supplier.step], taker.enter + link.feed, supplier.enter + LEAVE
    if made.storage != UIS:
        _arc(nodes, arcs, batch, feed, leave, taker.length if link.continuous else made.transfer)
    elif made.transfer:
        _arc(nodes, arcs, batch, supplier.enter + made.process, leave, supplier.length + made.transfer)
    if supplier.vessel == taker.vessel and link.may_stay and (made.transfer or link.feed):
        # Material that came back at the instant it left would count as having stayed in place.
        _arc(nodes, arcs, batch, leave, feed, 1)


@inner
def _wire_feeds(graph: Graph, batch: Records, stay: Records) -> None:
    """The feed groups come in one after another, the first as the stay begins, and then processing starts."""
    nodes, arcs, step = graph.nodes, graph.arcs, graph.steps[stay.step]
    previous, lag = stay.enter, 0
    for turn in range(step.groups + 1):
        group = stay.feed_order >> 4 * turn & 15 if turn < step.groups <= ORDERED_GROUPS else turn
        event = stay.enter + LEAVE + 2 + 2 * group
        _arc(nodes, arcs, batch, previous, event, lag)
        if not turn:
            _tie(nodes, arcs, batch, event, previous)
        previous, lag = event, 0
        for position in range(step.first_link, step.last_link):
            supplier = batch.first_stay + graph.links[position].supplier
            if graph.links[position].group == group and supplier != stay.in_place:
                lag = max(lag, graph.steps[graph.stays[supplier].step].transfer)


@inner
def _wire_operation(graph: Graph, batch: Records, stay: Records) -> None:
    nodes, arcs, step = graph.nodes, graph.arcs, graph.steps[stay.step]
    fill = step.charge
    stay.length = stay.time
    for position in range(step.first_link, step.last_link):
        link = graph.links[position]
        supplier = graph.stays[batch.first_stay + link.supplier]
        made, feed = graph.steps[supplier.step], stay.enter + link.feed
        _arc(nodes, arcs, batch, supplier.enter + made.process, feed, supplier.length)
        if made.max_wait != NONE:
            _arc(nodes, arcs, batch, feed, supplier.enter + made.process, -supplier.length - made.max_wait)
        if stay.in_place == batch.first_stay + link.supplier:
            _tie(nodes, arcs, batch, feed, supplier.enter + LEAVE)
        else:
            fill = max(fill, made.transfer)
            if made.storage != FIS:
                _wire_output(graph, batch, link)
    if step.process:
        _wire_feeds(graph, batch, stay)
    else:
        stay.length += fill
    leave = stay.enter + LEAVE
    _arc(nodes, arcs, batch, stay.enter + step.process, leave, stay.length + step.is_sink * step.transfer)
    if step.closes or stay.kept_vessel != NONE:
        _tie(nodes, arcs, batch, leave, batch.finish)


@inner
def _wire_storage(graph: Graph, batch: Records, stay: Records) -> None:
    nodes, arcs, step = graph.nodes, graph.arcs, graph.steps[stay.step]
    owner, enter = graph.stays[batch.first_stay + step.owner], stay.enter
    if stay.vessel != NONE:
        _arc(nodes, arcs, batch, owner.enter + graph.steps[owner.step].process, enter, owner.length)
        _arc(nodes, arcs, batch, enter, owner.enter + LEAVE, step.transfer)
    for position in range(step.first_link, step.last_link):
        link = graph.links[position]
        taker = graph.stays[batch.first_stay + link.taker]
        feed = taker.enter + link.feed
        if stay.vessel != NONE:
            _arc(nodes, arcs, batch, enter, feed, 0)
            _arc(nodes, arcs, batch, feed, enter + LEAVE, taker.length if link.continuous else step.transfer)
        elif taker.in_place != batch.first_stay + step.owner:
            _wire_output(graph, batch, link)


@inner
def wire(graph: Graph, index: int) -> None:
    """Add the arcs between a stay and the earlier stays of its batch. A batch's arcs form a stack."""
    stay = graph.stays[index]
    batch = graph.batches[stay.batch]
    stay.first_arc = batch.next_arc
    if graph.steps[stay.step].is_tank:
        _wire_storage(graph, batch, stay)
    else:
        _wire_operation(graph, batch, stay)


@inner
def attach(graph: Graph, index: int, choice: Records) -> None:
    stay = graph.stays[index]
    stay.vessel, stay.time, stay.in_place = choice.vessel, choice.time, choice.in_place
    stay.feed_order = choice.feed_order
    if stay.vessel != NONE:
        enlist(graph, index, choice.before)
    wire(graph, index)


@inner
def detach(graph: Graph, index: int) -> None:
    """Take out the last stay of a batch that is still in."""
    state, nodes, arcs, stay = graph.state[0], graph.nodes, graph.arcs, graph.stays[index]
    batch = graph.batches[stay.batch]
    while batch.next_arc > stay.first_arc:
        batch.next_arc -= 1
        nodes[arcs[batch.next_arc ^ 1].target ^ 1].arc = arcs[batch.next_arc].next
    if stay.vessel != NONE:
        vessel = graph.vessels[stay.vessel]
        _join(graph, vessel, stay.before, stay.after)
        state.waste -= vessel.price * (stay.time + nodes[stay.enter + LEAVE].gap) - graph.steps[stay.step].cheapest
        nodes[stay.enter + LEAVE].gap = 0
        if vessel.finger == index:
            vessel.finger = stay.before
        if state.single_campaigns:
            graph.campaign_sizes[stay.vessel * state.products + stay.product] -= 1
        stay.vessel = nodes[stay.enter + LEAVE].next = nodes[stay.enter + 1].next = NONE
        nodes[stay.enter + LEAVE].calendar = nodes[stay.enter + 1].calendar = NONE
