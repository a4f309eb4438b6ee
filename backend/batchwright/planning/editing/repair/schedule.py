"""A schedule under repair, as Python sees it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from batchwright.compiled.arrays import assign
from batchwright.compiled.kernels import Records
from batchwright.model.instance import Ints, Timetable
from batchwright.model.terms import counts_lateness
from batchwright.planning.editing.repair import records
from batchwright.planning.editing.repair.insertion import recreate, ruin
from batchwright.planning.editing.repair.parameters import RepairParameters
from batchwright.planning.editing.routes import Move
from batchwright.timing import retiming
from batchwright.timing.events import Role
from batchwright.timing.graph import rank_stays
from batchwright.timing.network import Network
from batchwright.timing.problem_data import ProblemData
from batchwright.timing.records import END_OF_TIME, EVENT, MIRROR, NONE, PLACING
from batchwright.timing.rules.sequencing import ranked_batches


class Ruined(NamedTuple):
    """A batch to take out and put back: see `records.RUINED`."""

    batch: int
    lead: int = 0
    caution: float = 1


class RepairedSchedule:
    """It begins as `timetable`. If that does not make the move yet, its `damage` is infinite until a round does."""

    def __init__(self, move: Move, timetable: Timetable, parameters: RepairParameters) -> None:
        self._move = move
        self._data = ProblemData.of(move.instance)
        self.events = self._data.events
        self.duration = max(1.0, float(np.mean(move.timetable.end - move.timetable.start)))
        network = Network.of(move.instance, timetable)
        self._graph = self._data.empty_graph()
        self._graph = self._graph._replace(trail=self._graph.trail[: parameters.most_raises])
        self._repair = self._new_repair(network, parameters)
        self._install(network)
        self._price_lateness(parameters.lateness)
        graph = self._graph
        changing = [graph.nodes, graph.arcs, graph.edges, graph.stays, graph.batches, graph.vessels]
        changing += [graph.campaign_sizes, self._repair.events, self._repair.damage]
        self._changing = [array.view(np.uint8) for array in changing]
        self._kept = [array.copy() for array in self._changing]
        self.damage = math.inf
        landed = (timetable.unit[move.operation], timetable.start[move.operation])
        self._makes_the_move = landed == (move.unit, move.start)
        if self._makes_the_move:
            self.improve([])

    @property
    def work(self) -> int:
        """The events visited so far."""
        return int(self._graph.state[0]["work"])

    @property
    def damage_by_batch(self) -> Records:
        """Each batch's share of the damage."""
        return self._repair.damage

    def starts(self) -> Ints:
        """By operation, as things stand."""
        starts: Ints = self._graph.nodes["time"][EVENT * self.events.starts]
        return starts

    def units(self) -> Ints:
        """By operation, as things stand."""
        units: Ints = self._graph.stays["vessel"][self.events.unit_stay]
        return units

    def improve(self, ruined: Sequence[Ruined]) -> bool:
        """Take out these batches and put them back in turn. Keep that only if it does less damage."""
        if not self._makes_the_move and all(each.batch != self._move.batch for each in ruined):
            ruined = [Ruined(self._move.batch), *ruined]
        bound = self.damage - 1e-6
        table = np.array(ruined, records.RUINED)
        damage = ruin(self._graph, self._repair, table)
        if damage < bound:
            damage = recreate(self._graph, self._repair, table, damage, bound)
        if not (damage < bound and self._is_in_order()):
            self._restore()
            return False
        self.damage = damage
        self._makes_the_move = True
        for changing, kept in zip(self._changing, self._kept, strict=True):
            kept[:] = changing
        return True

    def first_pushed(self, most: int) -> list[int]:
        """The other batches that hand the move on: each is the first that is late once those before it are out."""
        homes = self._move.timetable.start
        batch_of = self._move.instance.operations.batch
        is_other = batch_of != self._move.batch
        pushed: list[int] = []
        while len(pushed) < most and len(late := np.flatnonzero(is_other & (self.starts() > homes))):
            pushed.append(int(batch_of[late[homes[late].argmin()]]))
            is_other &= batch_of != pushed[-1]
            if math.isinf(ruin(self._graph, self._repair, np.array([Ruined(pushed[-1])], records.RUINED))):
                break
        self._restore()
        return pushed

    def timetable(self) -> Timetable:
        """As things stand."""
        stays = self._graph.stays
        times = np.array(self._graph.nodes["time"][::EVENT])
        return self._data.timetable(times, stays["vessel"], stays["length"], self._ranks())

    def _restore(self) -> None:
        for changing, kept in zip(self._changing, self._kept, strict=True):
            changing[:] = kept

    def _ranks(self) -> Ints:
        ranks = np.zeros(len(self._graph.stays), np.int64)
        rank_stays(self._graph.vessels, self._graph.stays, ranks)
        return ranks

    def _is_in_order(self) -> bool:
        """Whether the sequences keep single campaigns and a common order, where the problem asks for those."""
        stays = self._graph.stays
        sequence = np.lexsort((self._ranks(), stays["vessel"]))
        sequence = sequence[stays["vessel"][sequence] != NONE]
        return ranked_batches(self._move.instance, stays, stays["vessel"], sequence) is not None

    def _new_repair(self, network: Network, parameters: RepairParameters) -> records.Repair:
        move = self._move
        settings = np.zeros(1, records.SETTINGS)
        for name in set(records.SETTINGS.names or ()) - {"duration"}:
            settings[name] = getattr(parameters, name)
        settings["duration"] = self.duration
        stays = np.zeros(len(network.stays), records.STAY_HOME)
        assign(stays, vessel=move.decisions.placings["vessel"], bound=network.stays["kept_vessel"] != NONE)
        stays[self.events.unit_stay[move.operation]] = (move.unit, True)
        depth = int(np.bincount(self.events.stay_batch).max())
        width = max(parameters.first_places, parameters.later_places)
        return records.Repair(
            settings=settings,
            events=self._homes(network),
            stays=stays,
            options=self._data.recipes.options,
            damage=np.zeros(len(self._graph.batches)),
            levels=np.zeros(depth, records.LEVEL),
            places=np.zeros((depth, width), PLACING),
            estimates=np.zeros((depth, width)),
            trying=np.zeros(depth, PLACING),
            best=np.zeros(depth, PLACING),
            need=np.zeros(1, records.NEED),
            discarded=np.zeros(1, PLACING),
        )

    def _homes(self, network: Network) -> Records:
        move = self._move
        events = self.events
        homes = np.zeros(len(events), records.EVENT_HOME)
        is_unused = (network.stays["vessel"] == NONE)[events.stay]
        earliest = np.where(is_unused, self._data.floors, network.floors)
        assign(homes, home=move.decisions.times, earliest=earliest, works=events.role == Role.WORK)
        homes["starts_operation"][events.starts] = True
        homes["home"][events.owner == move.operation] += move.shift
        homes["earliest"][events.starts[move.operation]] = move.start
        return homes

    def _install(self, network: Network) -> None:
        graph = self._graph
        homes = self._repair.events
        graph.batches["placed"] = True
        graph.stays["floor"] = homes["earliest"][self.events.entries]
        retiming.install(graph, network.decisions.placings, network.decisions.sequence)
        retiming.set_order(graph, EVENT * np.argsort(network.times, kind="stable"))
        # An event that the move has brought forward stays so until its batch is put back.
        wished = np.maximum(homes["earliest"], np.minimum(homes["home"], network.times))
        homes["wished"] = np.where(homes["works"], wished, homes["earliest"])
        # The graph keeps the floors of entering a vessel itself, as they go with the places.
        floors = homes["earliest"].copy()
        floors[self.events.entries] = graph.nodes["floor"][EVENT * self.events.entries]
        assign(graph.nodes[::EVENT], time=network.times, floor=floors, limit=network.ceilings)
        assign(graph.nodes[MIRROR::EVENT], time=END_OF_TIME, slot=NONE)
        graph.nodes["limit"][EVENT * self.events.starts[self._move.operation]] = self._move.start

    def _price_lateness(self, price: float) -> None:
        """A batch is damaged by finishing later than both its due date and its old finish, or past the old makespan."""
        instance = self._move.instance
        batches = self._graph.batches
        finishes = self._move.decisions.times[self.events.finishes]
        if counts_lateness(instance.term) and batches["weight"].any():
            dues = batches["due"]
            weights = batches["weight"] / batches["weight"][batches["weight"] > 0].mean()
        else:
            makespan = finishes.max()
            by_lot = [makespan if lot.due is None else min(lot.due, makespan) for lot in instance.lots]
            dues = np.array(by_lot)[instance.operations.lot]
            weights = np.ones(len(batches))
        assign(batches, due=np.maximum(dues, finishes), weight=weights * price / self.duration)
