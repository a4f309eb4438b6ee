"""What the audit log and a plant's history say."""

from contextlib import closing
from pathlib import Path
from uuid import uuid4

import pytest
from sqlalchemy import select, text

from batchwright.store import audit
from batchwright.store.backups import restore
from batchwright.store.database import Database, upgrade
from batchwright.store.differences import differences, in_words
from batchwright.store.paging import Window
from batchwright.store.tables import ApiKey, AuditEntry
from tests.support.problems import plant as small_problem
from tests.support.receiver import receiver
from tests.support.stack import eventually

ANY = {"If-Match": "*"}


@pytest.fixture
def plant(stack):
    rules = [{"from": "A", "to": "B", "time": 1}, {"time": 2}, {"units": ["U1"], "time": 3}]
    orders = [{"id": "PO-1", "product": "A", "batches": 1}, {"id": "PO-2", "product": "B", "batches": 1}]
    name = f"Brûlerie {uuid4().hex}"
    problem = small_problem({"A": [("U1", 2)], "B": [("U1", 3)]}, orders, name=name, changeovers=rules)
    opened = stack.api.post("/plants/import", json=problem).raise_for_status().json()
    return f"/plants/{opened['plant']['id']}", name, opened["plan"]


def latest(stack, address):
    [entry, *_] = stack.api.get(f"{address}/history").json()["items"]
    return entry, [tuple(detail.values()) for detail in entry["details"]]


def test_an_edit_names_the_plant_and_keeps_both_values_and_is_found_by_them(stack, plant):
    address, name, plan = plant
    orders = {"orders": [{"id": "PO-2", "product": "B", "batches": 7}], "remove": ["PO-1"]}
    stack.api.post(f"{address}/plans/{plan['id']}/orders", json=orders).raise_for_status()
    entry, details = latest(stack, address)
    assert entry["plant_name"] == name
    assert details == [
        ("changed", f'plan "{name}"', 'order "PO-1"', "id PO-1, product A, batches 1, weight 1", None),
        ("changed", f'plan "{name}"', 'order "PO-2", batches', "1", "7"),
    ]
    for search in ('"PO-2", batches: 1 → 7', "send orders", f"{name.upper()} po-2 planner (key) send"):
        found = stack.admin.get("/audit", params={"search": search, "plant_id": entry["plant_id"]}).json()
        assert [each["id"] for each in found["items"]] == [entry["id"]], search
    assert stack.api.get(f"{address}/history", params={"since": entry["created_at"]}).json()["total"] == 1
    assert stack.api.get(f"{address}/history", params={"until": entry["created_at"]}).json()["total"] == 1

    stack.api.delete(address, headers=ANY)
    assert stack.admin.get("/audit", params={"search": name}).json()["items"][0]["action"] == "delete_plant"


def test_a_new_name_comes_before_the_places_that_it_reaches(stack, plant):
    address, *_ = plant
    [unit] = stack.api.get(f"{address}/units").json()["items"]
    stack.api.put(f"{address}/units/{unit['id']}", json={"name": "Kettle"}, headers=ANY)
    first, *others = latest(stack, address)[1]
    assert first == ("changed", 'unit "Kettle"', "name", "U1", "Kettle")
    assert [(old, new) for *_, old, new in others] == [("U1", "Kettle")] * 3


def test_reordering_changeover_rules_is_logged_and_making_room_is_not(stack, plant):
    address, *_ = plant
    last = stack.api.get(f"{address}/changeovers").json()["items"][-1]
    stack.api.put(f"{address}/changeovers/{last['id']}?position=0", json=last["document"], headers=ANY)
    rule = 'changeover from any product to any product on "U1"'
    assert latest(stack, address)[1] == [("moved", rule, "position", "3", "1")]

    def save(change):
        stored = stack.api.get(f"{address}/tables").json()
        tables = stored["tables"] | {"Changeovers": change(stored["tables"]["Changeovers"])}
        stack.api.put(f"{address}/tables", json={"settings": stored["settings"], "tables": tables}, headers=ANY)
        return [(verb, old, new) for verb, _, _, old, new in latest(stack, address)[1]]

    assert save(lambda rows: rows[::-1]) == [("moved", "1", "3"), ("moved", "3", "1")]
    assert save(lambda rows: rows[1:]) == [("deleted", "time 2", None)]


