"""What a mix schedule earns."""

from batchwright.model.fields import Document, Number


class MixReport(Document):
    revenue: Number
    batch_cost: Number
    holding_cost: Number
