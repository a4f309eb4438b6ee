"""What a move does, before and after the drop, and the steps that lead back from it."""

from playwright.sync_api import expect

from tests.api.test_drafts_of_a_plant import ORDERS, Published
from tests.browser.driving import button, watched_page
from tests.browser.workbench import Bench, add_breakdown, confirm, open_bench
from tests.planning.editing.drafts import back_to_back, two_stages
from tests.support.stack import eventually

A, B, F = (f"{product}#1/1 · task fill" for product in "ABF")


def open_filler(page, stack):
    problem, operations = back_to_back()
    solved = stack.ended(stack.submit(problem=problem.document()))["id"]
    result = {"status": "feasible", "objective": 12, "operations": [each.document() for each in operations]}
    job = stack.api.post(f"/jobs/{solved}/edits", json={"result": result}).raise_for_status().json()
    page.goto(f"/jobs/{job['id']}/workbench")
    return Bench(page)


def test_the_effect_shows_before_the_drop_and_the_drop_does_just_that(page, stack):
    bench = open_filler(page, stack)
    asked = []
    page.on("request", lambda request: request.url.endswith("/draft/move") and asked.append(request))
    bench.drag(A, "Spare", 0, drop=False)
    expect(bench.last_step).to_contain_text("Not there. A#1/1 (fill) cannot run on Spare")
    page.mouse.move(*bench.point("Filler", 1.5))
    expect(bench.last_step).to_have_text("If it goes there: 1 other moves to another unit.")
    assert page.locator("[data-mark=preview] path").first.get_attribute("d").count("M") == 2
    assert bench.place(B) == ("Filler", 2)
    before_the_drop = len(asked)
    page.mouse.up()
    expect(bench.last_step).to_have_text("Moved A#1/1 (fill) to Filler, 1 h. 1 other moves to another unit.")
    eventually(lambda: bench.place(B) == ("Spare", 2))
    assert len(asked) == before_the_drop

    button(page, "Undo").click()
    page.get_by_label("other batches may change units and order").uncheck()
    page.get_by_label("Start").fill("1")
    expect(bench.last_step).to_have_text("If it goes there: 5 others move.")
    expect(page.get_by_text("+1 h, worse")).to_be_visible()


def test_after_a_reload_each_undo_takes_back_one_change_even_on_a_double_click(page, stack):
    bench = open_filler(page, stack)
    bench.click(F)
    for start in (11, 12, 13):
        page.get_by_label("Start").fill(str(start))
        button(page, "Move").click()
        expect(bench.last_step).to_contain_text(f"Moved F#1/1 (fill) to Filler, {start} h")
    page.reload()
    bench = Bench(page)
    eventually(lambda: bench.place(F) == ("Filler", 13))
    button(page, "Undo").dblclick()
    eventually(lambda: bench.place(F) == ("Filler", 12))
    page.reload()
    expect(bench.last_step).to_contain_text("Filler, 12 h")
    button(page, "Redo").click()
    expect(bench.last_step).to_contain_text("Filler, 13 h")


def add_rush(page, due=None, is_firm=False, number=None):
    button(page, "Add a rush order").click()
    if number:
        page.get_by_label("Order number").fill(number)
    if due:
        page.get_by_label("Needed by").fill(due)
        page.get_by_label("This is a hard deadline").set_checked(is_firm)
    button(page, "Add the order").dblclick()
    expect(page.get_by_role("dialog")).to_have_count(0)


def reschedule_and_save(page):
    button(page, "Reschedule").click()
    page.get_by_label("Also save the breakdowns").check()
    button(page, "Start rescheduling").dblclick()
    expect(page.get_by_role("heading", name="Workbench")).to_have_count(0)
    return page.url.rpartition("/")[2]


def test_saving_in_the_plan_is_safe_to_repeat_and_keeps_no_deadline_that_was_missed(page, stack):
    _, job = open_bench(page, stack, two_stages(start="2027-03-01T06:00", objective="tardiness"))

    def stored():
        return stack.api.get(f"/plants/{job['plant_id']}/plans/{job['plan_id']}/problem").json()

    add_breakdown(page, "Dryer", "2027-03-01T20:00", "2027-03-01T22:00")
    page.get_by_label("It has just happened").uncheck()
    confirm(page, "Add the breakdown")
    add_rush(page, "2027-03-01T08:00", is_firm=True, number="Too soon")
    add_rush(page, "2027-03-03T08:00", is_firm=True, number="In time")
    for _ in range(2):
        reschedule_and_save(page)
        rush = {order["id"]: order for order in stored()["orders"][2:]}
        assert (list(rush), len(stored()["orders"])) == (["Too soon", "In time"], 4)
        assert (rush["Too soon"]["due"], rush["Too soon"].get("deadline")) == ("2027-03-01T08:00", None)
        assert len(stored()["units"][1]["downtime"]) == 1
        page.go_back()

    button(page, "Remove Rush: 1 batch of A").first.click()
    page.get_by_role("button", name="Remove Dryer down").click()
    reschedule_and_save(page)
    assert [(order["id"], order["deadline"]) for order in stored()["orders"][2:]] == [("In time", "2027-03-03T08:00")]
    assert not stored()["units"][1].get("downtime")
    assert stack.api.get("/jobs", params={"parent_id": job["id"]}).json()["total"] == 3


