"""The schedule that a complete schedule graph stands for."""

import numpy as np

from batchwright.model.instance import Schedule, Timetable
from batchwright.solvers.sgraph.building import Blueprint
from batchwright.solvers.sgraph.tables import Graph


def schedule_of(blueprint: Blueprint, graph: Graph) -> Schedule:
    instance = blueprint.instance
    nodes = graph.nodes
    steps = graph.steps[nodes["step"]]
    head = nodes["head"]
    end = nodes["head"] + nodes["length"]
    batch = np.concatenate([kind.batches for kind in blueprint.kinds])[nodes["batch"]]
    offset = np.array([step.task.index - instance.recipes[step.task.product].start for step in blueprint.steps])
    operation = instance.operations.first[batch] + offset[nodes["step"]]

    # One entry for each move of material.
    counts = steps["last_output"] - steps["first_output"]
    supplier = np.repeat(np.arange(len(nodes)), counts)
    links = graph.links[np.arange(len(supplier)) + (steps["first_output"] - np.cumsum(counts) + counts)[supplier]]
    taker = supplier + links["offset"]
    previous = np.zeros(len(nodes), np.int64)
    previous[graph.levels["node"][:-1]] = graph.levels["previous"][:-1]
    stays = nodes["stays"][taker] & (previous[taker] == supplier)

    release = np.where(steps["holds"], end, end + steps["transfer"])
    held = steps["holds"][supplier]
    np.maximum.at(
        release, supplier[held], np.where(links["continuous"], end[taker], head[taker] + links["transfer"])[held]
    )
    release[supplier[stays]] = head[taker[stays]]

    start = np.full(instance.operation_count, np.iinfo(np.int64).max)
    np.minimum.at(start, operation, head)
    processing = np.flatnonzero(~steps["is_feed"])
    processing = processing[np.argsort(operation[processing])]
    staged = np.array([bool(step.task.feeds) for step in blueprint.steps])[nodes["step"][taker]]
    pairs = zip(operation[supplier[staged]].tolist(), operation[taker[staged]].tolist(), strict=True)
    feed_starts = dict(zip(pairs, head[taker[staged]].tolist(), strict=True))
    timetable = Timetable(
        nodes["unit"][processing], start, end[processing], release[processing], feed_starts=feed_starts
    )
    return Schedule.of(instance, timetable)
