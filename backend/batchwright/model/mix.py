"""The mix problem: how many batches to make, how large, and when."""

from typing import Annotated, Literal

from pydantic import Field

from batchwright.model import limits
from batchwright.model.fields import (
    Amount,
    Count,
    Document,
    Flag,
    Format,
    Name,
    Number,
    Positive,
    TimeUnit,
    Title,
    absent,
)
from batchwright.model.naming import Defines, MaterialName, UnitName
from batchwright.model.recipes import Changeover

Price = Annotated[Number, Field(ge=-limits.NUMBER, le=limits.NUMBER)]


class MixUnit(Document):
    name: Annotated[Name, Defines("units")]


class Material(Document):
    """A state of the network. `price`, `min_final` and `max_final` are about its stock at the horizon."""

    name: Annotated[Name, Defines("materials")]
    initial: Amount = 0
    holding_cost: Amount = 0
    capacity: Amount | None = Field(None, exclude_if=absent)
    max_final: Amount | None = Field(None, exclude_if=absent)
    unlimited: Flag = False
    price: Price | None = Field(None, exclude_if=absent)
    min_final: Amount | None = Field(None, exclude_if=absent)


class Process(Document):
    """A task on one unit. With a `max_size` each batch has a size, and `consumes` and `produces` are for size 1."""

    name: Annotated[Name, Defines("processes")]
    unit: UnitName
    duration: Positive
    consumes: dict[MaterialName, Amount] = {}
    produces: dict[MaterialName, Amount] = {}
    cost: Amount = 0
    revenue: Amount = 0
    min_batches: Count = 0
    max_batches: Count | None = Field(None, exclude_if=absent)
    min_size: Amount | None = Field(None, exclude_if=absent)
    max_size: Positive | None = Field(None, exclude_if=absent)
    cost_per_size: Amount | None = Field(None, exclude_if=absent)
    revenue_per_size: Amount | None = Field(None, exclude_if=absent)
    duration_per_size: Amount | None = Field(None, exclude_if=absent)
    ready: dict[MaterialName, Amount] | None = Field(None, exclude_if=absent)


class Shipment(Document):
    material: MaterialName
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

    @property
    def has_sizes(self) -> bool:
        """Whether the batches of some process have a size."""
        return any(process.max_size is not None for process in self.processes)
