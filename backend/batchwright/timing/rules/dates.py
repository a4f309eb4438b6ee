"""An order's dates. A release is a floor, a due date has a weight, and a deadline may be breached at a price."""

from batchwright.compiled.arrays import table
from batchwright.compiled.kernels import Records, inlined
from batchwright.model.instance import Instance
from batchwright.model.terms import Term, counts_lateness
from batchwright.timing.records import BATCH, FOREVER


@inlined
def lateness_cost(batch: Records, finish: int, breach_price: float) -> float:
    """What it costs to finish then. A search raises the price until no deadline is breached."""
    return float(batch.weight * max(0, finish - batch.due) + breach_price * max(0, finish - batch.deadline))


def dated_batches(instance: Instance) -> Records:
    """Every batch with its order's dates. One whose lateness costs nothing is due long after the horizon."""
    weighted = instance.term is not Term.CYCLE_TIME and counts_lateness(instance.term)
    rows = []
    for index, lot in enumerate(instance.lots):
        counts = weighted and lot.weight and lot.due is not None
        rows.append(
            {
                "lot": index,
                "product": lot.product,
                "recipe": lot.recipe,
                "release": lot.release,
                "deadline": FOREVER if lot.deadline is None else lot.deadline,
                "due": lot.due if counts else 4 * instance.horizon,
                "weight": lot.weight if counts else 0,
            }
        )
    return table(BATCH, rows)[instance.operations.lot]
