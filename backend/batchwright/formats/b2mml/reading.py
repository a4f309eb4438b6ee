"""Orders from an OperationsSchedule, or from the older ProductionSchedule."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal
from xml.etree.ElementTree import Element
from zoneinfo import ZoneInfo

from batchwright.formats.b2mml import materials
from batchwright.formats.b2mml.message import Message, code, peek
from batchwright.formats.b2mml.parsing import refusal
from batchwright.model.dates import instant
from batchwright.model.execution.records import OrderStatus
from batchwright.model.faults import BadInput, Fault, quoted, unknown
from batchwright.model.recipes import Order
from batchwright.model.ticks import shown
from batchwright.model.validation.shape import shaped

Json = dict[str, Any]
Priority = Literal["weight", "rank", "ignore"]
Segments = Literal["add", "last"]

SCHEDULES = ("OperationsSchedule", "ProductionSchedule")
_REQUESTS = ("OperationsRequest", "ProductionRequest")
_SEGMENTS = ("SegmentRequirement", "SegmentRequirementChild")
_NO_PRODUCTION = ("maintenance", "quality", "inventory")
_STATES: dict[OrderStatus, str] = {
    "open": "forecast released waiting ready running open planned firm inprogress started resumed",
    "on_hold": "held suspended hold onhold paused blocked locked",
    "cancelled": "cancelled aborted canceled cancel deleted void withdrawn",
    "complete": "completed closed complete done finished technicallycompleted teco",
}
_STATUS_OF = {word: status for status, words in _STATES.items() for word in words.split()}
# A rank of 1 weighs one less than this, and every further rank one less again, down to 1.
_RANKS = 10
# The element that each key of an order comes from.
_ELEMENTS = {
    "id": "ID",
    "product": "MaterialDefinitionID",
    "quantity": "Quantity",
    "batches": "Quantity",
    "release": "StartTime",
    "due": "EndTime",
    "weight": "Priority",
    "Lot": "MaterialLotID",
}


@dataclass(frozen=True)
class Receiver:
    """The plan that a schedule goes into, and how its sender means what the standard leaves open.

    `orders` are the plan's, by id. `codes` give the product for a material's code.
    """

    orders: Mapping[str, Json] = field(default_factory=dict)
    is_complete: Callable[[str], bool] = lambda _: False
    codes: Mapping[str, str] = field(default_factory=dict)
    zone: ZoneInfo = field(default_factory=lambda: ZoneInfo("UTC"))
    priority: Priority = "weight"
    segments: Segments | None = None


@dataclass
class Requested:
    """An order that is over is in `remove`, and `statuses` says why."""

    orders: list[Order] = field(default_factory=list)
    remove: list[str] = field(default_factory=list)
    statuses: dict[str, OrderStatus] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)


def read_orders(
    content: bytes,
    products: Collection[str],
    measures: Mapping[str, str] | None = None,
    receiver: Receiver | None = None,
) -> Requested:
    """`products` tells a request's final product from the intermediates that it also produces.

    `measures` are the units of measure of the products that state one. Quantities are converted to those.
    """
    message = Message(content, _REQUESTS)
    if not message.has(SCHEDULES):
        is_report = any(element.tag.endswith(("Performance", "Response")) for element in message.root.iter())
        advice = "; send actual times to .../actuals/b2mml" * is_report
        raise refusal(f"{quoted(message.root.tag)} holds no OperationsSchedule or ProductionSchedule{advice}")
    reader = _Requests(message, products, measures or {}, receiver or Receiver())
    position = 0
    for schedule in (element for element in message.root.iter() if element.tag in SCHEDULES):
        requests = [element for element in schedule.iter() if element.tag in _REQUESTS]
        if not requests:
            opening = "Orders go by the ID of their request, so a schedule that lists none changes nothing"
            message.pass_over(schedule, opening, quoted(peek(schedule, "ID")))
        # Looking for its state among all its requests, once for each, would take quadratic time.
        head = Element(schedule.tag)
        head.extend([child for child in schedule if child.tag in ("ScheduleState", "OperationsType")][:2])
        for request in requests:
            position += 1
            order_id = message.text(request, "ID")
            with message.reading(f"{request.tag} {quoted(order_id) if order_id else position}"):
                reader.take(head, request, order_id)
    reader.requested.notes, reader.requested.ignored = message.finish()
    return reader.requested


def in_message(fault: Fault, where: str = "") -> Fault:
    """A fault of an order, in the words of the message."""
    element = _ELEMENTS.get(str(fault.path[-1])) if fault.path else None
    return Fault((), fault.message, ", ".join(filter(None, [where or fault.where, element])))


class _Requests:
    def __init__(
        self, message: Message, products: Collection[str], measures: Mapping[str, str], receiver: Receiver
    ) -> None:
        self.requested = Requested()
        self._message = message
        self._products = products
        self._measures = measures
        self._receiver = receiver
        self._seen: set[str] = set()

    def take(self, schedule: Element, request: Element, order_id: str) -> None:
        message = self._message
        if not order_id:
            raise refusal("ID is missing")
        _checked({"id": order_id, "product": "any"})
        if (code(request, "OperationsType") or code(schedule, "OperationsType")) in _NO_PRODUCTION:
            message.pass_over(request, "Requests for other work than production are left out", quoted(order_id))
            return
        status = self._status(schedule, request, order_id)
        is_over = status in ("cancelled", "complete")
        if order_id in self._seen and not (is_over and self.requested.statuses.get(order_id) == status):
            raise refusal(f"the order {quoted(order_id)} is given twice", "ID")
        self._seen.add(order_id)
        if status:
            self.requested.statuses[order_id] = status
        if is_over:
            self.requested.remove.append(order_id)
        elif order := self._order(request, order_id):
            self.requested.orders.append(order)

    def _status(self, schedule: Element, request: Element, order_id: str) -> OrderStatus | None:
        """A schedule that is held or over takes its requests with it, unless they are over themselves."""
        own = self._state(request, "RequestState", order_id) or self._state_of_segments(request)
        if request in self._message.envelope.deleted:
            return "complete" if own == "complete" else "cancelled"
        shared = self._state(schedule, "ScheduleState", order_id)
        status = own if own in ("cancelled", "complete") or (own and shared in (None, "open")) else shared
        if status == "open" and (code(request, "RequestState") or code(schedule, "ScheduleState")) == "forecast":
            self._message.notes.gather("Forecasts are scheduled like any other order", quoted(order_id))
        return status

    def _state(self, element: Element, tag: str, order_id: str) -> OrderStatus | None:
        text = self._message.text(element, tag)
        if text and code(element, tag) not in _STATUS_OF:
            opening = f"The {tag} {quoted(text)} is not known, and changes the status of no order"
            self._message.passed_over.gather(opening, quoted(order_id))
        return _STATUS_OF.get(code(element, tag))

    def _state_of_segments(self, request: Element) -> OrderStatus | None:
        """A request may carry only the segment that has changed, so it is never complete by its segments."""
        segments = request.findall("SegmentRequirement")
        statuses = {_STATUS_OF.get(code(segment, "SegmentState")) for segment in segments}
        status = statuses.pop() if len(statuses) == 1 else None
        is_part = request in self._message.envelope.changed
        if status is None or status == "complete" or (status == "cancelled" and is_part):
            return None
        for segment in segments:
            self._message.take(segment, "SegmentState")
        return status

    def _order(self, request: Element, order_id: str) -> Order | None:
        """What the request cannot say, or as a mere change does not say, stays as the plan has it."""
        stored = self._receiver.orders.get(order_id, {})
        produced = list(_produced(request))
        if not produced and not stored:
            if self._receiver.is_complete(order_id):
                self.requested.statuses.setdefault(order_id, "open")
                return None
            raise refusal('it has no MaterialRequirement whose MaterialUse is "Produced"')
        given = {"id": order_id, **self._dates(request), **self._weight(request, order_id)}
        replaced = set()
        if produced:
            given |= self._product(produced, order_id, stored)
            replaced = {"batches", "quantity", "batch_numbers"}
            if request not in self._message.envelope.changed:
                replaced |= {"release", "due"}
        return _checked({key: value for key, value in stored.items() if key not in replaced} | given)

    def _product(self, produced: list[tuple[Element, Element]], order_id: str, stored: Json) -> Json:
        known = [(name, segment, material) for segment, material in produced if (name := self._name(material))]
        if not known:
            written = peek(produced[-1][1], "MaterialDefinitionID")
            raise refusal(unknown("product", written, self._products), "MaterialDefinitionID")
        if len({name for name, _, _ in known}) > 1:
            raise refusal("it produces several products; send a request for each")
        product = known[0][0]
        # A segment that states the product speaks for those within it.
        inner = {each for _, segment, _ in known for child in _segments(segment) for each in child.iter()}
        stated = [material for _, segment, material in known if segment not in inner]
        if len(stated) > 1 and self._receiver.segments is None:
            raise refusal(
                f"it produces {quoted(product)} {len(stated)} times, which may be parts of the order or steps of it; "
                "send one, or add ?segments=add or ?segments=last to the address"
            )
        stated = stated[-1:] if self._receiver.segments == "last" else stated
        amounts = [self._amount(material, product, order_id) for material in stated]
        if len({key for key, _ in amounts}) > 1:
            raise refusal("a count of batches cannot be added to a quantity", "Quantity")
        given: Json = {"product": product, amounts[0][0]: sum(amount for _, amount in amounts)}
        if lots := dict.fromkeys(filter(None, (self._message.text(each, "MaterialLotID") for each in stated))):
            given["attributes"] = stored.get("attributes", {}) | {"Lot": ", ".join(lots)}
        return given

    def _name(self, material: Element) -> str | None:
        written = materials.definitions(material)
        names = [*written, *(self._receiver.codes.get(each, "") for each in written)]
        return next((name for name in names if name in self._products), None)

    def _amount(self, material: Element, product: str, order_id: str) -> tuple[str, float]:
        self._message.take(material, "MaterialDefinitionID", "MaterialUse")
        if product not in materials.definitions(material):
            case = f"{quoted(peek(material, 'MaterialDefinitionID'))} to {quoted(product)}"
            self._message.notes.gather("Codes are matched to products by the plant's saved mapping", case)
        if not (quantities := material.findall("Quantity")):
            raise refusal("the produced material has no Quantity")
        wanted = self._measures.get(product)
        counts = list(filter(materials.is_count, quantities))
        quantity = counts[0] if counts else materials.best_quantity(quantities, wanted)
        return "batches" if counts else "quantity", materials.amount_of(self._message, quantity, wanted, order_id)

    def _dates(self, request: Element) -> dict[str, str]:
        """The segments span from the first's earliest start to the last's latest end. The tighter limit holds."""
        segments = list(_all_segments(request))
        dates = {}
        for key, own_tag, segment_tag, outermost, tighter in (
            ("release", "StartTime", "EarliestStartTime", min, max),
            ("due", "EndTime", "LatestEndTime", max, min),
        ):
            of_segments = self._limits(segments, segment_tag)
            limits = self._limits([request], own_tag) + ([outermost(of_segments)] if of_segments else [])
            if limits:
                when, dates[key] = tighter(limits)
                for element, tag in ((request, own_tag), *((segment, segment_tag) for segment in segments)):
                    if any(other == when for other, _ in self._limits([element], tag)):
                        self._message.take(element, tag)
        return dates

    def _limits(self, elements: list[Element], tag: str) -> list[tuple[datetime, str]]:
        texts = filter(None, (self._message.moment(element, tag) for element in elements))
        try:
            return [(instant(text, self._receiver.zone), text) for text in texts]
        except ValueError as error:
            raise refusal(str(error), tag) from None

    def _weight(self, request: Element, order_id: str) -> dict[str, float]:
        message = self._message
        if self._receiver.priority == "ignore" or not (text := message.text(request, "Priority")):
            return {}
        if (number := materials.number_in(text)) is None or number <= 0:
            case = f"{quoted(text)} for {quoted(order_id)}"
            message.passed_over.gather("A Priority that is no number above 0 leaves the weight as it is", case)
            return {}
        if self._receiver.priority == "rank":
            number = max(_RANKS - number, 1)
            opening = "A Priority of 1 is the most urgent, and these weights of lateness follow"
        else:
            opening = (
                "Priority is the weight of lateness, so the highest is the most urgent (?priority=rank puts 1 first)"
            )
        message.notes.gather(opening, f"{shown(number)} for {quoted(order_id)}")
        return {"weight": number}


def _checked(data: Json) -> Order:
    order, faults = shaped(Order, data)
    if order is None:
        raise BadInput(map(in_message, faults))
    return order


def _segments(element: Element) -> Iterator[Element]:
    """Its own, but for those that are cancelled."""
    for child in element:
        if child.tag in _SEGMENTS and _STATUS_OF.get(code(child, "SegmentState")) != "cancelled":
            yield child


def _all_segments(element: Element) -> Iterator[Element]:
    for segment in _segments(element):
        yield segment
        yield from _all_segments(segment)


def _produced(request: Element) -> Iterator[tuple[Element, Element]]:
    """Each material with its segment."""
    for segment in (request, *_all_segments(request)):
        for material in materials.produced_in(segment):
            yield segment, material
