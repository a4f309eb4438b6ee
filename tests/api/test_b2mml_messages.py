"""B2MML messages and imports, on a plant that has begun its work."""

import os
import re
import shutil
import subprocess

import pytest

from tests.api.test_import_mappings import PLANT, created, preview, send
from tests.support.b2mml import job, material, request, sent, tag
from tests.support.cases import ROOT

PRODUCTS = [product | {"unit_of_measure": "kg"} for product in PLANT["products"]]
ORDERS = [
    {"id": "SO/1", "product": "Acrylic", "quantity": 1200, "deadline": 300, "weight": 4},
    {"id": "SO", "product": "Acrylic", "batches": 1},
]


class Mes:
    def __init__(self, api, **changes):
        self.api = api
        self.plan = created(api, **{"products": PRODUCTS, "orders": ORDERS, "time_zone": "UTC", **changes})[1]

    def order(self, *requests, **envelope):
        return self.api.post(f"{self.plan}/orders/b2mml", content=sent(*requests, **envelope)).json()

    def report(self, *responses, noun="WorkPerformance", **envelope):
        return self.api.post(f"{self.plan}/actuals/b2mml", content=sent(*responses, noun=noun, **envelope)).json()

    def orders(self):
        return {order.get("id"): order for order in self.api.get(self.plan).json()["document"]["orders"]}

    def actuals(self, *keys):
        return [tuple(each.get(key) for key in keys) for each in self.api.get(f"{self.plan}/actuals").json()["items"]]


@pytest.fixture
def mes(stack):
    return Mes(stack.api)


def data(name, value, kind="JobResponseData"):
    return tag(kind, tag("ID", name) + tag("Value", tag("ValueString", value)))


def equipment(*names):
    return "".join(tag("EquipmentActual", tag("ID", 1) + tag("EquipmentID", name)) for name in names)


def step(task, end, more=""):
    return tag(
        "SegmentResponse",
        f"<ID>1</ID><ActualEndTime>2027-03-01T{end}:00Z</ActualEndTime>{tag('ProcessSegmentID', task)}{more}",
    )


def response(order, *steps):
    return tag("OperationsResponse", "<ID>1</ID>" + tag("OperationsRequestID", order) + "".join(steps))


