import json

from batchwright import load
from tests.cli.test_solving import run
from tests.handouts.dairy import dairy, dairy_result
from tests.support.cases import EXAMPLES

LINE = EXAMPLES / "line.csv"


def test_a_line_is_solved_and_handed_out(tmp_path):
    result = tmp_path / "result.json"
    result.write_text(run("solve", LINE, "--storage", "ZW", "--method", "cycle-lp", "--json").stdout)
    outputs = [tmp_path / f"week.{suffix}" for suffix in ("xlsx", "csv", "html", "svg")]
    assert run("export", LINE, result, *outputs, "--storage", "ZW").exit_code == 0
    assert all(output.stat().st_size for output in outputs)
    assert len(outputs[1].read_text().splitlines()) == 1 + 30 * 4
    assert run("export", EXAMPLES / "swap-nis.json", result, outputs[1]).exit_code == 2
    assert "is also an input" in run("export", outputs[1], result, outputs[1]).stderr


def test_days_and_units_are_chosen(tmp_path):
    problem, result, output = (tmp_path / name for name in ("problem.json", "result.json", "sheet.csv"))
    problem.write_text(json.dumps(dairy()))
    result.write_text(json.dumps(dairy_result()))
    assert run("export", problem, result, output, "--first-day", "2027-03-02", "--unit", "Filler").exit_code == 0
    assert [line[:12] for line in output.read_text().splitlines()[1:-1]] == ["Filler,Plain"]
    refused = run("export", problem, result, output, "--unit", "Filer")
    assert refused.exit_code == 2 and 'did you mean "Filler"' in refused.stderr


def test_a_workbook_holds_the_problem_and_a_template_never_erases_it(tmp_path):
    path = tmp_path / "plant.xlsx"
    assert run("workbook", path, "--problem", LINE).exit_code == 0
    assert run("workbook", path).exit_code == 2
    assert load(path) == load(LINE)


def test_a_question_names_the_flags_that_answer_it(tmp_path):
    orders = tmp_path / "orders.csv"
    orders.write_text("Product;Batches;Release\nA;1;1,500\n")
    asked = run("solve", orders, "--plant", LINE)
    assert asked.exit_code == 2 and "--answer decimal=comma  (1.5)" in asked.stderr
    assert "Makespan 14.5 h" in run("solve", orders, "--plant", LINE, "--answer", "decimal=comma").stdout
