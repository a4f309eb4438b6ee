"""Keeping the log true through a new name. Its entries stay as written: the renaming is one more of them."""

from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass, replace
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session

from batchwright.model.batch_names import BatchId, stand_in_id
from batchwright.store import log
from batchwright.store.tables import Batch, Json, LogEntry, OrderRecord, PlantLog, VesselStay


@dataclass(frozen=True)
class Renaming:
    """`section` is units, tanks, products, tasks or orders. `within` is the product of a task."""

    section: str
    old: str
    new: str
    within: str | None = None

    def name(self, section: str, name: str) -> str:
        """What a name of this section has become."""
        return self.new if (section, name) == (self.section, self.old) else name

    def vessel(self, name: str) -> str:
        """What the name of a unit or a tank has become."""
        return self.name("tanks", self.name("units", name))

    def task(self, product: str, name: str) -> str:
        """What the name of a product's task has become."""
        return self.name("tasks", name) if product == self.within else name

    def batch(self, name: BatchId) -> BatchId:
        """What a batch's name has become."""
        return BatchId(self.name("orders", name.order), self.name("products", name.product), name.batch)

    def by_task(self, product: str, times: Json) -> Json:
        """A batch's times by task, under the new name."""
        return {self.task(product, task): self._times(product, each) for task, each in times.items()}

    def record(self, record: Json) -> Json:
        """The document of a `BatchRecord`, under the new name."""
        product = record["product"]
        renamed = {**record, **self.batch(BatchId(record["order"], product, record["batch"]))._asdict()}
        for key in record.keys() & {"planned", "reported"}:
            renamed[key] = self.by_task(product, record[key])
        if "tasks" in record:
            renamed["tasks"] = [self._step(product, task) for task in record["tasks"]]
        return renamed

    def recipe(self, product: Json) -> Json:
        """The document of a `Product`, under the new name."""
        tasks = [self._step(product["name"], task) for task in product["tasks"]]
        return {**product, "name": self.name("products", product["name"]), "tasks": tasks}

    def _times(self, product: str, times: Json) -> Json:
        renamed = {**times, **{key: self.vessel(times[key]) for key in times.keys() & {"unit", "tank"}}}
        if "feeds" in times:
            renamed["feeds"] = {self.task(product, task): start for task, start in times["feeds"].items()}
        return renamed

    def _step(self, product: str, task: Json) -> Json:
        renamed = self._with_suppliers(product, task)
        renamed["name"] = self.task(product, task["name"])
        renamed["units"] = {self.vessel(unit): time for unit, time in task["units"].items()}
        if "tanks" in task:
            renamed["tanks"] = [self.vessel(tank) for tank in task["tanks"]]
        if "feeds" in task:
            renamed["feeds"] = [self._with_suppliers(product, step) for step in task["feeds"]]
        return renamed

    def _with_suppliers(self, product: str, holder: Json) -> Json:
        lists = {key: [self.task(product, name) for name in holder[key]] for key in holder.keys() & {"from", "after"}}
        return {**holder, **lists}


def since(session: Session, plant_id: UUID, number: int = 0) -> list[Renaming]:
    """The renamings after this entry, in order."""
    query = select(LogEntry.document).filter_by(plant_id=plant_id, kind="renaming").where(LogEntry.number > number)
    return [Renaming(**document) for document in session.scalars(query.order_by(LogEntry.number))]


def other_name(renamings: Sequence[Renaming], product: str, task: str, known: Collection[str]) -> str | None:
    """Which of a batch's tasks is meant by a name that it had earlier, or was given after the batch began."""
    undone = [replace(each, old=each.new, new=each.old) for each in reversed(renamings)]
    for steps in (renamings, undone):
        name = task
        for renaming in steps:
            if name in known:
                break
            name = renaming.task(product, name)
        if name in known:
            return name
    return None


def rename(session: Session, plant_id: UUID, section: str, old: str, new: str, within: str | None = None) -> None:
    """Carry a new name through the plant's batches, stays and orders. The plant must be locked."""
    if session.get(PlantLog, plant_id) is None:
        return
    renamings = [Renaming(section, old, new, within)]
    if section == "products":
        renamings += _of_nameless_orders(session, plant_id, old, new)
    for renaming in renamings:
        log.append(session, plant_id, "renaming", asdict(renaming))
        _project(session, plant_id, renaming)


def follow_recipe(session: Session, plant_id: UUID, old: Json, new: Json) -> None:
    """A recipe that is replaced as a whole has renamed each task that has only a new name in its old place."""
    before = [task["name"] for task in old["tasks"]]
    after = [task["name"] for task in new["tasks"]]
    if len(before) != len(after):
        return
    for was, now in zip(old["tasks"], new["tasks"], strict=True):
        if was["name"] not in after and now["name"] not in before and was["units"].keys() & now["units"].keys():
            rename(session, plant_id, "tasks", was["name"], now["name"], new["name"])


def _of_nameless_orders(session: Session, plant_id: UUID, old: str, new: str) -> Sequence[Renaming]:
    """An order with no id is named after its product."""
    prefix = stand_in_id(old, "")
    query = select(OrderRecord).filter_by(plant_id=plant_id).where(OrderRecord.id.startswith(prefix, autoescape=True))
    rows = [row for row in session.scalars(query) if "id" not in row.document]
    return [Renaming("orders", row.id, stand_in_id(new, row.id.removeprefix(prefix))) for row in rows]


def _project(session: Session, plant_id: UUID, renaming: Renaming) -> None:
    batches = select(Batch).filter_by(plant_id=plant_id)
    stays = select(VesselStay).filter_by(plant_id=plant_id)
    orders = select(OrderRecord).filter_by(plant_id=plant_id)
    if renaming.section == "orders":
        if session.get(OrderRecord, (plant_id, renaming.new)):
            rename(session, plant_id, "orders", renaming.new, unused_id(session, plant_id, renaming.new))
        batches = batches.filter_by(order=renaming.old)
        stays = stays.filter_by(order=renaming.old)
        orders = orders.filter_by(id=renaming.old)
    elif renaming.section in ("tasks", "products"):
        batches = batches.filter_by(product=renaming.within or renaming.old)
    for row in session.scalars(batches).all():
        _rename_batch(row, renaming)
    if renaming.section == "tasks":
        return
    for stay in session.scalars(stays).all():
        product = stay.document["product"]
        stay.vessel = renaming.vessel(stay.vessel)
        stay.order = stay.order and renaming.name("orders", stay.order)
        stay.document = {
            **stay.document,
            "vessel": stay.vessel,
            "product": product and renaming.name("products", product),
        }
    for order in session.scalars(orders).all():
        order.id = renaming.name("orders", order.id)
        if order.document:
            order.document = {**order.document, "product": renaming.name("products", order.document["product"])}
    session.flush()


def _rename_batch(row: Batch, renaming: Renaming) -> None:
    if renaming.section == "tasks" and "tasks" in row.record:
        # It has begun, and keeps its recipe: the floor and an MES know its operations by these names.
        return
    row.sent = renaming.by_task(row.product, row.sent)
    row.promised = renaming.by_task(row.product, row.promised)
    row.settled = row.settled and renaming.by_task(row.product, row.settled)
    row.record = renaming.record(row.record)
    row.order = row.record["order"]
    row.product = row.record["product"]


def unused_id(session: Session, plant_id: UUID, order_id: str) -> str:
    """A name under which an order's history can make way for a new order with its id."""
    number = 1
    while session.get(OrderRecord, (plant_id, name := f"{order_id[:180]} (earlier {number})")):
        number += 1
    return name
