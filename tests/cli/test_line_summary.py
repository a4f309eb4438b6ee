from typer.testing import CliRunner

from batchwright.cli.main import app
from tests.support.cases import EXAMPLES


def test_the_summary_shows_the_gain_the_campaigns_and_the_pairs():
    shown = CliRunner().invoke(app, ["solve", str(EXAMPLES / "birewar-1-mixed.json"), "--method", "milp"]).stdout
    words = " ".join(shown.split())
    assert "comes to 186 h, so this saves 41 h (22.0%)" in words
    assert all(part in words for part in ("can repeat every", "Campaign Repeat", "Followed by"))


def test_a_taillard_file_is_solved_under_the_given_storage(tmp_path):
    (tmp_path / "flow.txt").write_text("2 2\n1 5\n5 1\n")
    done = CliRunner().invoke(app, ["solve", str(tmp_path / "flow.txt"), "--storage", "ZW", "--method", "milp"])
    assert "Makespan 7 h, proved optimal" in done.stdout
    assert "J1 → J2" in done.stdout