def test_rush_orders_weigh_alike_and_one_with_no_date_is_due_at_once(page, stack):
    open_bench(page, stack, two_stages(objective="tardiness"))
    button(page, "Set now").click()
    page.get_by_role("dialog").get_by_label("Now").fill("1")
    confirm(page, "Set")
    for _ in range(2):
        add_rush(page)
        rescheduled = stack.ended(reschedule_and_save(page))["id"]
        page.goto(f"/jobs/{rescheduled}/workbench")
    rush = stack.api.get(f"/jobs/{rescheduled}/problem").json()["orders"][2:]
    assert [(order["due"], order["weight"]) for order in rush] == [(1, 10), (1, 10)]


def overflow(page):
    return page.evaluate(
        """() => [document.documentElement, ...document.querySelectorAll("[role=dialog]")]
            .map(each => each.scrollWidth - each.clientWidth).reduce((most, each) => Math.max(most, each))"""
    )


def test_the_workbench_and_a_comparison_fit_a_phone_with_long_names(browser, stack):
    product, unit, plan = (letter * 150 for letter in "PUN")
    problem = {
        "name": plan,
        "start": "2027-03-01T06:00",
        "objective": "tardiness",
        "units": [{"name": unit}],
        "products": [{"name": product, "tasks": [{"name": "T" * 150, "units": {unit: 2}}]}],
        "orders": [{"id": "O" * 150, "product": product, "batches": 3, "due": 4}],
    }
    with watched_page(browser, stack, width=360, height=740) as page:
        bench, job = open_bench(page, stack, problem)
        bench.surface.focus()
        page.keyboard.press("ArrowRight")
        expect(page.get_by_role("region", name="Selected operation")).to_be_visible()
        for key in ("Shift+ArrowRight", "Enter"):
            page.keyboard.press(key)
        expect(bench.last_step).to_contain_text("Moved")
        expect(page.get_by_role("list", name="Reasons")).to_be_visible()
        add_breakdown(page, unit, "2027-03-01T09:00", "2027-03-01T13:00")
        assert overflow(page) == 0
        confirm(page, "Add the breakdown")
        add_rush(page)
        assert overflow(page) == 0
        button(page, "Reschedule").click()
        expect(page.get_by_role("list", name="Notes")).to_be_visible()
        assert overflow(page) == 0
        confirm(page, "Start rescheduling")
        page.get_by_role("link", name="Compare").click()
        expect(page.get_by_role("list", name="How B differs")).to_contain_text(unit)
        expect(page.get_by_role("img", name="Gantt chart")).to_have_count(2)
        assert job["id"] in page.url
        assert overflow(page) == 0


def test_the_workbench_opens_on_the_plant_as_it_is_and_shows_its_breaches(page, stack):
    plant = Published(stack, orders=[{**ORDERS[0], "deadline": 6}, ORDERS[1]])
    plant.report("PO-1", "mix", "Mixer", start=1)
    for _ in range(2):
        page.goto(f"/jobs/{plant.job}/workbench")
        expect(page.get_by_text("repaired to fit the reports")).to_be_visible()
    assert stack.api.get("/jobs", params={"parent_id": plant.job}).json()["total"] == 1
    assert Bench(page).place("PO-1/1 · A · task dry") == ("Dryer", 3)
    expect(page.get_by_role("list", name="Breaches")).to_contain_text("PO-1")

    button(page, "Reschedule").click()
    page.get_by_role("radio", name="Repair").check()
    page.get_by_label("Freeze the next").fill("3")
    expect(page.get_by_role("dialog")).to_contain_text("What starts before 4 h stays")
    confirm(page, "Start rescheduling")
    asked = stack.api.get(f"/jobs/{page.url.rpartition('/')[2]}/problem").json()["reschedule"]
    assert (asked["mode"], len(asked["frozen"])) == ("repair", 2)
