"""A scenario is compared with the same orders and state, without the change."""

import pytest

from benchmarks.dated_plants import dated_plant
from tests.api.test_drafts_of_a_plant import Published
from tests.planning.editing.drafts import two_stages


class Scenario:
    def __init__(self, stack, problem):
        self.stack = stack
        stored = stack.api.post("/plants/import", json=problem).raise_for_status().json()
        self.original = f"/plants/{stored['plant']['id']}/plans/{stored['plan']['id']}"
        self.original_id = stored["plan"]["id"]

    def copy(self):
        copy = self.stack.api.post(f"{self.original}/scenarios", json={"name": "What if"}).raise_for_status().json()
        self.plant = f"/plants/{copy['plant']['id']}"
        self.plan_id = copy["plan"]["id"]
        return self

    def solve(self, **settings):
        """The scenario's job and its baseline's, once they have ended."""
        job = self.stack.ended(self.stack.submit(plan_id=self.plan_id, **settings))
        assert job["state"] == "finished", job
        return job, self.stack.job(job["baseline_id"])

    def differences(self, job):
        return self.stack.api.get(f"/jobs/{job['id']}/differences", params={"since": job["baseline_id"]}).json()


@pytest.fixture(scope="module")
def tight():
    return dated_plant("make-and-pack", 30, load=1.2)


def test_an_unchanged_copy_gives_the_baseline_s_schedule_whatever_the_original_has_become(stack, tight):
    scenario = Scenario(stack, tight).copy()
    rush = {"id": "New", "product": "P1", "batches": 2, "due": 0}
    stack.api.post(f"{scenario.original}/orders", json={"orders": [rush]}).raise_for_status()
    job, baseline = scenario.solve(time_limit=0.5)
    assert (baseline["label"], baseline["objective"]) == ("Without the change", job["objective"])
    assert stack.api.get(f"/jobs/{job['id']}/changes", params={"since": baseline["id"]}).json()["total"] == 0
    assert scenario.differences(job) == {"items": [], "total": 0, "same_work": True, "holds_without": True}


def test_one_more_tank_is_never_worse_even_with_hardly_any_time(stack, tight):
    scenario = Scenario(stack, tight)
    original = stack.ended(stack.submit(plan_id=scenario.original_id, time_limit=1.5))
    scenario.copy()
    stack.api.post(f"{scenario.plant}/tanks", json={"name": "Tank 9"}).raise_for_status()
    job, baseline = scenario.solve(time_limit=0.01)
    assert baseline["id"] == original["id"]
    assert job["objective"] <= baseline["objective"]
    differences = scenario.differences(job)
    assert [(each["section"], each["change"], each["name"]) for each in differences["items"]] == [
        ("tanks", "added", "Tank 9")
    ]
    assert differences["same_work"]


def test_a_quicker_recipe_starts_from_the_baseline_s_sequence(stack, tight):
    scenario = Scenario(stack, tight)
    stack.ended(stack.submit(plan_id=scenario.original_id, time_limit=1.5))
    scenario.copy()
    wanted = tight["orders"][0]["product"]
    (part,) = (
        each
        for each in stack.api.get(f"{scenario.plant}/recipes").json()["items"]
        if each["document"]["name"] == wanted
    )
    last = part["document"]["tasks"][-1]
    last["units"] = {unit: hours - 0.25 for unit, hours in last["units"].items()}
    stack.api.put(f"{scenario.plant}/recipes/{part['id']}", json=part["document"], headers={"If-Match": "*"})
    job, baseline = scenario.solve(time_limit=0.3)
    assert job["objective"] <= baseline["objective"]
    assert not scenario.differences(job)["holds_without"]


def test_a_baseline_is_solved_once_and_other_orders_are_told(stack):
    scenario = Scenario(stack, two_stages()).copy()
    added = {"id": "More", "product": "B", "batches": 1}
    stack.api.post(f"{scenario.plant}/plans/{scenario.plan_id}/orders", json={"orders": [added]}).raise_for_status()
    first, baseline = scenario.solve()
    assert (baseline["objective"], first["objective"]) == (7, 10)
    assert scenario.solve()[1]["id"] == baseline["id"]
    assert not scenario.differences(first)["same_work"]


def test_a_plan_that_is_no_scenario_has_no_baseline(stack):
    assert stack.ended(stack.submit(plan_id=Scenario(stack, two_stages()).original_id))["baseline_id"] is None


def test_a_scenario_and_its_baseline_start_from_the_state_at_the_copy(stack):
    plant = Published(stack)
    plant.report("PO-1", "mix", "Mixer", start=0, end=3)
    plant.report("PO-1", "dry", "Dryer", start=3, end=8)
    plant.report("PO-2", "mix", "Mixer", start=9)
    copy = stack.api.post(f"{plant.plan}/scenarios", json={"name": "What if"}).json()
    plant.report("PO-2", "mix", "Mixer", end=20)
    stack.api.post(f"/plants/{copy['plant']['id']}/tanks", json={"name": "Buffer"}).raise_for_status()
    job = stack.ended(stack.submit(plan_id=copy["plan"]["id"]))
    assert plant.starts(job["id"]) == plant.starts(job["baseline_id"]) == {"PO-2/1 mix": 9, "PO-2/1 dry": 12}
    differences = stack.api.get(f"/jobs/{job['id']}/differences", params={"since": job["baseline_id"]}).json()
    assert (differences["total"], differences["same_work"]) == (1, True)
