"""Moving, asking why, and rescheduling."""

import pytest

from tests.planning.editing.drafts import two_stages
from tests.support.problems import plant

B_DRY = {"product": "B", "batch": 1, "task": "dry"}


@pytest.fixture(scope="module")
def job(stack):
    return stack.ended(stack.submit(problem=two_stages(), method="sgraph"))["id"]


def test_a_move_can_be_built_on_and_saved(stack, job):
    move = {"operation": B_DRY, "unit": "Dryer", "start": 3}
    first = stack.api.post(f"/jobs/{job}/draft/move", json=move).json()
    assert (first["objective"], first["gantt"]["end"], len(first["changes"])) == (9, 9, 4)
    draft = {"operations": first["operations"]}
    reasons = stack.api.post(f"/jobs/{job}/draft/reasons", json=draft | {"operation": B_DRY}).json()
    assert [reason["kind"] for reason in reasons] == ["feed", "plan_start"]
    refused = stack.api.post(f"/jobs/{job}/draft/move", json=draft | move | {"start": 5, "pinned": [B_DRY]})
    assert (refused.status_code, refused.json()["detail"]) == (409, "B#1/1 (dry) is pinned at 3 h.")
    saved = stack.api.post(f"/jobs/{job}/edits", json={"result": draft | {"status": "feasible", "objective": 9}}).json()
    assert stack.api.get(f"/jobs/{saved['id']}/changes", params={"since": job}).json()["items"] == first["changes"]


def test_a_revision_is_solved_as_a_child(stack, job):
    request = {"now": 3, "breakdowns": [{"unit": "Dryer", "start": 6, "end": 8}]}
    revision = stack.api.post(f"/jobs/{job}/draft/revision", json=request).json()
    child = stack.ended(stack.submit(problem=revision["problem"], parent_id=job))
    assert child["status"] == "optimal", child
    (change,) = stack.api.get(f"/jobs/{child['id']}/changes", params={"since": job}).json()["items"]
    assert (change["before"]["start"], change["after"]["start"]) == (6, 8)


def test_bad_drafts_are_refused_at_their_place(stack, job):
    move = {"operation": B_DRY, "unit": "Dryer", "start": 3}
    for wrong, pointer in (
        ({"operations": []}, "/operations"),
        ({"unit": "Oven"}, "/unit"),
        ({"pinned": [B_DRY | {"batch": 2}]}, "/pinned/0"),
    ):
        answer = stack.api.post(f"/jobs/{job}/draft/move", json=move | wrong)
        assert (answer.status_code, answer.json()["errors"][0]["pointer"]) == (422, pointer)


def test_thirds_of_an_hour_stay_exact_through_a_move_and_a_revision(stack):
    problem = plant({"A": [("U", 2 / 3)]}, [{"product": "A", "batches": 12}], U={"downtime": [{"start": 8, "end": 24}]})
    job = stack.ended(stack.submit(problem=problem, method="cp-sat"))["id"]
    last = {"product": "A", "batch": 12, "task": "1"}
    moved = stack.api.post(f"/jobs/{job}/draft/move", json={"operation": last, "unit": "U", "start": 0}).json()
    assert (moved["objective"], moved["gantt"]["time_unit"]) == (8, "h")
    draft = {"operations": moved["operations"]}
    saved = stack.api.post(f"/jobs/{job}/edits", json={"result": draft | {"status": "feasible", "objective": 8}}).json()
    assert saved["status"] == "optimal"
    bars = stack.api.get(f"/jobs/{saved['id']}/charts/gantt").json()["bars"]
    assert {bar["kind"] for bar in bars} <= {"processing", "downtime"}
    revised = stack.api.post(f"/jobs/{job}/draft/revision", json=draft | {"now": 3}).json()["problem"]
    assert stack.ended(stack.submit(problem=revised, method="cp-sat"))["objective"] == 8
