"""Give each plant a log

Actual times belonged to a plan, and were read by its clock. They become entries of the plant's log, with instants.
This file uses nothing of the package, so that it stays the same when the package changes.
"""

from collections import Counter, defaultdict
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from math import ceil
from typing import Any
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

Json = dict[str, Any]
# An order, a product, and a number within the order.
Name = tuple[str, str, int]
_SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400}


def upgrade() -> None:
    tables = _create_tables()
    for table in ("jobs", "publications"):
        op.add_column(table, sa.Column("log_number", sa.Integer(), nullable=False, server_default="0"))
        op.add_column(table, sa.Column("basis", sa.JSON(), nullable=False, server_default="{}"))
        op.alter_column(table, "log_number", server_default=None)
        op.alter_column(table, "basis", server_default=None)
    _give_scenarios_baselines()
    running = _rows(
        "SELECT id, document FROM plants WHERE id IN (SELECT plant_id FROM publications) "
        "OR id IN (SELECT plant_id FROM plans JOIN actual_times ON plan_id = plans.id)"
    )
    for plant in running:
        for name, rows in _Plant(plant.id, plant.document).carried_over().items():
            if rows:
                op.get_bind().execute(tables[name].insert(), [{"plant_id": plant.id, **row} for row in rows])
    # Nothing says what an earlier job knew, so none is taken to be out of date.
    op.execute("UPDATE jobs SET log_number = entries FROM plant_logs WHERE plant_logs.plant_id = jobs.plant_id")
    op.drop_table("actual_times")


def _give_scenarios_baselines() -> None:
    op.add_column("plans", sa.Column("baseline", sa.JSON()))
    op.add_column("jobs", sa.Column("baseline_id", sa.Uuid()))
    op.create_foreign_key(op.f("jobs_baseline_id_fkey"), "jobs", "jobs", ["baseline_id"], ["id"], ondelete="SET NULL")
    op.create_index(op.f("jobs_baseline_id_idx"), "jobs", ["baseline_id"])


def _create_tables() -> dict[str, sa.Table]:
    def needed(name: str, kind: Any, **more: Any) -> sa.Column:
        return sa.Column(name, kind, nullable=False, **more)

    def table(name: str, key: list[str], indexes: list[list[str]], *columns: sa.Column) -> sa.Table:
        made = op.create_table(
            name,
            needed("plant_id", sa.Uuid()),
            *columns,
            sa.ForeignKeyConstraint(["plant_id"], ["plants.id"], op.f(f"{name}_plant_id_fkey"), ondelete="CASCADE"),
            sa.PrimaryKeyConstraint("plant_id", *key, name=op.f(f"{name}_pkey")),
        )
        for index in indexes:
            op.create_index(op.f(f"{name}_plant_id_{'_'.join(index)}_idx"), name, ["plant_id", *index])
        return made

    tables = [
        table(
            "plant_logs",
            [],
            [],
            needed("entries", sa.Integer()),
            sa.Column("now", sa.JSON(none_as_null=True)),
            sa.Column("plan_id", sa.Uuid()),
        ),
        table(
            "log_entries",
            ["number"],
            [["kind", "number"], ["order"]],
            needed("number", sa.Integer()),
            needed("created_at", sa.DateTime(timezone=True), server_default=sa.func.now()),
            needed("author", sa.Text()),
            needed("kind", sa.Text()),
            sa.Column("order", sa.Text()),
            needed("document", sa.JSON()),
        ),
        table(
            "batches",
            ["order", "product", "batch"],
            [["finish"], ["latest"]],
            needed("order", sa.Text()),
            needed("product", sa.Text()),
            needed("batch", sa.Integer()),
            needed("record", sa.JSON()),
            needed("sent", sa.JSON()),
            needed("promised", sa.JSON()),
            sa.Column("earliest", sa.Double()),
            sa.Column("latest", sa.Double()),
            sa.Column("finish", sa.Double()),
            sa.Column("outcome", sa.Text()),
            sa.Column("quantity", sa.Double()),
            sa.Column("settled", sa.JSON()),
        ),
        table(
            "vessel_stays",
            ["id"],
            [["vessel", "start"], ["order"]],
            needed("id", sa.Uuid()),
            needed("vessel", sa.Text()),
            needed("start", sa.Double()),
            sa.Column("order", sa.Text()),
            sa.Column("batch", sa.Integer()),
            sa.Column("finish", sa.Double()),
            needed("document", sa.JSON()),
        ),
        table(
            "order_records",
            ["id"],
            [["due"], ["finish"]],
            needed("id", sa.Text()),
            sa.Column("plan_id", sa.Uuid()),
            needed("document", sa.JSON()),
            sa.Column("due", sa.Double()),
            needed("status", sa.Text()),
            needed("logged", sa.Boolean()),
            needed("removed", sa.Boolean()),
            sa.Column("finish", sa.Double()),
            sa.Column("finished_demand", sa.Text()),
        ),
    ]
    return {each.name: each for each in tables}


