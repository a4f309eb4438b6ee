"""The result document."""

from typing import Literal

from pydantic import Field

from batchwright.model.fields import Count, Document, Format, Name, Number, absent
from batchwright.model.mix_report import MixReport
from batchwright.model.operations import Campaign, MixOperation, Operation, OperationId

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
BreachRule = Literal["deadline", "max_wait", "closed", "storage", "pin", "sequence"]


class UnitReport(Document):
    """How a unit spends the makespan. `use` is the share of its available time that it fills, processes or empties."""

    unit: Name
    busy: Number
    holding: Number
    changeover: Number
    downtime: Number
    idle: Number
    use: Number


class OrderReport(Document):
    """`order` is the position in the problem's orders. `lateness` is `finish` less `due`: negative when early."""

    order: Count
    id: Name | None = Field(None, exclude_if=absent)
    product: Name
    batches: Count
    finish: Number
    due: Number | None = None
    lateness: Number | None = None


class Report(Document):
    makespan: Number
    bottleneck: Name | None
    units: list[UnitReport]
    orders: list[OrderReport]


class ProductPair(Document):
    """How often a batch of one product is directly followed by a batch of another."""

    before: Name = Field(alias="from")
    after: Name = Field(alias="to")
    count: Count


class LineReport(Document):
    """A schedule on a line, whose stages are `units`.

    `pairs` are counted on the first unit; for the `cycle_time` objective, the last batch and the first are a pair too.
    `cycle_time` is the period at which a zero-wait schedule can repeat. `listed_order_objective` is what running the
    products one after another in the order listed comes to, where dates and downtime let that be said.
    """

    units: list[Name]
    pairs: list[ProductPair]
    cycle_time: Number | None = None
    listed_order_objective: Number | None = None


class Cause(Document):
    """One of a set of demands that cannot all be met. `pointer` is its place in the problem, as a JSON Pointer."""

    message: str
    pointer: str


class Breach(OperationId):
    """A limit that the past has made impossible to keep. It is broken for `size`, between `start` and `end`."""

    rule: BreachRule
    order: Name | None = Field(None, exclude_if=absent)
    order_batch: Count
    vessel: Name
    start: Number
    end: Number
    size: Number
    message: str


class Result(Document):
    format: Format = "batchwright/1"
    status: Status
    objective: Number | None = None
    bound: Number | None = None
    method: str = ""
    seconds: Number = 0
    operations: list[Operation] | list[MixOperation] | None = None
    campaigns: list[Campaign] | None = Field(None, exclude_if=absent)
    report: Report | None = Field(None, exclude_if=absent)
    line: LineReport | None = Field(None, exclude_if=absent)
    mix_report: MixReport | None = Field(None, exclude_if=absent)
    conflict: list[Cause] | None = Field(None, exclude_if=absent)
    breaches: list[Breach] | None = Field(None, exclude_if=absent)
    warnings: list[str] | None = Field(None, exclude_if=absent)

    @property
    def has_schedule(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def recipe_operations(self) -> list[Operation]:
        return [operation for operation in self.operations or () if isinstance(operation, Operation)]
