"""Next week's export: saved mappings, the plan's start and rules, and what an import says that it changes."""

import json
from datetime import UTC, datetime
from pathlib import Path

import pytest

FILES = Path(__file__).parents[1] / "formats" / "exports"
PLANT = json.loads((FILES / "plant.json").read_text(encoding="utf-8"))
WEEK_9 = "Zlecenie;Indeks;Ilość;Kiedy;Etap\nZ1;A-100;1000;03/04/2027;nowe\nZ2;A-100;500;03/04/2027;anulowane\n"
WEEK_10 = "Tydzień 10\nEtap;Ilość;Zlecenie;Indeks;Kiedy\nnowe;1500;Z1;A-100;04/05/2027\nanulowane;9;Z3;A-100;\n"
ANSWERS = [
    "table=orders",
    "column:Zlecenie=id",
    "column:Indeks=product",
    "column:Ilość=quantity",
    "column:Kiedy=due",
    "skip:Etap=anulowane",
    "product:A-100=Alkyd",
    "dates=day-first",
]


@pytest.fixture
def api(stack):
    return stack.api


def created(api, **changes):
    stored = api.post("/plants/import", json=PLANT | changes).raise_for_status().json()
    plant = f"/plants/{stored['plant']['id']}"
    return plant, f"{plant}/plans/{stored['plan']['id']}"


def send(api, plan, content, **params):
    return api.post(f"{plan}/import", content=content, params=params, headers={"If-Match": "*"})


def preview(api, plan, content, **params):
    return api.post("/import-preview", content=content, params={"plan_id": plan.rpartition("/")[2], **params}).json()


def test_a_mapping_is_saved_so_that_next_weeks_export_is_one_call(api):
    plant, plan = created(api)
    assert send(api, plan, WEEK_9).status_code == 422
    [sheet] = preview(api, plan, WEEK_9)["mapping"]
    assert [(column["heading"], column["samples"]) for column in sheet["columns"]][2] == ("Ilość", ["1000", "500"])
    assert preview(api, plan, WEEK_9, answer=ANSWERS)["ready"]
    assert send(api, plan, WEEK_9, answer=ANSWERS, remember=False).is_success
    assert api.get(f"{plant}/import-mapping").json() == {"layouts": [], "products": {}}
    send(api, plan, WEEK_9, answer=ANSWERS).raise_for_status()

    imported = send(api, plan, WEEK_10).raise_for_status().json()
    order = {"id": "Z1", "product": "Alkyd", "quantity": 1500, "due": "2027-05-05T00:00", "weight": 1}
    assert imported["plan"]["document"]["orders"] == [order]
    assert any("anulowane" in note for note in imported["notes"])
    assert len(api.get(f"{plant}/import-mapping").json()["layouts"]) == 1
    assert not preview(api, plan, WEEK_10, saved_mapping=False)["ready"]
    assert send(api, created(api)[1], WEEK_10).status_code == 422

    api.put(f"{plant}/import-mapping", json={}).raise_for_status()
    assert send(api, plan, WEEK_10).status_code == 422


def test_a_mapping_follows_a_new_name_and_goes_into_a_scenario(api):
    plant, plan = created(api)
    send(api, plan, WEEK_9, answer=ANSWERS).raise_for_status()
    tables = api.get(f"{plant}/tables").json()
    typed = json.loads(json.dumps({key: tables[key] for key in ("settings", "tables")}).replace("Alkyd", "Resin"))
    typed["renamings"] = [{"section": "products", "old": "Alkyd", "new": "Resin"}]
    api.put(f"{plant}/tables", json=typed, headers={"If-Match": "*"}).raise_for_status()
    copy = api.post(f"{plan}/scenarios", json={"name": "What if"}).json()
    imported = send(api, f"/plants/{copy['plant']['id']}/plans/{copy['plan']['id']}", WEEK_10).json()
    assert imported["plan"]["document"]["orders"][0]["product"] == "Resin"
    assert api.delete(plant, headers={"If-Match": "*"}).is_success