def _rows(statement: str, **values: object) -> list[Any]:
    return list(op.get_bind().execute(sa.text(statement), values))


class _Clock:
    """Gives a time or a date as a date with its offset, or as seconds where there is no start."""

    def __init__(self, problem: Json) -> None:
        self._zone = ZoneInfo(problem.get("time_zone") or "UTC")
        self._unit = _SECONDS[problem.get("time_unit", "h")]
        self.origin = self._date(problem["start"]) if problem.get("start") else None

    def instant(self, moment: float | str) -> float | str:
        if isinstance(moment, str):
            return self._date(moment).astimezone(self._zone).isoformat()
        seconds = round(moment * self._unit, 6)
        # Six decimals of an hour stand for a whole second.
        if round(round(seconds) / self._unit, 6) == round(moment, 6):
            seconds = float(round(seconds))
        if self.origin is None:
            return seconds
        latest = (datetime(2199, 12, 30, tzinfo=UTC) - self.origin).total_seconds()
        return (self.origin + timedelta(seconds=min(seconds, latest))).astimezone(self._zone).isoformat()

    def _date(self, text: str) -> datetime:
        parsed = datetime.fromisoformat(text)
        return (parsed if parsed.tzinfo else parsed.replace(tzinfo=self._zone)).astimezone(UTC)


def _seconds(instant: float | str) -> float:
    return datetime.fromisoformat(instant).timestamp() if isinstance(instant, str) else instant


def _identified(orders: list[Json]) -> list[tuple[str, Json]]:
    nameless: Counter[str] = Counter()
    named = []
    for order in orders:
        nameless[order["product"]] += "id" not in order
        named.append((order.get("id") or f"{order['product'][:190]}#{nameless[order['product']]}", order))
    return named


def _batch_count(order: Json, products: dict[str, Json]) -> int:
    if "batches" in order:
        return int(order["batches"])
    share = Decimal(repr(order["quantity"])) / Decimal(repr(products[order["product"]]["batch_size"]))
    return max(1, ceil(share - Decimal("0.000001"))) if order["quantity"] else 0


def _published(publication: Any) -> dict[Name, Json]:
    """A publication's times, by batch and task."""
    problem = publication.problem
    clock = _Clock(problem)
    products = {product["name"]: product for product in problem["products"]}
    operations = publication.result.get("operations") or []
    names: dict[str, list[Name]] = defaultdict(list)
    for order_id, order in _identified(problem["orders"]) if operations else ():
        origin = publication.origins.get(order_id, {"order": order_id, "product": order["product"], "batches": []})
        numbers = list(order.get("batch_numbers") or origin["batches"])
        count = _batch_count(order, products)
        last = max(numbers, default=0)
        numbers += range(last + 1, last + 1 + count - len(numbers))
        names[order["product"]] += [(origin["order"], origin["product"], number) for number in numbers[:count]]
    pins = {(pin["product"], pin["batch"], pin["task"]) for pin in problem.get("reschedule", {}).get("pinned", ())}
    planned: dict[Name, Json] = defaultdict(dict)
    for each in operations:
        name = names[each["product"]][each["batch"] - 1]
        times = {"unit": each["unit"], **{key: clock.instant(each[key]) for key in ("start", "end", "release")}}
        if stay := each.get("tank"):
            times["tank"] = stay["name"]
            times |= {f"tank_{key}": clock.instant(stay[key]) for key in ("start", "release")}
        if feeds := each.get("feeds"):
            times["feeds"] = {feed["task"]: clock.instant(feed["start"]) for feed in feeds}
        # A begun batch was a product of its own, and was pinned for that reason alone.
        if (each["product"], each["batch"], each["task"]) in pins and name[1] == each["product"]:
            times["pinned"] = True
        planned[name][each["task"]] = times
    return planned


