"""Which moves could ever be part of a cross transfer, judged from the recipes alone.

A cross transfer is a cycle of moves at one instant, each waiting for the one before. Here the moves of all batches of
a task are one node, and so is each vessel. A wait that takes time is no edge.
"""

from collections import defaultdict
from collections.abc import Iterator

from batchwright.model.instance import Instance, RecipeTask

# A move is that of a task here, and a vessel is its number.
# A task, and the position of one of its feed groups (0 if it has none) or INTO_TANK.
Move = tuple[int, int]
INTO_TANK = -1
_Node = Move | int
_Edge = tuple[_Node, _Node]


class Crossings:
    """`moves` and `vessels` may lie on a cycle, provided that each task in `lingering` spends time in any tank it uses.

    Where nothing else can close a cycle, passing straight through a tank gains nothing, so it may be ruled out.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._least_gaps: dict[int, list[int]] = {}
        self.lingering: set[int] = set()
        cyclic: set[_Node] = set()
        if not instance.problem.swaps:
            tasks = instance.ordered_tasks
            edges = [edge for task in tasks for edge in self._waits(task)]
            filled = {int(instance.operations.task[op]) for op, kept in instance.kept.items() if kept.tank is not None}
            direct = {task.index for task in tasks if task.index not in filled and self._may_skip_tank(task)}
            edges += [edge for task in tasks if task.index not in direct for edge in self._passes(task)]
            if _on_cycles(edges):
                cyclic = _on_cycles(edges + [edge for task in direct for edge in self._passes(instance.tasks[task])])
            else:
                self.lingering = direct
        self.moves = {node for node in cyclic if isinstance(node, tuple)}
        self.vessels = {node for node in cyclic if isinstance(node, int)}

    def _waits(self, task: RecipeTask) -> Iterator[_Edge]:
        into_tank = (task.index, INTO_TANK)
        tanks = self._tanks(task)
        for position in range(max(1, len(task.feeds))):
            yield from ((unit, (task.index, position)) for unit in task.times)
        for position, group in enumerate(task.feeds):
            yield from (((task.index, earlier), (task.index, position)) for earlier in group.after)
        yield from ((tank, into_tank) for tank in tanks)
        if task.storage == "UIS" or task.transfer:
            return
        takings = self._takings(task)
        for unit in task.times:
            # No changeover follows a fork whose one share stays in place.
            if not self._least_gap(unit, task) or (len(takings) > 1 and self._shares(task, unit)):
                yield from ((move, unit) for move in takings + [into_tank] * bool(tanks))
        yield from ((move, tank) for tank in tanks if not self._least_gap(tank, task) for move in takings)

    def _passes(self, task: RecipeTask) -> list[_Edge]:
        return [((task.index, INTO_TANK), move) for move in self._takings(task)] if task.tanks else []

    def _may_skip_tank(self, task: RecipeTask) -> bool:
        """An output that is taken as soon as it enters a tank could as well have gone straight on."""
        if not task.tanks or len(task.takers) > 1 or not self._takings(task):
            return False
        constant = all(self._instance.changeovers.constant(tank) is not None for tank in self._tanks(task))
        return constant and not any(self._shares(task, unit) for unit in task.times)

    def _takings(self, task: RecipeTask) -> list[Move]:
        """A continuous feed runs dry by itself, so it is no move that empties a vessel."""
        takers = [self._instance.tasks[taker] for taker in task.takers]
        return [
            (taker.index, position)
            for taker in takers
            for position in [taker.group_of(task.index)]
            if not (taker.feeds and taker.feeds[position].continuous)
        ]

    def _tanks(self, task: RecipeTask) -> list[int]:
        return [len(self._instance.units) + tank for tank in task.tanks]

    def _shares(self, task: RecipeTask, unit: int) -> bool:
        return any(unit in self._instance.tasks[taker].times for taker in task.takers)

    def _least_gap(self, vessel: int, task: RecipeTask) -> int:
        if (constant := self._instance.changeovers.constant(vessel)) is not None:
            return constant
        if vessel not in self._least_gaps:
            self._least_gaps[vessel] = self._instance.changeovers[vessel].min(axis=1).tolist()
        return self._least_gaps[vessel][task.product]


def _on_cycles(edges: list[_Edge]) -> set[_Node]:
    """The nodes on a cycle or between two: what is left after peeling off all sources and sinks."""
    successors: dict[_Node, set[_Node]] = defaultdict(set)
    predecessors: dict[_Node, set[_Node]] = defaultdict(set)
    for source, target in edges:
        successors[source].add(target)
        predecessors[target].add(source)
    left = {*successors, *predecessors}
    doubtful = list(left)
    while doubtful:
        node = doubtful.pop()
        if node in left and not (successors[node] and predecessors[node]):
            left.remove(node)
            for successor in successors[node]:
                predecessors[successor].discard(node)
            for predecessor in predecessors[node]:
                successors[predecessor].discard(node)
            doubtful += [*successors[node], *predecessors[node]]
    return left
