"""A job's page when things are out of the ordinary."""

from playwright.sync_api import expect

from tests.browser.driving import Gantt, figure, open_result
from tests.support.cases import example
from tests.support.service_problems import endless_problem
from tests.support.stack import eventually


def test_a_page_that_lost_the_event_stream_says_so_and_catches_up(page, stack):
    job = stack.submit(problem=endless_problem(), method="sgraph", time_limit=600)
    try:
        page.route("**/events", lambda route: route.fulfill(status=503))
        page.goto(f"/jobs/{job}")
        expect(page.get_by_text("The connection to the server is lost")).to_be_visible()
        eventually(lambda: stack.job(job)["objective"])
    finally:
        stack.api.post(f"/jobs/{job}/stop")
    makespan = stack.ended(job)["objective"]
    page.unroute("**/events")
    expect(page.get_by_text("Stopped", exact=True)).to_be_visible()
    expect(page.get_by_role("img", name="The best objective and the bound over time")).to_be_visible()
    eventually(lambda: Gantt(page).range == [0, makespan])


def test_a_plan_of_no_batches_has_an_empty_schedule(page, stack):
    problem = example("sanmarti-4")
    open_result(page, stack, problem | {"orders": [order | {"batches": 0} for order in problem["orders"]]})
    expect(figure(page, "Makespan")).to_have_text("0 h")
    expect(page.get_by_text("There are no tasks to draw.")).to_be_visible()
    expect(page.get_by_role("link", name="Workbench")).to_have_count(0)
