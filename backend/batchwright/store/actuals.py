"""Reports from the floor: each goes into the plant's log, and is folded into its batch's record."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from uuid import UUID

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from batchwright.model import limits
from batchwright.model.batch_names import BatchId
from batchwright.model.execution.actuals import (
    TASK_KEYS,
    TIME_KEYS,
    Actual,
    ActualReport,
    contradictions,
    entry_of,
    folded,
    withdraws,
)
from batchwright.model.execution.clock import PlanClock
from batchwright.model.execution.course import NOTHING_KNOWN
from batchwright.model.execution.records import BatchRecord
from batchwright.model.faults import BadInput, Fault, quoted, unknown
from batchwright.model.recipes import Order, Product
from batchwright.store import batches, log, log_dating, log_renaming, order_names, order_records, plans
from batchwright.store.documents import kind
from batchwright.store.paging import Paged, Window
from batchwright.store.running import RunningPlan
from batchwright.store.tables import Batch, Json, OrderRecord, Plan, Publication


def listed(session: Session, plant_id: UUID, plan_id: UUID, window: Window) -> Paged[Actual]:
    """What is reported of the plan's orders, and of those that left it without being removed."""
    plan = plans.get(session, plant_id, plan_id)
    if kind(plan.document) == "mix":
        return Paged([], 0)
    running = RunningPlan(session, plan)
    left = select(OrderRecord.id).filter_by(plant_id=plant_id, plan_id=plan_id, removed=False)
    task = func.json_object_keys(Batch.sent).label("task")
    theirs = log.among(Batch.order, running.orders) | Batch.order.in_(left)
    query = select(Batch, task).where(Batch.plant_id == plant_id, theirs)
    total = session.execute(select(func.count()).select_from(query.subquery())).scalar_one()
    query = query.order_by(Batch.order, Batch.batch, task).limit(window.limit).offset(window.offset)
    return Paged([_actual(row, name, running.clock) for row, name in session.execute(query)], total)


def _actual(row: Batch, task: str, clock: PlanClock) -> Actual:
    """A time reads as it was sent, unless the plan's clock has since given that another meaning."""
    times = dict(row.record["reported"][task])
    for key in times.keys() & TIME_KEYS:
        sent = row.sent[task].get(key)
        try:
            unchanged = sent is not None and clock.millionths(clock.instant(sent)) == clock.millionths(times[key])
        except ValueError:
            unchanged = False
        if unchanged:
            times[key] = sent
        elif not isinstance(times[key], str):
            times[key] = clock.time(times[key])
    of_batch = {key: row.record.get(key) for key in ("order", "product", "batch", "quantity", "fate")}
    return Actual.model_validate({"start": None, **times, **of_batch, "task": task})


def report(session: Session, plan: Plan, reports: Sequence[ActualReport]) -> None:
    """All or nothing. A report that says nothing new is not logged. The caller holds the plan."""
    running = RunningPlan(session, plan)
    log_dating.fix_dates(running)
    intake = _Intake(running, {each.order for each in reports})
    faults = []
    for position, each in enumerate(reports):
        try:
            intake.take(each)
        except BadInput as refusal:
            faults += [replace(fault, path=("actuals", position, *fault.path)) for fault in refusal.faults]
            if len(faults) > limits.REPORTED_FAULTS:
                break
    if faults:
        raise BadInput(faults)
    intake.store()


