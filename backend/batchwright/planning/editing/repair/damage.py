"""How far a schedule has come from the one before the move. The graph itself counts what is late."""

import math

from batchwright.compiled.kernels import Records, inlined, inner
from batchwright.planning.editing.repair.records import Repair
from batchwright.timing.graph import Graph
from batchwright.timing.records import EVENT, NONE
from batchwright.timing.rules.dates import lateness_cost


@inlined
def shift_damage(settings: Records, shift: int) -> float:
    """The root makes one long shift cheaper than many short ones."""
    return 1 + math.sqrt(abs(shift) / settings.duration) if shift else 0.0


@inlined
def vessel_damage(settings: Records, home: Records, step: Records, vessel: int) -> float:
    """Of a stay in this vessel."""
    if vessel == home.vessel:
        return 0.0
    return float(settings.other_tank if step.is_tank else settings.other_unit)


@inner
def pushed_since(graph: Graph, repair: Repair, batch: Records, trail_size: int) -> float:
    """The damage that the raises since the trail had this size have done to the starts of other batches."""
    state = graph.state[0]
    settings = repair.settings[0]
    state.stamp += 1
    damage = 0.0
    for position in range(trail_size, state.trail_size):
        entry = graph.trail[position]
        event = repair.events[entry.node // EVENT]
        # An event's first entry holds the time that it had before all of them.
        if event.starts_operation and event.stamp != state.stamp and not batch.first_node <= entry.node < batch.finish:
            event.stamp = state.stamp
            damage += shift_damage(settings, graph.nodes[entry.node].time - event.home)
            damage -= shift_damage(settings, entry.time - event.home)
    return damage


@inner
def assess(graph: Graph, repair: Repair) -> float:
    """The damage to all placed batches. Each one's share is noted."""
    settings = repair.settings[0]
    total = 0.0
    for number in range(len(graph.batches)):
        batch = graph.batches[number]
        damage = 0.0
        if batch.placed:
            damage = lateness_cost(batch, graph.nodes[batch.finish].time, 0.0)
            for index in range(batch.first_stay, batch.last_stay):
                stay = graph.stays[index]
                step = graph.steps[stay.step]
                damage += vessel_damage(settings, repair.stays[index], step, stay.vessel)
                if stay.vessel != NONE and not step.is_tank:
                    shift = graph.nodes[stay.enter].time - repair.events[stay.enter // EVENT].home
                    damage += shift_damage(settings, shift)
        repair.damage[number] = damage
        total += damage
    return total
