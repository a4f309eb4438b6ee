"""The names of orders that have no id. Next week's `White#1` must not take over what this week's has had made."""

from collections import Counter, defaultdict, deque
from collections.abc import Collection, Iterator, Sequence
from itertools import count
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session

from batchwright.model.batch_names import stand_in_id
from batchwright.store import order_records, plants
from batchwright.store.tables import Json, OrderRecord, Plan


def identified(orders: Sequence[Json]) -> dict[str, Json]:
    """Orders by name, as `identified_orders` has them, but without the cost of parsing."""
    return dict(zip(_names(orders), orders, strict=True))


def _names(orders: Sequence[Json]) -> Iterator[str]:
    nameless: Counter[str] = Counter()
    for order in orders:
        if "id" in order:
            yield order["id"]
        else:
            nameless[order["product"]] += 1
            yield stand_in_id(order["product"], nameless[order["product"]])


def named(session: Session, plant_id: UUID, plan: Plan | None, document: Json, imported: bool = False) -> Json:
    """A plan's next document, with ids for the orders whose place would give them the name of another.

    An order with no id is an earlier one of `plan` if all its values are the same, unless it is `imported` and that
    one is finished. In an edit, a changed order is also the next unfinished one of its product. A new plan is
    compared with the newest that has its start.
    """
    orders = document.get("orders", [])
    if all("id" in order for order in orders) or not (known := _known(session, plant_id)):
        return document
    earlier = plan.document if plan else _twin(session, plant_id, document)
    names = _inherited(session, plant_id, earlier, document, imported=imported, edited=bool(plan) and not imported)
    return _with_names(document, names, known)


def reserve(session: Session, plan: Plan, ids: Collection[str]) -> None:
    """These orders of the plan now have a history. Other plans' orders give up the names, unless they are copies."""
    own = identified(plan.document["orders"])
    nameless = {name: own[name] for name in ids if name in own and "id" not in own[name]}
    if not nameless:
        return
    known = _known(session, plan.plant_id)
    for other in session.scalars(select(Plan).where(Plan.plant_id == plan.plant_id, Plan.id != plan.id)).all():
        theirs = other.document.get("orders", [])
        same_week = other.document.get("start") == plan.document.get("start")
        kept = {
            position: name
            for position, (name, order) in enumerate(zip(_names(theirs), theirs, strict=True))
            if name not in nameless or (same_week and order == nameless[name])
        }
        if (document := _with_names(other.document, kept, known | own.keys())) != other.document:
            plants.revise(other, document)


def _known(session: Session, plant_id: UUID) -> set[str]:
    return set(session.scalars(select(OrderRecord.id).filter_by(plant_id=plant_id).where(OrderRecord.id.contains("#"))))


def _twin(session: Session, plant_id: UUID, document: Json) -> Json:
    same_start = Plan.document["start"].as_string().is_not_distinct_from(document.get("start"))
    newest = select(Plan.document).where(Plan.plant_id == plant_id, same_start).order_by(Plan.created_at.desc())
    return next((each for each in session.scalars(newest.limit(20)) if "orders" in each), {})


def _inherited(
    session: Session, plant_id: UUID, earlier: Json, document: Json, *, imported: bool, edited: bool
) -> dict[int, str]:
    """By position, the names that the document's orders take over from the earlier ones."""
    orders = document["orders"]
    given = {order.get("id") for order in orders}
    candidates = {
        name: order
        for name, order in identified(earlier.get("orders", [])).items()
        if name not in given and name == stand_in_id(order["product"], name.rpartition("#")[2])
    }
    standings = order_records.standings(session, plant_id, candidates)
    finished = {name for name, standing in standings.items() if standing.fulfils(candidates[name])}
    same_week = earlier.get("start") == document.get("start")
    alike: dict[str, deque[str]] = defaultdict(deque)
    for name, order in candidates.items():
        # Only a date shows that a file for another week means the same order.
        if not imported or isinstance(order.get("due"), str) or (same_week and name not in finished):
            alike[_values(order)].append(name)
    names = {}
    for position, order in enumerate(orders):
        if "id" not in order and (same := alike[_values(order)]):
            names[position] = same.popleft()
    if not (edited and same_week):
        return names
    spare: dict[str, list[str]] = defaultdict(list)
    taken = set(names.values())
    for name, order in candidates.items():
        if name not in taken:
            spare[order["product"]].append(name)
    for position, order in enumerate(orders):
        if "id" in order or position in names:
            continue
        for name in spare[order["product"]]:
            if name not in finished or ("due" in order and order["due"] == candidates[name].get("due")):
                names[position] = name
                spare[order["product"]].remove(name)
                break
    return names


def _values(order: Json) -> str:
    return repr(sorted((key, value) for key, value in order.items() if key != "id"))


def _with_names(document: Json, names: dict[int, str], known: Collection[str]) -> Json:
    """Orders without one of `names` get free ones. A product's orders get ids only if their places will not do."""
    orders = document.get("orders", [])
    taken = {*known, *names.values(), *(order["id"] for order in orders if "id" in order)}
    numbers: dict[str, Iterator[int]] = defaultdict(lambda: count(1))
    chosen = []
    for position, order in enumerate(orders):
        name = order.get("id") or names.get(position)
        if name is None:
            offers = (stand_in_id(order["product"], number) for number in numbers[order["product"]])
            name = next(offer for offer in offers if offer not in taken)
        chosen.append(name)
    moved = {
        order["product"]
        for order, by_place, name in zip(orders, _names(orders), chosen, strict=True)
        if by_place != name
    }
    if not moved:
        return document
    pairs = zip(orders, chosen, strict=True)
    return {
        **document,
        "orders": [{"id": name, **order} if order["product"] in moved else order for order, name in pairs],
    }
