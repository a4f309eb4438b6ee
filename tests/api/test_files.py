import pytest

from batchwright import load
from tests.support.cases import example
from tests.support.service_problems import problem_with_every_key
from tests.support.sheets import workbook

LINE = "Product,R,F,Batches\nA,1,2,3\n"


@pytest.fixture
def api(stack):
    return stack.api


def stored(api, content, **params):
    created = api.post("/plants/import", content=content, params=params).raise_for_status().json()
    plant = f"/plants/{created['plant']['id']}"
    return plant, f"{plant}/plans/{created['plan']['id']}"


def test_a_plans_workbook_imports_as_the_same_problem(api):
    created = api.post("/plants/import", json=problem_with_every_key()).json()
    exported = api.get(f"/plants/{created['plant']['id']}/plans/{created['plan']['id']}/workbook")
    assert exported.headers["content-disposition"].startswith('attachment; filename="Week 12 b --.xlsx"')
    _, plan = stored(api, exported.content)
    assert load(api.get(f"{plan}/problem").json()) == load(problem_with_every_key())


def test_a_preview_shows_errors_and_questions_and_a_refused_import_saves_nothing(api):
    content = workbook(Line=[["Product", "R", "F"], ["A", "1,500", "x"]])
    preview = api.post("/import-preview", content=content).json()
    assert [(error["sheet"], error["row"], error["column"]) for error in preview["errors"]] == [("Line", 2, 3)]
    assert [question["topic"] for question in preview["questions"]] == ["decimal"]
    assert preview["sheets"][0]["rows"] == [{"number": 2, "cells": ["A", "1,500", "x"]}]
    before = api.get("/plants").json()["total"]
    assert api.post("/plants/import", content=content).status_code == 422
    answers = {"answer": ["decimal=comma", f"{preview['errors'][0]['address']}=2"]}
    assert api.post("/import-preview", content=content, params=answers).json()["ready"]
    assert api.get("/plants").json()["total"] == before


def test_orders_replace_a_plans_or_join_them(api):
    _, plan = stored(api, LINE)

    def send(version, **params):
        return api.post(f"{plan}/import", content="Product;Batches\nA;5", params=params, headers={"If-Match": version})

    assert [order["batches"] for order in send("1", orders="add").json()["plan"]["document"]["orders"]] == [3, 5]
    assert send("1").status_code == 412
    assert [order["batches"] for order in send("2").json()["plan"]["document"]["orders"]] == [5]


def test_an_import_into_a_plant_keeps_what_it_does_not_name(api):
    plant, _ = stored(api, LINE)
    [first] = api.get(f"{plant}/recipes").json()["items"]
    assert api.post(f"{plant}/import", content="Product,Unit,Time (min)\nB,Mill,30").status_code == 201
    kept, added = api.get(f"{plant}/recipes").json()["items"]
    assert kept == first and added["document"]["tasks"][0]["units"] == {"Mill": 0.5}
    assert api.post(f"{plant}/import", json={**example("swanson-1"), "time_unit": "h"}).status_code == 201
    assert api.get(f"{plant}/plans").json()["total"] == 3


def test_an_import_that_would_break_another_plan_saves_nothing(api):
    created = api.post("/plants/import", json=problem_with_every_key()).json()
    plant = f"/plants/{created['plant']['id']}"
    refused = api.post(f"{plant}/import", content="Product,R1\nWhite,1", params={"answer": "start=2027-03-01"})
    assert refused.status_code == 409
    assert api.get(f"{plant}/plans").json()["total"] == 1
    assert len(api.get(f"{plant}/recipes").json()["items"][0]["document"]["tasks"]) == 3


def test_a_jobs_schedule_is_handed_out(stack, api):
    _, plan = stored(api, LINE, file_name='Größe "1".csv')
    job = stack.submit(plan_id=plan.rpartition("/")[2])
    stack.ended(job)
    exported = api.get(f"/jobs/{job}/export", params={"format": "csv"})
    assert len(exported.text.splitlines()) == 7
    assert exported.headers["content-disposition"].count(
        "filename*=UTF-8''Gr%C3%B6%C3%9Fe%201%20schedule%2C%20draft%20"
    )
    assert "default-src 'none'" in api.get(f"/jobs/{job}/export?format=html").headers["content-security-policy"]
    assert api.get("/template?kind=mix").content.startswith(b"PK")
