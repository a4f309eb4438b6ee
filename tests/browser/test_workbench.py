"""Dragging, the keyboard, rush orders, scenarios and publications."""

import re

from playwright.sync_api import expect

from tests.browser.driving import Gantt, button, table_rows, watched_page
from tests.browser.workbench import add_breakdown, confirm, follow, open_bench
from tests.planning.editing.drafts import two_stages
from tests.support.stack import eventually

A_MIX, B_DRY = "A#1/1 · task mix", "B#1/1 · task dry"


def test_a_drag_is_retimed_refused_undone_and_saved(page, stack):
    bench, job = open_bench(page, stack, two_stages())
    bench.drag(B_DRY, "Mixer", 6)
    expect(bench.last_step).to_contain_text("Not possible. B#1/1 (dry) cannot run on Mixer")
    expect(page.get_by_role("list", name="Reasons")).to_contain_text("waits for Dryer, which A#1/1 (dry) occupies")
    bench.drag(B_DRY, "Dryer", 3)
    expect(bench.last_step).to_have_text("Moved B#1/1 (dry) to Dryer, 3 h. 3 others move.")
    expect(page.get_by_text("+2 h, worse")).to_be_visible()
    for keys, start in (("ControlOrMeta+z", 0), ("ControlOrMeta+Shift+z", 3)):
        page.keyboard.press(keys)
        eventually(lambda start=start: bench.place(A_MIX) == ("Mixer", start))
    page.reload()
    button(page, "Save").click()
    confirm(page, "Save the schedule")
    assert ["B#1/1 (dry)", "Dryer, 6 h", "Dryer, 3 h", "3 h earlier"] in table_rows(page, "What moved")
    (saved,) = stack.api.get("/jobs", params={"parent_id": job["id"]}).json()["items"]
    assert (saved["method"], saved["objective"]) == ("manual", 9)


