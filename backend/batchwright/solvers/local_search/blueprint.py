"""An instance as the search's arrays."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from batchwright.compiled.arrays import table
from batchwright.compiled.kernels import Records
from batchwright.model.instance import Instance, RecipeTask
from batchwright.model.terms import counts_lateness
from batchwright.solvers.local_search import records
from batchwright.solvers.local_search.recipes import Recipes
from batchwright.solvers.local_search.records import FOREVER, LEAVE, NEVER, NONE, Graph

_TRAIL = 200_000


class Blueprint:
    """Builds the empty graph once, and hands each search its own copy of the parts that change."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.recipes = recipes = Recipes(instance)
        self._batches = self._lay_out_batches()
        self._stays = self._lay_out_stays()
        operations = instance.operations
        first_stay = self._batches["first_stay"][operations.batch]
        # By operation: its stay in a unit, and its stay in a tank or NONE.
        self.unit_stay = first_stay + recipes.unit_offset[operations.task]
        tank_offset = recipes.tank_offset[operations.task]
        self.tank_stay = np.where(tank_offset == NONE, NONE, first_stay + tank_offset)
        self.enter = self._stays["enter"]
        self.process = self.enter + recipes.steps["process"][self._stays["step"]]
        self._nodes = self._lay_out_nodes()
        self._keep_the_past()
        self.vessels = np.full(len(instance.units) + len(instance.tanks), NONE, records.VESSEL)
        self.vessels["price"] = recipes.prices
        self.changeovers = self._lay_out_changeovers()
        self._calendars, self._windows = self._lay_out_calendars()

    def empty_graph(self) -> Graph:
        instance, recipes, problem = self.instance, self.recipes, self.instance.problem
        nodes, stays, depth = len(self._nodes), len(self._stays), int(recipes.sizes["stays"].max())
        state = np.zeros(1, records.STATE)
        state["products"], state["missing"], state["cursor"] = len(instance.products), len(self._batches), FOREVER
        state["best_cost"] = math.inf
        state["finishing"] = len(self._batches)
        state["swaps"], state["no_overtaking"] = problem.swaps, not problem.overtaking
        state["single_campaigns"] = single = problem.campaigns == "single"
        events = (self._batches["finish"] + 2 - self._batches["first_node"]) // 2
        return Graph(
            state=state,
            nodes=self._nodes.copy(),
            arcs=np.zeros(int(recipes.sizes["arcs"][self._batches["product"]].sum()), records.ARC),
            stays=self._stays.copy(),
            batches=self._batches.copy(),
            vessels=self.vessels.copy(),
            calendars=self._calendars.copy(),
            campaign_sizes=np.zeros(len(instance.units + instance.tanks) * len(instance.products) * single, np.int32),
            steps=recipes.steps,
            options=recipes.options,
            links=recipes.links,
            group_after=recipes.group_after,
            changeovers=self.changeovers,
            windows=self._windows,
            batch_of_event=np.repeat(np.arange(len(events), dtype=np.int32), events),
            order=np.zeros(nodes, np.int32),
            pending=np.zeros(nodes, np.uint8),
            queue=np.zeros(nodes + 1, np.int32),
            loose=np.zeros(nodes, np.int32),
            seen=np.zeros(nodes, np.int64),
            trail=np.zeros(_TRAIL + nodes, records.TRAIL),
            frames=np.zeros(depth, records.FRAME),
            need=np.zeros(1, records.NEED),
            choices=np.zeros(depth * records.CHOICES_PER_STAY + 1, records.CHOICE),
            chosen=np.zeros(depth, records.CHOICE),
            finishing=np.arange(len(self._batches), dtype=np.int32),
            taken=np.zeros(len(self._batches), np.int32),
            earlier=np.zeros(stays, records.CHOICE),
            discarded=np.zeros(stays, records.CHOICE),
            accepted_times=np.zeros(nodes, np.int64),
            best_times=np.zeros(nodes // 2, np.int64),
            best_stays=np.zeros(stays, records.BEST_STAY),
        )

    def feed_node(self, supplier: int, taker: int) -> int:
        """The node of the feed between two operations."""
        task = self.instance.operations.task
        return int(self.enter[self.unit_stay[taker]]) + self.recipes.feed_offset[int(task[supplier]), int(task[taker])]

    def _lay_out_batches(self) -> Records:
        instance = self.instance
        counts = counts_lateness(instance.term)
        by_lot = [
            {
                "lot": index,
                "product": lot.product,
                "deadline": FOREVER if lot.deadline is None else lot.deadline,
                "due": lot.due if counts and lot.weight and lot.due is not None else 4 * instance.horizon,
                "weight": lot.weight if counts and lot.due is not None else 0,
            }
            for index, lot in enumerate(instance.lots)
        ]
        batches = table(records.BATCH, by_lot)[instance.operations.lot]
        sizes = self.recipes.sizes[batches["product"]]
        batches["last_stay"] = np.cumsum(sizes["stays"])
        batches["first_stay"] = batches["last_stay"] - sizes["stays"]
        batches["finish"] = np.cumsum(sizes["nodes"]) - 2
        batches["first_node"] = batches["finish"] + 2 - sizes["nodes"]
        batches["next_arc"] = np.cumsum(sizes["arcs"]) - sizes["arcs"]
        return batches

    def _lay_out_stays(self) -> Records:
        batches = self._batches
        number = np.repeat(np.arange(len(batches)), batches["last_stay"] - batches["first_stay"])
        stays = np.full(len(number), NONE, records.STAY)
        stays["batch"], stays["product"] = number, batches["product"][number]
        offset = np.arange(len(number)) - batches["first_stay"][number]
        stays["step"] = self.recipes.sizes["first_step"][stays["product"]] + offset
        stays["enter"] = batches["first_node"][number] + self.recipes.steps["enter"][stays["step"]]
        return stays

    def _lay_out_nodes(self) -> Records:
        instance, batches = self.instance, self._batches
        nodes = np.full(batches["finish"][-1] + 2, NONE, records.NODE)
        nodes["queued"], nodes["gap"] = False, 0
        nodes["floor"][1::2], nodes["limit"][1::2] = NEVER, FOREVER
        releases = np.array([lot.release for lot in instance.lots])[batches["lot"]]
        self._releases = np.repeat(releases, (batches["finish"] + 2 - batches["first_node"]) // 2)
        nodes["floor"][::2], nodes["limit"][::2] = np.maximum(self._releases, instance.now), FOREVER // 4
        nodes["floor"][batches["finish"]] = 0
        nodes["finishes"][batches["finish"]] = np.arange(len(batches))
        return nodes

    def _keep_the_past(self) -> None:
        instance, stays = self.instance, self._stays
        starts: list[tuple[int, int, int, int, int]] = []
        listed = {operation: position for position, operation in enumerate(instance.earlier)}
        for operation, kept in instance.kept.items():
            task: RecipeTask = instance.tasks[instance.operations.task[operation]]
            stay, tank = int(self.unit_stay[operation]), int(self.tank_stay[operation])
            self._fix(self.enter[stay], kept.start)
            self._fix(self.enter[stay] + LEAVE, kept.release)
            if kept.end is not None:
                self._fix(self.process[stay], kept.end - task.times[kept.unit])
            for supplier, start in kept.feed_starts.items():
                self._fix(self.feed_node(supplier, operation), start)
            starts.append((kept.unit, kept.start, 0, 0, stay))
            if kept.tank is not None and kept.tank_start is not None and tank != NONE:
                self._fix(self.enter[tank], kept.tank_start)
                self._nodes["floor"][self.enter[tank] + LEAVE] = 0
                earlier = instance.earlier[operation].tank
                until = instance.clock.ticks(earlier.release) if earlier else 0
                starts.append((len(instance.units) + kept.tank, kept.tank_start, until, listed[operation], tank))
        for rank, (vessel, *_, stay) in enumerate(sorted(starts)):
            stays["kept_vessel"][stay], stays["kept_rank"][stay] = vessel, rank
        self._batches["started"][stays["batch"][stays["kept_rank"] != NONE]] = True
        released = [operation for operation, kept in instance.kept.items() if kept.release is not None]
        sizes = np.bincount(instance.operations.batch)
        self._batches["movable"] = np.bincount(instance.operations.batch[released], minlength=len(sizes)) < sizes

    def _fix(self, node: int, time: int | None) -> None:
        if time is not None:
            self._nodes["floor"][node], self._nodes["limit"][node] = max(time, self._releases[node // 2]), time

    def _lay_out_changeovers(self) -> Records:
        changeovers, size = self.instance.changeovers, len(self.instance.products) ** 2
        matrices: dict[int, tuple[int, Any]] = {}
        for index, vessel in enumerate(self.vessels):
            if (constant := changeovers.constant(index)) is not None:
                vessel["changeover"] = constant
            else:
                matrix = changeovers[index]
                vessel["matrix"] = matrices.setdefault(id(matrix), (len(matrices) * size, matrix))[0]
        return np.concatenate([np.zeros(0, np.int64), *(matrix.ravel() for _, matrix in matrices.values())])

    def _lay_out_calendars(self) -> tuple[Records, Records]:
        """Each unit with downtime has two calendars: as it is, and mirrored."""
        calendars: list[tuple[int, int, int]] = []
        windows: list[tuple[int, int]] = []

        def add(closed: Sequence[tuple[int, int]]) -> None:
            calendars.append((len(windows), len(windows) + len(closed) + 1, len(windows)))
            windows.extend([(4 * NEVER, 4 * NEVER), *closed, (4 * FOREVER, 4 * FOREVER)])

        for unit, downtime in enumerate(self.instance.downtime):
            if downtime:
                self.vessels["calendar"][unit] = len(calendars)
                closed = [(start, FOREVER if end > self.instance.horizon else end) for start, end in downtime]
                add(closed)
                add([(-end, -start) for start, end in reversed(closed)])
        return np.array(calendars, records.CALENDAR), np.array(windows, records.WINDOW)
