"""Repairing: the schedule being revised, with the same units and sequences, at the nearest times that are possible."""

from dataclasses import replace

import numpy as np

from batchwright.compiled.kernels import Records
from batchwright.model.instance import Instance, Ints, Timetable
from batchwright.model.instance.columns import (
    TANK,
    TANK_RANK,
    columns_of,
    timetable_of,
)
from batchwright.timing.decisions import Decisions, can_stay, decisions_in
from batchwright.timing.events import Role
from batchwright.timing.network import Blockage, Network
from batchwright.timing.problem_data import ProblemData
from batchwright.timing.records import NONE
from batchwright.timing.rules.sequencing import ranked_batches


def earlier_timetable(instance: Instance) -> Timetable:
    """The schedule being revised, which may break today's rules. An operation that it lacks has no unit."""
    units = {name: index for index, name in enumerate(instance.units)}
    tanks = {name: index for index, name in enumerate(instance.tanks)}
    ticks = instance.clock.ticks
    feed_starts: dict[tuple[int, int], int] = {}
    columns = np.full((TANK_RANK + 1, instance.operation_count), NONE, np.int64)
    for rank, (index, operation) in enumerate(instance.earlier.items()):
        times = map(ticks, (operation.start, operation.end, operation.release))
        columns[:TANK, index] = units.get(operation.unit, NONE), *times
        if stay := operation.tank:
            columns[TANK:, index] = tanks.get(stay.name, NONE), ticks(stay.start), ticks(stay.release), rank
        if operation.feeds and instance.task_of(index).feeds:
            suppliers = {instance.task_of(supplier).name: supplier for supplier in instance.suppliers_of(index)}
            feeds = (feed for feed in operation.feeds if feed.task in suppliers)
            feed_starts |= {(suppliers[feed.task], index): ticks(feed.start) for feed in feeds}
    return timetable_of(columns, feed_starts)


def with_batches_from(instance: Instance, timetable: Timetable, other: Timetable, batches: Ints) -> Timetable:
    """The timetable, in which the batches that are flagged have their vessels and times from the other."""
    taken = batches[instance.operations.batch]
    feed_starts = {link: start for link, start in timetable.feed_starts.items() if not taken[link[0]]}
    feed_starts |= {link: start for link, start in other.feed_starts.items() if taken[link[0]]}
    return timetable_of(np.where(taken, columns_of(other), columns_of(timetable)), feed_starts)


def without_batches(instance: Instance, timetable: Timetable, batches: Ints) -> Timetable:
    """The timetable, in which the batches that are flagged have no units."""
    return replace(timetable, unit=np.where(batches[instance.operations.batch], NONE, timetable.unit))


def keeps_order(instance: Instance, decisions: Decisions) -> bool:
    """Whether the sequences keep to kept units, single campaigns and a common order, which no timing could mend."""
    stays = ProblemData.of(instance).stays
    vessels = decisions.placings["vessel"]
    is_kept = stays["kept_vessel"] != NONE
    if (vessels[is_kept] != stays["kept_vessel"][is_kept]).any():
        return False
    return ranked_batches(instance, stays, vessels, decisions.sequence) is not None


def sequences_of(instance: Instance, timetable: Timetable, ahead: Ints | None = None) -> Decisions:
    """The timetable's sequences, with what has begun first in every vessel, and then the batches flagged `ahead`."""
    data = ProblemData.of(instance)
    decisions = decisions_in(instance, timetable)
    stays = data.stays[decisions.sequence]
    has_begun = stays["past"] != NONE
    turn = np.where(has_begun, 0, 2 if ahead is None else 2 - ahead[stays["batch"]])
    sequence = decisions.sequence[np.lexsort((turn, decisions.placings["vessel"][decisions.sequence]))]
    placings = decisions.placings
    # Material stays in place only if nothing comes between.
    placings["in_place"][placings["in_place"] != _predecessors(placings, sequence)] = NONE
    return Decisions(decisions.placed, placings, sequence, decisions.times)


def earlier_sequences(instance: Instance) -> Decisions:
    """The sequences of the schedule being revised."""
    decisions = sequences_of(instance, earlier_timetable(instance))
    _keep_in_place(instance, decisions.placings, _predecessors(decisions.placings, decisions.sequence))
    return decisions


def _predecessors(placings: Records, sequence: Ints) -> Ints:
    previous = np.full(len(placings), NONE)
    previous[sequence[1:]] = sequence[:-1]
    return previous


def _keep_in_place(instance: Instance, placings: Records, previous: Ints) -> None:
    """An output that is still in its unit stays there for a taker that comes next, even if that is overdue."""
    events = ProblemData.of(instance).events
    for index, operation in instance.begun.items():
        task = instance.task_of(index)
        stay = events.unit_stay[index]
        if task.has_left or (task.tanks and placings["vessel"][events.tank_stay[index]] != NONE):
            continue
        for taker in (
            each for each in instance.takers_of(index) if each in instance.earlier and each not in instance.begun
        ):
            follows = previous[events.unit_stay[taker]] == stay and instance.earlier[taker].unit == operation.unit
            is_held = task.storage != "UIS" or instance.earlier[taker].start <= operation.release
            if follows and is_held and can_stay(instance, placings, index, taker):
                placings["in_place"][events.unit_stay[taker]] = stay


def retimed(instance: Instance, decisions: Decisions, wished: Timetable) -> Timetable | None:
    """The decisions for all batches, with nothing sooner than wished unless it must be; or None if they have no times.

    Deadlines are kept if they can be. Otherwise they are ignored.
    """
    network = Network(instance, decisions)
    data = ProblemData.of(instance)
    if network.has_cross_transfer:
        return None
    floors = np.where(_is_unused(network), 0, data.floors)
    wishes = decisions_in(instance, wished)
    is_wished = wishes.placed[network.events.batch] & np.isin(network.events.role, (Role.WORK, Role.ENTERS_TANK))
    for ceilings in (network.ceilings, data.limits):
        if isinstance(network.earliest(floors, ceilings), Blockage):
            continue
        latest = network.latest(floors, ceilings)
        assert not isinstance(latest, Blockage)
        times = network.earliest(np.maximum(floors, is_wished * np.minimum(wishes.times, latest)), ceilings)
        return None if isinstance(times, Blockage) else network.timetable(times)
    return None


def _is_unused(network: Network) -> Ints:
    """By event, whether it belongs to a tank that is not used."""
    events = network.events
    unused: Ints = (network.stays["vessel"][events.stay] == NONE) & (events.role != Role.FINISH)
    return unused
