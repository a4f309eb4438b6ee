"""A mix problem on the command line."""

import json

from typer.testing import CliRunner

from batchwright.cli.main import app
from tests.support.cases import EXAMPLES

PROBLEM = str(EXAMPLES / "swanson-2.json")


def test_the_summary_shows_the_money_the_mix_and_the_schedule():
    shown = " ".join(CliRunner().invoke(app, ["solve", PROBLEM, "--method", "either-or"]).output.split())
    for part in ("Profit 810.41, proved optimal.", "880 56 13.59", "Continuous production", "F in S S 2 486 0"):
        assert part in shown
    assert "S F in S 6.9 9.5" in shown


def test_a_solved_mix_passes_the_check(tmp_path):
    result = tmp_path / "result.json"
    result.write_text(CliRunner().invoke(app, ["solve", PROBLEM, "--json"]).stdout)
    assert json.loads(result.read_text())["status"] == "optimal"
    assert CliRunner().invoke(app, ["check", PROBLEM, str(result)]).exit_code == 0
