"""What a mix schedule earns, and what it does to units and stocks."""

from batchwright.model.fields import Count, Document, Name, Number


class ProcessReport(Document):
    """`revenue` and `cost` are those of all its batches."""

    process: Name
    unit: Name
    batches: Count
    revenue: Number
    cost: Number


class MixUnitReport(Document):
    """How a unit spends the horizon. `use` is the share that it is busy."""

    unit: Name
    busy: Number
    changeover: Number
    idle: Number
    use: Number


class StockReport(Document):
    """The stock is `levels[i]` from `times[i]` until the next time. The times run from 0 to the horizon."""

    material: Name
    holding_cost: Number
    times: list[Number]
    levels: list[Number]


class MixReport(Document):
    """The profit is `revenue` less `batch_cost` less `holding_cost`.

    `ceiling` is the profit of continuous production: fractions of batches, no waiting, and nothing held in stock.
    """

    revenue: Number
    batch_cost: Number
    holding_cost: Number
    ceiling: Number | None
    processes: list[ProcessReport]
    units: list[MixUnitReport]
    stocks: list[StockReport]
