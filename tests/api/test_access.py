import re
from uuid import uuid4

import pytest

from batchwright.api.app import create_app
from batchwright.api.headers import POLICY
from tests.support.cases import example
from tests.support.service_problems import endless_problem
from tests.support.stack import eventually

OPEN = {"get_setup", "create_administrator", "sign_in", "get_health", "get_readiness"}
# Besides every GET. A POST belongs here only if it stores nothing, or concerns only the caller.
FOR_VIEWERS = {"sign_out", "change_password", "list_problem_methods", "draw_recipe_graph", "preview_import"}
FOR_VIEWERS |= {
    "move_operation",
    "draw_draft",
    "explain_start",
    "revise_problem",
    "check_plant_tables",
    "check_edits",
    "read_pasted_block",
    "read_cells",
}
FOR_ADMINISTRATORS = re.compile(r"/api/v1/(users|keys|webhooks|audit|overview|jobs/.*/priority)")
PASSWORD = "a long password"


def least_role(name, method, path):
    if name in OPEN:
        return None
    if FOR_ADMINISTRATORS.match(path):
        return "administrator"
    if name == "report_to_plant":
        return "operator"
    return "viewer" if method == "get" or name in FOR_VIEWERS else "planner"


def test_every_route_with_every_role_and_with_none(stack):
    roles = [None, "viewer", "operator", "planner", "administrator"]
    callers = [(None, stack.client()), (None, stack.client("bw_wrong"))]
    callers += [(role, stack.client(stack.create_key(role))) for role in roles[1:]]
    wrong = {}
    for path, methods in create_app().openapi()["paths"].items():
        for method, operation in methods.items():
            needed = least_role(operation["operationId"], method, path)
            for role, client in callers:
                status = client.request(method, stack.url + re.sub(r"\{\w+\}", str(uuid4()), path)).status_code
                if roles.index(role) >= roles.index(needed):
                    is_right = status not in (401, 403, 500)
                else:
                    is_right = status == (403 if role else 401)
                if not is_right:
                    wrong[operation["operationId"], role] = status
    assert not wrong


def test_a_page_of_another_site_may_not_write(stack):
    def status(**headers):
        return stack.api.post("/plants/import", json=example("swap-nis"), headers=headers).status_code

    assert status(Origin="http://127.0.0.1:1") == status(**{"Sec-Fetch-Site": "same-site"}) == 403
    assert status(Origin=stack.url) == 201


def test_every_answer_carries_the_content_security_policy(stack):
    for address in ("/", "/healthz", "/api/v1/plants", "/api/v1/docs"):
        assert stack.client().get(stack.url + address).headers["content-security-policy"].startswith(POLICY)


def test_an_open_route_takes_only_a_small_body(stack):
    assert stack.client().post("/session", content=b" " * 20_000).status_code == 413


def test_a_key_can_be_revoked_and_can_expire(stack):
    lasting = stack.admin.post("/keys", json={"name": "mes", "role": "viewer", "expires_in_days": 30}).json()
    brief = stack.admin.post("/keys", json={"name": "mes", "role": "viewer", "expires_in_days": 1e-6}).json()
    assert stack.client(lasting["key"]).get("/session").json() == {"name": "mes", "role": "viewer"}
    eventually(lambda: stack.client(brief["key"]).get("/session").status_code == 401)
    assert stack.admin.delete(f"/keys/{lasting['id']}").status_code == 204
    assert stack.client(lasting["key"]).get("/session").status_code == 401
    listed = stack.admin.get("/keys", params={"limit": 1000})
    assert next(key for key in listed.json()["items"] if key["id"] == lasting["id"])["revoked_at"]
    assert lasting["key"] not in listed.text


@pytest.fixture
def user(stack):
    account = {"name": f"User {uuid4()}", "password": PASSWORD}
    created = stack.admin.post("/users", json=account | {"role": "planner"}).raise_for_status().json()
    yield account, f"/users/{created['id']}"
    stack.admin.delete(f"/users/{created['id']}")


def test_changes_to_a_user_take_hold_at_once(stack, user):
    account, address = user
    taken = account | {"name": account["name"].upper(), "role": "viewer"}
    assert stack.admin.post("/users", json=taken).status_code == 422
    browser, elsewhere = stack.client(), stack.client()
    assert "SameSite=lax" in browser.post("/session", json=account).headers["set-cookie"]
    elsewhere.post("/session", json=account)
    stack.admin.patch(address, json={"role": "viewer"})
    assert elsewhere.post("/examples/swap-nis/open").status_code == 403
    change = {"password": PASSWORD, "new_password": "another password"}
    assert browser.put("/session/password", json=change | {"password": "a guess"}).status_code == 422
    assert browser.put("/session/password", json=change).status_code == 200
    assert (browser.get("/session").status_code, elsewhere.get("/session").status_code) == (200, 401)
    stack.admin.delete(address)
    assert browser.get("/session").status_code == 401


