"""A plant from day to day: its log, its state, and every way into a schedule."""

from datetime import UTC, datetime, timedelta

import pytest

from tests.support.running import ANY, RunningPlant, sent

START = "2027-03-01T06:00"
UNCONFIRMED = "urn:batchwright:unconfirmed"


def recipe(name, **more):
    return {
        "name": name,
        "tasks": [{"name": "mix", "units": {"Mixer": 2}}, {"name": "fill", "units": {"Filler": 1}}],
        **more,
    }


def bakery(orders, **more):
    """A mixer that has had Nut needs six hours before it takes Plain."""
    return {
        "name": "Bakery",
        "start": START,
        "objective": "tardiness",
        "units": [{"name": "Mixer"}, {"name": "Filler"}],
        "changeovers": [{"from": "Nut", "to": "Plain", "time": 6, "units": ["Mixer"]}],
        "products": [recipe("Nut", batch_size=100), recipe("Plain")],
        "orders": orders,
        **more,
    }


NUT = {"id": "N", "product": "Nut", "batches": 1, "due": 3, "weight": 100}
PLAIN = {"id": "P", "product": "Plain", "batches": 1, "due": 11}


def made(order, start, batch=1):
    step = {"order": order, "batch": batch}
    mixed = {**step, "task": "mix", "start": start, "end": start + 2}
    return mixed, {**step, "task": "fill", "start": start + 2, "end": start + 3}


@pytest.fixture
def plant(stack):
    """Nut is published from 0 to 3, and Plain from 8 to 11."""
    running = RunningPlant(stack, bakery([NUT, PLAIN]))
    running.publish(running.solve())
    return running


def start_of(plant, job, order="P"):
    return plant.scheduled(job)[order, 1, "mix"]["start"]


@pytest.mark.parametrize("ending", ["removed", "complete", "scrapped", "closed"])
def test_the_wash_outlasts_the_order(plant, ending):
    plant.report(
        {"order": "N", "task": "mix", "start": 0, "end": 7}, {"order": "N", "task": "fill", "start": 7, "end": 8}
    )
    if ending == "complete":
        plant.set_status("N", "complete")
    if ending == "scrapped":
        plant.report({"order": "N", "fate": "given_up", "at": 8})
    if ending == "closed":
        plant.publish(plant.reschedule(8))
    plant.send_orders(remove=["N"])
    job = plant.reschedule(9)
    assert set(plant.scheduled(job)) == {("P", 1, "mix"), ("P", 1, "fill")}
    assert start_of(plant, job) == 13


def test_solve_a_second_plan_and_a_scenario_start_from_the_plant(stack, plant):
    plant.report(*made("N", 1))
    plant.send_orders(PLAIN | {"due": 5})
    second = plant.post("plans", start="2027-03-01T07:00", orders=[{"id": "Q", "product": "Plain", "batches": 1}])
    scenario = RunningPlant(stack, opened=sent(stack.api.post(f"{plant.plan}/scenarios", json={"name": "What if"})))
    for job in (plant.solve(), scenario.solve()):
        assert (len(plant.scheduled(job)), start_of(plant, job)) == (2, 9)
    assert start_of(plant, plant.solve(plan_id=second["id"]), "Q") == 8
    scenario.post("vessels", vessels=[{"vessel": "Mixer"}])
    assert (start_of(plant, scenario.solve()), start_of(plant, plant.solve())) == (4, 9)
    undated = plant.post("plans", orders=[{"product": "Plain", "batches": 1}])
    assert "needs a start date" in plant.solve(plan_id=undated["id"])["notes"][0]


