"""Uploading, editing and deleting plants."""

import json

from playwright.sync_api import expect

from tests.browser.driving import button, open_plan, upload
from tests.support.cases import example


def test_a_bad_file_shows_every_error_with_its_place(page, stack):
    problem = example("swap-nis")
    problem["products"][0]["tasks"][0]["units"] = {"<b>Nowhere": 1}
    problem["orders"][1]["batches"] = -1
    plants = stack.api.get("/plants").json()["total"]
    page.goto("/import")
    upload(page, "week.json", json.dumps(problem))
    alert = page.get_by_role("alert")
    expect(alert).to_contain_text("week.json has 2 errors")
    expect(alert.get_by_role("listitem").filter(has_text='Product "A", task')).to_contain_text('"<b>Nowhere"')
    expect(alert.get_by_role("listitem").filter(has_text="Order 2, batches")).to_be_visible()
    upload(page, "week.json", '{\n"units": [,]\n}')
    expect(alert).to_contain_text("line 2")
    assert stack.api.get("/plants").json()["total"] == plants


def test_a_deleted_plant_says_that_it_is_gone(page, stack):
    plan = open_plan(page, stack, example("swap-nis") | {"name": "Short-lived"})
    page.get_by_role("navigation").get_by_role("link", name="Plants").click()
    button(page, "Delete Short-lived").click()
    button(page, "Delete").click()
    expect(page.get_by_role("link", name="Short-lived")).to_be_hidden()
    page.goto(plan)
    expect(page.get_by_role("alert")).to_contain_text("The plant could not be loaded")
