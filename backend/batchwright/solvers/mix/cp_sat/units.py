"""One batch at a time on a unit, with its changeovers."""

from collections.abc import Iterator
from itertools import combinations, permutations
from typing import NamedTuple

from ortools.sat.python import cp_model

from batchwright.model.instance.mix import Batch, MixInstance
from batchwright.solvers.mix.cp_sat.slots import Linear, Slot
from batchwright.solvers.mix.rules import least_spacings, occupation, sequence_matters, spacing


class Stay(NamedTuple):
    """A slot or a kept batch."""

    process: int
    start: Linear
    made: cp_model.IntVar
    earliest: int
    latest: int
    slot: Slot | None = None


def share_unit(
    model: cp_model.CpModel, instance: MixInstance, unit: int, slots: list[Slot], kept: list[Batch]
) -> Iterator[None]:
    """It yields often, so that the caller can give up."""
    if not slots:
        return
    begin, end = min(slot.window.begin for slot in slots), max(slot.window.end for slot in slots)
    near = [b for b in kept if b.start < begin][-1:] + [b for b in kept if begin <= b.start < end]
    near += [b for b in kept if b.start >= end][:1]
    stays = [Stay(process, start, model.new_constant(1), start, start) for start, process in near]
    stays += [
        Stay(s.process, s.start, s.made, s.earliest, s.window.end - instance.processes[s.process].duration, s)
        for s in slots
    ]
    lasts = {process: occupation(instance, process) for process in instance.units[unit]}
    model.add_no_overlap(
        model.new_optional_fixed_size_interval_var(s.start, lasts[s.process], s.made, "") for s in stays
    )
    if not sequence_matters(instance, unit):
        return
    least = least_spacings(instance, unit)
    if all(ticks == spacing(instance, *pair) for pair, ticks in least.items()):
        yield from _separate_pairs(model, stays, least, lasts)
    else:
        yield from _link_neighbours(model, instance, stays)


def _in_one_chain(first: Stay, second: Stay) -> bool:
    return bool(
        first.slot and second.slot and (first.process, first.slot.window) == (second.process, second.slot.window)
    )


def _separate_pairs(
    model: cp_model.CpModel, stays: list[Stay], least: dict[tuple[int, int], int], lasts: dict[int, int]
) -> Iterator[None]:
    """Where no batch in between shortens a changeover, it must part every pair, neighbours or not."""
    for first, second in combinations(stays, 2):
        ahead, behind = least[first.process, second.process], least[second.process, first.process]
        apart = first.latest + ahead <= second.earliest or second.latest + behind <= first.earliest
        if apart or _in_one_chain(first, second) or (ahead, behind) == (lasts[first.process], lasts[second.process]):
            continue
        leads = model.new_bool_var("")
        model.add(first.start + ahead <= second.start).only_enforce_if(leads, first.made, second.made)
        model.add(second.start + behind <= first.start).only_enforce_if(~leads, first.made, second.made)
        yield


def _link_neighbours(model: cp_model.CpModel, instance: MixInstance, stays: list[Stay]) -> Iterator[None]:
    """A circuit through the batches that are made; node 0 is the unit at rest."""
    arcs: list[cp_model.ArcT] = [(0, 0, model.new_bool_var(""))]
    for node, stay in enumerate(stays, 1):
        arcs += [(node, node, ~stay.made), (0, node, model.new_bool_var("")), (node, 0, model.new_bool_var(""))]
    for (tail, first), (head, second) in permutations(enumerate(stays, 1), 2):
        ticks = spacing(instance, first.process, second.process)
        if first.earliest + ticks <= second.latest and (not _in_one_chain(first, second) or head == tail + 1):
            follows = model.new_bool_var("")
            model.add(first.start + ticks <= second.start).only_enforce_if(follows)
            arcs.append((tail, head, follows))
            yield
    model.add_circuit(arcs)
