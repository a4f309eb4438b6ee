"""Small plants whose schedules can be worked out on paper."""

from batchwright import load
from batchwright.model.operations import Operation, OperationId
from batchwright.planning.editing import Draft


def named(product, task, batch=1):
    return OperationId(product=product, batch=batch, task=task)


def two_stages(**rules):
    """A takes 2 h in the mixer and 4 h in the dryer, and B 3 h and 1 h."""
    return {
        "units": [{"name": "Mixer"}, {"name": "Dryer"}],
        "products": [
            {
                "name": name,
                "tasks": [{"name": "mix", "units": {"Mixer": mix}}, {"name": "dry", "units": {"Dryer": dry}}],
            }
            for name, mix, dry in (("A", 2, 4), ("B", 3, 1))
        ],
        "orders": [{"product": "A", "batches": 1}, {"product": "B", "batches": 1}],
    } | rules


def draft_of(problem, times=((0, 2, 2), (2, 6, 6), (2, 5, 6), (6, 7, 7)), now=0, pinned=()):
    """`times` are the start, end and release of A's mixing and drying, and then of B's."""
    steps = [(product, *step) for product in "AB" for step in (("mix", "Mixer"), ("dry", "Dryer"))]
    operations = [
        Operation(product=product, batch=1, task=task, unit=unit, start=start, end=end, release=release)
        for (product, task, unit), (start, end, release) in zip(steps, times, strict=True)
    ]
    return Draft(load(problem), operations, now, pinned)


def starts(layout):
    return {f"{key[0]} {key[2]}": placed.operation.start for key, placed in layout.placed.items()}


def one_filler(spare=True):
    """Six products of 2 h each on one filler. With `spare`, B has another unit."""
    products = [{"name": name, "tasks": [{"name": "fill", "units": {"Filler": 2}}]} for name in "ABCDEF"]
    if spare:
        products[1]["tasks"][0]["units"]["Spare"] = 2
    return {
        "units": [{"name": "Filler"}, {"name": "Spare"}],
        "products": products,
        "orders": [{"product": name, "batches": 1} for name in "ABCDEF"],
    }


def back_to_back(spare=True):
    """That problem, and its schedule with all six on the filler."""
    operations = [
        Operation(product=name, batch=1, task="fill", unit="Filler", start=start, end=start + 2, release=start + 2)
        for name, start in zip("ABCDEF", range(0, 12, 2), strict=True)
    ]
    return load(one_filler(spare)), operations
