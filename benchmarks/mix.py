"""The mix methods on Swanson's third problem, and on long horizons. The peer is the time-grid MILP."""

from collections.abc import Iterator
from typing import Any

from batchwright import MethodRefused
from benchmarks.harness import Document, arguments, example, measure, print_table
from tests.support.mixes import repeated

HEADINGS = ["Problem", "Method", "Limit s", "Status", "Profit", "Bound", "Gap %", "First s", "Seconds", "Peak MB"]


def long_horizons() -> dict[str, Document]:
    """With every shipment repeated, swanson-3 has no schedule. The variants after it are ones that have."""
    tenfold = repeated(example("swanson-3"), 10)
    halved = [{**shipment, "amount": shipment["amount"] / 2} for shipment in tenfold["shipments"]]
    once = [shipment for shipment in tenfold["shipments"] if shipment["material"] == "W" or shipment["due"] == 200]
    cheaper = [{**m, "holding_cost": round(m.get("holding_cost", 0) / 10, 6)} for m in tenfold["materials"]]
    return {
        "swanson-3 ×10": tenfold,
        "swanson-3 ×10, shipments halved": {**tenfold, "shipments": halved},
        "swanson-3 ×10, H shipped once, a tenth of the holding costs": {
            **tenfold,
            "shipments": once,
            "materials": cheaper,
        },
        "swanson-2 ×10": repeated(example("swanson-2"), 10),
    }


def row(name: str, problem: Document, method: str, limit: float) -> list[Any]:
    try:
        found = measure(problem, limit, method)
    except MethodRefused:
        return [name, method, limit, "refused", *[None] * 6]
    gap = None
    if found.objective and found.bound is not None:
        gap = round(100 * (found.bound - found.objective) / abs(found.objective), 1)
    figures = [found.objective, found.bound, gap, found.first_seconds, found.seconds, round(found.peak_mb or 0)]
    return [name, method, limit, found.status, *figures]


def rows(scale: float) -> Iterator[list[Any]]:
    for method in ("auto", "cp-sat", "milp", "either-or"):
        yield row("swanson-3", example("swanson-3"), method, 10 * scale)
    for name, problem in long_horizons().items():
        for method, limit in (("auto", 10), ("milp", 10), ("auto", 60)):
            yield row(name, problem, method, limit * scale)


if __name__ == "__main__":
    parser = arguments(__doc__)
    parser.add_argument("--scale", type=float, default=1, help="multiplies every time limit")
    print_table(HEADINGS, rows(parser.parse_args().scale))