def test_an_opening_state_counts_until_work_follows_it(stack):
    plant = RunningPlant(stack, bakery([PLAIN]))
    plant.post("vessels", vessels=[{"vessel": "Mixer", "product": "Nut", "until": 3}])
    assert [each["condition"] for each in plant.get("state")["vessels"]] == ["full", "unknown"]
    assert start_of(plant, plant.solve()) == 9
    plant.post("vessels", vessels=[{"vessel": "Mixer", "product": "Nut", "until": "2027-03-01T02:00"}])
    assert start_of(plant, plant.solve()) == 2
    plant.post("vessels", vessels=[{"vessel": "Mixer"}])
    plant.send_orders(NUT)
    plant.report(*made("N", 0))
    plant.publish(plant.reschedule(3))
    assert start_of(plant, plant.reschedule(4)) == 8
    wrong = [{"vessel": "Mixr"}, {"vessel": "Mixer", "product": "Nuts"}, {"vessel": "Mixer", "until": 3}]
    errors = stack.api.post(f"{plant.address}/vessels", json={"vessels": wrong}).json()["errors"]
    assert [each["pointer"] for each in errors] == ["/vessels/0/vessel", "/vessels/1/product", "/vessels/2/until"]


def test_finished_work_leaves_the_problem_and_stays_in_the_lists(plant):
    plant.send_orders(NUT | {"batches": 2, "attributes": {"Lot": "7"}})
    plant.report({"order": "N", "task": "mix", "start": 0.75, "end": 2.75}, {"order": "N", "task": "fill", "end": 3.75})
    job = plant.reschedule(4)
    assert {key[:2] for key in plant.scheduled(job)} == {("N", 2), ("P", 1)}
    unpublished = plant.dispatch(job)
    publication = plant.publish(job)
    rows = sent(plant.api.get(f"/publications/{publication['id']}/dispatch"))["items"]
    assert rows == unpublished
    assert [(row["order"], row["batch"], row["state"]) for row in rows[1:3]] == [("N", 1, "done"), ("N", 2, "planned")]
    first = rows[0]
    assert (first["planned"]["start"], first["actual"]["start"], first["attributes"]) == (0, 0.75, {"Lot": "7"})
    assert [row["task"] for row in plant.dispatch(job, unit="Filler", until="2027-03-01T10:00")] == ["fill"]
    assert len(plant.get("dispatch")["items"]) == 4
    assert plant.get("dispatch", since="2027-03-01", until=4)["items"] == rows[:2]
    [week] = plant.get("weeks", count=1)["weeks"]
    assert (week["starts_on"], week["on_plan"], week["off_plan"], week["batches_made"]) == ("2027-03-01", 0, 2, 1)
    assert [(each["id"], each["outcome"]) for each in week["orders"]] == [("N", "late"), ("P", "open")]
    assert plant.get("weeks", count=1, tolerance=45)["weeks"][0]["on_plan"] == 2


def test_a_correction_is_a_later_entry_and_opens_a_closed_batch(plant):
    plant.report(*made("N", 0))
    plant.report(*made("N", 0))
    plant.publish(plant.reschedule(3))
    plant.report({"order": "N", "task": "mix", "end": 2.5}, {"order": "N", "task": "fill", "start": None})
    entries = plant.get("log")["items"]
    assert [(each["number"], each["author"]) for each in entries] == [
        (number, "key:planner") for number in (4, 3, 2, 1)
    ]
    assert entries[-1]["document"]["end"] == "2027-03-01T08:00:00+00:00"
    job = plant.reschedule(3)
    assert plant.scheduled(job)["N", 1, "fill"]["start"] == 3
    assert start_of(plant, job) == 9


def test_a_scrapped_batch_is_made_once_more(plant):
    plant.report({"order": "N", "task": "mix", "start": 0}, {"order": "N", "fate": "scrapped", "at": 1})
    for now in (1, 1):
        job = plant.reschedule(now)
        plant.publish(job)
        assert {key[:2] for key in plant.scheduled(job)} == {("N", 2), ("P", 1)}
    plant.report(*made("N", 1, batch=2), {"order": "N", "batch": 2, "quantity": 97})
    order = plant.get("state")["orders"][0]
    assert (order["batches_made"], order["quantity_made"], order["lateness"]) == (1, 97, 1)
    assert {key[0] for key in plant.scheduled(plant.reschedule(4))} == {"P"}