def test_a_preview_says_what_will_change(api):
    _, plan = created(api)

    def changes(content):
        return {
            (section["key"], fate): [(entry["name"], entry["detail"]) for entry in section[fate]["items"]]
            for section in preview(api, plan, content)["changes"]
            for fate in ("added", "changed", "removed")
            if section[fate]["total"]
        }

    assert changes("Order,Product,Quantity,Due\nPO-1,Alkyd,1500,2027-03-05 14:00\nPO-3,Epoxy,1000,") == {
        ("orders", "added"): [("PO-3", "Epoxy, quantity 1,000")],
        ("orders", "changed"): [("PO-1", "quantity 1,200 → 1,500")],
        ("orders", "removed"): [("PO-2", "Acrylic, batches 2, deadline 2027-03-15 18:00")],
    }
    assert changes("Product,R1,Dryer\nEpoxy,20,2") == {
        ("products", "changed"): [
            ("Epoxy", "recipe cook (R1 26.5), filter (Filter 2.5) → R1 (R1 20), Dryer (Dryer 2)")
        ],
        ("units", "added"): [("Dryer", "")],
    }


def test_a_refused_import_names_the_answers_to_each_question(api):
    refused = send(api, created(api)[1], "Product;Quantity;Due\nAlkyd;1,500;03/04/2027").json()
    assert ["decimal=comma" in refused["errors"][0]["detail"], "dates=day-first" in refused["errors"][1]["detail"]] == [
        True
    ] * 2


def test_unknown_codes_are_listed_once_each(api):
    found = preview(api, created(api)[1], "Product,Batches\n" + "Alkid,1\nX9,2\n" * 300)
    assert [(code["text"], code["rows"], code["suggestion"]) for code in found["codes"]] == [
        ("Alkid", 300, "Alkyd"),
        ("X9", 300, None),
    ]
    assert found["products"] == ["Alkyd", "Acrylic", "Epoxy"] and len(found["errors"]) == 2


def test_a_start_that_has_passed_is_pointed_out_and_can_be_moved(api):
    _, plan = created(api, start="2020-03-02T06:00", time_zone="UTC")
    assert "scheduled in the past" in send(api, plan, "Product,Batches\nAlkyd,1").json()["notes"][-1]
    days = {datetime.now(UTC).date()}
    moved = send(api, plan, "Product,Batches\nAlkyd,2", answer="start=today").json()["plan"]["document"]
    days.add(datetime.now(UTC).date())
    assert moved["start"] in {f"{day}T06:00" for day in days}


def test_a_new_plan_has_the_rules_of_the_last(api):
    plant, plan = created(api, storage="UIS")

    def rules(**params):
        sent = api.post(f"{plant}/import", content="Product,Batches\nAlkyd,1", params={"answer": "start=now", **params})
        document = sent.json()["plan"]["document"]
        return document["objective"], document["storage"]

    assert rules() == ("tardiness", "UIS")
    api.post(f"{plant}/plans", json={"start": "2027-03-08", "storage": "ZW", "orders": []}).raise_for_status()
    assert rules() == ("makespan", "ZW")
    assert rules(like=plan.rpartition("/")[2]) == ("tardiness", "UIS")


def test_a_new_plant_gets_the_callers_time_zone_unless_its_file_is_a_document(api):
    def zone(**body):
        stored = api.post("/plants/import", params={"time_zone": "Asia/Tokyo"}, **body).json()
        return stored["plant"]["document"].get("time_zone")

    assert zone(content="Product,R1\nA,1") == "Asia/Tokyo"
    assert zone(json=PLANT) == "Europe/Berlin"
    assert zone(json=PLANT | {"time_zone": None}) is None


def test_b2mml_quantities_are_converted_where_the_product_states_its_unit(api):
    message = (FILES / "x_28_b2mml_tonnes.xml").read_bytes()
    in_kilos = [product | {"unit_of_measure": "kg"} for product in PLANT["products"]]
    for products, quantity, note in ((PLANT["products"], 2.5, "are not converted"), (in_kilos, 2500, 'to "kg"')):
        _, plan = created(api, products=products)
        assert note in api.post(f"{plan}/orders/b2mml", content=message).json()["notes"][0]
        assert api.get(plan).json()["document"]["orders"][-1]["quantity"] == quantity
