"""A vessel's opening: its first stay that has not begun waits until it is empty, and changed over.

That is no arc but a floor, which goes with whichever stay is first.
"""

from batchwright.compiled.kernels import Records, inlined
from batchwright.model.instance import Instance
from batchwright.timing.records import NONE, SUPERSEDED
from batchwright.timing.rules.changeovers import changeover_time


@inlined
def entry_floor(vessel: Records, matrices: Records, products: int, stays: Records, before: int, stay: Records) -> int:
    """The earliest time at which a stay may enter a vessel behind this one, or first if that is NONE."""
    if stay.past != NONE or (before != NONE and stays[before].past != SUPERSEDED):
        return int(stay.floor)
    ready = vessel.emptied
    if vessel.last_product != NONE:
        ready += changeover_time(vessel, matrices, products, vessel.last_product, stay.product)
    return int(max(stay.floor, ready))


def lay_out_openings(instance: Instance, vessels: Records) -> None:
    """Give each vessel the time and the product of its opening."""
    vessels["emptied"] = 0
    for index, opening in instance.openings.items():
        vessels["emptied"][index] = opening.time
        vessels["last_product"][index] = NONE if opening.product is None else opening.product
