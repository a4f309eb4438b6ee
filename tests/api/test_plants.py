from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

import pytest

from batchwright import load
from tests.support.cases import example
from tests.support.service_problems import problem_with_every_key

FIRST = {"If-Match": '"1"'}


@pytest.fixture
def api(stack):
    return stack.api


@pytest.fixture
def plan(api):
    imported = api.post("/plants/import", json=problem_with_every_key()).json()
    return f"/plants/{imported['plant']['id']}/plans/{imported['plan']['id']}"


@pytest.fixture
def plant(plan):
    return plan.partition("/plans")[0]


def pointers(response, status):
    assert response.status_code == status, response.text
    return [error["pointer"] for error in response.json()["errors"]]


def first_of(api, address):
    return f"{address}/{api.get(address).json()['items'][0]['id']}"


def test_a_plant_built_part_by_part_gives_the_whole_problem(api):
    problem = problem_with_every_key()
    settings = {"name": "Works", "time_unit": problem.pop("time_unit"), "time_zone": problem.pop("time_zone")}
    plant = f"/plants/{api.post('/plants', json=settings).json()['id']}"
    for route, key in {"units": "units", "tanks": "tanks", "recipes": "products", "changeovers": "changeovers"}.items():
        for part in problem.pop(key):
            api.post(f"{plant}/{route}", json=part).raise_for_status()
    del problem["format"]
    plan_id = api.post(f"{plant}/plans", json=problem).json()["id"]
    assert api.get(f"{plant}/plans/{plan_id}/problem").json() == load(problem_with_every_key()).document()


@pytest.mark.parametrize(
    ("route", "document", "change"),
    [
        ("units", {"name": "New"}, {"name": "Newer"}),
        ("tanks", {"name": "New"}, {"name": "Newer"}),
        ("changeovers", {"time": 1}, {"time": 2}),
        ("recipes", {"name": "New", "tasks": [{"name": "a", "units": {"R1": 1}}]}, {"batch_size": 3}),
        ("plans", {"start": "2027-03-22T06:00", "orders": []}, {"storage": "ZW"}),
        (None, {"name": "New"}, {"time_unit": "d"}),
    ],
)
def test_create_read_update_delete(api, plant, route, document, change):
    listing = f"{plant}/{route}" if route else "/plants"
    created = api.post(listing, json=document)
    assert (created.status_code, created.headers["etag"]) == (201, '"1"')
    assert created.json() in api.get(listing).json()["items"]
    address, changed = f"{listing}/{created.json()['id']}", document | change
    assert api.put(address, json=changed).status_code == 428
    assert api.put(address, json=changed, headers=FIRST).json()["version"] == 2
    assert api.put(address, json=document, headers=FIRST).status_code == 412
    assert api.delete(address, headers=FIRST).status_code == 412
    assert api.get(address).json()["document"] == created.json()["document"] | change
    assert api.delete(address, headers={"If-Match": api.get(address).headers["etag"]}).status_code == 204
    assert api.get(address).status_code == 404


def test_of_planners_who_write_at_once_only_one_succeeds(api, plan):
    document = api.get(plan).json()["document"]
    with ThreadPoolExecutor(5) as pool:
        answers = pool.map(lambda name: api.put(plan, json=document | {"name": name}, headers=FIRST), "abcde")
    assert sorted(answer.status_code for answer in answers) == [200, 412, 412, 412, 412]


def test_changeover_rules_keep_the_order_they_are_given(api, plant, plan):
    def times():
        listed = api.get(f"{plant}/changeovers").json()["items"]
        assert [rule["position"] for rule in listed] == list(range(len(listed)))
        return [rule["time"] for rule in api.get(f"{plan}/problem").json()["changeovers"]]

    rule = f"{plant}/changeovers/{api.post(f'{plant}/changeovers?position=0', json={'time': 9}).json()['id']}"
    assert times() == [9, 0.5, 3]
    for position, expected in ((99, [0.5, 3, 9]), (1, [0.5, 9, 3])):
        api.put(rule, params={"position": position}, json={"time": 9}, headers={"If-Match": "*"})
        assert times() == expected
    api.delete(rule, headers={"If-Match": "*"})
    assert times() == [0.5, 3]