class _Intake:
    """The reports of one request. Nothing is written until all have been taken."""

    def __init__(self, running: RunningPlan, orders: Collection[str]) -> None:
        self._running = running
        self._session = running.session
        self._order_records = order_records.of(self._session, running.plant_id, orders)
        self._rows = batches.of_orders(self._session, running.plant_id, orders)
        self._records: dict[str, dict[BatchId, BatchRecord]] = defaultdict(dict)
        for name, row in self._rows.items():
            self._records[name.order][name] = batches.record_in(row)
        self._sent: dict[BatchId, Json] = {}
        self._entries: list[Json] = []

    def take(self, report: ActualReport) -> None:
        record = self._record_for(report)
        entry = {**entry_of(report, self._running.clock), "product": record.product}
        begun = self._with_recipe(record, report.task)
        if report.task is None:
            _refuse(self._faults_without_a_task(entry))
        else:
            entry["task"] = self._task(begun, report.task)
            self._place(begun, entry)
        after = folded(begun, entry)
        if times := after.reported.get(entry.get("task", "")):
            _refuse(contradictions(times, entry, self._running.clock))
        if after.held_until is not None and after.fate != "held":
            raise BadInput([Fault(("held_until",), 'needs the "fate" to be "held"')])
        if not (after.reported or after.fate or after.quantity is not None):
            after = after.model_copy(update={"tasks": None, "size": None})
        if after != record or self._confirms_a_forecast(record.id, entry):
            self._records[record.order][record.id] = after
            self._note_as_sent(after, report, entry)
            self._entries.append(entry)

    def store(self) -> None:
        if not self._entries:
            return
        session = self._session
        plan = self._running.plan
        head = log.head(session, plan.plant_id)
        head.plan_id = head.plan_id or plan.id
        touched = {name.order for name in self._sent}
        in_plan = {name: self._running.orders[name] for name in touched if name in self._running.orders}
        rows = self._order_records | order_records.remember(session, plan, self._running.clock, in_plan)
        order_names.reserve(session, plan, [name for name in in_plan if not rows[name].logged])
        for order in touched:
            rows[order].logged = True
            order_records.unfinish(rows[order])
        for name, sent in self._sent.items():
            self._store_batch(self._records[name.order][name], sent)
        for entry in self._entries:
            log.append(session, plan.plant_id, "report", entry, entry["order"])

    def _store_batch(self, record: BatchRecord, sent: Json) -> None:
        row = self._rows.get(record.id)
        if row is not None:
            batches.reopen(self._session, row)
        if record.tasks is None and not record.planned:
            if row is not None:
                self._session.delete(row)
            return
        if row is None:
            row = batches.new_row(self._running.plant_id, record.id)
            self._session.add(row)
        # What was settled of a task may have rested on a report that is now withdrawn.
        if row.sent.keys() - sent.keys():
            row.settled = None
        row.sent = sent
        batches.keep(row, record)

    def _record_for(self, report: ActualReport) -> BatchRecord:
        order = self._running.orders.get(report.order)
        if order is None and report.order in self._order_records:
            order = self._order_records[report.order].document
        if not order:
            raise BadInput([Fault(("order",), unknown("order", report.order, self._running.orders))])
        records = self._records[report.order]
        name = BatchId(report.order, order["product"], report.batch)
        if name in records:
            return records[name]
        # The order may have been given another product while this batch was under way.
        for record in records.values():
            if record.batch == report.batch and record.tasks:
                return record
        count = self._batch_count(order) + sum(record.fate == "scrapped" for record in records.values())
        if report.batch > count:
            count = max([count, *(known.batch for known in records)])
            raise BadInput([Fault(("batch",), f"the order has {count} batch{'es' * (count != 1)}")])
        return BatchRecord(**name._asdict())

    def _batch_count(self, order: Json) -> int:
        setting = self._running.setting
        product = setting.product_named.get(order["product"])
        if "batches" not in order and not (product and product.batch_size):
            return 0
        return max(setting.batch_numbers(Order.model_validate(order))[-1:], default=0)

    def _with_recipe(self, record: BatchRecord, task: str | None) -> BatchRecord:
        """A batch begins with the recipe by which it was published, unless only today's has the reported task."""
        if record.tasks:
            return record
        todays = self._running.setting.product_named.get(record.product)
        published = self._published_recipes.get(record.product) if record.planned else None
        recipes = [recipe for recipe in (published, todays) if recipe]
        if not recipes:
            raise BadInput([Fault(("order",), f"its product {quoted(record.product)} no longer has a recipe")])
        recipe = next((each for each in recipes if any(step.name == task for step in each.tasks)), recipes[0])
        return record.model_copy(update={"tasks": recipe.tasks, "size": recipe.batch_size})

    @cached_property
    def _published_recipes(self) -> dict[str, Product]:
        """Under today's names."""
        plant_id = self._running.plant_id
        theirs = select(Publication.problem["products"], Publication.log_number)
        theirs = theirs.where(Publication.plant_id == plant_id, Publication.kind == "recipes")
        latest = self._session.execute(theirs.order_by(Publication.number.desc()).limit(1)).first()
        if latest is None:
            return {}
        products, log_number = latest
        for renaming in log_renaming.since(self._session, plant_id, log_number):
            products = [renaming.recipe(product) for product in products]
        return {product["name"]: Product.model_validate(product) for product in products}

    @cached_property
    def _renamings(self) -> list[log_renaming.Renaming]:
        return log_renaming.since(self._session, self._running.plant_id)

    def _task(self, record: BatchRecord, name: str) -> str:
        """The floor may still be working from a list that was printed before the task got a new name."""
        tasks = [task.name for task in record.tasks or ()]
        if name in tasks:
            return name
        if (other := log_renaming.other_name(self._renamings, record.product, name, tasks)) is None:
            raise BadInput([Fault(("task",), unknown("task", name, tasks))])
        return other

    def _place(self, record: BatchRecord, entry: Json) -> None:
        """Check the entry's vessels, and give it a unit if its task has none yet."""
        task = next(task for task in record.tasks or () if task.name == entry["task"])
        earlier = record.reported.get(task.name, NOTHING_KNOWN)
        planned = record.planned.get(task.name, NOTHING_KNOWN)
        if withdraws(entry) or (not any(key in entry for key in TASK_KEYS) and entry.keys() & {"fate", "quantity"}):
            return
        if earlier == NOTHING_KNOWN and not entry.keys() & {*TIME_KEYS, "tank"}:
            if entry.keys() & {"fate", "quantity"}:
                return
            raise BadInput([Fault(("start",), "is missing, and no time was reported before")])
        units = [unit.name for unit in self._running.setting.units]
        if entry.get("unit"):
            entry["unit"] = self._vessel("unit", entry["unit"], units)
        elif "unit" in entry or earlier.unit is None:
            choices = [planned.unit] if planned.unit in units else list(task.units)
            if len(choices) != 1:
                raise BadInput([Fault(("unit",), "is missing, and none is published")])
            entry["unit"] = choices[0]
        if entry.get("tank"):
            entry["tank"] = self._vessel("tank", entry["tank"], [tank.name for tank in self._running.setting.tanks])

    def _vessel(self, noun: str, name: str, known: list[str]) -> str:
        renamed = name
        if name not in known:
            for renaming in self._renamings:
                renamed = renaming.vessel(renamed)
        if renamed not in known:
            raise BadInput([Fault((noun,), unknown(noun, name, known))])
        return renamed

    @staticmethod
    def _faults_without_a_task(entry: Json) -> Iterator[Fault]:
        if entry.keys() & set(TASK_KEYS) or not entry.keys() & {"fate", "quantity", "held_until"}:
            yield Fault(("task",), "is missing")

    def _as_sent(self, name: BatchId) -> Json:
        if name in self._sent:
            return self._sent[name]
        return self._rows[name].sent if name in self._rows else {}

    def _confirms_a_forecast(self, name: BatchId, entry: Json) -> bool:
        forecast = self._as_sent(name).get(entry.get("task", ""), {}).get("forecast", {})
        return any(key in entry and not self._is_forecast(entry, key) for key in forecast)

    def _is_forecast(self, entry: Json, key: str) -> bool:
        time = self._running.clock.millionths
        return "at" in entry and entry[key] is not None and time(entry[key]) > time(entry["at"])

    def _note_as_sent(self, record: BatchRecord, report: ActualReport, entry: Json) -> None:
        """With the times goes, for each that is a forecast, the instant at which it was made."""
        sent = {task: times for task, times in self._as_sent(record.id).items() if task in record.reported}
        if (task := entry.get("task")) in record.reported:
            earlier = sent.get(task, {})
            given = [key for key in TIME_KEYS if key in entry]
            forecast = {key: at for key, at in earlier.get("forecast", {}).items() if key not in given}
            forecast |= {key: entry["at"] for key in given if self._is_forecast(entry, key)}
            sent[task] = {**earlier, **report.model_dump(include=set(given)), "forecast": forecast}
        self._sent[record.id] = sent


def _refuse(faults: Iterable[Fault]) -> None:
    if found := list(faults):
        raise BadInput(found)
