"""A day in a plant that has no MES."""

from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.api.test_running import NUT, PLAIN, bakery
from tests.browser.driving import Gantt, button, figure, table_rows, watched_page
from tests.support.running import RunningPlant


def choose(page, label, option):
    page.get_by_role("dialog").get_by_role("combobox", name=label).click()
    page.get_by_role("option", name=option).click()


def confirm(page, action):
    button(page.get_by_role("dialog"), action).click()
    expect(page.get_by_role("dialog")).to_have_count(0)


def test_a_planner_states_reports_corrects_reschedules_and_publishes(page, stack):
    plant = RunningPlant(stack, bakery([NUT, PLAIN]))
    page.goto(plant.address)
    page.get_by_role("link", name="say what its vessels hold").click()
    button(page, "Set the state of Filler").click()
    choose(page, "It last held", "Plain")
    confirm(page, "Set the state")
    expect(page.get_by_text("Empty; held Plain until Mon 1 Mar 06:00")).to_be_visible()
    plant.publish(plant.solve())

    page.goto(plant.address)
    for verb, end in (("Report", "2027-03-01T19:00"), ("Correct", "2027-03-01T09:00")):
        button(page, f"{verb} N/1 mix").click()
        page.get_by_label("Started").fill("2027-03-01T06:30")
        page.get_by_label("Ended").fill(end)
        confirm(page, "Save the report")
    expect(page.get_by_text("Ended 1 h late")).to_be_visible()
    expect(page.get_by_text("N/1 fill should have started 1 h ago")).to_be_visible()
    assert [(bar["start"], bar["length"]) for bar in Gantt(page).bars("beside")] == [(0.5, 2.5)]

    button(page, "Reschedule").click()
    button(page, "Make the schedule").click()
    expect(button(page, "Publish")).to_be_visible()
    plant.report({"order": "N", "task": "fill", "start": 3})
    button(page, "Publish").click()
    button(page, "Publish it").click()
    expect(page.get_by_text('New reports of order "N".')).to_be_visible()
    confirm(page, "Publish it all the same")
    page.get_by_role("link", name="Follow it in the plant").click()
    expect(figure(page, "Orders running late")).to_have_text("2")

    page.get_by_role("tab", name="Orders").click()
    button(page, "Set status of P").click()
    page.get_by_label("Cancelled").check()
    confirm(page, "Set the status")
    expect(figure(page, "Orders running late")).to_have_text("1")
    plant.report({"order": "N", "task": "fill", "end": 4})
    page.get_by_role("link", name="Report", exact=True).click()
    assert [row[:2] for row in table_rows(page, "Orders due")] == [["N", "Late by 1 h"]]


def test_an_operator_starts_finishes_and_scraps_on_a_phone(browser, stack):
    start = datetime.now(UTC).replace(microsecond=0) - timedelta(minutes=1)
    plant = RunningPlant(stack, bakery([NUT, PLAIN], start=start.isoformat()))
    plant.publish(plant.solve())
    with watched_page(browser, stack, signed_in=False, width=390) as page:
        page.set_extra_http_headers({"Authorization": f"Bearer {stack.create_key('operator')}"})
        page.goto(plant.address)
        page.get_by_role("link", name="Floor").wait_for()
        expect(button(page, "Reschedule")).to_have_count(0)
        page.get_by_role("link", name="Floor").click()
        page.get_by_role("link", name="Mixer").click()
        button(page, "Start P/1 mix").click()
        expect(page.get_by_text("It is not the next job")).to_be_visible()
        confirm(page, "Cancel")
        button(page, "Start N/1 mix").click()
        expect(button(page, "Finish N/1 mix")).to_be_visible()
        button(page, "Scrap N/1 mix").click()
        page.get_by_label("Why").fill("Lumps")
        confirm(page, "Scrap it")
        expect(page.get_by_role("article", name="P/1 mix")).to_contain_text("Wash first: 6 h after Nut")
        expect(page.get_by_text("The wash cannot be over before")).to_be_visible()
        button(page, "Undo").click()
        # A tap within a second of the last one is asked about.
        page.wait_for_timeout(1100)
        button(page, "Finish N/1 mix").click()
        expect(page.get_by_text("N/1 mix is finished.")).to_be_visible()
        expect(page.get_by_text("N/1 has not left this unit yet.")).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    entries = [each["document"] for each in reversed(plant.get("log")["items"])]
    assert [sorted(each.keys() & {"start", "end", "fate"}) for each in entries] == [
        ["start"],
        ["fate"],
        ["fate"],
        ["end"],
    ]
    assert entries[1]["comment"] == "Lumps"
    assert start < datetime.fromisoformat(entries[0]["start"]) <= datetime.now(UTC)