class _Plant:
    """The rows that one plant's actual times and publications become."""

    def __init__(self, plant_id: object, settings: Json) -> None:
        self._id = plant_id
        self._settings = settings
        parts = _rows("SELECT document FROM parts WHERE plant_id = :id AND section = 'products'", id=plant_id)
        self._products = {part.document["name"]: part.document for part in parts}
        self._entries: list[Json] = []
        self._records: dict[Name, Json] = {}
        self._sent: dict[Name, Json] = defaultdict(dict)
        self._orders: dict[str, Json] = {}

    def carried_over(self) -> dict[str, list[Json]]:
        current = self._last_publication("TRUE")
        plans = _rows("SELECT id, document FROM plans WHERE plant_id = :id ORDER BY created_at, id", id=self._id)
        plans = [plan for plan in plans if "orders" in plan.document]
        by_plan = 'SELECT document FROM actual_times WHERE plan_id = :id ORDER BY "order", batch, task'
        actuals = {plan.id: [row.document for row in _rows(by_plan, id=plan.id)] for plan in plans}
        published = [plan for plan in plans if current and plan.id == current.plan_id]
        running = next(iter(published or [plan for plan in reversed(plans) if actuals[plan.id]]), None)
        # Where two plans have reports of one operation, those of the running plan come last, and count.
        plans.sort(key=lambda plan: plan is running)
        for plan, names in zip(plans, self._separate_names(plans, actuals), strict=True):
            if actuals[plan.id]:
                self._take_actuals(plan, actuals[plan.id], names, running)
        now = self._take_publication(current) if current else None
        head = {"entries": len(self._entries), "now": now, "plan_id": running.id if running else None}
        return {
            "plant_logs": [head],
            "log_entries": self._entries,
            "batches": [self._batch_row(name, record) for name, record in self._records.items()],
            "order_records": list(self._orders.values()),
        }

    def _last_publication(self, condition: str, **values: object) -> Any:
        query = (
            "SELECT plan_id, problem, origins, result FROM publications "
            f"WHERE plant_id = :id AND kind = 'recipes' AND {condition} ORDER BY number DESC LIMIT 1"
        )
        return next(iter(_rows(query, id=self._id, **values)), None)

    def _separate_names(self, plans: list[Any], actuals: dict[object, list[Json]]) -> list[dict[str, str]]:
        """Each plan had its own `White#1`. Where that would now share a history, the earlier plan's gets an id."""
        reported = {plan.id: {each["order"] for each in actuals[plan.id]} for plan in plans}
        with_history = set().union(*reported.values())
        listed = {plan.id: _identified(plan.document["orders"]) for plan in plans}
        taken = with_history | {name for pairs in listed.values() for name, _ in pairs}
        claimed: set[str] = set()
        weeks = []
        renamed = []
        for plan in reversed(plans):
            week = (plan.document.get("start"), plan.document["orders"])
            # A copy of a plan, with no reports of its own, means the same orders.
            pairs = [] if week in weeks and not actuals[plan.id] else listed[plan.id]
            clashing = {
                order["product"] for name, order in pairs if "id" not in order and name in claimed & with_history
            }
            names = {}
            for name, order in pairs:
                if "id" not in order and order["product"] in clashing:
                    number = 1
                    while (free := f"{order['product'][:190]}#{number}") in taken:
                        number += 1
                    taken.add(free)
                    names[name] = free
            if names:
                plan.document["orders"] = [
                    {"id": names[name], **order} if name in names else order for name, order in pairs
                ]
                update = sa.text("UPDATE plans SET document = :document, version = version + 1 WHERE id = :id")
                update = update.bindparams(sa.bindparam("document", type_=sa.JSON()))
                op.get_bind().execute(update, {"document": plan.document, "id": plan.id})
            else:
                weeks.append(week)
            claimed |= {names.get(name, name) for name, _ in pairs}
            renamed.append(names)
        return renamed[::-1]

    def _take_actuals(self, plan: Any, actuals: list[Json], names: dict[str, str], running: Any) -> None:
        clock = _Clock({**self._settings, **plan.document})
        orders = dict(_identified(plan.document["orders"]))
        publication = self._last_publication("plan_id = :plan", plan=plan.id)
        published = _published(publication) if publication else {}
        theirs: dict[str, list[Json]] = defaultdict(list)
        for actual in actuals:
            order_id = names.get(actual["order"], actual["order"])
            theirs[order_id].append(actual)
            name = (order_id, actual["product"], actual["batch"])
            sent = {key: actual[key] for key in ("start", "end") if actual.get(key) is not None}
            times = {"unit": actual["unit"], **{key: clock.instant(moment) for key, moment in sent.items()}}
            record = self._record(name)
            record["reported"][actual["task"]] = times
            record["planned"] = published.get((actual["order"], *name[1:]), record["planned"])
            self._give_recipe(record, publication)
            self._sent[name][actual["task"]] = sent
            identity = {"order": order_id, "product": actual["product"], "batch": actual["batch"]}
            self._append("report", {**identity, "task": actual["task"], **times})
        still_wanted = dict(_identified(running.document["orders"]))
        start = _Clock({**self._settings, **running.document}).origin
        is_past = bool(clock.origin and start and clock.origin < start)
        for order_id, reports in theirs.items():
            stand_in = {"product": reports[0]["product"], "batches": max(each["batch"] for each in reports)}
            row = self._remember(order_id, orders.get(order_id, stand_in), plan.id, clock)
            row["logged"] = True
            # Such work was of no more concern, and must not come back as batches that are still to be finished.
            has_left = order_id not in orders and all(each.get("end") is not None for each in reports)
            if order_id not in still_wanted and (has_left or is_past):
                row["status"] = "complete"
                self._append("status", {"order": order_id, "status": "complete"})

    def _give_recipe(self, record: Json, publication: Any) -> None:
        """The plant's recipe, unless it has lost a reported task that the published one has."""
        recipes = [self._products.get(record["product"])]
        recipes += [
            each
            for each in (publication.problem["products"] if publication else ())
            if each["name"] == record["product"]
        ]
        for recipe in recipes:
            if recipe and record["reported"].keys() <= {task["name"] for task in recipe["tasks"]}:
                break
        else:
            recipe = recipes[0] or {"tasks": []}
        known = {task["name"] for task in recipe["tasks"]}
        lost = [
            {"name": task, "units": {times["unit"]: 1}, "after": []}
            for task, times in record["reported"].items()
            if task not in known
        ]
        record["tasks"] = [*recipe["tasks"], *lost]
        if "batch_size" in recipe:
            record["size"] = recipe["batch_size"]

    def _take_publication(self, publication: Any) -> float | str | None:
        """Returns the instant from which it was rescheduled."""
        clock = _Clock(publication.problem)
        plan = _rows("SELECT document FROM plans WHERE id = :id", id=publication.plan_id)
        orders = dict(_identified(publication.problem["orders"]))
        orders |= dict(_identified(plan[0].document.get("orders", []))) if plan else {}
        for name, planned in _published(publication).items():
            self._record(name)["planned"] = planned
            if name[0] not in self._orders:
                self._remember(
                    name[0], orders.get(name[0], {"product": name[1], "batches": name[2]}), publication.plan_id, clock
                )
        now = publication.problem.get("reschedule", {}).get("now")
        return clock.instant(now) if now else None

    def _record(self, name: Name) -> Json:
        blank = {"order": name[0], "product": name[1], "batch": name[2], "planned": {}, "reported": {}}
        return self._records.setdefault(name, blank)

    def _remember(self, order_id: str, order: Json, plan_id: object, clock: _Clock) -> Json:
        due = order.get("due", order.get("deadline"))
        self._orders[order_id] = {
            "id": order_id,
            "plan_id": plan_id,
            "document": order,
            "due": None if due is None else _seconds(clock.instant(due)),
            "status": "open",
            "logged": False,
            "removed": False,
        }
        return self._orders[order_id]

    def _append(self, kind: str, document: Json) -> None:
        number = len(self._entries) + 1
        self._entries.append(
            {"number": number, "author": "", "kind": kind, "order": document["order"], "document": document}
        )

    def _batch_row(self, name: Name, record: Json) -> Json:
        every = [*record["planned"].values(), *record["reported"].values()]
        seconds = [_seconds(times[key]) for times in every for key in ("start", "end", "release") if key in times]
        promised = {
            task: {key: times[key] for key in ("unit", "start", "end")} for task, times in record["planned"].items()
        }
        return {
            "order": name[0],
            "product": name[1],
            "batch": name[2],
            "record": record,
            "sent": self._sent[name],
            "promised": promised,
            "earliest": min(seconds),
            "latest": max(seconds),
        }