def test_a_batch_that_a_job_takes_to_be_lost_is_scrapped_when_it_is_published(plant):
    plant.report({"order": "N", "task": "mix", "start": 0})
    parent = plant.reschedule(1)
    problem = sent(plant.api.get(f"/jobs/{parent['id']}/problem"))
    problem["orders"][0]["batch_numbers"] = [2]
    problem["reschedule"] = {"now": 1, "operations": []}
    job = plant.solve(problem=problem, parent_id=parent["id"], scrapped=[{"order": "N", "batch": 1}])
    assert plant.get("log")["total"] == 1
    plant.publish(job)
    assert (plant.get("log")["items"][0]["document"]["fate"], plant.get("state")["news"]) == ("scrapped", [])
    assert {key[:2] for key in plant.scheduled(plant.reschedule(1))} == {("N", 2), ("P", 1)}


def test_going_back_in_time_and_publishing_an_outdated_job_need_a_confirmation(plant):
    def refusal(path, **body):
        response = plant.api.post(path, json=body)
        assert (response.status_code, response.json()["type"]) == (409, UNCONFIRMED)
        return [error["detail"] for error in response.json()["errors"]]

    job = plant.reschedule(1)
    plant.report({"order": "N", "task": "mix", "start": 0.5})
    plant.send_orders(PLAIN | {"due": 20}, PLAIN | {"id": "Q"})
    news = ['New in the plan: order "Q".', 'Changed in the plan: order "P".', 'New reports of order "N".']
    assert refusal(f"{plant.address}/publication", job_id=job["id"]) == news
    plant.publish(job, confirm=True)
    assert plant.get("state")["news"] == news
    assert "lies before" in refusal(f"{plant.plan}/reschedule", now=0.75)[0]
    plant.publish(plant.reschedule(0.75, confirm=True))


def test_work_taken_as_published_comes_back_with_an_earlier_now(plant):
    later = plant.reschedule(12, unreported="as_published")
    assert plant.scheduled(later) == {}
    plant.publish(later)
    assert plant.scheduled(plant.solve()) == {}
    job = plant.reschedule(5, unreported="as_published", confirm=True)
    assert (len(plant.scheduled(job)), start_of(plant, job)) == (2, 8)
    plant.publish(job)
    assert start_of(plant, plant.reschedule(6)) == 8


def test_a_complete_order_stays_complete_and_still_takes_reports(plant):
    plant.report({"order": "N", "task": "mix", "start": 0})
    plant.set_status("N", "complete")
    plant.send_orders(remove=["N"])
    assert plant.send_orders(NUT)["ignored"] == ['The order "N" is complete, and stays as it is.']
    plant.report(*made("N", 1))
    job = plant.reschedule(4)
    assert (len(plant.scheduled(job)), start_of(plant, job)) == (2, 9)
    plant.set_status("P", "on_hold")
    plant.publish(plant.reschedule(4))
    plant.set_status("P", "open")
    assert start_of(plant, plant.reschedule(4)) == 9


def test_a_published_order_that_the_plan_lacks_is_not_dropped_in_silence(plant):
    plant.change_plan(orders=[NUT])
    assert any('published order "P"' in note for note in plant.reschedule(0)["notes"])


def test_an_id_that_comes_back_after_its_removal_is_a_new_order(plant):
    plant.report(*made("N", 0))
    plant.send_orders(remove=["N"])
    plant.send_orders(NUT)
    assert plant.scheduled(plant.reschedule(3))["N", 1, "mix"]["start"] == 3
    assert plant.get("dispatch", until=1)["items"][0]["order"] == "N (earlier 1)"


