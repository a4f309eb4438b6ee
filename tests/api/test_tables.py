import pytest

from tests.support.service_problems import problem_with_every_key


@pytest.fixture
def plant(stack):
    created = stack.api.post("/plants/import", json=problem_with_every_key()).json()
    return f"/plants/{created['plant']['id']}"


def save(api, plant, read, **more):
    body = {"settings": read["settings"], "tables": read["tables"], **more}
    return api.put(f"{plant}/tables", json=body, headers={"If-Match": str(read["version"])})


def test_saving_the_tables_as_they_came_changes_nothing(stack, plant):
    def everything():
        return [stack.api.get(f"{plant}{part}").json() for part in ("", "/units", "/changeovers", "/recipes", "/plans")]

    before, read = everything(), stack.api.get(f"{plant}/tables").json()
    assert save(stack.api, plant, read).json() == read
    assert everything() == before


def test_a_new_name_reaches_the_plans_and_a_stale_save_is_refused(stack, plant):
    read = stack.api.get(f"{plant}/tables").json()
    for rows in read["tables"].values():
        rows[:] = [["Snow" if text == "White" else text for text in row] for row in rows]
    assert save(stack.api, plant, read).status_code == 409
    renamings = [{"section": "products", "old": "White", "new": "Snow"}]
    assert save(stack.api, plant, read, renamings=renamings).status_code == 200
    assert stack.api.get(f"{plant}/plans").json()["items"][0]["document"]["orders"][0]["product"] == "Snow"
    assert save(stack.api, plant, read).status_code == 412


def test_typed_cells_are_read_as_a_workbooks_are(stack):
    recipes = [
        ["A", "mix", "R", "1.125"],
        ["A", "dry", "R", "1,5"],
        ["A", "pack", "R", "2,500"],
        ["B", "mix", "R", "x"],
    ]
    found = stack.api.post("/table-checks", json={"settings": {"name": "P"}, "tables": {"Recipes": recipes}}).json()
    assert [task["units"]["R"] for task in found["products"][0]["tasks"]] == [1.125, 1.5, 2.5]
    assert [(error["sheet"], error["row"], error["column"]) for error in found["errors"]] == [("Recipes", 4, 4)]
    cells = [{"key": "due", "text": text} for text in ("90 min", "25.3.2027", "soon")]
    found = stack.api.post("/cell-values", json={"time_unit": "h", "cells": cells}).json()
    assert (found["values"], found["errors"][0]["row"]) == ([1.5, "2027-03-26T00:00", None], 3)
