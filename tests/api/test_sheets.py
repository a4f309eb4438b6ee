"""A plant and its plans as the sheets of the browser's editor."""

import pytest

from tests.browser.resins import resins
from tests.support.cases import example
from tests.support.service_problems import problem_with_every_key

WEEKDAYS = {"days": ["mon", "tue", "wed", "thu", "fri"], "start": "06:00", "end": "22:00"}


class Editor:
    def __init__(self, api, plant, plan=None):
        self.api, self.address, self.params = api, f"/plants/{plant}/sheets", {"plan_id": plan} if plan else {}
        self.sheets = api.get(self.address, params=self.params).raise_for_status().json()
        self.rows = {
            name: [{"cells": cells, "unread": []} for cells in rows] for name, rows in self.sheets["rows"].items()
        }

    def type(self, sheet, row, **cells):
        if row == len(self.rows[sheet]):
            self.rows[sheet].append({"cells": {}, "unread": []})
        self.rows[sheet][row]["cells"] = self.rows[sheet][row]["cells"] | cells
        self.rows[sheet][row]["unread"] += cells

    def post(self, route, **body):
        return self.api.post(f"{self.address}/{route}", params=self.params, json=body).raise_for_status().json()

    def check(self, **more):
        return self.post("check", rows=self.rows, **more)

    def save(self, **more):
        headers = {"If-Match": str(self.sheets["version"])}
        return self.api.put(self.address, params=self.params, json={"rows": self.rows, **more}, headers=headers)


class Opened:
    def __init__(self, api, problem):
        created = api.post("/plants/import", json=problem).raise_for_status().json()
        self.api, self.plant_id, self.plan_id = api, created["plant"]["id"], created["plan"]["id"]

    def plant(self):
        return Editor(self.api, self.plant_id)

    def plan(self):
        return Editor(self.api, self.plant_id, self.plan_id)

    def problem(self):
        return self.api.get(f"/plants/{self.plant_id}/plans/{self.plan_id}/problem").json()


def awkward():
    problem = resins()
    problem["units"][0] |= {"last_product": "Epoxy", "emptied": 2}
    problem["units"][1]["downtime"] = [{"start": "2027-03-02", "end": "2027-03-03"}, {"start": 5.3, "end": 46451}]
    problem["tanks"][0]["last_product"] = "Alkyd"
    problem["products"][0]["colour"] = "#aa3300"
    problem["products"][0]["tasks"][0]["units"] = {"Kettle 1": 1.125, "Kettle 2": 40 / 60}
    dues = ["2027-03-05", "2027-03-05T00:00", 5.3, 46451, "2027-10-31T02:30+01:00"]
    for order, due in zip(problem["orders"], dues, strict=False):
        order |= {"due": due, "release": "2027-03-02T00:00", "attributes": {"Lot": "007", "a.b": '"x"'}}
    problem["orders"][0]["batch_numbers"] = [2, 3]
    return problem


@pytest.mark.parametrize(
    "make", [problem_with_every_key, awkward, lambda: example("kondili"), lambda: example("swanson-2")]
)
def test_saving_the_sheets_as_they_came_changes_nothing(stack, make):
    opened = Opened(stack.api, make())
    before = opened.problem()
    for edit in (opened.plant, opened.plan):
        editor = edit()
        saved = editor.save()
        assert saved.status_code == 200, saved.text
        assert saved.json()["rows"] == editor.sheets["rows"]
    assert opened.problem() == before


def test_where_names_are_used_follows_from_the_model(stack):
    def uses(editor):
        columns = ((sheet["name"], column) for sheet in editor.sheets["layouts"] for column in sheet["columns"])
        return {f"{name}.{each['key']}": (each["defines"], each["refers"], each["is_owner"]) for name, each in columns}

    plant = uses(Opened(stack.api, resins()).plant())
    assert plant["Recipes.product"] == (None, ["products"], True)
    assert plant["Recipes.task"] == ("tasks", [], False)
    assert plant["Recipes.unit"] == (None, ["units"], False)
    assert plant["Feeds.task"] == (None, ["tasks"], True)
    assert plant["Holidays.unit"] == (None, ["units"], True)
    assert plant["Changeovers.from"] == (None, ["products"], False)
    mix = uses(Opened(stack.api, example("kondili")).plan())
    assert mix["Changeovers.from"] == (None, ["processes"], False)
    assert mix["Flows.material"] == (None, ["materials"], False)


def test_a_mix_reads_values_as_a_plant_does(stack):
    editor = Opened(stack.api, example("swanson-1")).plan()
    editor.type("Processes", 0, duration="90 min", cost="1,200")
    editor.type("Processes", 1, duration="1:30")
    assert [asked["topic"] for asked in editor.check()["questions"]] == ["decimal"]
    assert editor.save().status_code == 422
    found = editor.check(answers={"decimal": "point"})
    assert [each["text"] for each in found["spellings"]] == ["1.5", "1200", "1.5"]


