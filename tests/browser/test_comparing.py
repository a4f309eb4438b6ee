"""A scenario beside its baseline."""

from playwright.sync_api import expect

from tests.api.test_scenarios import Scenario
from tests.browser.workbench import follow
from tests.planning.editing.drafts import two_stages


def compared(page, job):
    page.goto(f"/jobs/{job['id']}")
    follow(page, "Compare")
    return page.get_by_role("row", name="Makespan")


def test_a_copy_is_compared_with_its_own_orders_and_the_page_says_what_differs(page, stack):
    scenario = Scenario(stack, two_stages()).copy()
    more = {"id": "More", "product": "B", "batches": 3}
    stack.api.post(f"{scenario.original}/orders", json={"orders": [more]}).raise_for_status()
    other = stack.ended(stack.submit(plan_id=scenario.original_id))
    unchanged, _ = scenario.solve()
    expect(compared(page, unchanged)).to_have_text("Makespan7 h7 h")
    expect(page.get_by_text("B has the same plant, orders and state as A")).to_be_visible()

    stack.api.post(f"{scenario.plant}/tanks", json={"name": "Buffer"}).raise_for_status()
    expect(compared(page, scenario.solve()[0])).to_have_text("Makespan7 h7 h")
    expect(page.get_by_role("list", name="How B differs")).to_have_text("Added tank Buffer")

    page.goto(f"/compare?job={unchanged['id']}&job={other['id']}")
    expect(page.get_by_text("B has other orders")).to_be_visible()
    expect(page.get_by_role("row", name="Makespan")).to_have_text("Makespan7 h16 h+9 h")
