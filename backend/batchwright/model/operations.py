"""The entries of a schedule. Results list them, and a problem that reschedules holds an earlier list."""

from typing import Annotated

from pydantic import Field

from batchwright.model.fields import Count, Document, Name, Number, absent
from batchwright.model.naming import ProductName, Refers, TankName, TaskName, UnitName

Time = Annotated[Number, Field(ge=-1e16, le=1e16)]
OperationKey = tuple[str, int, str]


class TankStay(Document):
    name: TankName
    start: Time
    release: Time


class Feed(Document):
    """When one supplier's output begins to enter a task that has `feeds`."""

    task: TaskName
    start: Time


class OperationId(Document):
    product: ProductName
    batch: Count
    task: TaskName

    @property
    def key(self) -> OperationKey:
        return self.product, self.batch, self.task


class Operation(OperationId):
    """One task of one batch. It occupies its unit from `start` to `release`, and processing finishes at `end`."""

    unit: UnitName
    start: Time
    end: Time
    release: Time
    tank: TankStay | None = Field(None, exclude_if=absent)
    feeds: list[Feed] | None = Field(None, exclude_if=absent)
    order: Annotated[Name, Refers("orders")] | None = Field(None, exclude_if=absent)
    order_batch: Count | None = Field(None, exclude_if=absent)


class MixOperation(Document):
    """One batch. It has a `size` if its process has a `max_size`."""

    process: Annotated[Name, Refers("processes")]
    unit: UnitName
    start: Time
    end: Time
    size: Annotated[Number, Field(ge=-1e16, le=1e16)] | None = Field(None, exclude_if=absent)


class Campaign(Document):
    products: list[ProductName]
    repeat: Count
