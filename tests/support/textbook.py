"""The textbook discrete-time MILP of a state-task network, written from the documents and with no tightening.

It has the allocation rows of Shah, Pantelides and Sargent. It is the tests' second opinion and the benchmark's peer.
"""

from collections import defaultdict
from itertools import product
from math import gcd, inf

import highspy
import numpy as np


def micro(number):
    return round(number * 10**6)


class Textbook:
    """Durations must not grow with size. `refinement` cuts each step of time into this many."""

    def __init__(self, problem, refinement=1):
        self.problem = problem
        processes = problem["processes"]
        times = [problem["horizon"], *(process["duration"] for process in processes)]
        times += [time for process in processes for time in process.get("ready", {}).values()]
        times += [rule["time"] for rule in problem.get("changeovers", [])]
        times += [shipment["due"] for shipment in problem.get("shipments", [])]
        self.step = gcd(*map(micro, times)) // refinement
        self.horizon = self.steps(problem["horizon"])
        self.columns, self.rows, self.whole = [], [], []
        self.made, self.moves = {}, defaultdict(list)
        for index, process in enumerate(processes):
            self.add_process(index, process)
        for unit in problem["units"]:
            self.add_unit([index for index, process in enumerate(processes) if process["unit"] == unit["name"]])
        for material in problem["materials"]:
            if not material.get("unlimited"):
                self.add_material(material)

    def steps(self, time):
        return micro(time) // self.step

    def column(self, lower, upper, profit):
        self.columns.append((lower, upper, profit))
        return len(self.columns) - 1

    def add_process(self, index, process):
        lasts = self.steps(process["duration"])
        largest = process.get("max_size", 1)
        smallest = process.get("min_size", 0) if "max_size" in process else 1
        starts = range(self.horizon - lasts + 1)
        for start in starts:
            made = self.made[index, start] = self.column(0, 1, process.get("revenue", 0) - process.get("cost", 0))
            size = self.column(0, largest, process.get("revenue_per_size", 0) - process.get("cost_per_size", 0))
            self.whole.append(made)
            self.rows.append((-inf, 0, [(size, 1), (made, -largest)]))
            if smallest:
                self.rows.append((0, inf, [(size, 1), (made, -smallest)]))
            for name, amount in process.get("consumes", {}).items():
                self.moves[name, start].append((size, -amount))
            for name, amount in process.get("produces", {}).items():
                ready = self.steps(process.get("ready", {}).get(name, process["duration"]))
                self.moves[name, start + ready].append((size, amount))
        if "min_batches" in process or "max_batches" in process:
            terms = [(self.made[index, start], 1) for start in starts]
            self.rows.append((process.get("min_batches", 0), process.get("max_batches", inf), terms))

    def starting(self, members, times):
        return [self.made[index, time] for index in members for time in times if (index, time) in self.made]

    def add_unit(self, members):
        lasts = {index: self.steps(self.problem["processes"][index]["duration"]) for index in members}
        for time in range(self.horizon):
            running = [made for p in members for made in self.starting([p], range(time - lasts[p] + 1, time + 1))]
            self.rows.append((-inf, 1, [(made, 1) for made in running]))
        for (before, start), after in product([key for key in self.made if key[0] in members], members):
            end = start + lasts[before]
            for time in range(end, end + self.changeover(before, after)):
                if (after, time) in self.made:
                    between = [(made, -1) for made in self.starting(members, range(end, time))]
                    self.rows.append((-inf, 1, [(self.made[before, start], 1), (self.made[after, time], 1), *between]))

    def changeover(self, before, after):
        first, second = (self.problem["processes"][index] for index in (before, after))
        time = 0
        for rule in self.problem.get("changeovers", []):
            named = all(rule.get(key, each["name"]) == each["name"] for key, each in (("from", first), ("to", second)))
            if named and first["unit"] in rule.get("units", [first["unit"]]):
                time = rule["time"]
        return self.steps(time)

    def add_material(self, material):
        name, capacity = material["name"], material.get("capacity", inf)
        given = defaultdict(float, {0: material.get("initial", 0)})
        for shipment in self.problem.get("shipments", []):
            if shipment["material"] == name:
                given[self.steps(shipment["due"])] -= shipment["amount"]
        before = []
        for time in range(self.horizon + 1):
            holding = -material.get("holding_cost", 0) * self.step / 10**6
            level = self.column(0, capacity, material.get("price", 0) if time == self.horizon else holding)
            self.rows.append((-given[time], -given[time], [(level, -1), *before, *self.moves[name, time]]))
            before = [(level, 1)]
        self.rows.append((material.get("min_final", 0), material.get("max_final", inf), before))

    def solved(self, seconds=inf, threads=1):
        """HiGHS, after it has looked for a proof with no relative gap."""
        highs = highspy.Highs()
        for option, value in {"output_flag": False, "threads": threads, "mip_rel_gap": 0.0}.items():
            highs.setOptionValue(option, value)
        highs.setOptionValue("time_limit", float(seconds))
        lower, upper, profits = map(np.array, zip(*self.columns, strict=True))
        highs.addCols(len(profits), profits, lower, upper, 0, [], [], [])
        highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        highs.changeColsIntegrality(len(self.whole), self.whole, [highspy.HighsVarType.kInteger] * len(self.whole))
        starts, columns, values = [], [], []
        for _, _, terms in self.rows:
            merged = defaultdict(float)
            for column, value in terms:
                merged[column] += value
            starts.append(len(columns))
            columns += merged
            values += merged.values()
        row_lower, row_upper, _ = zip(*self.rows, strict=True)
        highs.addRows(len(starts), row_lower, row_upper, len(values), starts, columns, values)
        highs.run()
        return highs


def textbook_profit(problem, refinement=1):
    """The optimum, or None if there is no schedule."""
    highs = Textbook(problem, refinement).solved()
    return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None
