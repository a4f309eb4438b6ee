"""No cross transfer: the moves of one instant have an order in which each finds its vessel empty.

So the arcs that take no time, and yet order their ends, may form no cycle.
"""

from batchwright.compiled.kernels import Records, inner
from batchwright.timing.records import NONE


@inner
def crossing_from(state: Records, nodes: Records, edges: Records, stack: Records, visits: Records, origin: int) -> int:
    """The last node of such a cycle through the origin, or NONE. Its `visits` lead back to the origin."""
    state.stamp += 1
    stack[0] = origin
    size = 1
    while size:
        size -= 1
        source = int(stack[size])
        node = nodes[source]
        target = node.next
        orders = node.gap == 0
        edge = node.edge
        while True:
            if orders and target != NONE and visits[target].stamp != state.stamp:
                if target == origin:
                    return source
                visits[target].stamp = state.stamp
                visits[target].parent = source
                stack[size] = target
                size += 1
            if edge == NONE:
                break
            target = edges[edge].target
            orders = edges[edge].orders
            edge = edges[edge].next
    return NONE


@inner
def cross_within(arcs: Records, depths: Records) -> bool:
    """Whether one batch's own arcs form such a cycle. `depths` is scratch space, by node."""
    depths[:] = 0
    for _ in range(len(depths)):
        deepened = False
        for arc in arcs:
            if arc.orders and depths[arc.source] >= depths[arc.target]:
                depths[arc.target] = depths[arc.source] + 1
                deepened = True
        if not deepened:
            return False
    return True
