"""The gestures of the editor's tests."""

from playwright.sync_api import expect

from tests.browser.driving import button


class Opened:
    """A stored plant with one plan, which a second planner can change through the API."""

    def __init__(self, stack, problem):
        stored = stack.api.post("/plants/import", json=problem).raise_for_status().json()
        self.api = stack.api
        self.plant = f"/plants/{stored['plant']['id']}"
        self.plan = f"{self.plant}/plans/{stored['plan']['id']}"

    def edit_plant(self, page, tab="units"):
        page.goto(f"{self.plant}/edit?tab={tab}")
        expect(page.get_by_role("tablist")).to_be_visible()
        return self

    def edit_plan(self, page):
        page.goto(self.plan)
        expect(page.get_by_role("tablist")).to_be_visible()
        return self

    def problem(self):
        return self.api.get(f"{self.plan}/problem").json()

    def change(self, address, step):
        document = self.api.get(address).json()["document"]
        step(document)
        self.api.put(address, json=document, headers={"If-Match": "*"}).raise_for_status()

    def change_part(self, section, position, step):
        part = self.api.get(f"{self.plant}/{section}").json()["items"][position]
        self.change(f"{self.plant}/{section}/{part['id']}", step)


def without_the_watch(page):
    """The page looks for others' saves every few seconds. Without that, its own save is the first to learn of them."""
    page.add_init_script("const every = setInterval; setInterval = (f, ms) => ms === 5000 ? 0 : every(f, ms)")


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()


def type_in(field, text):
    field.fill(text)
    field.press("Enter")


def column(page, table, heading):
    """The texts under a heading, without the empty last row."""
    cells = page.get_by_role("table", name=table, exact=True).locator(f"input[aria-label^='{heading} ']")
    return cells.evaluate_all("cells => cells.map(cell => cell.value)")[:-1]


def ask_for(page, sheet, heading):
    page.get_by_role("button", name=f"of {sheet}").click()
    page.get_by_role("menuitem", name=heading, exact=True).click()


def save(page, label="Save"):
    button(page, label).click()
    expect(page.get_by_text("Unsaved changes", exact=True)).to_be_hidden()
