from prometheus_client.parser import text_string_to_metric_families
from standardwebhooks import Webhook as Verifier

from tests.support.cases import example
from tests.support.receiver import receiver
from tests.support.service_problems import endless_problem
from tests.support.stack import eventually


def test_a_quick_job_passes_a_long_one_and_both_are_seen(stack):
    long = stack.submit(problem=endless_problem(), method="sgraph", time_limit=3600, threads=1, label="100%_long")
    try:
        eventually(lambda: stack.job(long)["objective"])
        assert stack.ended(stack.submit(problem=example("swap-nis")))["status"] == "optimal"
        overview = stack.admin.get("/overview").json()
        assert long in [job["id"] for job in overview["running"]]
        assert overview["workers"][0]["memory"] > 0
        assert 0 < overview["solving"]["median"] <= overview["solving"]["p95"]
        found = stack.api.get("/jobs", params={"state": "running", "search": "0%_LONG"}).json()
        assert [job["id"] for job in found["items"]] == [long]
        assert stack.admin.put(f"/jobs/{long}/priority", json={"priority": 3}).json()["priority"] == 3

        families = text_string_to_metric_families(stack.api.get("/metrics").text)
        samples = {(each.name, *each.labels.values()): each.value for family in families for each in family.samples}
        assert samples["batchwright_jobs", "running"] >= samples["batchwright_workers",] == 1
        assert samples["batchwright_request_seconds_count", "submit_job", "202"] >= 2
    finally:
        stack.api.post(f"/jobs/{long}/stop")
    stack.ended(long)
    assert stack.admin.put(f"/jobs/{long}/priority", json={"priority": 0}).status_code == 409


def test_webhooks_tell_of_a_jobs_end_and_a_publication(stack):
    opened = stack.api.post("/examples/swap-nis/open").json()
    assert stack.admin.post("/webhooks", json={"url": "not an address"}).status_code == 422
    with receiver() as mes:
        webhook = stack.admin.post("/webhooks", json={"url": mes.url}).json()
        try:
            job = stack.ended(stack.submit(plan_id=opened["plan"]["id"]))
            published = stack.api.post(f"/plants/{job['plant_id']}/publication", json={"job_id": job["id"]}).json()
            log = f"/webhooks/{webhook['id']}/deliveries"
            eventually(lambda: {each["state"] for each in stack.admin.get(log).json()["items"]} == {"delivered"})
            assert webhook["secret"] not in stack.admin.get("/webhooks").text
        finally:
            stack.admin.delete(f"/webhooks/{webhook['id']}")
    messages = [Verifier(webhook["secret"]).verify(request.body, request.headers) for request in mes.requests]
    told = {(message["type"], message["data"]["id"]) for message in messages}
    assert told >= {("job.ended", job["id"]), ("schedule.published", published["id"])}
