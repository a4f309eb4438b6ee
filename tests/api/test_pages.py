import json
import re

import pytest

from batchwright.api.app import create_app
from batchwright.bundled import FRONTEND


def test_the_service_is_alive_and_ready(stack):
    assert stack.client().get(f"{stack.url}/healthz").status_code == 200
    assert stack.client().get(f"{stack.url}/readyz").json() == {"database": True, "broker": True, "worker": True}


def test_the_reference_page_loads_only_from_the_service(stack):
    page = stack.client().get("/docs").text
    addresses = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert len(addresses) == 3
    for address in [*addresses, "/api/v1/openapi.json"]:
        assert address.startswith("/api/v1/")
        assert stack.client().get(stack.url + address).status_code == 200


def test_the_openapi_document_is_whole():
    document = create_app().openapi()
    names = [operation["operationId"] for methods in document["paths"].values() for operation in methods.values()]
    assert len(set(names)) == len(names)
    referenced = set(re.findall(r'"#/components/schemas/(\w+)"', json.dumps(document)))
    assert referenced == set(document["components"]["schemas"])


@pytest.mark.skipif(not FRONTEND.is_dir(), reason="the browser app is not built")
def test_the_browser_app_answers_at_its_own_addresses(stack):
    for address in ("/", "/setup", "/plants/1/plans/2"):
        assert stack.client().get(stack.url + address).text == (FRONTEND / "index.html").read_text()
    assert stack.client().get(f"{stack.url}/assets/missing.js").status_code == 404


def test_a_wrong_address_or_method_is_a_problem_detail(stack):
    for response, status in ((stack.api.get("/nothing"), 404), (stack.api.patch("/plants"), 405)):
        assert (response.json()["status"], response.headers["content-type"]) == (status, "application/problem+json")
