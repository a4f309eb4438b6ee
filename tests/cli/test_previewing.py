import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from batchwright import load
from batchwright.cli.main import app

PLANT = Path(__file__).parents[1] / "formats" / "exports" / "plant.json"


def run(*words):
    return CliRunner().invoke(app, [*map(str, words), "--plant", str(PLANT)])


def test_answers_are_kept_in_a_file_for_next_week(tmp_path):
    export, mapping = tmp_path / "week.csv", tmp_path / "mapping.json"
    export.write_text("Order,Product,Net kilos,Due\nPO-1,A-1,500,03/04/2027\n")
    asked = run("preview", export)
    assert asked.exit_code == 2 and "--answer 'column:Net kilos=quantity'" in asked.stderr
    answers = ["--answer=column:Net kilos=quantity", "--answer=product:A-1=Alkyd", "--answer=dates=day-first"]
    shown = run("preview", export, *answers, "--save-mapping", mapping)
    assert shown.exit_code == 0 and "Orders: 1 changed, 1 removed" in shown.stdout

    export.write_text("Order,Product,Net kilos,Due\nPO-7,A-1,900,05/04/2027\n")
    [order] = json.loads(run("preview", export, "--mapping", mapping, "--json").stdout)["orders"]
    assert order == {"id": "PO-7", "product": "Alkyd", "quantity": 900, "due": "2027-04-06T00:00", "weight": 1}
    with pytest.warns(UserWarning):
        assert load(export, plant=PLANT, mapping=mapping).orders[0].document() == order

    # What the file shows of itself overrules what was saved.
    export.write_text("Order,Product,Net kilos,Due\nPO-7,A-1,900,05/04/2027\nPO-8,A-1,900,05/24/2027\n")
    assert (
        json.loads(run("preview", export, "--mapping", mapping, "--json").stdout)["orders"][0]["due"]
        == "2027-05-05T00:00"
    )
    assert run("preview", export, "--save-mapping", export).exit_code == 2