def test_what_is_in_use_cannot_be_deleted(api, plant):
    unit = first_of(api, f"{plant}/units")
    refused = api.delete(unit, headers=FIRST)
    assert pointers(refused, 409) == ["/products/0/tasks/0/units/R1"]
    assert 'product "White", task "react"' in refused.json()["errors"][0]["place"]
    refused = api.delete(first_of(api, f"{plant}/recipes"), headers=FIRST)
    assert any('plan "Week 12' in error["place"] for error in refused.json()["errors"])
    assert api.get(unit).json()["document"]["name"] == "R1"


def test_a_bad_write_gets_all_its_errors_at_their_places(api, plant, plan):
    recipe = {"name": "Blue", "tasks": [{"name": "a", "units": {"R3": 1, "R1": -1}}]}
    assert pointers(api.post(f"{plant}/recipes", json=recipe), 422) == ["/tasks/0/units/R1", "/tasks/0/units/R3"]
    for name in ("R1", "", 7):
        assert pointers(api.post(f"{plant}/units", json={"name": name}), 422) == ["/name"]
    assert pointers(api.post(f"{plant}/units", json={"name": "T1"}), 409) == ["/tanks/0/name"]
    bad_plan = {"start": "2027-03-22T06:00", "units": [], "orders": [{"product": "Red", "batches": 1}]}
    assert pointers(api.put(plan, json=bad_plan, headers=FIRST), 422) == ["/units", "/orders/0/product"]


def test_a_mix_is_a_plan_on_the_plants_units(api):
    opened = api.post("/examples/swanson-1/open").json()
    plant = f"/plants/{opened['plant']['id']}"
    plan = f"{plant}/plans/{opened['plan']['id']}"
    assert api.put(plan, json=opened["plan"]["document"] | {"horizon": 999}, headers=FIRST).status_code == 200
    assert api.get(f"{plan}/problem").json() == load(example("swanson-1") | {"horizon": 999}).document()
    assert pointers(api.delete(first_of(api, f"{plant}/units"), headers=FIRST), 409)[0].startswith("/processes/")
    assert pointers(api.post(f"{plant}/units", json={}), 422) == ["/name"]
    assert api.post(f"{plant}/units", json={"name": "Spare", "downtime": [{"start": 1, "end": 2}]}).status_code == 201


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b'{\n"units": [,]}', "line 2"),
        (b"[" * 100 + b"]" * 100, "nested deeper"),
        (b"[]", "must be an object"),
        (b'{"units": [{"name": "\\u0000\\ud800"}], "products": [], "orders": []}', "units[0].name"),
    ],
)
def test_a_bad_import_saves_nothing(api, content, words):
    before = api.get("/plants").json()["total"]
    refused = api.post("/plants/import", content=content)
    assert (refused.status_code, refused.headers["content-type"]) == (422, "application/problem+json")
    assert words in refused.json()["detail"]
    assert api.get("/plants").json()["total"] == before


def test_a_part_is_found_only_under_its_own_plant_and_route(api, plant):
    unit = first_of(api, f"{plant}/units")
    elsewhere = f"/plants/{uuid4()}"
    for address in (unit.replace("/units/", "/tanks/"), unit.replace(plant, elsewhere), f"{elsewhere}/units"):
        assert api.get(address).status_code == 404


def test_examples_have_their_sizes(api):
    listed = {item["id"]: item for item in api.get("/examples").json()["items"]}
    assert (listed["sanmarti-case"]["batches"], listed["sanmarti-case"]["units"]) == (33, 19)
    assert listed["swanson-1"]["kind"] == "mix"
    assert api.post("/examples/credits/open").status_code == 404


def test_methods_say_why_they_do_not_fit(api, plan):
    fits = api.get(f"{plan}/methods").json()
    assert "cannot honour" in next(fit["refusal"] for fit in fits if fit["method"] == "sgraph")
    assert api.post("/methods", json=problem_with_every_key()).json() == fits
