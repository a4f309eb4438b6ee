import json
import os
import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

import pytest

from tests.support.cases import ROOT
from tests.support.problems import plant


@pytest.mark.skipif(not (shutil.which("curl") and shutil.which("jq")), reason="the guide needs curl and jq")
def test_the_commands_of_the_guide(stack, tmp_path):
    script = "".join(re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / "mes.md").read_text(), re.DOTALL))
    environment = {"PATH": os.environ["PATH"], "URL": stack.url, "KEY": stack.key}
    done = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", script], env=environment, cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert '["PO-1",1,"cook","Kettle","2027-03-01T06:00:00+01:00","2027-03-01T10:00:00+01:00"]' in done.stdout
    assert '{"status":"optimal","notes":["No start is reported for PO-1/2 (cook)' in done.stdout
    assert '["PO-1",1,"running"]' in done.stdout
    assert "<ID>PO-1/2/filter</ID>" in (tmp_path / "work-schedule.xml").read_text()
    rows = json.loads((tmp_path / "dispatch.json").read_text())["items"]
    rows.sort(key=lambda row: (row["order"], row["batch"]))
    assert [(row["order"], row["product"], row["starts_at"][11:16], row["ends_at"][11:16]) for row in rows] == [
        ("PO-1", "Alkyd", "06:10", "11:10"),
        ("PO-1", "Alkyd", "11:15", "14:15"),
        ("PO-1", "Alkyd", "11:30", "15:30"),
        ("PO-1", "Alkyd", "15:30", "18:30"),
        ("PO-2", "Acrylic", "15:30", "17:30"),
        ("PO-2", "Acrylic", "18:30", "19:30"),
    ]


@pytest.fixture
def plan(stack):
    orders = [{"product": "A", "batches": 1}, {"id": "1", "product": "A", "batches": 2}]
    opened = stack.api.post("/plants/import", json=plant({"A": [("U1", 2), ("U2", 3)]}, orders)).json()
    return f"/plants/{opened['plant']['id']}/plans/{opened['plan']['id']}"


def order(order_id, batches=1, **more):
    return {"id": order_id, "product": "A", "batches": batches, **more}


def pointers(response):
    assert response.status_code == 422, response.text
    return [error["pointer"] for error in response.json()["errors"]]


def test_orders_are_merged_by_id_all_or_nothing(stack, plan):
    def send(*orders, remove=()):
        return stack.api.post(f"{plan}/orders", json={"orders": orders, "remove": remove})

    def stored():
        return [(each.get("id"), each["batches"]) for each in stack.api.get(plan).json()["document"]["orders"]]

    counts = {"created": 1, "updated": 1, "unchanged": 0, "removed": 0, "plan_version": 2}
    assert send(order("007"), order("1", 5)).json() == counts
    assert send(order("007"), order("1", 5)).json() == counts | {"created": 0, "updated": 0, "unchanged": 2}
    assert pointers(send(order("new"), order("1", product="B"), remove=["007"])) == ["/orders/1/product"]
    assert pointers(send(order("x"), order("x"), order(None))) == ["/orders/1/id", "/orders/2/id"]
    assert stored() == [(None, 1), ("1", 5), ("007", 1)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda name: send(order(name), remove=["1", "unknown"]), "abcd"))
    assert {order_id for order_id, _ in stored()} == {None, "007", *"abcd"}


def test_reports_add_up_and_wrong_ones_are_refused(stack, plan):
    def report(*changes):
        return stack.api.post(f"{plan}/actuals", json={"actuals": [{"order": "1", "task": "1"} | c for c in changes]})

    def reported():
        return [(each["unit"], each["start"], each["end"]) for each in stack.api.get(f"{plan}/actuals").json()["items"]]

    wrong = [
        {"order": "9"},
        {"batch": 3},
        {"task": "x"},
        {"unit": "U1"},
        {"start": 1, "unit": "U9"},
        {"start": 2, "end": 2},
    ]
    assert pointers(report(*wrong, {"start": "2027-01-01"}, {"start": 0})) == [
        f"/actuals/{position}/{key}"
        for position, key in enumerate(["order", "batch", "task", "start", "unit", "end", "start"])
    ]
    assert reported() == []
    report({"start": 1})
    report({"end": 4}, {"batch": 2, "start": 3})
    assert reported() == [("U1", 1, 4), ("U1", 3, None)]
    clash = stack.api.post(f"{plan}/reschedule", json={"now": 5, "strict": True})
    assert (clash.status_code, len(clash.json()["errors"])) == (409, 1)
    report({"batch": 2, "start": None})
    assert reported() == [("U1", 1, 4)]
    stack.api.post(f"{plan}/orders", json={"remove": ["1"]})
    assert reported() == []


def test_identities_survive_new_orders_and_a_chain_of_jobs(stack, plan):
    def identities(job_id):
        assert stack.ended(job_id)["status"] == "optimal"
        rows = stack.api.get(f"/jobs/{job_id}/dispatch").json()["items"]
        return {(row["order"], row["batch"], row["task"]): (row["start"], row["end"]) for row in rows}

    stack.api.post(f"{plan}/actuals", json={"actuals": [{"order": "1", "batch": 2, "task": "1", "start": 0, "end": 1}]})
    stack.api.post(f"{plan}/orders", json={"orders": [order("1", 3)]})
    key = {"Idempotency-Key": str(uuid4())}
    with ThreadPoolExecutor(3) as pool:
        [job_id] = set(
            pool.map(lambda _: stack.api.post(f"{plan}/reschedule", json={"now": 1}, headers=key).json()["id"], "abc")
        )
    times = identities(job_id)
    assert set(times) == {(*batch, task) for batch in [("A#1", 1), ("1", 1), ("1", 2), ("1", 3)] for task in "12"}
    assert (times["1", 2, "1"], times["1", 2, "2"]) == ((0, 1), (1, 4))
    child = stack.submit(problem=stack.api.get(f"/jobs/{job_id}/problem").json(), parent_id=job_id)
    assert identities(child).keys() == times.keys()
    assert stack.api.get(f"/jobs/{child}/b2mml").status_code == 409
    assert "<StartTime>2027-03-01T06:00:00+00:00" in stack.api.get(f"/jobs/{child}/b2mml?start=2027-03-01T06:00Z").text


def test_actual_times_follow_a_new_name(stack, plan):
    plant_address = plan.partition("/plans/")[0]
    reports = [{"order": "A#1", "task": "1", "start": 0, "end": 1}, {"order": "1", "task": "1", "start": 1}]
    stack.api.post(f"{plan}/actuals", json={"actuals": reports}).raise_for_status()
    for parts, name in (("units", "Kettle"), ("recipes", "Alkyd")):
        part = stack.api.get(f"{plant_address}/{parts}").json()["items"][0]
        address = f"{plant_address}/{parts}/{part['id']}"
        stack.api.put(address, json=part["document"] | {"name": name}, headers={"If-Match": "*"}).raise_for_status()
    kept = [(each["order"], each["product"], each["unit"]) for each in stack.api.get(f"{plan}/actuals").json()["items"]]
    assert kept == [("1", "Alkyd", "Kettle"), ("Alkyd#1", "Alkyd", "Kettle")]
