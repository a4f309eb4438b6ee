"""A planning office in memory: the plant's log, its state and a solve, without the service."""

import copy
from collections import defaultdict

from batchwright import check, load, solve
from batchwright.model.batch_names import BatchId, identified_orders
from batchwright.model.execution.actuals import ActualReport, entry_of, folded
from batchwright.model.execution.clock import PlanClock
from batchwright.model.execution.records import BatchRecord, Log, Tally, records_of
from batchwright.planning.state import Assumptions, Options, problem_from, state_at


class Office:
    """It has the methods of `floor.Office`. After a reschedule, `state` and `notes` are those that it went by."""

    def __init__(self, plant, **solving):
        self.plant = copy.deepcopy(plant)
        self.statuses = {}
        self.stated_uses = []
        self.records = {}
        self._closed = {}
        self._products = {}
        self._solving = {"threads": 1, "time_limit": 60} | solving

    def report(self, reports):
        problem = load(self.plant)
        self._products |= {name: order.product for name, order in identified_orders(problem)}
        for report in map(ActualReport.model_validate, reports):
            name = BatchId(report.order, self._products[report.order], report.batch)
            record = self.records.get(name) or BatchRecord(**name._asdict())
            if record.tasks is None:
                product = problem.product_named[name.product]
                record = record.model_copy(update={"tasks": product.tasks, "size": product.batch_size})
            self.records[name] = folded(record, entry_of(report, PlanClock(problem)))
            self._closed.pop(name, None)

    def add_orders(self, orders):
        self.plant["orders"] += copy.deepcopy(orders)

    def cancel(self, order_id):
        self.statuses[order_id] = "cancelled"

    def replace_product(self, product):
        products = self.plant["products"]
        products[[each["name"] for each in products].index(product["name"])] = copy.deepcopy(product)

    def break_down(self, unit, start, end):
        entry = next(each for each in self.plant["units"] if each["name"] == unit)
        entry.setdefault("downtime", []).append({"start": start, "end": end})

    def revise(self, now, assumptions=None, **options):
        """The problem of going on from now."""
        problem = load(self.plant)
        self.state = state_at(problem, self._log(), now, assumptions or Assumptions())
        self._closed |= {closed.id: closed for closed in self.state.closed}
        revision = problem_from(problem, self.state, Options(**options))
        self.notes = revision.notes
        return revision.problem

    def reschedule(self, now, mode="improve", assumptions=None, **options):
        self.problem = self.revise(now, assumptions, mode=mode, **options)
        result = solve(self.problem, **self._solving)
        if result.has_schedule:
            assert check(self.problem, result.document()) == []
            self.publish(self.problem, result)
        return self.problem, result.document()

    def publish(self, problem, result, pinned=()):
        planned = {each.id: each for each in records_of(load(problem), result.recipe_operations, pinned=pinned)}
        for name, record in self.records.items():
            if record.reported or record.fate or name in self._closed:
                planned[name] = record.model_copy(update={"planned": planned.get(name, record).planned})
        self.records = planned

    def _log(self):
        tallies = defaultdict(Tally)
        for closed in self._closed.values():
            tallies[closed.id[:2]] += Tally.of(closed)
        uses = [use for closed in self._closed.values() for use in closed.uses] + self.stated_uses
        open_records = [record for name, record in self.records.items() if name not in self._closed]
        return Log(open_records, uses, dict(tallies), self.statuses)