@pytest.mark.parametrize(("text", "day"), [("46451", "2027-03-05"), ("5.3", "2027-03-05"), ("12.11", "2026-11-12")])
def test_a_number_that_may_be_a_date_is_asked_about(stack, text, day):
    editor = Opened(stack.api, resins()).plan()
    editor.type("Orders", 0, due=text)
    assert [asked["topic"] for asked in editor.check()["questions"]] == ["serials"]
    assert editor.check(answers={"serials": "dates"})["spellings"][0]["text"][4:] == f"{day[4:]} 24:00"
    assert editor.check(answers={"serials": "times"})["spellings"][0]["text"] == f"{text} h"


def test_a_typed_comma_does_not_change_a_stored_number_and_thousands_are_asked_about(stack):
    editor = Opened(stack.api, awkward()).plant()
    editor.type("Recipes", 2, time="2,5")
    assert editor.check()["problem"]["products"][0]["tasks"][0]["units"]["Kettle 1"] == 1.125
    editor.type("Recipes", 2, time="1.200")
    assert [asked["topic"] for asked in editor.check()["questions"]] == ["decimal"]


def test_what_every_unit_has_is_one_row_which_a_new_unit_gets_too(stack):
    problem = resins()
    saturday = WEEKDAYS | {"days": ["sat"]}
    for unit in problem["units"]:
        unit |= {"shifts": [saturday] * (unit["name"] == "Filter") + [WEEKDAYS], "holidays": ["2027-03-26"]}
    opened = Opened(stack.api, problem)
    editor = opened.plant()
    assert [row["unit"] for row in editor.sheets["rows"]["Shifts"]] == ["Filter", "all"]
    editor.type("Units", 7, name="Mill")
    editor.save().raise_for_status()
    assert opened.problem()["units"] == [
        *problem["units"],
        {"name": "Mill", "shifts": [WEEKDAYS], "holidays": ["2027-03-26"]},
    ]


def test_shifts_ask_for_the_start_of_a_plan_that_has_none(stack):
    opened = Opened(stack.api, example("swap-nis"))
    editor = opened.plant()
    editor.type("Shifts", 0, unit="all", days="Mon-Fri", start="6:00", end="22:00")
    assert [asked["topic"] for asked in editor.check()["questions"]] == ["start"]
    assert editor.save().status_code == 422
    editor.save(answers={"start": "2027-03-01T06:00"}).raise_for_status()
    assert opened.problem()["start"] == "2027-03-01T06:00"
    plan = opened.plan()
    plan.type("Settings", 0, start="")
    assert [(error["sheet"], error["key"]) for error in plan.check()["errors"]] == [("Settings", "start")]


def test_a_renamed_part_keeps_its_id_and_a_stale_save_is_refused(stack):
    opened = Opened(stack.api, problem_with_every_key())
    editor, plan = opened.plant(), opened.plan()
    new_names = {"White": "Snow", "react": "cook"}
    for row in (row for rows in editor.rows.values() for row in rows):
        row["cells"] = {
            key: ", ".join(new_names.get(x, x) for x in text.split(", ")) for key, text in row["cells"].items()
        }
    renamings = [
        {"kind": "tasks", "old": "react", "new": "cook", "within": "Snow"},
        {"kind": "products", "old": "White", "new": "Snow"},
    ]
    saved = editor.save(renamings=renamings).raise_for_status().json()
    assert [each["id"] for each in saved["names"]] == [each["id"] for each in editor.sheets["names"]]
    [begun] = opened.problem()["reschedule"]["operations"]
    assert (begun["product"], begun["task"]) == ("Snow", "cook")
    assert (editor.save().status_code, plan.save().status_code) == (412, 412)


def test_pasted_headings_are_those_of_an_import(stack):
    editor = Opened(stack.api, resins()).plan()
    block = [
        ["Open orders"],
        ["Auftrag", "Material", "Menge (kg)", "Liefertermin", "Delivery time", "Status", "Preis", "LOT"],
        ["1", "[A7] ALKYD", "500", "05.03.2027", "14:00", "released", "7", "L1"],
        ["2", "Epoxy", "700", "06.03.2027", "08:00", "cancelled", "7", "L2"],
    ]
    found = editor.post("paste", sheet="Orders", block=block, attributes=["Lot"])
    row = {"id": "1", "product": "Alkyd", "quantity": "500 kg", "due": "05.03.2027 14:00", "attribute:Lot": "L1"}
    assert found["rows"] == [row]
    assert 'Left out: "Preis".' in found["notes"]
    assert "cancelled" in " ".join(found["notes"])
    assert editor.post("paste", sheet="Orders", block=[["1", "Alkyd", "2"], ["2", "Epoxy", "1"]])["rows"] is None
    block = [
        ["Order", "Product", "Quantity", "Delivered qty"],
        ["1", "Alkyd", "500", "200"],
        ["2", "Epoxy", "70", "70"],
    ]
    assert [(row["id"], row["quantity"]) for row in editor.post("paste", sheet="Orders", block=block)["rows"]] == [
        ("1", "300")
    ]
