"""The mix problem: how many batches to make, and when."""

from typing import Annotated, Literal

from pydantic import Field

from batchwright.model import limits
from batchwright.model.fields import Amount, Count, Document, Flag, Format, Name, Positive, TimeUnit, Title, absent
from batchwright.model.recipes import Changeover


class MixUnit(Document):
    name: Name


class Material(Document):
    name: Name
    initial: Amount = 0
    holding_cost: Amount = 0
    capacity: Amount | None = Field(None, exclude_if=absent)
    max_final: Amount | None = Field(None, exclude_if=absent)
    unlimited: Flag = False


class Process(Document):
    name: Name
    unit: Name
    duration: Positive
    consumes: dict[Name, Amount] = {}
    produces: dict[Name, Amount] = {}
    cost: Amount = 0
    revenue: Amount = 0
    min_batches: Count = 0
    max_batches: Count | None = Field(None, exclude_if=absent)


class Shipment(Document):
    material: Name
    amount: Amount
    due: Amount


class MixProblem(Document):
    format: Format = "batchwright/1"
    kind: Literal["mix"]
    name: Title = ""
    time_unit: TimeUnit = "h"
    horizon: Positive
    units: Annotated[list[MixUnit], Field(max_length=limits.VESSELS)]
    changeovers: Annotated[list[Changeover], Field(max_length=limits.CHANGEOVER_RULES)] = []
    materials: Annotated[list[Material], Field(max_length=limits.PRODUCTS)]
    processes: Annotated[list[Process], Field(max_length=limits.PRODUCTS)]
    shipments: Annotated[list[Shipment], Field(max_length=limits.ORDERS)] = []
