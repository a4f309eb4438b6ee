"""Filling the search's arrays for an instance."""

import numpy as np

from batchwright.compiled.arrays import table
from batchwright.compiled.kernels import Records
from batchwright.model.instance import Instance, Ints
from batchwright.solvers.bounds.groups import unit_groups
from batchwright.solvers.sgraph import tables
from batchwright.solvers.sgraph.recipe_graph import Kind, Row, Step, kinds_of, step_row
from batchwright.solvers.sgraph.tables import NONE, Graph, Loads, Memo
from batchwright.timing.relaxation import Relaxation

# Room for the moves and the changed heads along one path. It is reserved, and touched only as it is used.
_PATH_ROOM = 2**21
_FRONTIER_ROOM = 2048


class Blueprint:
    """What every walk over one instance shares. Each walk takes its own arrays."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._relaxation = Relaxation(instance)
        self.kinds = kinds_of(instance)
        self.steps: list[Step] = [step for kind in self.kinds for step in kind.steps]
        self._has_waits = any(step.task.max_wait is not None for step in self.steps)
        self._steps, self._choices, self._links = self._step_tables()
        self._units, self._changeovers = self._unit_tables()
        self._kinds, self._batches, self._nodes = self._batch_tables()
        self.loads = self._loads()

    def graph(self) -> Graph:
        steps = self._steps
        nodes = self._nodes
        size = len(nodes)
        choices = (steps["last_choice"] - steps["first_choice"])[nodes["step"]]
        inputs = (steps["last_input"] - steps["first_input"])[nodes["step"]]
        # A link gives a recipe arc, an arc back and a schedule arc; a node gives one more schedule arc.
        arcs = 3 * int(inputs.sum()) + size if self._has_waits else 0
        twins = bool((self._units["twin"] != NONE).any())
        tally = {"cutoff": self.instance.horizon + 1, "has_waits": self._has_waits, "has_twins": twins}
        levels = np.zeros(size + 1, tables.LEVEL)
        levels["last_move"] = NONE
        return Graph(
            steps=steps.copy(),
            choices=self._choices,
            links=self._links,
            kinds=self._kinds.copy(),
            units=self._units.copy(),
            changeovers=self._changeovers,
            nodes=nodes.copy(),
            batches=self._batches.copy(),
            active=np.zeros(len(self._batches), np.int64),
            pending=np.zeros(size, np.int64),
            arcs=np.zeros(arcs, tables.ARC),
            trail=np.zeros(4 * size + min(_PATH_ROOM, 2 * size * size), tables.SAVED_HEAD),
            queue=np.zeros(size + 1, np.int64),
            levels=levels,
            slept=np.zeros(len(self._choices) + int(choices.sum()), np.int64),
            tally=table(tables.TALLY, [tally]),
        )

    def moves(self, graph: Graph) -> Records:
        at_once = 2 * len(graph.slept)
        return np.zeros(at_once + min(_PATH_ROOM, at_once * len(graph.nodes)), tables.MOVE)

    def memo(self, words: int) -> Memo:
        """A memo of this many 64-bit words, which must be a power of two."""
        units = self._units
        size = len(self._nodes)
        tally = {
            "used": 1,
            "unit_bits": len(units).bit_length(),
            "kind_bits": len(self.kinds).bit_length(),
            "product_bits": len(self.instance.products).bit_length(),
        }
        key = np.zeros(len(self.kinds) + len(units) + 2 * size + 1, np.int64)
        return Memo(
            buckets=np.zeros(max(1, words // 32), np.int64),
            entries=np.zeros(words + len(key) + _FRONTIER_ROOM + 3, np.int64),
            key=key,
            frontier=np.concatenate([np.argsort(units["rank"]), np.zeros(size, np.int64)]),
            batch_order=np.zeros(len(self._batches), np.int64),
            times=np.zeros(_FRONTIER_ROOM, np.int64),
            lifted=np.zeros(_FRONTIER_ROOM, np.int64),
            tally=table(tables.MEMO_TALLY, [tally]),
        )

    def _step_tables(self) -> tuple[Records, Records, Records]:
        steps: list[Row] = []
        choices: list[Row] = []
        links: list[Row] = []
        for kind in self.kinds:
            for step in kind.steps:
                row = step_row(self._relaxation, kind.lot, step, self._has_waits)
                times = [{"unit": unit, "time": 0 if step.group else time} for unit, time in step.task.times.items()]
                for name, listed, rows in (
                    ("choice", choices, times),
                    ("input", links, step.inputs),
                    ("output", links, step.outputs),
                ):
                    row |= {f"first_{name}": len(listed), f"last_{name}": len(listed) + len(rows)}
                    listed.extend(rows)
                steps.append(row)
        return table(tables.STEP, steps), table(tables.CHOICE, choices), table(tables.LINK, links)

    def _unit_tables(self) -> tuple[Records, Ints]:
        instance = self.instance
        tasks = [instance.tasks[index] for product in instance.ordered_products for index in instance.recipes[product]]
        offered: list[list[tuple[int, int]]] = [[] for _ in instance.units]
        for task in tasks:
            for unit, time in task.times.items():
                offered[unit].append((task.index, time))
        # A detour leaves the unit empty for a tick.
        detour = int(self._steps["may_detour"].any())
        matrices: dict[int, Ints] = {}
        alike: dict[object, list[int]] = {}
        rows: list[Row] = []
        for unit, times in enumerate(offered):
            gaps = instance.changeovers[unit]
            constant = instance.changeovers.constant(unit) if times else 0
            row = {"matrix": NONE, "gap": constant, "gap_spread": detour, "last": NONE}
            if constant is None:
                matrices.setdefault(id(gaps), gaps)
                least = int(gaps.min())
                row |= {
                    "matrix": list(matrices).index(id(gaps)),
                    "gap": least,
                    "gap_spread": gaps.max() - least + detour,
                }
            twins = alike.setdefault((row["matrix"], row["gap"], *times), [])
            row |= {"twin": twins[-1] if twins else NONE, "family": twins[0] if twins else unit}
            twins.append(unit)
            work = (self._relaxation.stays[task][unit].work for task, _ in times)
            rows.append({**row, "least_work": min(work, default=0)})
        units = table(tables.UNIT, rows)
        units["rank"] = np.argsort(np.argsort(units["family"], kind="stable"))
        return units, np.array(list(matrices.values()) or [np.zeros((1, 1), np.int64)], np.int64)

    def _batch_tables(self) -> tuple[Records, Records, Records]:
        kinds = table(tables.KIND, [_kind_row(kind) for kind in self.kinds])
        kinds["first_step"] = np.cumsum(kinds["size"]) - kinds["size"]
        kinds["first_batch"] = np.cumsum(kinds["batches"]) - kinds["batches"]
        batches = np.zeros(self.instance.batch_count, tables.BATCH)
        batches["kind"] = np.repeat(np.arange(len(kinds)), kinds["batches"])
        sizes = kinds["size"][batches["kind"]]
        batches["first_node"] = np.cumsum(sizes) - sizes
        nodes = np.zeros(int(sizes.sum()), tables.NODE)
        nodes["batch"] = np.repeat(np.arange(len(batches)), sizes)
        nodes["step"] = (
            np.arange(len(nodes)) + (kinds["first_step"][batches["kind"]] - batches["first_node"])[nodes["batch"]]
        )
        steps = self._steps[nodes["step"]]
        choices = steps["last_choice"] - steps["first_choice"]
        nodes["slot"] = len(self._choices) + np.cumsum(choices) - choices - steps["first_choice"]
        nodes["unit"] = nodes["first_arc"] = NONE
        nodes["takers_missing"] = steps["last_output"] - steps["first_output"]
        feeds = np.array([sum(link["material"] for link in step.inputs) for step in self.steps])
        nodes["inputs_missing"] = feeds[nodes["step"]]
        return kinds, batches, nodes

    def _loads(self) -> Loads:
        steps_of: dict[int, list[int]] = {}
        for index, step in enumerate(self.steps):
            if step.group is None:
                steps_of.setdefault(step.task.index, []).append(index)
        made = np.bincount(self._nodes["step"])
        groups: list[Row] = []
        members: list[Row] = []
        shares: list[Row] = []
        for group in unit_groups(self._relaxation):
            rows = [
                {"step": step, "work": work, "tail": min(stay.tail for stay in self._relaxation.stays[task].values())}
                for task, work in group.work.items()
                for step in steps_of[task]
            ]
            weight = sum(group.weights.values())
            groups.append(
                {
                    "first_member": len(members),
                    "last_member": len(members) + len(rows),
                    "first_share": len(shares),
                    "last_share": len(shares) + len(group.weights),
                    "total_weight": weight,
                    "load": sum(row["work"] * int(made[row["step"]]) for row in rows) / weight,
                }
            )
            members += sorted(rows, key=lambda row: -row["tail"])
            shares += [{"unit": unit, "weight": weight} for unit, weight in group.weights.items()]
        # The beam watches the busiest groups most. The emphases add up to about EMPHASIS.
        total = sum(group["load"] ** 2 for group in groups)
        for row in groups:
            row["emphasis"] = round(tables.EMPHASIS * row["load"] ** 2 / total)
        return Loads(table(tables.GROUP, groups), table(tables.MEMBER, members), table(tables.SHARE, shares))


def _kind_row(kind: Kind) -> Row:
    return {"size": len(kind.steps), "batches": len(kind.batches), "count_bits": len(kind.batches).bit_length()}
