"""From a graph to a timetable, and back."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from batchwright.compiled.kernels import Records
from batchwright.model.instance import Instance, Ints, RecipeTask, Timetable
from batchwright.solvers.local_search.blueprint import Blueprint
from batchwright.solvers.local_search.records import LEAVE, NONE, ORDERED_GROUPS, Graph
from batchwright.solvers.local_search.review import install
from batchwright.solvers.local_search.sections import settle


def best_timetable(blueprint: Blueprint, graph: Graph) -> Timetable:
    instance, times, stays = blueprint.instance, graph.best_times, graph.best_stays
    in_unit, in_tank = stays[blueprint.unit_stay], stays[blueprint.tank_stay]
    enter, tank_enter = blueprint.enter[blueprint.unit_stay], blueprint.enter[blueprint.tank_stay]
    stored = (blueprint.tank_stay != NONE) & (in_tank["vessel"] != NONE)
    return Timetable(
        unit=in_unit["vessel"].astype(np.int64),
        start=times[enter // 2],
        end=times[blueprint.process[blueprint.unit_stay] // 2] + in_unit["length"],
        release=times[(enter + LEAVE) // 2],
        tank=np.where(stored, in_tank["vessel"] - len(instance.units), NONE).astype(np.int64),
        tank_start=times[tank_enter // 2] * stored,
        tank_release=times[(tank_enter + LEAVE) // 2] * stored,
        tank_rank=in_tank["rank"].astype(np.int64),
        feed_starts={
            (supplier, taker): int(times[blueprint.feed_node(supplier, taker) // 2])
            for taker, task in _fed_in_order(instance)
            for supplier in (taker + other - task.index for other in task.suppliers)
        },
    )


def _fed_in_order(instance: Instance) -> Iterator[tuple[int, RecipeTask]]:
    task = instance.operations.task
    chosen = np.array([bool(other.feeds) for other in instance.tasks])[task]
    return ((operation, instance.tasks[task[operation]]) for operation in np.flatnonzero(chosen).tolist())


def follow(blueprint: Blueprint, graph: Graph, timetable: Timetable) -> bool:
    """Give an empty graph the timetable's sequences. A batch is left out if one of its units is not eligible.

    False if the sequences allow no timing; the graph is then of no more use.
    """
    instance, stays, batches = blueprint.instance, graph.stays, graph.batches
    operations, unit_stay = instance.operations, blueprint.unit_stay
    pairs = zip(operations.task.tolist(), timetable.unit.tolist(), strict=True)
    times = np.array([instance.tasks[task].times.get(unit, NONE) for task, unit in pairs])
    batches["placed"] = np.minimum.reduceat(times, operations.first) != NONE
    present = batches["placed"][operations.batch]
    stays["vessel"][unit_stay[present]], stays["time"][unit_stay] = timetable.unit[present], times
    keys = np.zeros((4, len(stays)), np.int64)
    keys[:, unit_stay] = timetable.start, timetable.release, timetable.start, timetable.end
    if timetable.tank is not None:
        for operation in np.flatnonzero(present & (timetable.tank != NONE)).tolist():
            if timetable.tank[operation] in instance.tasks[operations.task[operation]].tanks:
                stays["vessel"][blueprint.tank_stay[operation]] = len(instance.units) + timetable.tank[operation]
        for row, column in enumerate((timetable.tank_rank, timetable.tank_release, timetable.tank_start)):
            if column is not None:
                keys[row, blueprint.tank_stay[blueprint.tank_stay != NONE]] = column[blueprint.tank_stay != NONE]
    sequence = np.lexsort((*keys[:3], stays["vessel"]))
    sequence = sequence[stays["vessel"][sequence] != NONE]
    in_units = sequence[stays["vessel"][sequence] < len(instance.units)]
    _note_links(blueprint, stays, timetable, present)
    state = graph.state[0]
    state["missing"] = len(batches) - batches["placed"].sum()
    if state["single_campaigns"] and _campaigns_are_split(stays[in_units]):
        return False
    if state["no_overtaking"] and not _rank_batches(graph, stays[in_units]):
        return False
    if not install(graph, sequence):
        return False
    # Rough times are enough: they only put the events in a good order to work out the true ones.
    rough, enter = graph.nodes["time"], blueprint.enter[sequence]
    rough[::2] = np.maximum.reduceat(timetable.release, operations.first).repeat(np.bincount(graph.batch_of_event))
    rough[blueprint.process[in_units]] = keys[3, in_units] - stays["time"][in_units]
    rough[enter], rough[enter + LEAVE] = keys[2, sequence], keys[1, sequence]
    for (supplier, taker), start in timetable.feed_starts.items():
        rough[blueprint.feed_node(supplier, taker)] = start
    return settle(graph)


def _note_links(blueprint: Blueprint, stays: Records, timetable: Timetable, present: Records) -> None:
    """Which operations keep their supplier's material in place, and the order of their feeds."""
    instance, unit = blueprint.instance, timetable.unit
    tasks, kept = instance.operations.task, {}
    order = np.lexsort((timetable.start, unit))
    order = order[present[order]]
    first, second = order[:-1], order[1:]
    batch = instance.operations.batch
    touching = (unit[first] == unit[second]) & (batch[first] == batch[second])
    touching &= timetable.release[first] == timetable.start[second]
    for supplier, taker in zip(first[touching].tolist(), second[touching].tolist(), strict=True):
        task, tank = instance.tasks[tasks[taker]], blueprint.tank_stay[supplier]
        group = next((at for at, group in enumerate(task.feeds) if tasks[supplier] in group.suppliers), None)
        if tasks[supplier] not in task.suppliers or (tank != NONE and stays["vessel"][tank] != NONE):
            continue
        if group is not None:
            late = timetable.feed_starts.get((supplier, taker)) != timetable.start[taker]
            if late or task.feeds[group].after or task.feeds[group].continuous:
                continue
            if group and len(task.feeds) > ORDERED_GROUPS:
                continue
            kept[taker] = group
        stays["in_place"][blueprint.unit_stay[taker]] = blueprint.unit_stay[supplier]
    for taker, task in _fed_in_order(instance):
        stays["feed_order"][blueprint.unit_stay[taker]] = _feed_order(instance, timetable, taker, task, kept.get(taker))


