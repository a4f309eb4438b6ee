"""Generated requests find no 5xx and no mismatch with the OpenAPI document.

The API runs alone. With no worker and no sweep, no generated job is solved and no generated webhook is ever sent.
"""

import os
import re
from contextlib import nullcontext, suppress

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis.errors import Unsatisfiable
from schemathesis import GenerationMode, checks

from batchwright.api.app import create_app
from batchwright.store.database import Database
from tests.support.deployment import Deployment
from tests.support.filling import fill
from tests.support.stack import scratch_folder

DOCUMENT = create_app().openapi()
SCHEMA = schemathesis.openapi.from_dict(DOCUMENT)
OPERATIONS = {
    each["operationId"]: (path, method) for path, all_ in DOCUMENT["paths"].items() for method, each in all_.items()
}
CHECKS = [
    checks.not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
# For each operation, both of valid and of invalid requests.
EXAMPLES = int(os.environ.get("SCHEMATHESIS_EXAMPLES", 6))


@pytest.fixture(scope="module")
def service():
    with scratch_folder() as folder, Deployment(folder) as deployment:
        deployment.up()
        database = Database(deployment.database_url)
        deployment.ids = fill(database, deployment.broker_url) | {"example_id": "swap-nis"}
        database.close()
        yield deployment


def test_the_examples_in_the_document_are_accepted(service):
    ids = dict(service.ids)
    made = ["create_plant", "create_unit", "create_tank", "create_recipe", "create_changeover", "create_plan"]
    planned = ["create_scenario", "send_orders", "report_actuals", "reschedule_plan", "submit_job", "set_job_priority"]
    for name in [*made, *planned, "list_problem_methods", "create_key", "create_webhook", "update_user"]:
        path, method = OPERATIONS[name]
        sample = DOCUMENT["paths"][path][method]["requestBody"]["content"]["application/json"]["example"]
        answer = service.api.request(method, service.url + path.format(**ids), json=sample)
        assert answer.is_success, (name, answer.text)
        if name in ("create_plant", "create_plan", "submit_job"):
            ids[f"{name.partition('_')[2]}_id"] = answer.json()["id"]


@pytest.mark.timeout(900)
def test_generated_requests(service, subtests):
    # Deleting comes last and a plant last of all, so that the others meet stored things.
    order = sorted(OPERATIONS.values(), key=lambda each: (each[1] == "delete", -len(each[0])))
    for path, method in order:
        # With no worker, the documented answer there is 503.
        if path != "/readyz":
            with subtests.test(f"{method} {path}"):
                exercise(service, SCHEMA[path][method])


def exercise(service, operation):
    noun = re.findall(r"(\w+)s/\{id\}", operation.path)
    known = {**service.ids, "id": service.ids[f"{noun[0]}_id"] if noun else None}

    for mode in GenerationMode:

        @settings(
            max_examples=EXAMPLES,
            derandomize=True,
            database=None,
            deadline=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(operation.as_strategy(generation_mode=mode))
        def run(case):
            if case.meta.generation.mode == GenerationMode.POSITIVE:
                case.path_parameters = {name: known[name] for name in case.path_parameters or {}}
            headers = {"Authorization": f"Bearer {service.key}", "If-Match": "*"}
            case.call_and_validate(base_url=service.url, headers=headers, checks=CHECKS, timeout=120)

        # A request that takes nothing cannot be made wrongly.
        with suppress(Unsatisfiable) if mode == GenerationMode.NEGATIVE else nullcontext():
            run()
