"""Makes the docs' pictures. After `make install`, run `.venv/bin/python -m tests.browser.screenshot`."""

from playwright.sync_api import expect

from tests.browser.driving import Gantt, Graph, button, chromium, create_the_administrator, watched_page
from tests.browser.story import walk
from tests.support.cases import ROOT
from tests.support.stack import Stack, scratch_folder

HEIGHT = 1400
IMAGES = ROOT / "docs" / "images"
# The stages of the story that the guide shows, with their heights.
STAGES = {"import": 1100, "workbench": 870, "rescheduled": 1080, "compare": 1350}

if __name__ == "__main__":
    with (
        scratch_folder() as folder,
        Stack(folder) as stack,
        chromium() as browser,
        watched_page(browser, stack.start(), signed_in=False, height=HEIGHT, device_scale_factor=1.5) as page,
    ):
        create_the_administrator(page, stack.setup_link)
        button(page, "Open the case study").click()
        button(page, "Solve").click()
        expect(page.get_by_text("Proved optimal")).to_be_visible()
        page.reload()
        Gantt(page)
        Graph(page, "Schedule graph")
        page.mouse.move(0, 0)
        page.wait_for_timeout(1000)
        page.screenshot(path=IMAGES / "case-study.png")
        for stage in filter(STAGES.__contains__, walk(page)):
            page.mouse.move(0, 0)
            page.wait_for_timeout(1000)
            clip = {"x": 0, "y": 0, "width": 1280, "height": STAGES[stage]}
            page.screenshot(path=IMAGES / f"{stage}.png", clip=clip, scale="css")
