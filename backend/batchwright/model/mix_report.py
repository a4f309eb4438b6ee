"""What a mix schedule earns, and what it does to units and stocks."""

from pydantic import Field

from batchwright.model.fields import Count, Document, Name, Number, absent


class ProcessReport(Document):
    """`revenue` and `cost` are those of all its batches, and so is `total_size`, where they have sizes."""

    process: Name
    unit: Name
    batches: Count
    revenue: Number
    cost: Number
    total_size: Number | None = Field(None, exclude_if=absent)


class MixUnitReport(Document):
    """How a unit spends the horizon. `use` is the share that it is busy."""

    unit: Name
    busy: Number
    changeover: Number
    idle: Number
    use: Number


class StockReport(Document):
    """The stock is `levels[i]` from `times[i]` until the next time. The times run from 0 to the horizon.

    `value` is the last level times the price, where the material has one.
    """

    material: Name
    holding_cost: Number
    times: list[Number]
    levels: list[Number]
    value: Number | None = Field(None, exclude_if=absent)


class MixReport(Document):
    """The profit is `revenue` less `batch_cost` less `holding_cost`, plus `stock_value` where materials have prices.

    `ceiling` is the profit of continuous production: fractions of batches, no waiting, and nothing held in stock.
    """

    revenue: Number
    batch_cost: Number
    holding_cost: Number
    stock_value: Number | None = Field(None, exclude_if=absent)
    ceiling: Number | None
    processes: list[ProcessReport]
    units: list[MixUnitReport]
    stocks: list[StockReport]