def test_the_keyboard_selects_moves_and_pins(page, stack):
    problem = two_stages(units=[{"name": name} for name in ("Mixer", "Dryer", "Spare")])
    problem["products"][1]["tasks"][1]["units"]["Spare"] = 4
    bench, _ = open_bench(page, stack, problem)
    bench.surface.focus()
    for key, name in (("ArrowRight", "A#1/1 (mix)"), ("ArrowDown", "A#1/1 (dry)"), ("ArrowRight", "B#1/1 (dry)")):
        page.keyboard.press(key)
        expect(page.get_by_role("heading", name=name)).to_be_visible()
    for key in ("Shift+ArrowLeft", "Escape", "Shift+ArrowDown", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    expect(bench.last_step).to_have_text("Moved B#1/1 (dry) to Spare, 6.05 h. Nothing else moves.")
    page.keyboard.press("p")
    expect(page.locator("[data-mark=pin]")).to_have_count(1)
    for key in ("Shift+ArrowRight", "Enter"):
        page.keyboard.press(key)
    expect(bench.last_step).to_contain_text("B#1/1 (dry) is pinned at 6.05 h")


def test_a_finger_drags_on_a_tablet(browser, stack):
    with watched_page(browser, stack, width=768, height=1024, has_touch=True) as page:
        bench, _ = open_bench(page, stack, two_stages())
        before, screen = bench.range, page.context.new_cdp_session(page)
        for kind, times in (("touchStart", [6.5]), ("touchMove", [5]), ("touchMove", [3.5]), ("touchEnd", [])):
            points = [dict(zip("xy", bench.point("Dryer", time), strict=True)) for time in times]
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        expect(bench.last_step).to_contain_text("Moved B#1/1 (dry) to Dryer, 3 h")
        assert bench.range[0] == before[0]


def test_a_rush_order_that_cannot_be_met_is_a_breach_and_disruptions_can_be_stored(page, stack):
    _, job = open_bench(page, stack, two_stages(start="2027-03-01T06:00", time_zone="Europe/Berlin"))
    add_breakdown(page, "Dryer", "2027-03-01T09:00", "2027-03-01T13:00")
    page.get_by_label("It can finish before the unit stops").check()
    confirm(page, "Add the breakdown")

    def rush(is_firm):
        button(page, "Add a rush order").click()
        page.get_by_label("Needed by").fill("2027-03-01T12:00")
        page.get_by_label("This is a hard deadline").set_checked(is_firm)
        confirm(page, "Add the order")
        button(page, "Reschedule").click()
        expect(page.get_by_role("dialog")).to_contain_text("A#1/1 (dry) runs on")

    rush(is_firm=True)
    confirm(page, "Start rescheduling")
    expect(page.get_by_role("list", name="Breaches")).to_contain_text("deadline")
    page.go_back()
    button(page, "Remove Rush: 1 batch of A").click()
    rush(is_firm=False)
    page.get_by_label("Also save the breakdowns").check()
    confirm(page, "Start rescheduling")
    expect(button(page, "Publish")).to_be_visible()
    expect(page.get_by_role("tabpanel")).to_contain_text("2 operations are new")
    page.get_by_text("1 late order").click()
    eventually(lambda: {bar["row"][:4] for bar in Gantt(page).bars("processing")} == {"Rush"})
    assert page.locator("[data-mark=missed]").get_attribute("d")
    stored = stack.api.get(f"/plants/{job['plant_id']}/plans/{job['plan_id']}/problem").json()
    assert stored["units"][1]["downtime"] == [{"start": "2027-03-01T09:00", "end": "2027-03-01T13:00"}]
    assert stored["orders"][2]["due"] == "2027-03-01T12:00"


def test_a_begun_batch_is_given_up(page, stack):
    bench, _ = open_bench(page, stack, two_stages())
    button(page, "Set now").click()
    page.get_by_role("dialog").get_by_label("Now").fill("1")
    confirm(page, "Set")
    bench.click(A_MIX)
    button(page, "Make the batch again").click()
    button(page, "Reschedule").click()
    expect(page.get_by_role("dialog")).to_contain_text("is made again as A#1/2")
    confirm(page, "Start rescheduling")
    expect(button(page, "Publish")).to_be_visible()
    again = [bar["start"] for bar in Gantt(page).bars("processing") if "A#1/2 · task mix" in bar["hover"]]
    assert again == [1]


def test_a_scenario_is_compared_and_an_earlier_publication_stays_readable(page, stack):
    _, job = open_bench(page, stack, two_stages(name="Week 9"))
    plant = f"/plants/{job['plant_id']}"
    stack.api.post(f"{plant}/publication", json={"job_id": job["id"]})
    page.goto(f"{plant}/plans/{job['plan_id']}")
    button(page, "Copy as a scenario").click()
    page.get_by_role("dialog").get_by_label("Name").fill("<b>More</b>")
    confirm(page, "Copy")
    expect(page.get_by_role("heading", name="<b>More</b>")).to_be_visible()
    page.get_by_label("Batches of B", exact=True).fill("2")
    page.keyboard.press("Enter")
    button(page, "Save and solve").click()
    expect(page.get_by_role("link", name="Compare")).to_have_attribute("href", re.compile(job["id"]))
    follow(page, "Compare")
    expect(page.get_by_role("row", name="Makespan")).to_have_text("Makespan7 h10 h+3 h, worse")

    later = stack.ended(stack.submit(plan_id=job["plan_id"]))
    stack.api.post(f"{plant}/publication", json={"job_id": later["id"]})
    page.goto(f"{plant}/plans/{job['plan_id']}")
    follow(page, "Earlier ones")
    expect(page.get_by_text("Replaced")).to_be_visible()
    assert table_rows(page, "Published schedules")[0][:2] == ["Week 9, number 2", "Current"]
    follow(page, "Week 9, number 1")
    expect(page.get_by_text("An earlier schedule of Week 9")).to_be_visible()
    assert len(Gantt(page).bars("processing")) == 4