def _feed_order(instance: Instance, timetable: Timetable, taker: int, task: RecipeTask, first: int | None) -> int:
    def turn(at: int) -> tuple[bool, int, int]:
        suppliers = task.feeds[at].suppliers
        start = timetable.feed_starts.get((taker + suppliers[0] - task.index, taker), 0)
        return at != first, start, max(instance.tasks[supplier].transfer for supplier in suppliers)

    waiting = [at for at, group in enumerate(task.feeds[:ORDERED_GROUPS]) if not group.continuous]
    order = 0
    for position in range(len(waiting)):
        group = min((at for at in waiting if not set(task.feeds[at].after).intersection(waiting)), key=turn)
        waiting.remove(group)
        order |= group << 4 * position
    return order


def _campaigns_are_split(stays: Records) -> bool:
    kinds: Ints = stays["vessel"].astype(np.int64) << 32 | stays["product"]
    return int(np.count_nonzero(np.diff(kinds))) >= max(1, len(np.unique(kinds)))


def _rank_batches(graph: Graph, stays: Records) -> bool:
    order: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(stays["batch"].tolist(), ()))
    for (unit, first), (other, second) in pairwise(zip(stays["vessel"].tolist(), stays["batch"].tolist(), strict=True)):
        if unit == other and first != second:
            order.add(second, first)
    try:
        ranked = list(order.static_order())
    except CycleError:
        return False
    graph.batches["rank"][ranked], graph.state["top_rank"] = np.arange(len(ranked)), len(ranked)
    return True


def earlier_timetable(instance: Instance) -> Timetable:
    """The schedule being revised, which may break today's rules. An operation that it lacks has no unit."""
    units = {name: index for index, name in enumerate(instance.units)}
    tanks = {name: index for index, name in enumerate(instance.tanks)}
    ticks = instance.clock.ticks
    feed_starts: dict[tuple[int, int], int] = {}
    columns = np.full((8, instance.operation_count), NONE, np.int64)
    for rank, (index, operation) in enumerate(instance.earlier.items()):
        times = map(ticks, (operation.start, operation.end, operation.release))
        columns[:4, index] = units.get(operation.unit, NONE), *times
        if stay := operation.tank:
            columns[4:, index] = tanks.get(stay.name, NONE), ticks(stay.start), ticks(stay.release), rank
        task = instance.tasks[instance.operations.task[index]]
        suppliers = {instance.tasks[other].name: index + other - task.index for other in task.suppliers if task.feeds}
        feeds = (feed for feed in operation.feeds or () if feed.task in suppliers)
        feed_starts |= {(suppliers[feed.task], index): ticks(feed.start) for feed in feeds}
    unit, start, end, release, tank, tank_start, tank_release, tank_rank = columns
    return Timetable(unit, start, end, release, tank, tank_start, tank_release, tank_rank, feed_starts)
