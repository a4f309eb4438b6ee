"""What format 1 and the first tables saved must open in every later version. Add fixtures; never change one."""

import json
from pathlib import Path

import pytest

from batchwright import check, load
from batchwright.api.app import create_app
from tests.support.filling import PASSWORD
from tests.support.stack import Stack

FIXTURES = Path(__file__).with_name("fixtures")


@pytest.mark.parametrize("file", sorted(FIXTURES.glob("format-1/*.problem.json")), ids=lambda file: file.name)
def test_saved_documents_open_and_mean_the_same(file):
    saved, problem = json.loads(file.read_bytes()), load(file)
    assert {key: problem.document()[key] for key in saved} == saved
    assert check(problem, json.loads(file.with_name(file.name.replace("problem", "result")).read_bytes())) == []


def test_the_first_backup_opens_embedded_and_moves_to_an_outside_database(folder, servers):
    embedded, moved = Stack(folder), folder / "moved.zip"
    urls = {"BATCHWRIGHT_DATABASE_URL": servers.empty_database(), "BATCHWRIGHT_BROKER_URL": servers.empty_broker()}
    embedded.run("database", "restore", FIXTURES / "database-0001.zip").check_returncode()
    embedded.run("database", "backup", moved).check_returncode()
    assert moved.stat().st_mode & 0o077 == 0
    with Stack(folder, data_dir="other", **urls) as outside:
        outside.run("database", "restore", moved).check_returncode()
        outside.start()
        assert not {"postgres", "valkey-server"} & {child.name() for child in outside.children()}
        ada = outside.client()
        assert ada.post("/session", json={"name": "Ada", "password": PASSWORD}).status_code == 200

        def items(address):
            return ada.get(address).raise_for_status().json()["items"]

        assert (len(items("/plants")), len(items("/jobs")), len(items("/webhooks"))) == (4, 3, 1)
        for job in items("/jobs"):
            assert check(*(ada.get(f"/jobs/{job['id']}/{part}").json() for part in ("problem", "result"))) == []
        current, _ = items("/publications")
        first = items(f"/publications/{current['id']}/dispatch")[0]
        assert (first["order"], first["product"], first["start"], first["end"]) == ("PO-1", "Crème\\", 0.5, 4)
        again = ada.post(f"/plants/{current['plant_id']}/plans/{current['plan_id']}/reschedule", json={"now": 4})
        assert outside.ended(again.json()["id"])["objective"] == current["objective"]


def test_every_released_operation_keeps_its_id_and_address():
    paths = create_app().openapi()["paths"]
    present = {f"{each['operationId']} {method} {path}" for path in paths for method, each in paths[path].items()}
    assert set((FIXTURES / "operations-1.txt").read_text().splitlines()) <= present
