"""Which order, batch and task a response is about."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Protocol
from xml.etree.ElementTree import Element

from batchwright.formats.b2mml.message import Message, peek
from batchwright.formats.b2mml.parsing import refusal
from batchwright.model import limits
from batchwright.model.execution.records import BatchRecord
from batchwright.model.faults import quoted
from batchwright.model.recipes import Product, RecipeProblem

_ORDER_TAGS = ("OperationsRequestID", "ProductionRequestID")
# These hold a name from the WorkSchedule, such as PO-1/2/cook.
_SCHEDULED_TAGS = ("JobOrderID", "WorkRequestID")
# These may hold such a name, or else the sender's own.
_FREE_TAGS = ("JobResponseID", "WorkResponseID", "SegmentRequirementID", "ID")
_TASK_TAGS = ("ProcessSegmentID", "OperationsSegmentID", "SegmentRequirementID", "WorkMasterID", "ID")
_DATA_TAGS = ("SegmentData", "JobResponseData", "ProductionData")
_BATCH_IN_NAME = re.compile(r"/([0-9]{1,9})(?=/|$)")


class Floor(Protocol):
    """What the plant knows of the work that is being reported."""

    @property
    def plant(self) -> RecipeProblem:
        """Its units, tanks and recipes."""

    def product_of(self, order: str) -> str | None:
        """None if the plant never had the order."""

    def product_for_code(self, code: str) -> str | None:
        """The product that the plant's saved mapping has for a material's code."""

    def only_batch(self, order: str) -> int | None:
        """The number of an order's batch, if it has never had more than one."""

    def record(self, order: str, batch: int) -> BatchRecord | None:
        """What was published and reported of a batch."""


@dataclass(frozen=True)
class Subject:
    """As much as an element and those around it name."""

    order: str | None = None
    batch: int | None = None
    task: str | None = None


def datum(element: Element, name: str) -> Element | None:
    """The parameter with this ID, if it has a value."""
    data = (child for child in element if child.tag in _DATA_TAGS and peek(child, "ID").lower() == name.lower())
    return next((each for each in data if peek(each, "Value/ValueString")), None)


class Names:
    """Reads the names in one message."""

    def __init__(self, message: Message, floor: Floor) -> None:
        self._message = message
        self._floor = floor

    def subject(self, element: Element, around: Subject) -> Subject:
        """An element inherits the order and the batch of the one `around` it."""
        subject = replace(around, task=None)
        for tag in _ORDER_TAGS:
            if len({(each.text or "").strip() for each in element.iterfind(tag)}) > 1:
                # Its segments then say which of them each is for.
                subject = Subject()
            elif name := self._message.text(element, tag):
                subject = self._order(name, subject, tag)
        for tag in _SCHEDULED_TAGS:
            if name := peek(element, tag):
                subject = self._scheduled(element, tag, name, subject)
        for tag in _FREE_TAGS if subject.task is None else ():
            found = self._split(peek(element, tag))
            if found and self._agrees(found, subject) and (found.task is None or self._task(found, found.task)):
                self._message.take(element, tag)
                subject = found
                break
        return self._with_parameters(element, subject)

    def task_in(self, segment: Element, subject: Subject) -> str | None:
        """The first of its ids that is a task of the batch."""
        for tag in _TASK_TAGS:
            if task := self._task(subject, peek(segment, tag)):
                self._message.take(segment, tag)
                return task
        return None

    def own_name(self, segment: Element) -> str:
        """What a segment calls its step, which may be a task's former name."""
        return next(filter(None, (self._message.text(segment, tag) for tag in _TASK_TAGS)), "")

    def recipe(self, subject: Subject) -> Product | None:
        """The batch's product, with the tasks that it began with."""
        product = self._floor.plant.product_named.get(self._floor.product_of(subject.order or "") or "")
        record = self._floor.record(subject.order or "", subject.batch or 1)
        if record and record.tasks:
            unit = product.unit_of_measure if product else None
            return Product.model_construct(name=record.product, tasks=record.tasks, unit_of_measure=unit)
        return product

    def _task(self, subject: Subject, name: str) -> str | None:
        recipe = self.recipe(subject)
        tasks = [task.name for task in recipe.tasks] if recipe else []
        alike = [task for task in tasks if task.casefold() == name.casefold()]
        return name if name in tasks else alike[0] if len(alike) == 1 else None

    def _order(self, name: str, around: Subject, tag: str) -> Subject:
        if self._floor.product_of(name):
            return around if name == around.order else Subject(name)
        if found := self._split(name):
            return found
        raise refusal(f"unknown order {quoted(name)}", tag)

    def _scheduled(self, element: Element, tag: str, name: str, around: Subject) -> Subject:
        if (found := self._split(name)) is None:
            if self._floor.product_of(name):
                found = Subject(name)
            elif around.order or tag == "WorkRequestID":
                return around
            else:
                raise refusal(f"{quoted(name)} names no job of a known order, as PO-1/2/cook would", tag)
        if not self._agrees(found, around):
            raise refusal(f"{quoted(name)} is not of the batch that the response around it names", tag)
        self._message.take(element, tag)
        return found

    def _with_parameters(self, element: Element, subject: Subject) -> Subject:
        if (batch := datum(element, "Batch")) is not None:
            text = self._message.text(batch, "Value/ValueString")
            if not re.fullmatch("0*[1-9][0-9]{0,8}", text):
                raise refusal(f"{quoted(text)} is not a batch's number within its order, such as 2", "Batch")
            if subject.batch not in (None, int(text)):
                raise refusal(f"is {text}, but the ID names batch {subject.batch}", "Batch")
            subject = replace(subject, batch=int(text))
        if (task := datum(element, "Task")) is not None:
            subject = replace(subject, task=self._message.text(task, "Value/ValueString"))
        return subject

    def _split(self, name: str) -> Subject | None:
        """An order's id may itself hold a slash and a number, so the longest that is known counts."""
        return next((each for each in _readings(name) if self._floor.product_of(each.order or "")), None)

    @staticmethod
    def _agrees(found: Subject, around: Subject) -> bool:
        return around.order in (None, found.order) and (found.batch is None or around.batch in (None, found.batch))


def _readings(name: str) -> Iterator[Subject]:
    for number in reversed(list(_BATCH_IN_NAME.finditer(name[: 3 * limits.NAME_LENGTH]))):
        yield Subject(name[: number.start()], int(number[1]), name[number.end() + 1 :] or None)
