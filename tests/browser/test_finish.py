"""Every page: accessibility, a tablet's width, the states around its data, and when Plotly is fetched."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.driving import button, upload, watched_page
from tests.browser.resins import resins
from tests.browser.story import mistyped_workbook
from tests.support.cases import ROOT, example

AXE = ROOT / "frontend" / "node_modules" / "axe-core" / "axe.min.js"
LAPTOP, TABLET = {"width": 1280, "height": 800}, {"width": 768, "height": 1024}
_FINDINGS = """async () => (await axe.run({ resultTypes: ["violations"] })).violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.slice(0, 3).map(({ html }) => `${id}: ${html.slice(0, 200)}`))"""
_TOO_WIDE = "document.documentElement.scrollWidth > innerWidth"


@pytest.fixture(scope="module")
def places(stack):
    def solved(problem):
        plan = stack.api.post("/plants/import", json=problem).json()["plan"]
        job = stack.ended(stack.submit(plan_id=plan["id"], time_limit=5))
        stack.api.post(f"/plants/{job['plant_id']}/publication", json={"job_id": job["id"]})
        return job

    recipes, mix = solved(resins()), solved(example("swanson-1"))
    return {
        "plant": f"/plants/{recipes['plant_id']}",
        "plan": f"/plants/{recipes['plant_id']}/plans/{recipes['plan_id']}",
        "job": f"/jobs/{recipes['id']}",
        "mix plant": f"/plants/{mix['plant_id']}",
        "mix job": f"/jobs/{mix['id']}",
        "line job": f"/jobs/{solved(example('birewar-1-mixed'))['id']}",
        "compare": f"/compare?job={recipes['id']}&job={mix['id']}",
    }


def settle(page):
    expect(page.locator("h1, main :text('no page')").first).to_be_visible()
    expect(page.locator("[aria-busy=true], .mantine-Skeleton-root")).to_have_count(0)
    page.evaluate(
        "Promise.allSettled(document.getAnimations().filter(a => a instanceof CSSTransition).map(a => a.finished))"
    )


def flaws(page):
    settle(page)
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE.read_text(encoding="utf-8"))
    found = page.evaluate(_FINDINGS) + ["wider than the screen"] * page.evaluate(_TOO_WIDE)
    return [f"{page.url}: {flaw}" for flaw in found]


def flaws_of_each_tab(page, address):
    page.goto(address)
    found = flaws(page)
    for tab in page.get_by_role("tab").all()[1:]:
        tab.click()
        found += flaws(page)
    return found


@pytest.mark.skipif(not AXE.exists(), reason="the frontend's packages are not installed")
def test_no_page_has_a_serious_axe_finding_or_outgrows_a_tablet(browser, stack, places):
    with watched_page(browser, stack, **TABLET, reduced_motion="reduce") as page:
        page.set_extra_http_headers({"Authorization": f"Bearer {stack.admin_key}"})
        plain = ["/plants", "/jobs", "/published", "/examples", "/compare", "/admin", "/nowhere", "/import"]
        found = [
            flaw for at in (*places.values(), f"{places['plant']}/edit", *plain) for flaw in flaws_of_each_tab(page, at)
        ]
        upload(page, "Resins.xlsx", mistyped_workbook())
        expect(page.get_by_role("alert")).to_be_visible()
        found += flaws(page)
        page.goto(f"{places['job']}/workbench?product=Epoxy&batch=3&task=fill")
        button(page, "Pin").click()
        found += flaws(page)
        page.set_viewport_size(LAPTOP)
        for dialog in ("Add a breakdown", "Add a rush order", "Reschedule"):
            button(page, dialog).click()
            found += flaws(page)
            button(page, "Cancel").click()
    with watched_page(browser, stack, signed_in=False, **TABLET) as page:
        found += flaws_of_each_tab(page, "/plants") + flaws_of_each_tab(page, "/setup")
        assert not found, "\n".join(found)
        page.evaluate("document.body.append(document.createElement('button'))")
        assert "button-name" in flaws(page)[0]


def test_plotly_is_fetched_only_for_a_chart(page, places):
    fetched = []
    page.on("request", lambda request: "plotly" in request.url and fetched.append(request.url))
    for address in ("/jobs", "/published", "/compare", "/import", places["plan"], f"{places['plant']}/edit"):
        page.goto(address)
        settle(page)
    assert not fetched
    page.goto(places["job"])
    expect(page.get_by_role("img", name="Gantt chart")).to_be_visible()
    assert len(fetched) == 1


def test_a_page_waits_for_its_data_says_when_it_fails_and_tries_again(page, places):
    data, held = re.compile(r"/api/v1/(?!session|setup)"), []
    for address in ("/plants", "/jobs", "/published", places["plant"], f"{places['job']}/workbench", places["compare"]):
        held.clear()
        page.route(data, lambda route: held.append(route))
        page.goto(address)
        expect(page.locator("main [aria-busy=true]").first).to_be_visible()
        page.route(data, lambda route: route.fulfill(status=500, json={"detail": "Out of order."}))
        for route in held:
            route.fulfill(status=500, json={"detail": "Out of order."})
        expect(page.get_by_role("alert").first).to_contain_text("Out of order.")
        page.unroute(data)
        button(page, "Try again").last.click()
        expect(page.get_by_role("alert")).to_have_count(0)
        settle(page)
