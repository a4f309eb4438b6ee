from uuid import uuid4

from batchwright import load
from batchwright.model.validation import parse_result
from tests.support.cases import assert_valid, example
from tests.support.service_problems import endless_problem, problem_with_every_key


def test_a_job_runs_to_a_proved_result_and_its_events_can_be_replayed(stack):
    problem = example("sanmarti-3-04")
    job_id = stack.submit(problem=problem, method="sgraph")
    events = list(stack.events(job_id))
    assert [event["number"] for event in events] == list(range(1, len(events) + 1))
    assert [events[0]["state"], events[1]["state"], events[-1]["state"]] == ["queued", "running", "finished"]
    assert any(event["schedule_changed"] for event in events)
    result = stack.api.get(f"/jobs/{job_id}/result").json()
    assert_valid(problem, parse_result(result))
    assert result["status"] == "optimal"
    assert result["objective"] == events[-1]["bound"] == stack.job(job_id)["objective"]
    assert list(stack.events(job_id)) == events
    assert list(stack.events(job_id, **{"Last-Event-ID": "2"})) == events[2:]
    assert stack.api.get(f"/jobs/{job_id}/events", headers={"Last-Event-ID": str(len(events))}).status_code == 204
    assert stack.api.post(f"/jobs/{job_id}/stop").json()["state"] == "finished"


def test_a_stopped_job_keeps_its_best_schedule(stack):
    job_id = stack.submit(problem=endless_problem(), method="sgraph", time_limit=3600, threads=1)
    events = stack.events(job_id)
    first = next(event for event in events if event["schedule_changed"])
    stack.api.post(f"/jobs/{job_id}/stop")
    assert list(events)[-1]["state"] == "stopped"
    result = stack.api.get(f"/jobs/{job_id}/result").json()
    assert result["objective"] <= first["objective"]
    assert_valid(endless_problem(), parse_result(result))


def test_a_plans_jobs_keep_their_problem_whatever_becomes_of_the_plan(stack):
    opened = stack.api.post("/examples/swap-nis/open").json()
    plant_id, plan_id = opened["plant"]["id"], opened["plan"]["id"]
    older, newer = stack.submit(plan_id=plan_id), stack.submit(plan_id=plan_id, seed=3)
    for owner in ({"plan_id": plan_id}, {"plant_id": plant_id}):
        assert [job["id"] for job in stack.api.get("/jobs", params=owner).json()["items"]] == [newer, older]
    page = stack.api.get("/jobs", params={"plan_id": plan_id, "limit": 1, "offset": 1}).json()
    assert ([job["id"] for job in page["items"]], page["total"]) == ([older], 2)
    assert stack.api.delete(f"/plants/{plant_id}", headers={"If-Match": "*"}).status_code == 204
    assert stack.ended(older)["status"] == "optimal"
    assert stack.api.get(f"/jobs/{older}/problem").json() == load(example("swap-nis")).document()


def test_a_bad_request_is_refused_at_once_with_all_its_faults(stack):
    def pointers(**request):
        response = stack.api.post("/jobs", json=request)
        assert response.status_code == 422
        return {error["pointer"] for error in response.json()["errors"]}

    before = stack.api.get("/jobs").json()["total"]
    bad = example("swap-nis") | {"storage": "none"}
    assert pointers(problem=bad, time_limit=0, method="sgrap", sed=1) == {
        "/problem/storage",
        "/time_limit",
        "/method",
        "/sed",
    }
    assert pointers(problem=problem_with_every_key(), method="sgraph") == {"/method"}
    assert min(pointers(problem=example("swap-nis"), options={"nonsense": 1})).startswith("/options")
    assert pointers(plan_id=str(uuid4())) == pointers(plan_id="7") == {"/plan_id"}
    assert pointers() == {""}
    assert pointers(problem=example("swap-nis"), parent_id=str(uuid4())) == {"/parent_id"}
    assert stack.api.get("/jobs").json()["total"] == before


def test_an_idempotency_key_repeats_only_the_same_request(stack):
    headers, request = {"Idempotency-Key": str(uuid4())}, {"problem": example("swap-nis")}
    first, second = (stack.api.post("/jobs", json=request, headers=headers) for _ in range(2))
    assert (second.status_code, second.json()["id"]) == (202, first.json()["id"])
    assert stack.api.post("/jobs", json=request | {"seed": 1}, headers=headers).status_code == 422


def test_an_unknown_job_is_not_found(stack):
    for route in ("", "/problem", "/result", "/events"):
        assert stack.api.get(f"/jobs/{uuid4()}{route}").status_code == 404
    assert stack.api.post(f"/jobs/{uuid4()}/stop").status_code == 404
