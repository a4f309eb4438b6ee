"""The seeded floor against the real service. The floor itself judges every schedule."""

import pytest

from tests.support.floor import Floor, Habits, seeded_plant
from tests.support.running import ServiceOffice

EVENTFUL = Habits(scrap=0.04, breakdown=0.3, cancellation=0.3, recipe_edit=0.3, late_report=0.1, missing_report=0.06)


@pytest.mark.parametrize("seed", [1, 2])
def test_a_week_on_an_imperfect_floor(stack, seed):
    plant = seeded_plant(seed)
    office = ServiceOffice(stack, plant, work_limit=0.05)
    floor = Floor(plant, office, seed, habits=EVENTFUL)
    floor.run(weeks=1)
    assert floor.counts["reschedules"] >= 5 and floor.counts["vessels checked"] > 0
    lost = {batch.key for batch in floor.batches.values() if batch.is_scrapped}
    rows = office.plant.get("dispatch", since=0, limit=1000)["items"]
    assert {(row["order"], row["batch"]) for row in rows} >= floor.batches.keys()
    assert {(row["order"], row["batch"]) for row in rows if row["state"] == "scrapped"} == lost