def test_a_disabled_user_is_kept_out_and_every_ended_sign_in_says_why(stack, user):
    account, address = user

    def told_after(change):
        browser = stack.client()
        browser.post("/session", json=account).raise_for_status()
        change().raise_for_status()
        return browser, browser.get("/session").json()["detail"]

    browser, told = told_after(lambda: stack.admin.patch(address, json={"disabled": True}))
    assert "disabled your account" in told
    assert "is disabled" in stack.client().post("/session", json=account).json()["detail"]
    assert "is wrong" in stack.client().post("/session", json=account | {"password": "a guess"}).json()["detail"]
    assert stack.admin.patch(address, json={"disabled": False}).json()["role"] == "planner"
    assert browser.get("/session").status_code == 401
    assert "set a new password" in told_after(lambda: stack.admin.patch(address, json={"password": PASSWORD}))[1]
    assert "deleted your account" in told_after(lambda: stack.admin.delete(address))[1]


def test_two_keys_of_one_name_are_told_apart_and_a_revoked_ones_stream_ends(stack):
    name = str(uuid4())
    keys = [stack.admin.post("/keys", json={"name": name, "role": "planner"}).json() for _ in range(2)]
    assert [key["label"] for key in keys] == [name, f"{name} #{keys[1]['key'][:9]}"]
    assert [(key["prefix"], key["last_used_at"]) for key in keys] == [(key["key"][:9], None) for key in keys]
    request = {"problem": endless_problem(), "method": "sgraph", "time_limit": 3600, "threads": 1}
    clients = [stack.client(key["key"]) for key in keys]
    jobs = [client.post("/jobs", json=request, headers={"Idempotency-Key": "1"}).json() for client in clients]
    try:
        assert [job["submitted_by"] for job in jobs] == [f"key:{key['label']}" for key in keys]
        assert [
            stack.api.get("/jobs", params={"submitted_by": job["submitted_by"]}).json()["total"] for job in jobs
        ] == [2, 1]
        assert all(key["last_used_at"] for key in stack.admin.get("/keys").json()["items"] if key["name"] == name)
        with clients[0].stream("GET", f"/jobs/{jobs[0]['id']}/events") as stream:
            stack.admin.delete(f"/keys/{keys[0]['id']}")
            stream.read()
        assert stack.job(jobs[0]["id"])["state"] in ("queued", "running")
        assert clients[0].get("/session").json()["detail"] == "This API key has been revoked."
    finally:
        for job in jobs:
            stack.api.post(f"/jobs/{job['id']}/stop")


def test_wrong_passwords_are_limited_until_the_password_is_set_again(stack, user):
    account, address = user
    wrong = [stack.client().post("/session", json=account | {"password": "a guess"}) for _ in range(6)]
    assert [answer.status_code for answer in wrong] == [401] * 5 + [429]
    assert 0 < int(wrong[-1].headers["retry-after"]) <= 900
    assert stack.client().post("/session", json=account).status_code == 429
    stack.admin.patch(address, json={"password": PASSWORD})
    assert stack.client().post("/session", json=account).status_code == 200


def test_the_audit_log_says_who_changed_and_published_what(stack):
    name = str(uuid4())
    api = stack.client(stack.admin.post("/keys", json={"name": name, "role": "planner"}).json()["key"])
    opened = api.post("/plants/import", json=example("swap-nis") | {"name": "Line 1"}).json()
    plant = f"/plants/{opened['plant']['id']}"
    plan, changed = f"{plant}/plans/{opened['plan']['id']}", opened["plan"]["document"] | {"storage": "UIS"}
    assert api.put(plan, json=changed, headers={"If-Match": "1"}).status_code == 200
    assert api.put(plan, json=changed, headers={"If-Match": "1"}).status_code == 412
    job = stack.ended(api.post("/jobs", json={"plan_id": opened["plan"]["id"]}).json()["id"])
    api.get(plan)
    api.post(f"{plant}/publication", json={"job_id": job["id"]})
    api.delete(plant, headers={"If-Match": "*"})
    entries = stack.admin.get("/audit", params={"actor": f"key:{name}"}).json()["items"]
    assert [(entry["action"], entry["changes"]) for entry in reversed(entries)][1:] == [
        ("update_plan", ['changed plan "Line 1": storage']),
        ("submit_job", [f"added job {job['id']}"]),
        ("publish_schedule", ['added publication 1 of plant "Line 1"']),
        ("delete_plant", ['deleted plant "Line 1"']),
    ]
    assert entries[0]["target"] == f"/api/v1{plant}"
    assert 'added plant "Line 1"' in entries[-1]["changes"]
    assert stack.admin.get("/audit", params={"search": f"added job {job['id']}"}).json()["total"] == 1
