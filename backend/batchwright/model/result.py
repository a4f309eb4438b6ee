"""The result document."""

from typing import Literal

from pydantic import Field

from batchwright.model.fields import Count, Document, Format, Name, Number, absent
from batchwright.model.mix_report import MixReport
from batchwright.model.operations import Campaign, MixOperation, Operation

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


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


class Cause(Document):
    """One of a set of demands that cannot all be met. `pointer` is its place in the problem, as a JSON Pointer."""

    message: str
    pointer: str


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
    mix_report: MixReport | None = Field(None, exclude_if=absent)
    conflict: list[Cause] | None = Field(None, exclude_if=absent)
    warnings: list[str] | None = Field(None, exclude_if=absent)

    @property
    def has_schedule(self) -> bool:
        return self.status in ("optimal", "feasible")
