"""Publishing, editing by hand, scenarios and renaming."""

from uuid import uuid4

import pytest

from tests.support.cases import example
from tests.support.service_problems import problem_with_every_key

ANY = {"If-Match": "*"}


@pytest.fixture
def solved(stack):
    opened = stack.api.post("/examples/sanmarti-3-04/open").json()
    return stack.ended(stack.submit(plan_id=opened["plan"]["id"], method="sgraph"))


def delayed(result, by):
    times = ("start", "end", "release")
    operations = [each | {key: each[key] + by for key in times} for each in result["operations"]]
    return result | {"operations": operations, "objective": result["objective"] + by}


def test_publications_are_numbered_and_outlive_their_plant(stack, solved):
    plant = f"/plants/{solved['plant_id']}"
    assert stack.api.get(f"{plant}/publication").status_code == 404
    result = stack.api.get(f"/jobs/{solved['id']}/result").json()
    first, repeated = (stack.api.post(f"{plant}/publication", json={"job_id": solved["id"]}).json() for _ in range(2))
    assert first == repeated
    assert (first["number"], first["published_by"]) == (1, "key:planner")
    edit = stack.api.post(f"/jobs/{solved['id']}/edits", json={"result": delayed(result, 2)}).json()
    second = stack.api.post(f"{plant}/publication", json={"job_id": edit["id"], "comment": "Later"}).json()
    assert stack.api.get(f"{plant}/publication").json() == second

    assert stack.api.delete(plant, headers=ANY).status_code == 204
    assert stack.api.get("/publications", params={"plant_id": solved["plant_id"]}).json()["items"] == [second, first]
    assert stack.api.get(f"/publications/{first['id']}/result").json() == result
    assert stack.api.get(f"/publications/{first['id']}/problem").json()["name"] == solved["name"]


def test_only_a_schedule_of_the_plant_can_be_published(stack, solved):
    def status(job_id):
        return stack.api.post(f"/plants/{solved['plant_id']}/publication", json={"job_id": job_id}).status_code

    assert status(str(uuid4())) == status(stack.submit(problem=example("swap-nis"))) == 422
    hopeless = example("swap-nis")
    hopeless["orders"][0]["deadline"] = 0.001
    child = stack.ended(stack.submit(problem=hopeless, parent_id=solved["id"], label="Rush"))
    assert (child["plan_id"], child["parent_id"], child["label"]) == (solved["plan_id"], solved["id"], "Rush")
    assert status(child["id"]) == 409


def test_an_edit_is_checked_and_its_claims_are_not_believed(stack, solved):
    edits, result = f"/jobs/{solved['id']}/edits", stack.api.get(f"/jobs/{solved['id']}/result").json()
    assert stack.api.post(edits, json={"result": delayed(result, -1)}).status_code == 422
    job = stack.api.post(edits, json={"result": delayed(result, 2)}).json()
    assert (job["state"], job["status"], job["method"]) == ("finished", "feasible", "manual")
    assert job["bound"] == solved["bound"]
    assert stack.api.get(f"/jobs/{job['id']}/result").json()["report"]["makespan"] == result["objective"] + 2
    assert [event["state"] for event in stack.events(job["id"])] == ["finished"]
    other = example("sanmarti-3-04") | {"swaps": True}
    assert stack.api.post(edits, json={"result": result, "problem": other}).json()["bound"] is None


def test_a_scenario_is_a_copy_that_knows_its_origin(stack):
    opened = stack.api.post("/plants/import", json=problem_with_every_key()).json()
    plan = f"/plants/{opened['plant']['id']}/plans/{opened['plan']['id']}"
    copy = stack.api.post(f"{plan}/scenarios", json={"name": "One more tank"}).json()
    copied = stack.api.get(f"/plants/{copy['plant']['id']}/plans/{copy['plan']['id']}/problem").json()
    assert copied == stack.api.get(f"{plan}/problem").json() | {"name": "One more tank"}
    assert copy["plant"]["origin_plan_id"] == opened["plan"]["id"]
    assert stack.api.get("/plants", params={"origin_plant_id": opened["plant"]["id"]}).json()["items"] == [
        copy["plant"]
    ]


@pytest.mark.parametrize(("parts", "old"), [("units", "R1"), ("units", "Dryer"), ("tanks", "T1"), ("recipes", "White")])
def test_a_new_name_carries_through(stack, parts, old):
    opened = stack.api.post("/plants/import", json=problem_with_every_key()).json()
    plant = f"/plants/{opened['plant']['id']}"
    problem = f"{plant}/plans/{opened['plan']['id']}/problem"
    before = stack.api.get(problem).text
    [part] = [each for each in stack.api.get(f"{plant}/{parts}").json()["items"] if each["document"]["name"] == old]

    def rename(name):
        return stack.api.put(f"{plant}/{parts}/{part['id']}", json=part["document"] | {"name": name}, headers=ANY)

    assert rename("" if parts == "recipes" else "R2").status_code == 422
    assert stack.api.get(problem).text == before
    assert rename("New").status_code == 200
    assert stack.api.get(problem).text == before.replace(f'"{old}"', '"New"')
