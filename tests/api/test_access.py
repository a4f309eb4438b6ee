import re
from uuid import uuid4

from batchwright.api.app import create_app
from tests.support.cases import example

OPEN = {"get_setup", "create_administrator", "sign_in", "get_health", "get_readiness"}
HARMLESS = {"sign_out", "list_problem_methods", "draw_recipe_graph", "preview_import"}


def operations():
    for path, methods in create_app().openapi()["paths"].items():
        for method, operation in methods.items():
            if operation["operationId"] not in OPEN:
                yield operation["operationId"], method, re.sub(r"\{\w+\}", str(uuid4()), path.removeprefix("/api/v1"))


def test_every_route_is_closed_unless_marked_open(stack):
    for client in (stack.client(), stack.client("bw_wrong")):
        answers = {name: client.request(method, path).status_code for name, method, path in operations()}
        assert set(answers.values()) == {401}, answers


def test_a_viewer_may_only_read(stack):
    viewer = stack.client(stack.create_key("viewer"))
    for name, method, path in operations():
        forbidden = viewer.request(method, path).status_code == 403
        assert forbidden == (method != "get" and name not in HARMLESS), name
    assert viewer.get("/session").json() == {"name": "viewer", "role": "viewer"}


def test_a_page_of_another_site_may_not_write(stack):
    def status(**headers):
        return stack.api.post("/plants/import", json=example("swap-nis"), headers=headers).status_code

    assert status(Origin="http://127.0.0.1:1") == 403
    assert status(Origin=stack.url) == 201


def test_an_open_route_takes_only_a_small_body(stack):
    assert stack.client().post("/session", content=b" " * 20_000).status_code == 413