@pytest.mark.parametrize("way", ["edit", "new plan", "prepared plan", "import"])
def test_next_weeks_orders_without_ids_inherit_nothing(stack, way):
    this_week = {"product": "Nut", "batches": 1, "due": "2027-03-02T06:00"}
    next_week = this_week | {"due": "2027-03-09T06:00"}
    plant = RunningPlant(stack, bakery([this_week]))
    following = {"start": "2027-03-08T06:00", "orders": [next_week]}
    plan_id = plant.post("plans", **following)["id"] if way == "prepared plan" else plant.plan_id
    plant.report(*made("Nut#1", 0))
    assert plant.change_plan(name="Renamed")["orders"] == [this_week | {"weight": 1}]
    if way == "edit":
        plant.change_plan(orders=[next_week])
    if way == "new plan":
        plan_id = plant.post("plans", **following)["id"]
    if way == "import":
        content = b"Product,Batches,Due\nNut,1,2027-03-09 06:00\n"
        sent(stack.api.post(f"{plant.plan}/import", content=content, headers=ANY))
    assert set(plant.scheduled(plant.solve(plan_id=plan_id))) == {("Nut#2", 1, "mix"), ("Nut#2", 1, "fill")}


def test_moving_the_start_moves_nothing(plant):
    plant.report({"order": "N", "task": "mix", "start": 1, "end": "2027-03-01T09:00"})
    before = [(row["order"], row["starts_at"]) for row in plant.dispatch(plant.reschedule("2027-03-01T09:00"))]
    for start in ("2027-02-28T06:00", "2027-03-01T08:00"):
        plant.change_plan(start=start)
        job = plant.reschedule("2027-03-01T09:00", mode="repair")
        assert [(row["order"], row["starts_at"]) for row in plant.dispatch(job)] == before
    [actual] = sent(plant.api.get(f"{plant.plan}/actuals"))["items"]
    assert (actual["start"], actual["end"]) == ("2027-03-01T07:00:00+00:00", "2027-03-01T09:00")


def test_a_plant_that_began_without_dates_gets_them(stack):
    plant = RunningPlant(stack, {key: value for key, value in bakery([NUT, PLAIN]).items() if key != "start"})
    plant.report(*made("N", 0))
    plant.publish(plant.reschedule(3))
    plant.change_plan(start=START)
    plant.publish(plant.reschedule(4))
    plant.change_plan(start="2027-03-01T05:00")
    assert start_of(plant, plant.reschedule(5)) == 9
    assert plant.get("dispatch", since="2027-03-01")["items"][0]["starts_at"] == "2027-03-01T06:00:00Z"


def test_the_log_follows_new_names_and_a_begun_batch_keeps_its_recipe(plant):
    publication = plant.get("publication")
    plant.report({"order": "N", "task": "mix", "start": 1})
    plant.change_part("units", "Mixer", lambda unit: unit | {"name": "Kneader"})
    plant.change_part(
        "recipes",
        "Nut",
        lambda nut: nut | {"name": "Hazel", "tasks": [nut["tasks"][0] | {"name": "knead"}, nut["tasks"][1]]},
    )
    plant.change_part(
        "recipes", "Hazel", lambda nut: nut | {"tasks": [*nut["tasks"], {"name": "pack", "units": {"Filler": 9}}]}
    )
    plant.change_part(
        "recipes", "Plain", lambda plain: plain | {"tasks": [plain["tasks"][0] | {"name": "stir"}, plain["tasks"][1]]}
    )
    plant.report({"order": "N", "task": "knead", "unit": "Mixer", "end": 3})
    scheduled = plant.scheduled(plant.reschedule(3))
    assert {key[2] for key in scheduled if key[0] == "N"} == {"mix", "fill"}
    assert (scheduled["N", 1, "mix"]["unit"], scheduled["P", 1, "stir"]["start"]) == ("Kneader", 9)
    frozen = sent(plant.api.get(f"/publications/{publication['id']}/dispatch"))["items"][0]
    assert (frozen["task"], frozen["state"], frozen["actual"]["end"]) == ("mix", "done", 3)
    plant.report({"order": "P", "task": "mix", "start": 9})
    assert plant.get("log")["items"][0]["document"]["task"] == "stir"


