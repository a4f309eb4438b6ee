"""The routes for windows of operations and for charts."""

from uuid import uuid4

import pytest

from tests.support.cases import example

ROUTES = ("operations", "charts/gantt", "charts/schedule-graph")


def solved(stack, name, **request):
    return f"/jobs/{stack.ended(stack.submit(problem=example(name), **request))['id']}"


@pytest.fixture(scope="module")
def case(stack):
    return solved(stack, "sanmarti-case", method="sgraph")


@pytest.fixture(scope="module")
def million(stack):
    return solved(stack, "birewar-2-million", method="milp")


def test_pages_of_a_window_hold_the_operations_that_overlap_it(stack, case):
    listed = stack.api.get(f"{case}/result").json()["operations"]
    inside = [each for each in listed if each["start"] < 2000 and each["release"] > 1000]
    window = {"start": 1000, "end": 2000, "limit": 7}
    pages = [stack.api.get(f"{case}/operations", params={**window, "offset": at}).json() for at in range(0, 99, 7)]
    assert [each for page in pages for each in page["items"]] == inside
    assert pages[0]["total"] == len(inside) > 7


def test_a_million_batches_are_served_by_window(stack, million):
    assert stack.api.get(f"{million}/operations").json()["total"] == 1_059_000 * 8
    window = {"start": 5_000_000, "end": 5_000_100}
    page = stack.api.get(f"{million}/operations", params=window).json()
    assert all(each["start"] < window["end"] and each["release"] > window["start"] for each in page["items"])
    assert len(stack.api.get(f"{million}/charts/gantt", params=window).json()["operations"]) == page["total"] > 0


@pytest.mark.parametrize("route", ROUTES[1:])
def test_a_million_batches_are_not_drawn_at_once(stack, million, route):
    assert stack.api.get(f"{million}/{route}").status_code == 409


@pytest.mark.parametrize("bound", ["soon", "nan", "inf"])
def test_a_window_needs_finite_numbers(stack, case, bound):
    response = stack.api.get(f"{case}/operations", params={"end": bound})
    assert (response.status_code, response.json()["errors"][0]["place"]) == (422, "query end")


@pytest.mark.parametrize("route", ROUTES)
def test_missing_and_forbidden(stack, case, route):
    assert stack.api.get(f"/jobs/{uuid4()}/{route}").status_code == 404
    assert stack.client().get(f"{case}/{route}").status_code == 401


def test_a_job_without_a_schedule_has_no_operations(stack):
    problem = example("swap-nis")
    problem["orders"][0]["deadline"] = 0.5
    job = stack.ended(stack.submit(problem=problem, method="cp-sat"))
    assert [stack.api.get(f"/jobs/{job['id']}/{route}").status_code for route in ROUTES] == [409] * 3


def test_a_mix_has_no_recipe_graph(stack):
    assert stack.api.post("/charts/recipe-graph", json=example("swanson-1")).status_code == 422
