import json
import os
import pty
import select
import signal
import subprocess
import sys
from pathlib import Path

from typer.testing import CliRunner

from batchwright.cli.main import app
from tests.support.cases import EXAMPLES, example


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def saved(tmp_path, document, name="problem.json"):
    path = tmp_path / name
    path.write_text(json.dumps(document))
    return path


def test_a_summary_says_how_good_the_schedule_is():
    outcome = run("solve", EXAMPLES / "sanmarti-case.json")
    assert outcome.exit_code == 0
    assert "Makespan 7,740 min, proved optimal." in outcome.stdout
    assert "The bottleneck is" in outcome.stdout


def test_json_goes_to_check_and_a_damaged_result_is_caught(tmp_path):
    problem = EXAMPLES / "swap-nis.json"
    result = json.loads(run("solve", problem, "--json").stdout)
    assert run("check", problem, saved(tmp_path, result)).exit_code == 0
    relaxed = json.loads(run("solve", problem, "--json", "--storage", "UIS").stdout)
    assert (result["objective"], relaxed["objective"]) == (12, 6)
    outcome = run("check", problem, saved(tmp_path, relaxed))
    assert outcome.exit_code == 1
    assert "cross transfer" in outcome.stdout


def test_an_infeasible_problem_exits_with_1(tmp_path):
    problem = example("swap-nis")
    for order in problem["orders"]:
        order["deadline"] = 11
    outcome = run("solve", saved(tmp_path, problem))
    assert outcome.exit_code == 1
    assert "proved infeasible" in outcome.stdout


def test_bad_input_exits_with_2_and_lists_every_error_on_standard_error(tmp_path):
    problem = example("swap-nis") | {"orders": [{"product": "C", "batches": -1}]}
    outcome = run("solve", saved(tmp_path, problem), "--json")
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert "has 2 errors" in outcome.stderr
    assert run("solve", tmp_path / "absent.json").exit_code == 2


def test_a_method_that_does_not_fit_exits_with_2():
    outcome = run("solve", EXAMPLES / "swap-tank.json", "--method", "sgraph")
    assert (outcome.exit_code, outcome.stderr) == (2, "sgraph cannot honour tanks (FIS).\n")


def test_a_name_is_not_read_as_markup(tmp_path):
    problem = json.loads(json.dumps(example("swap-nis")).replace("E1", "[/bold]"))
    assert "[/bold]" in run("solve", saved(tmp_path, problem)).stdout


def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_schedule(tmp_path):
    problem = example("sanmarti-3-40")
    for order in problem["orders"]:
        order["batches"] *= 5
    terminal, attached = pty.openpty()
    command = [Path(sys.executable).with_name("batchwright"), "solve", saved(tmp_path, problem), "--json"]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "160"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=attached, env=environment) as process:
        os.close(attached)
        seen = b""
        while b"so the best is at most" not in seen:
            assert select.select([terminal], [], [], 200)[0]
            seen += os.read(terminal, 65536)
        process.send_signal(signal.SIGINT)
        output, _ = process.communicate()
    os.close(terminal)
    assert (process.returncode, json.loads(output)["status"]) == (0, "feasible")
