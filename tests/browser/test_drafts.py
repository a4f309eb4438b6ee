"""Unsaved edits: beside a second planner's, through an import, and when their planner leaves or is demoted."""

from playwright.sync_api import expect

from tests.browser.driving import PASSWORD, button, cell, watched_page
from tests.browser.editing import Opened, column, open_tab, save, type_in, without_the_watch
from tests.browser.resins import resins


def listed(page, side):
    return page.get_by_role("list", name=side).get_by_role("listitem")


def test_a_new_order_of_rows_is_combined_with_a_time_and_only_true_clashes_are_asked(page, stack):
    opened = Opened(stack, resins()).edit_plant(page, "recipes")
    page.get_by_role("table", name="Tasks").get_by_label("Move row 4 up").click()
    open_tab(page, "Changeovers")
    type_in(cell(page, "Changeover matrix", "From Alkyd to Epoxy"), "2")
    open_tab(page, "Settings")
    page.get_by_label("Name", exact=True).fill("Mine")
    opened.change_part("recipes", 0, lambda product: product["tasks"][1]["units"].update({"Thinning tank": 4}))
    opened.change(opened.plant, lambda settings: settings.update(name="Theirs"))
    opened.api.post(f"{opened.plant}/changeovers?position=0", json={"from": "Alkyd", "to": "Epoxy", "time": 3})
    expect(page.get_by_text("2 changes clash with yours")).to_be_visible()
    button(page, "Save").click()
    expect(listed(page, "Saved meanwhile")).to_contain_text(["Recipes, Alkyd · thin · Thinning tank: Time 3 → 4"])
    expect(listed(page, "Your changes")).to_contain_text(["new order of rows"])
    expect(page.get_by_role("radio")).to_have_count(4)
    page.get_by_label("Yours: Mine").click()
    button(page, "Combine and save").click()
    expect(page.get_by_role("dialog")).to_contain_text("Choose what to keep for 1 more change")
    page.get_by_label("Saved: 3").click()
    save(page, "Combine and save")
    problem = opened.problem()
    tasks = problem["products"][0]["tasks"]
    assert ([task["name"] for task in tasks], tasks[2]["units"]) == (
        ["cook", "filter", "thin", "fill"],
        {"Thinning tank": 4},
    )
    assert [rule["time"] for rule in problem["changeovers"]] == [3, 1]
    expect(page.get_by_role("heading", level=1)).to_have_text("Mine")


def test_an_added_order_and_a_changed_one_are_both_kept_and_no_unseen_plan_is_solved(page, stack):
    without_the_watch(page)
    opened = Opened(stack, resins()).edit_plan(page)
    type_in(cell(page, "Orders", "Batches of 4711"), "5")
    opened.change(opened.plan, lambda plan: plan["orders"].append({"id": "9", "product": "Epoxy", "batches": 1}))
    button(page, "Save").click()
    save(page, "Combine and save")
    assert [(order["id"], order["batches"]) for order in opened.problem()["orders"][::6]] == [("4711", 5), ("9", 1)]
    opened.change(opened.plan, lambda plan: plan["orders"].pop())
    button(page, "Solve").click()
    expect(listed(page, "Saved meanwhile")).to_have_text(["Orders, 9 · Epoxy: removed (Batches 1)"])
    button(page, "OK").click()
    assert "9" not in column(page, "Orders", "Order")


def test_an_unsaved_edit_outlives_an_import_and_a_new_name(page, stack):
    opened = Opened(stack, resins()).edit_plan(page)
    cell(page, "Orders", "Product of order 7").fill("Alkyd")
    type_in(cell(page, "Orders", "Batches of Alkyd"), "3")
    page.get_by_role("link", name="Edit the plant").click()
    open_tab(page, "Recipes")
    type_in(page.get_by_label("Name of the product"), "Long oil")
    opened.change(opened.plan, lambda plan: plan.update(orders=[{"id": "5001", "product": "Epoxy", "batches": 1}]))
    button(page, "Save and go to the plan").click()
    expect(page.get_by_text("Those changes are now here beside yours")).to_be_visible()
    assert column(page, "Orders", "Product") == ["Epoxy", "Long oil"]
    save(page)
    assert [(order["product"], order["batches"]) for order in opened.problem()["orders"]] == [
        ("Epoxy", 1),
        ("Long oil", 3),
    ]


def test_a_plant_opens_on_its_newest_plan(page, stack):
    opened = Opened(stack, resins())
    stack.api.post(
        f"{opened.plant}/plans", json={"name": "Week 10", "start": "2027-03-08", "orders": []}
    ).raise_for_status()
    page.goto(opened.plant)
    expect(page.get_by_role("combobox", name="Plan")).to_have_value("Week 10")


def sign_in(page, name, address):
    page.context.clear_cookies()
    assert page.request.post("/api/v1/session", data={"name": name, "password": PASSWORD}).ok
    page.goto(address)
    expect(button(page, name)).to_be_visible()


def test_edits_stay_their_planners_through_a_demotion_and_an_ended_session(browser, stack):
    with watched_page(browser, stack, signed_in=False) as page:
        users = [{"name": name, "role": "planner", "password": PASSWORD} for name in ("Annika", "Bodo")]
        ann, _ = (stack.admin.post("/users", json=user).raise_for_status().json() for user in users)
        opened = Opened(stack, resins())
        batches = cell(page, "Orders", "Batches of 4711")
        sign_in(page, "Annika", opened.plan)
        type_in(batches, "7")

        stack.admin.patch(f"/users/{ann['id']}", json={"role": "viewer"}).raise_for_status()
        expect(page.get_by_role("alert").filter(has_text="may no longer save")).to_contain_text("role to viewer")
        expect(batches).to_have_value("7")
        stack.admin.patch(f"/users/{ann['id']}", json={"role": "planner"}).raise_for_status()

        for name, seen in (("Bodo", "2"), ("Annika", "7")):
            sign_in(page, name, opened.plan)
            expect(batches).to_have_value(seen)

        page.get_by_role("navigation").get_by_role("link", name="Plants").click()
        button(page, "Annika").click()
        page.get_by_role("menuitem", name="Sign out").click()
        expect(page.get_by_role("dialog").get_by_role("link")).to_have_text(
            "The plan Resins, week 9, of Resins, week 9"
        )
        button(page, "Cancel").click()
        with page.expect_event("dialog") as asked:
            page.close(run_before_unload=True)
        assert asked.value.type == "beforeunload"
        asked.value.dismiss()
