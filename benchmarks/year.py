"""A year of a simulated plant through the real service: how long requests take in its second week and in its last.

The floor asserts after every reschedule that the schedule can be carried out. The two weeks differ in their orders and
mishaps, so the table also gives the medians of the four weeks that follow the first, and of the last four.
"""

import argparse
import json
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import print_table
from tests.support.floor import Floor, seeded_plant
from tests.support.running import ServiceOffice
from tests.support.stack import Stack, scratch_folder

WEEK_HOURS = 7 * 24
ORDERS_A_WEEK = 25
TARGET_RATIO = 1.5
REQUESTS = ("reschedule", "publish", "report", "orders", "dispatch", "state")
HEADINGS = ["Request", "Week 2, ms", "Last week, ms", "Ratio", "Weeks 2 to 5, ms", "Last four, ms", "Ratio"]


def milliseconds(office: ServiceOffice, request: str, first: int, last: int) -> float:
    """The median over these weeks, which count from 1."""
    inside = (seconds for now, seconds in office.timings if first <= now // WEEK_HOURS + 1 <= last)
    return 1000 * statistics.median(seconds[request] for seconds in inside if request in seconds)


def rows(office: ServiceOffice, weeks: int) -> Iterator[list[object]]:
    for request in REQUESTS:
        second = milliseconds(office, request, 2, 2)
        last = milliseconds(office, request, weeks, weeks)
        early = milliseconds(office, request, 2, 5)
        late = milliseconds(office, request, weeks - 3, weeks)
        yield [request, second, last, last / second, early, late, late / early]


def keep_evidence(office: ServiceOffice, floor: Floor, file: Path) -> None:
    """The service's data goes when the run ends, and a year takes long to repeat."""
    plant = office.plant
    publication = f"/publications/{plant.get('publication')['id']}"
    evidence = {part: plant.api.get(f"{publication}/{part}").json() for part in ("problem", "result")}
    evidence["state"] = plant.get("state", now=floor.now)
    evidence["orders"] = floor.orders
    evidence["floor"] = {
        f"{order}/{number}": {
            "size": batch.product["batch_size"],
            "scrapped": batch.is_scrapped,
            "jobs": [[job.key[2], job.unit, job.start, job.end, job.has_ended] for job in batch.jobs],
        }
        for (order, number), batch in floor.batches.items()
    }
    evidence["operations"] = []
    while items := plant.get("dispatch", since=0, limit=1000, offset=len(evidence["operations"]))["items"]:
        evidence["operations"] += items
    file.write_text(json.dumps(evidence))
    print(f"What the service and the floor knew at the failure is in {file}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--weeks", type=int, default=52)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--work-limit", type=float, default=0.1)
    parser.add_argument("--evidence", type=Path, default=Path(tempfile.gettempdir(), "batchwright-year.json"))
    options = parser.parse_args()
    with scratch_folder() as folder, Stack(folder) as stack:
        plant = seeded_plant(options.seed)
        office = ServiceOffice(stack.start(), plant, work_limit=options.work_limit)
        floor = Floor(plant, office, options.seed, orders_a_week=ORDERS_A_WEEK)
        try:
            floor.run(options.weeks)
        except AssertionError:
            keep_evidence(office, floor, options.evidence)
            raise
        finally:
            if floor.now >= options.weeks * WEEK_HOURS - 48:
                print_table(HEADINGS, rows(office, options.weeks))
    print(f"\n{len(floor.orders)} orders and {len(floor.batches)} batches, with no failure: {dict(floor.counts)}")
    print(f"The target for a reschedule is a ratio of at most {TARGET_RATIO}.")