def test_a_batch_begins_by_the_published_recipe_and_a_start_just_ahead_is_no_going_back(plant):
    plant.change_part(
        "recipes", "Nut", lambda nut: nut | {"tasks": [*nut["tasks"], {"name": "pack", "units": {"Filler": 9}}]}
    )
    plant.report({"order": "N", "task": "mix", "start": 0.505})
    for _ in range(2):
        job = plant.reschedule(0.5)
        plant.publish(job)
        assert {key[2] for key in plant.scheduled(job)} == {"mix", "fill"}


def test_contradictions_give_notes_or_a_refusal_if_strict(plant):
    plant.report({"order": "N", "task": "fill", "start": 2})
    assert plant.reschedule(2.5)["notes"]
    refused = plant.api.post(f"{plant.plan}/reschedule", json={"now": 2.5, "strict": True})
    assert (refused.status_code, refused.json()["type"]) == (409, "about:blank")


def test_the_present_is_the_clocks_while_the_plant_is_at_work(stack):
    started = datetime.now(UTC).replace(microsecond=0) - timedelta(hours=5)
    plant = RunningPlant(stack, bakery([PLAIN], start=started.isoformat()))
    state = plant.get("state")
    assert state["live"] and 5 <= state["now"] < 5.5
    plant.post("vessels", vessels=[{"vessel": "Mixer"}])
    plant.publish(plant.reschedule(20))
    assert plant.get("state")["live"] and plant.get("state")["now"] < 5.5
    assert start_of(plant, plant.solve()) == 20
    plant = RunningPlant(stack, bakery([PLAIN]))
    plant.change_plan(start=(started + timedelta(days=30)).isoformat())
    plant.report({"order": "P", "task": "mix", "start": 1, "end": 4, "at": 2})
    assert (plant.get("state")["live"], plant.get("state")["now"]) == (False, 2)
    plant.report({"order": "P", "task": "mix", "end": 4})
    assert plant.get("state")["now"] == 4


def test_an_operator_reports_and_does_not_plan(stack, plant):
    operator = stack.client(stack.create_key("operator"))

    def status(**report):
        return operator.post(f"{plant.address}/reports", json={"actuals": [{"order": "N", **report}]}).status_code

    assert (status(task="mix", start=0), status(fate="given_up"), status(fate="scrapped"), status()) == (
        204,
        403,
        204,
        422,
    )
    assert plant.get("log")["items"][0]["author"].startswith("key:operator")
    assert stack.api.delete(plant.address, headers=ANY).status_code == 204


def moves_of(plant, job):
    changes = sent(plant.api.get(f"/jobs/{job['id']}/changes", params={"since": job["parent_id"]}))["items"]
    return [
        (each["before"]["order"], each["before"]["start"], each["after"] and each["after"]["start"])
        for each in changes
        if each["before"]["task"] == "mix"
    ]


def test_what_moved_follows_each_batch_when_others_finish_and_the_start_moves(stack):
    plant = RunningPlant(stack, bakery([NUT, {**NUT, "id": "M", "release": "2027-03-01T16:00", "due": 13}]))
    plant.publish(plant.solve())
    plant.report(*made("N", 0))
    assert moves_of(plant, plant.reschedule(4)) == [("N", 0, None)]
    assert moves_of(plant, plant.reschedule(11)) == [("M", 10, 11), ("N", 0, None)]
    plant.change_plan(start="2027-03-01T08:00")
    assert moves_of(plant, plant.reschedule(2)) == [("N", -2, None)]


def test_a_scrapped_batch_stops_then_and_its_unit_owes_the_wash(plant):
    plant.report({"order": "N", "task": "mix", "start": 0}, {"order": "N", "fate": "scrapped", "at": 0.5})
    [scrapped] = [each for each in plant.get("dispatch")["items"] if each["order"] == "N"]
    assert (scrapped["start"], scrapped["end"], scrapped["release"]) == (0, 0.5, 0.5)
    assert [vessel["washes"] for vessel in plant.get("state")["vessels"]] == [{"Plain": 6}, {}]
