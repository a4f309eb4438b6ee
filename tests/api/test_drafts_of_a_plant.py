"""A draft starts from its plant as it is."""

from tests.planning.editing.drafts import two_stages

A_DRY, B_MIX, B_DRY = ({"product": p, "batch": 1, "task": t} for p, t in (("A", "dry"), ("B", "mix"), ("B", "dry")))
ORDERS = [{"id": "PO-1", "product": "A", "batches": 1}, {"id": "PO-2", "product": "B", "batches": 1}]


class Published:
    """A mixes from 0 to 2 and dries until 6. B mixes from 2 to 5, and dries from 6 to 7."""

    def __init__(self, stack, orders=ORDERS, **rules):
        self.stack = stack
        stored = stack.api.post("/plants/import", json=two_stages(orders=orders, **rules)).raise_for_status().json()
        self.plant = f"/plants/{stored['plant']['id']}"
        self.plan = f"{self.plant}/plans/{stored['plan']['id']}"
        self.job = stack.ended(stack.submit(plan_id=stored["plan"]["id"]))["id"]
        self.publish(self.job)

    def publish(self, job):
        answer = self.stack.api.post(f"{self.plant}/publication", json={"job_id": job})
        assert answer.is_success, answer.text

    def report(self, order, task, unit, **times):
        report = {"order": order, "task": task, "unit": unit, **times}
        self.stack.api.post(f"{self.plan}/actuals", json={"actuals": [report]}).raise_for_status()

    def draft(self, job, route, **request):
        answer = self.stack.api.post(f"/jobs/{job}/draft/{route}", json=request)
        assert answer.is_success, answer.text
        return answer.json()

    def rescheduled(self, job, **request):
        return self.stack.ended(self.draft(job, "reschedule", **request)["id"])["id"]

    def starts(self, job):
        operations = self.stack.api.get(f"/jobs/{job}/result").json()["operations"]
        return {f"{each['order']}/{each['order_batch']} {each['task']}": each["start"] for each in operations}

    def is_behind(self, job):
        return self.stack.api.get(f"/jobs/{job}/draft/standing").json()["is_behind"]


def test_finished_work_is_not_planned_again_and_running_work_keeps_its_unit(stack):
    plant = Published(stack)
    assert not plant.is_behind(plant.job)
    plant.report("PO-1", "mix", "Mixer", start=0, end=3)
    plant.report("PO-1", "dry", "Dryer", start=3, end=8)
    plant.report("PO-2", "mix", "Mixer", start=9)
    assert plant.is_behind(plant.job)
    job = plant.rescheduled(plant.job, mode="repair")
    assert plant.starts(job) == {"PO-2/1 mix": 9, "PO-2/1 dry": 12}
    assert not plant.is_behind(job)
    refused = stack.api.post(f"/jobs/{job}/draft/move", json={"operation": B_MIX, "unit": "Mixer", "start": 10})
    assert refused.json()["detail"] == "PO-2/1 (mix) has already started, at 9 h."
    plant.publish(job)


def test_a_lost_batch_is_made_again_once_through_further_reschedules_and_a_publication(stack):
    plant = Published(stack)
    plant.report("PO-1", "mix", "Mixer", start=0)
    first = plant.rescheduled(plant.job, now=1, breakdowns=[{"unit": "Mixer", "start": 1, "end": 2}])
    assert "PO-1/1 is lost" in " ".join(stack.job(first)["notes"])
    second = plant.rescheduled(first, now=1)
    plant.publish(second)
    third = stack.ended(stack.api.post(f"{plant.plan}/reschedule", json={"now": 1}).json()["id"])["id"]
    for job in (first, second, third):
        assert set(plant.starts(job)) == {"PO-1/2 mix", "PO-1/2 dry", "PO-2/1 mix", "PO-2/1 dry"}


def test_a_schedule_with_a_breach_can_be_moved_and_saved(stack):
    plant = Published(stack, orders=[{**ORDERS[0], "deadline": 6}, ORDERS[1]])
    plant.report("PO-1", "mix", "Mixer", start=1)
    job = plant.rescheduled(plant.job, mode="repair")
    draft = {"operations": stack.api.get(f"/jobs/{job}/result").json()["operations"], "now": 1}
    moved = plant.draft(job, "move", **draft, operation=B_DRY, unit="Dryer", start=9)
    assert [(each["rule"], each["order"], each["size"]) for each in moved["breaches"]] == [("deadline", "PO-1", 1)]
    worse = stack.api.post(f"/jobs/{job}/draft/move", json=draft | {"operation": A_DRY, "unit": "Dryer", "start": 4})
    assert "deadline" in worse.json()["detail"]
    result = {"status": "feasible", "objective": moved["objective"], "operations": moved["operations"]}
    saved = stack.api.post(f"/jobs/{job}/edits", json={"result": result, "fixed": {"now": 1, "pinned": [B_DRY]}})
    assert stack.api.get(f"/jobs/{saved.json()['id']}/result").json()["breaches"] == moved["breaches"]


def test_a_vessel_s_last_use_is_named_when_it_stands_in_the_way(stack):
    units = [{"name": "Mixer", "last_product": "B", "emptied": 1}, {"name": "Dryer"}]
    problem = two_stages(units=units, changeovers=[{"units": ["Mixer"], "from": "B", "to": "A", "time": 2}])
    job = stack.ended(stack.submit(problem=problem))["id"]
    for start in (0, 2):
        move = {"operation": {**A_DRY, "task": "mix"}, "unit": "Mixer", "start": start}
        refused = stack.api.post(f"/jobs/{job}/draft/move", json=move)
        assert "Mixer is not ready after its last use until 3 h" in refused.json()["detail"]