@pytest.mark.skipif(not (shutil.which("curl") and shutil.which("jq")), reason="the guide needs curl and jq")
def test_the_commands_of_the_guide(stack, tmp_path):
    setting_up, own = (
        re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / name).read_text(), re.DOTALL) for name in ("mes.md", "b2mml.md")
    )
    script = "".join([*setting_up[:2], *own, "api $PLAN/actuals | jq -c '.items[] | [.batch, .task, .quantity]'"])
    environment = {"PATH": os.environ["PATH"], "URL": stack.url, "KEY": stack.key}
    done = subprocess.run(["bash", "-euo", "pipefail", "-c", script], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.endswith('[1,"filter",490]\n[2,"cook",null]\n')


def test_an_order_is_held_resent_and_completed_and_then_never_made_again(mes):
    held = mes.order(request("SO/1", "Held"))
    assert "on hold" in held["notes"][-1]
    assert mes.orders()["SO/1"] == ORDERS[0] | {"quantity": 2000}
    assert "no longer on hold" in mes.order(request("SO/1", "Released"))["notes"][-1]
    assert mes.order(request("SO/1", "Completed"))["removed"] == 1
    for late in (request("SO/1", "Released"), request("SO/1"), tag("OperationsRequest", tag("ID", "SO/1"))):
        assert "is complete" in mes.order(late)["ignored"][0]
    assert mes.report(job("SO/1/2/cook", "06:00", "11:00"))["reports"] == 1
    deleted = mes.order(request("SO"), request("New"), action="Delete")
    assert (deleted["created"], deleted["removed"], mes.orders()) == (0, 1, {})
    assert 'no such order to remove: "New"' in deleted["ignored"][0]


def test_a_job_reports_its_times_vessels_and_quantity_and_can_be_withdrawn(mes):
    more = data("UnitReleaseTime", "2027-03-01T24:00:00Z") + equipment("Scale 3", "R1", "Buffer")
    made = 2 * material("MaterialActual", "Acrylic", 0.195, "TNE")
    jobs = [job("SO/1/2/cook", "06:00", "11:00", "Completed", more), job("SO/1/2/filter", None, "13:00", more=made)]
    for _ in range(2):
        assert '"Scale 3"' in mes.report(*jobs)["ignored"][0]
        assert mes.actuals("order", "batch", "unit", "tank", "release", "quantity") == [
            ("SO/1", 2, "R1", "Buffer", "2027-03-02T00:00:00Z", 390),
            ("SO/1", 2, "Filter", None, None, 390),
        ]
    mes.report(jobs[1], action="Delete")
    assert mes.actuals("task", "quantity") == [("cook", None)]


def test_a_quantity_is_reported_by_a_code_of_the_saved_mapping(mes):
    plant = mes.plan.partition("/plans/")[0]
    mes.api.put(f"{plant}/import-mapping", json={"products": {"100234": "Acrylic"}})
    made = material("MaterialActual", "100234", 390, "KGM") + material("MaterialActual", "100999", 7, "KGM")
    answer = mes.report(job("SO/1/2/filter", None, "13:00", more=made))
    assert '"100234" to "Acrylic"' in answer["notes"][0]
    assert mes.actuals("task", "quantity") == [("filter", 390)]


def test_only_what_has_happened_is_taken_for_a_fact(mes):
    jobs = [job("SO/1/cook", "06:00", "08:00", "Running"), job("SO/1/filter", "11:00", "13:00", "Ready")]
    assert len(mes.report(*jobs, at="2027-03-01T09:00:00Z")["ignored"]) == 2
    assert mes.actuals("order", "task", "end") == [("SO", "cook", None)]
    mes.report(jobs[0], at="2027-03-01T07:00:00Z")
    assert mes.actuals("end") == [("2027-03-01T08:00:00Z",)]


def test_a_late_message_neither_lifts_a_hold_nor_revives_a_lost_batch(mes):
    for state, at, fate in (
        ("Held", "08", "held"),
        ("Running", "07", "held"),
        ("Running", "09", None),
        ("Aborted", "10", "scrapped"),
        ("Held", "09", "scrapped"),
        ("Running", "11", "scrapped"),
    ):
        mes.report(job("SO/1/cook", "06:00", state=state), at=f"2027-03-01T{at}:00:00Z")
        assert mes.actuals("fate") == [(fate,)]
    assert mes.report(job("SO/2/cook", "12:00"))["reports"] == 1


def test_segments_name_their_batch_unless_there_is_only_one(mes):
    def report(*responses):
        return mes.report(*responses, noun="OperationsPerformance")

    assert "Weighing" in report(response("SO", step("Weighing", "06:00"), step("COOK", "11:00")))["ignored"][0]
    assert "has several batches" in str(report(response("SO/1", step("cook", "17:00")))["errors"])
    report(response("SO/1", step("cook", "17:00", data("Batch", 3, "SegmentData"))))
    assert mes.actuals("order", "batch", "task") == [("SO", 1, "cook"), ("SO/1", 3, "cook")]
    assert "did you mean" in str(report(response("SO", step("flter", "13:00")))["errors"])


@pytest.mark.parametrize(
    ("wrong", "reason"),
    [
        (job("XX/1/cook", "06:00"), "names no job of a known order"),
        (job("SO/7/cook", "06:00"), "the order has 1 batch"),
        (job("SO/1/bake", "06:00"), "unknown task"),
        (job("SO/1/filter", "06:00", "05:00"), "must come after the start"),
        (job("SO/1/filter", "06:00", more=equipment("R1", "R2")), "names two units"),
        (job("SO/1/filter", "66:00"), "is not a date"),
    ],
    ids=range(6),
)
def test_a_wrong_report_refuses_the_whole_message_at_its_place(mes, wrong, reason):
    [error] = mes.report(job("SO/1/cook", "06:00"), wrong)["errors"]
    assert error["place"].startswith("JobResponse") and reason in error["detail"]
    assert mes.actuals() == []


def test_an_exported_schedule_can_be_reported_back_as_it_stands(stack, mes):
    solved = stack.ended(stack.submit(plan_id=mes.plan.rpartition("/")[2], time_limit=5))["id"]
    text = mes.api.get(f"/jobs/{solved}/b2mml").text
    text = re.sub(r"(<JobOrder>\s*)<ID>(.*?)</ID>", r"\1<JobOrderID>\2</JobOrderID>", text)
    answers = {"WorkSchedule": "WorkPerformance", "WorkRequest": "WorkResponse", "JobOrder": "JobResponse"}
    answers |= {"JobOrderParameter": "JobResponseData", "EquipmentRequirement": "EquipmentActual"}
    text = re.sub(r"(?<=[</])\w+(?=[ >])", lambda name: answers.get(name[0], name[0]), text)
    mes.api.post(f"{mes.plan}/actuals/b2mml", content=text).raise_for_status()
    keys = ("order", "batch", "task", "unit", "starts_at", "ends_at", "releases_at")
    rows = mes.api.get(f"/jobs/{solved}/dispatch").json()["items"]
    planned = sorted(tuple(str(row[key]).replace("Z", "+00:00") for key in keys) for row in rows)
    reported = mes.actuals("order", "batch", "task", "unit", "start", "end", "release")
    assert len(planned) == 8
    assert sorted(tuple(map(str, each)) for each in reported) == planned


def made_and_running(mes, order):
    times = [("1/cook", "06:00", "11:00"), ("1/filter", "11:00", "13:00"), ("2/cook", "12:00")]
    assert mes.report(*(job(f"{order}/{name}", *clocks) for name, *clocks in times))["reports"] == 3


def test_an_import_says_what_becomes_of_begun_work_and_counts_it_once(mes):
    made_and_running(mes, "SO/1")
    [left_out, *_] = preview(mes.api, mes.plan, "Order,Product,Qty\nN,Epoxy,5")["notes"]
    assert "leaves out" in left_out and '"SO/1" (1 batch made, 1 batch running)' in left_out
    for columns, amounts in (("Qty,Qty delivered", "1200,400"), ("Open qty", "800"), ("Open qty", "1200")):
        notes = send(mes.api, mes.plan, f"Order,Product,{columns}\nSO/1,Acrylic,{amounts}").json()["notes"]
        assert mes.orders()["SO/1"]["quantity"] == 1200
        assert "counts towards" in notes[0]
    send(mes.api, mes.plan, "Order,Line,Product,Qty\nSO/1,10,Acrylic,1200\nSO/1,20,Epoxy,5").raise_for_status()
    assert list(mes.orders()) == ["SO/1", "SO/1/20"]


def test_next_weeks_orders_with_no_ids_take_over_nothing(stack):
    mes = Mes(stack.api, orders=[{"product": "Acrylic", "batches": 2}])
    made_and_running(mes, "Acrylic#1")
    content = "Product,Batches,Due\nAcrylic,2,2027-03-12"
    shown = preview(mes.api, mes.plan, content)
    [changes] = [each for each in shown["changes"] if each["key"] == "orders"]
    assert [changes[fate]["items"][0]["name"] for fate in ("removed", "added")] == ["Acrylic#1", "Acrylic#2"]
    assert "running batches go on" in shown["notes"][0] and '"Acrylic#2"' in shown["notes"][1]
    send(mes.api, mes.plan, content).raise_for_status()
    assert list(mes.orders()) == ["Acrylic#2"]
    assert set(mes.actuals("order")) == {("Acrylic#1",)}


NUT_AND_PLAIN = {
    "start": "2027-03-01T00:00",
    "units": [{"name": "Mixer"}, {"name": "Filler"}],
    "changeovers": [{"units": ["Mixer"], "from": "Nut", "to": "Plain", "time": 6}],
    "products": [
        {
            "name": name,
            "tasks": [
                {"name": "mix", "units": {"Mixer": 7}, "storage": "UIS"},
                {"name": "fill", "units": {"Filler": 1}},
            ],
        }
        for name in ("Nut", "Plain")
    ],
    "orders": [{"id": "N", "product": "Nut", "batches": 1}, {"id": "P", "product": "Plain", "batches": 1}],
}


@pytest.mark.parametrize(
    ("leave", "end", "now"),
    [
        (lambda mes: mes.order(request("N", "Completed")), "07:00", 9),
        (lambda mes: mes.order(request("N"), action="Delete"), None, 2),
        (lambda mes: send(mes.api, mes.plan, "Order,Product,Batches\nP,Plain,1"), None, 2),
        (lambda mes: send(mes.api, mes.plan, "Product,Batches\nPlain,1"), "07:00", 9),
    ],
    ids=["completed", "deleted", "left out", "no ids"],
)
def test_an_order_that_leaves_the_plan_still_owes_its_wash(stack, leave, end, now):
    mes = Mes(stack.api, **NUT_AND_PLAIN)
    mes.report(job("N/1/mix", "00:00", end))
    leave(mes)
    assert "N" not in mes.orders()
    queued = mes.api.post(f"{mes.plan}/reschedule", json={"now": now, "time_limit": 5}).raise_for_status().json()
    rows = mes.api.get(f"/jobs/{stack.ended(queued['id'])['id']}/dispatch").json()["items"]
    assert [row["start"] for row in rows if (row["product"], row["task"]) == ("Plain", "mix")] == [13]
