"""A mix problem on the command line."""

import json

from rich.console import Console
from typer.testing import CliRunner

from batchwright import load, solve
from batchwright.cli.main import app
from batchwright.cli.mix_summary import mix_details
from tests.support.cases import EXAMPLES

PROBLEM = str(EXAMPLES / "swanson-2.json")


def test_the_summary_shows_the_money_and_the_mix():
    shown = " ".join(CliRunner().invoke(app, ["solve", PROBLEM, "--method", "either-or"]).output.split())
    for part in ("Profit 810.41, proved optimal.", "880 56 13.59", "Continuous production", "F in S S 2 486 0"):
        assert part in shown


def test_a_short_schedule_is_listed():
    result, console = solve(load(PROBLEM), threads=1), Console(record=True, width=100)
    console.print(*mix_details(result.mix_report, result.operations))
    assert "S F in S 6.9 9.5" in " ".join(console.export_text().split())


def test_a_solved_mix_passes_the_check(tmp_path):
    result = tmp_path / "result.json"
    result.write_text(CliRunner().invoke(app, ["solve", PROBLEM, "--json"]).stdout)
    assert json.loads(result.read_text())["status"] == "optimal"
    assert CliRunner().invoke(app, ["check", PROBLEM, str(result)]).exit_code == 0


def test_sizes_and_the_value_of_stocks_are_shown_only_where_there_are_any():
    shown = " ".join(CliRunner().invoke(app, ["solve", str(EXAMPLES / "kondili.json")]).output.split())
    for part in ("Final stock value", "0 0 0 2,744.375", "Total size", "Size Start End"):
        assert part in shown
    assert "ize" not in CliRunner().invoke(app, ["solve", PROBLEM]).output
