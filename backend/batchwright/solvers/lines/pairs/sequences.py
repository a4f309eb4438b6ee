"""From the links of a cycle to a zero-wait line's schedule."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from batchwright.model.instance import Schedule
from batchwright.model.operations import Campaign
from batchwright.solvers.lines.line import Line
from batchwright.solvers.lines.pairs.graph import Links, PairGraph

# Nodes that are visited in turn, and how many times over.
_Loop = tuple[list[int], int]


def cycle_graph(line: Line) -> PairGraph:
    """A cycle through it costs its cycle time."""
    return PairGraph.of(line.delay, line.batches, line.single)


def objective_graph(line: Line) -> PairGraph:
    """A cycle through it costs the line's objective."""
    graph = cycle_graph(line)
    return graph if line.cyclic else graph.opened(np.zeros_like(line.passage), line.passage)


def schedule_of(line: Line, links: Links) -> Schedule:
    """The schedule of a cycle through either graph. One with no broken link is broken where the makespan is least."""
    gap = len(line.names)
    if not any(tail == gap for tail, _ in links):
        last, first = min(links, key=lambda link: line.passage[link[0]] - line.delay[link])
        links = links - Links([(last, first)]) + Links([(last, gap), (gap, first)])
    [last], [first] = [tail for tail, head in links if head == gap], [head for tail, head in links if tail == gap]
    if line.single:
        links = links + Links({(node, node): batches - 1 for node, batches in enumerate(line.batches.tolist())})
    cost = sum(count * int(line.delay[link]) for link, count in links.items() if gap not in link)
    cost += int(line.delay[last, first] if line.cyclic else line.passage[last])
    rounds = (([line.names[node] for node in nodes if node != gap], repeat) for nodes, repeat in _spliced(links, gap))
    return Schedule(cost, campaigns=_campaigns(rounds))


def _loops(links: Links) -> Iterator[_Loop]:
    """Split the links into simple loops, the most used first. Each uses up a link, so they are few."""
    onward: dict[int, dict[int, int]] = defaultdict(dict)
    for (tail, head), count in links.items():
        onward[tail][head] = count
    for origin in sorted(onward):
        while onward[origin]:
            node = origin
            place = dict[int, int]()
            while node not in place:
                place[node] = len(place)
                node = max(onward[node], key=onward[node].__getitem__)
            nodes = list(place)[place[node] :]
            steps = list(zip(nodes, [*nodes[1:], node], strict=True))
            repeat = min(onward[tail][head] for tail, head in steps)
            for tail, head in steps:
                onward[tail][head] -= repeat
                if not onward[tail][head]:
                    del onward[tail][head]
            yield nodes, repeat


def _spliced(links: Links, origin: int) -> Iterator[_Loop]:
    """All the loops as one walk: each runs where the walk first reaches a node of it."""
    waiting = dict(enumerate(sorted(_loops(links), key=lambda loop: -len(loop[0]))))
    through: dict[int, list[int]] = defaultdict(list)
    for index, (nodes, _) in waiting.items():
        for node in nodes:
            through[node].append(index)
    ahead = [origin]
    while ahead:
        node = ahead[-1]
        branch = next((index for index in through[node] if index in waiting), None)
        if branch is None:
            yield [ahead.pop()], 1
            continue
        nodes, repeat = waiting.pop(branch)
        nodes = nodes[nodes.index(node) :] + nodes[: nodes.index(node)]
        if any(other in waiting for later in nodes[1:] for other in through[later]):
            # The last round is walked node by node, for the loops that branch off it.
            yield nodes, repeat - 1
            yield [node], 1
            ahead += reversed(nodes[1:])
        else:
            yield nodes, repeat


def _campaigns(rounds: Iterator[tuple[list[str], int]]) -> list[Campaign]:
    """Join rounds that are the same, and then the neighbours that run once."""
    same: list[tuple[list[str], int]] = []
    for products, repeat in rounds:
        if same and same[-1][0] == products:
            same[-1] = products, same[-1][1] + repeat
        elif products and repeat:
            same.append((products, repeat))
    joined: list[tuple[list[str], int]] = []
    for products, repeat in same:
        if joined and joined[-1][1] == repeat == 1:
            joined[-1][0].extend(products)
        else:
            joined.append((products, repeat))
    return [Campaign(products=products, repeat=repeat) for products, repeat in joined]
