"""Reports from an OperationsPerformance, a WorkPerformance or the older ProductionPerformance."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any
from xml.etree.ElementTree import Element

from batchwright.formats.b2mml import materials
from batchwright.formats.b2mml.message import Message, code, peek
from batchwright.formats.b2mml.naming import Floor, Names, Subject, datum
from batchwright.formats.b2mml.parsing import refusal
from batchwright.formats.b2mml.reading import SCHEDULES
from batchwright.model.batch_names import BatchId
from batchwright.model.execution.actuals import ActualReport
from batchwright.model.execution.clock import Instant, PlanClock
from batchwright.model.faults import BadInput, Fault, quoted
from batchwright.model.validation.shape import shaped

Json = dict[str, Any]

_RESPONSES = ("OperationsResponse", "ProductionResponse", "WorkResponse", "WorkResponseChild")
_STEPS = ("SegmentResponse", "SegmentResponseChild", "JobResponse")
_STATE_TAGS = ("JobState", "SegmentState", "ResponseState")
_STATES = {
    "waiting": "waiting ready pending dispatched released",
    "running": "running paused started inprogress resumed",
    "completed": "completed closed complete done finished",
    "held": "held suspended hold onhold blocked",
    "scrapped": "aborted scrapped scrap lost",
    "given_up": "givenup abandoned",
}
_STATE_OF = {word: state for state, words in _STATES.items() for word in words.split()}
_FATES = ("held", "scrapped", "given_up")
# As the WorkSchedule names them.
_PARAMETERS = {"release": "UnitReleaseTime", "tank_start": "TankStartTime", "tank_release": "TankReleaseTime"}
_ELEMENTS = {
    "start": "the start time",
    "end": "the end time",
    "unit": "EquipmentActual",
    "tank": "EquipmentActual",
    "quantity": "Quantity",
    "batch": "Batch",
    **_PARAMETERS,
}


@dataclass(frozen=True)
class Report:
    """`where` is its place in the message. One that `may_be_foreign` names a step that the recipe may not have."""

    actual: ActualReport
    where: str
    may_be_foreign: bool = False

    def placed(self, fault: Fault) -> Fault:
        """An error of the report, in the words of the message."""
        element = _ELEMENTS.get(str(fault.path[-1])) if fault.path else None
        return Fault((), fault.message, ", ".join(filter(None, [self.where, element])))


@dataclass
class Performed:
    """What a message reports."""

    reports: list[Report]
    notes: list[str]
    ignored: list[str]


@dataclass
class _Batch:
    """What all the responses on one batch say of it as a whole."""

    where: str
    keys: Json = field(default_factory=dict)
    # When it was seen to go on. None stands for a time that is not known.
    going_on: list[str | None] = field(default_factory=list)


@dataclass(frozen=True)
class _Around:
    """What an element inherits. `sent` is when the message was made."""

    subject: Subject = field(default_factory=Subject)
    state: str | None = None
    sent: str | None = None


def read_actuals(content: bytes, floor: Floor) -> Performed:
    """The reports in a message, or `BadInput` with all its errors."""
    message = Message(content, (*_RESPONSES, *_STEPS))
    if not message.has((*_RESPONSES, *_STEPS)) or message.has(SCHEDULES):
        advice = "; send orders to .../orders/b2mml" * message.has(SCHEDULES)
        wanted = "response of an OperationsPerformance or a WorkPerformance"
        raise refusal(f"{quoted(message.root.tag)} holds no {wanted}{advice}")
    reader = _Responses(message, floor)
    reader.take(message.root, _Around())
    reader.close_batches()
    return Performed(reader.reports, *message.finish())


class _Responses:
    def __init__(self, message: Message, floor: Floor) -> None:
        self.reports: list[Report] = []
        self._message = message
        self._floor = floor
        self._names = Names(message, floor)
        self._clock = PlanClock(floor.plant)
        self._units = {unit.name for unit in floor.plant.units}
        self._tanks = {tank.name for tank in floor.plant.tanks}
        self._batches: dict[tuple[str, int], _Batch] = {}

    def take(self, element: Element, around: _Around) -> None:
        """Read an element and all within it."""
        message = self._message
        is_response = element.tag in (*_RESPONSES, *_STEPS)
        where = f"{element.tag} {quoted(peek(element, 'JobOrderID') or peek(element, 'ID'))}"
        with message.reading(where if is_response else element.tag):
            for tag in ("ApplicationArea/CreationDateTime", "PublishedDate"):
                around = replace(around, sent=message.moment(element, tag) or around.sent)
                message.take(element, tag)
            if is_response:
                around = self._response(element, around, where)
            for child in element:
                if child.tag in (*_RESPONSES, *_STEPS) or (len(child) and not is_response):
                    self.take(child, around)

    def _response(self, element: Element, around: _Around, where: str) -> _Around:
        subject = self._names.subject(element, around.subject)
        own = self._state(element, where, is_of_batch=element.tag in _STEPS or subject.batch is not None)
        around = _Around(subject, own or around.state, around.sent)
        has_parts = any(child.tag in (*_RESPONSES, *_STEPS) for child in element)
        if element.tag in _STEPS and subject.order and subject.task is None:
            subject = replace(subject, task=self._names.task_in(element, subject))
        if element.tag in _STEPS and (subject.task or not has_parts):
            subject = self._whole(subject)
            self._step(element, replace(around, subject=subject), where)
        elif subject.order and subject.batch:
            if own in _FATES:
                self._fate(element, around, where, None)
            self._quantity(element, subject, where)
        return around

    def _state(self, element: Element, where: str, *, is_of_batch: bool) -> str | None:
        tag = next((tag for tag in _STATE_TAGS if peek(element, tag)), None)
        if tag is None:
            return None
        text = self._message.text(element, tag)
        state = _STATE_OF.get(code(element, tag))
        if state is None:
            self._message.passed_over.gather(f"The {tag} {quoted(text)} is not known, and has no effect", where)
        elif state != "running" and state != "waiting" and not is_of_batch:
            opening = (
                f"The {tag} {quoted(text)} holds only for the steps in the response; a RequestState changes the order"
            )
            self._message.passed_over.gather(opening, where)
        return state

    def _whole(self, subject: Subject) -> Subject:
        if subject.order is None:
            raise refusal("it names no known order; give an OperationsRequestID, or a JobOrderID such as PO-1/2/cook")
        if (batch := subject.batch or self._floor.only_batch(subject.order)) is None:
            advice = 'give its number as data with the ID "Batch", or in an ID such as PO-1/2/cook'
            raise refusal(f"the order {quoted(subject.order)} has several batches, and none is named; {advice}")
        return replace(subject, batch=batch)

    def _step(self, element: Element, around: _Around, where: str) -> None:
        message = self._message
        subject = around.subject
        is_deleted = element in message.envelope.deleted
        if around.state == "waiting" and not is_deleted:
            message.pass_over(element, "Steps that have not begun report nothing", where)
            return
        times = {"start": None} if is_deleted else self._times(element, around, where)
        if times:
            task = subject.task or self._names.own_name(element)
            keys = times if is_deleted else times | self._vessels(element, where)
            self._add(subject, {"task": task, **keys}, where, may_be_foreign=subject.task is None)
        self._quantity(element, subject, where)
        if around.state in _FATES:
            self._fate(element, around, where, times.get("end"))
        elif around.state and subject.task and not is_deleted:
            seen = times.get("end") if around.state == "completed" else around.sent
            self._batch(subject, where).going_on.append(seen)

    def _times(self, element: Element, around: _Around, where: str) -> Json:
        message = self._message
        prefix = "" if element.tag == "JobResponse" else "Actual"
        places = {"start": (element, f"{prefix}StartTime"), "end": (element, f"{prefix}EndTime")}
        for key, name in _PARAMETERS.items():
            if (found := datum(element, name)) is not None:
                places[key] = found, "Value/ValueString"
        times = {key: moment for key, place in places.items() if (moment := message.moment(*place))}
        for place in places.values():
            message.take(*place)
        if around.state in ("running", "held"):
            # An end that is taken for a fact would free a unit that is still full.
            for key in [key for key in ("end", "release") if key in times]:
                if around.sent and self._time(times[key]) > self._time(around.sent):
                    times["at"] = around.sent
                else:
                    del times[key]
                    message.passed_over.gather(
                        "A step that is still under way has no end, unless it is a forecast", where
                    )
        elif around.state == "completed" and "end" not in times:
            message.passed_over.gather("A step is not ended by its state alone, but by its end time", where)
        return times if times.keys() - {"at"} else {}

    def _vessels(self, element: Element, where: str) -> Json:
        """Other equipment, such as a scale, is of no concern."""
        vessels: Json = {}
        for equipment in _equipment(element):
            name = peek(equipment, "EquipmentID")
            role = "unit" if name in self._units else "tank" if name in self._tanks else code(equipment, "ID")
            if name and role in ("unit", "tank"):
                if vessels.setdefault(role, self._message.text(equipment, "EquipmentID")) != name:
                    raise refusal(
                        f"it names two {role}s, {quoted(vessels[role])} and {quoted(name)}", "EquipmentActual"
                    )
            elif name:
                self._message.take(equipment, "EquipmentID")
                opening = "Equipment that is no unit or tank of the plant is left out"
                self._message.passed_over.gather(opening, f"{quoted(name)} in {where}")
        return vessels

    def _quantity(self, element: Element, subject: Subject, where: str) -> None:
        """What a batch made is what leaves its last task, perhaps in several lots."""
        if (recipe := self._names.recipe(subject)) is None:
            return
        feeding = {name for position in range(len(recipe.tasks)) for name in recipe.suppliers(position)}
        amounts = []
        for material in materials.produced_in(element) if subject.task not in feeding else ():
            quantities = [each for each in material.iterfind("Quantity") if not materials.is_count(each)]
            names = materials.definitions(material)
            if quantities and (self._is_product(names, recipe.name) or (not names and subject.task)):
                self._message.take(material, "MaterialDefinitionID", "MaterialUse")
                best = materials.best_quantity(quantities, recipe.unit_of_measure)
                amounts.append(materials.amount_of(self._message, best, recipe.unit_of_measure, subject.order or ""))
        if amounts:
            is_deleted = element in self._message.envelope.deleted
            self._batch(subject, where).keys["quantity"] = None if is_deleted else sum(amounts)

    def _is_product(self, names: list[str], product: str) -> bool:
        """An MES reports a material by the code that it was ordered by."""
        if product in names:
            return True
        codes = [name for name in names if self._floor.product_for_code(name) == product]
        if codes:
            case = f"{quoted(codes[0])} to {quoted(product)}"
            self._message.notes.gather("Codes are matched to products by the plant's saved mapping", case)
        return bool(codes)

    def _fate(self, element: Element, around: _Around, where: str, end: str | None) -> None:
        keys = self._batch(around.subject, where).keys
        if element in self._message.envelope.deleted:
            keys["fate"] = None
        elif keys.get("fate") in (None, "held"):
            keys["fate"] = around.state
            if at := (around.state != "held" and end) or around.sent:
                keys["at"] = at

    def close_batches(self) -> None:
        """Messages can overtake each other: none revives a lost batch, or lifts a hold that came after it."""
        for (order, number), batch in self._batches.items():
            record = self._floor.record(order, number)
            name = quoted(str(BatchId(order, "", number)))
            with self._message.reading(batch.where):
                if record and record.fate in ("scrapped", "given_up") and batch.keys.get("fate") == "held":
                    del batch.keys["fate"]
                    self._message.passed_over.gather("A batch that is lost cannot be held", name)
                elif record and record.fate == "held" and "fate" not in batch.keys and batch.going_on:
                    if any(self._is_after(seen, record.fate_at) for seen in batch.going_on):
                        batch.keys["fate"] = None
                        self._message.notes.gather("These batches go on, and are no longer held", name)
                    else:
                        self._message.passed_over.gather("These batches were held since, and stay so", name)
                if batch.keys.get("fate") == "scrapped":
                    self._message.notes.gather("These batches are scrapped, and will be made again", name)
                if batch.keys.keys() - {"at"}:
                    self._add(Subject(order, number), batch.keys, batch.where)

    def _is_after(self, seen: str | None, held_at: Instant | None) -> bool:
        return seen is None or held_at is None or self._time(seen) > self._clock.millionths(held_at)

    def _time(self, moment: str) -> int:
        try:
            return self._clock.millionths(self._clock.instant(moment))
        except ValueError as error:
            raise refusal(str(error)) from None

    def _batch(self, subject: Subject, where: str) -> _Batch:
        assert subject.order is not None and subject.batch is not None
        return self._batches.setdefault((subject.order, subject.batch), _Batch(where))

    def _add(self, subject: Subject, keys: Json, where: str, *, may_be_foreign: bool = False) -> None:
        actual, faults = shaped(ActualReport, {"order": subject.order, "batch": subject.batch, **keys})
        if actual is None:
            raise BadInput(Fault((), fault.message, _ELEMENTS.get(str(fault.path[0]), "ID")) for fault in faults)
        self.reports.append(Report(actual, where, may_be_foreign))


def _equipment(element: Element) -> Iterator[Element]:
    for child in element:
        if child.tag in ("EquipmentActual", "EquipmentActualChild"):
            yield child
            yield from _equipment(child)