def test_a_lock_out_is_logged_once_and_no_password_ever(stack):
    account = {"name": f"User {uuid4()}", "password": "a long password"}
    user = stack.admin.post("/users", json=account | {"role": "viewer"}).json()
    for _ in range(7):
        stack.client().post("/session", json=account | {"password": "a guess"})
    stack.admin.patch(f"/users/{user['id']}", json={"password": "another password", "role": "planner"})
    log = stack.admin.get("/audit", params={"search": account["name"]})
    changed, locked_out, _ = log.json()["items"]
    assert locked_out["changes"] == [f'locked out user "{account["name"]}" at 127.0.0.1, after 5 wrong passwords']
    values = {detail["field"]: (detail["old"], detail["new"]) for detail in changed["details"]}
    assert values == {"role": ("viewer", "planner"), "password": (None, None)}
    assert "argon" not in log.text


def test_lists_differ_by_their_entries():
    def told(old, new):
        return [(", ".join(each.place), in_words(each.old), in_words(each.new)) for each in differences(old, new)]

    first, second, third = ({"product": name, "batches": 1} for name in "ABC")
    before = {"orders": [first, second, third]}
    assert told(before, {"orders": [first, second | {"batches": 2}, third]}) == [("order 2, batches", "1", "2")]
    assert told(before, {"orders": [second, third]}) == [("order 1", "product A, batches 1", None)]
    assert told(before, {"orders": [third, first, second]}) == [("sequence of orders", "1, 2, 3", "3, 1, 2")]
    assert told({"holidays": ["2027-01-01"]}, {}) == [("holidays", "2027-01-01", None)]
    assert in_words({"a\0": "é\n"}) == r"a\x00 é\n"
    assert len(in_words(list(range(10**6)))) == 2001


def test_a_message_sent_by_hand_names_its_webhook(stack):
    with receiver() as mes:
        url = f"{mes.url}?{uuid4().hex[:8]}"
        webhook = stack.admin.post("/webhooks", json={"url": url, "enabled": False}).raise_for_status().json()
        address = f"/webhooks/{webhook['id']}"
        message = stack.admin.post(f"{address}/test").raise_for_status().json()
        eventually(lambda: stack.admin.get(f"{address}/deliveries").json()["items"][0]["attempts"])
        stack.admin.post(f"{address}/deliveries/{message['id']}/retry").raise_for_status()
        found = stack.admin.get("/audit", params={"search": url}).json()["items"]
        stack.admin.delete(address).raise_for_status()
    things = {entry["action"]: entry["details"][0]["thing"] for entry in found}
    named = f'message webhook.test ({message["id"][:8]}) to webhook "{url}"'
    assert things == {"create_webhook": f'webhook "{url}"', "send_test_message": named, "retry_delivery": named}


def test_the_first_versions_entries_and_keys_are_carried_over(servers):
    with closing(Database(servers.empty_database())) as database:
        restore(database, Path(__file__).parents[1] / "fixtures" / "database-0001.zip")
        with database.transaction() as session:
            [entry, *_] = session.scalars(select(AuditEntry)).all()
            assert entry in audit.listed(session, Window(100, 0), entry.changes[0].upper()).items
    with closing(Database(servers.empty_database())) as database:
        plant_id = uuid4()
        with database.engine.begin() as connection:
            upgrade(connection, "0001")
            for statement in (
                f"""plants (id, version, document) VALUES ('{plant_id}', 1, '{{"name": "Crème"}}')""",
                "audit_entries (id, actor, action, target, changes) "
                f"VALUES (gen_random_uuid(), 'key:mes', 'update_plan', '/api/v1/plants/{plant_id}/plans/7', '[]')",
                "api_keys (id, name, role, digest, revoked_at) VALUES (gen_random_uuid(), 'mes', 'viewer', 'a', now())",
                "api_keys (id, name, role, digest) VALUES (gen_random_uuid(), 'mes', 'viewer', 'b')",
            ):
                connection.execute(text(f"INSERT INTO {statement}"))
        database.migrate()
        with database.transaction() as session:
            assert audit.listed(session, Window(9, 0), "CRÈME", plant_id=plant_id).items[0].plant_name == "Crème"
            revoked, in_force = session.scalars(select(ApiKey).order_by(ApiKey.digest))
            assert (revoked.label, in_force.label) == (f"mes #{revoked.id.hex[:8]}", "mes")
