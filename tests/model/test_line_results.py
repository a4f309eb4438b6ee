import random
from collections import Counter
from itertools import pairwise

import pytest

from batchwright import load, solve
from batchwright.model.campaigns import campaigns_of
from batchwright.model.checker.layout import Layout
from batchwright.model.report import report_on
from batchwright.model.window import operations_in_window
from tests.support.cases import assert_valid, example
from tests.support.lines import line_with, random_line, sequence_of


def test_the_line_report_of_the_first_example():
    result = solve(example("birewar-1-mixed"), method="milp")
    assert (result.objective, result.line.listed_order_objective) == (145, 186)
    assert {(p.before, p.after): p.count for p in result.line.pairs} == Counter(pairwise(sequence_of(result)))
    assert 140 <= result.line.cycle_time < 145
    assert set(result.document()["line"]["pairs"][0]) == {"from", "to", "count"}


def test_a_cycles_pairs_close():
    line = solve(example("birewar-1-mixed-cycle"), method="milp").line
    assert (line.cycle_time, sum(pair.count for pair in line.pairs)) == (140, 30)


def test_any_method_gives_a_zero_wait_line_campaigns():
    problem = line_with([[1, 5], [5, 1]], [2, 2], "ZW")
    problem["orders"][1]["release"] = 20
    result = solve(problem, method="sgraph")
    assert [(each.products, each.repeat) for each in result.campaigns] == [(["P0"], 2), (["P1"], 2)]
    assert result.line.listed_order_objective == result.objective == 31
    assert_valid(problem, result)


def test_only_lines_get_a_line_report_and_only_zero_wait_gets_campaigns():
    waiting = solve(line_with([[1, 5], [5, 1]], [1, 1], "NIS"), method="sgraph")
    assert (waiting.campaigns, waiting.line.cycle_time, waiting.line.units) == (None, None, ["M0", "M1"])
    assert solve(example("swap-zw"), method="sgraph").line is None


@pytest.mark.parametrize("seed", range(10))
def test_the_report_from_campaigns_is_that_from_operations(seed):
    problem = random_line(seed, "ZW", most=30)
    problem["orders"][0]["due"] = 40
    result = solve(problem, method="milp")
    assert result.report == report_on(Layout(load(problem), result.operations))


def test_folding_keeps_the_sequence_and_finds_its_rounds():
    rng = random.Random(0)
    for _ in range(200):
        sequence = rng.choices("ABC", k=rng.randint(0, 20))
        assert [name for each in campaigns_of(sequence) for name in each.products * each.repeat] == sequence
    folded = campaigns_of(list("X" + "AAB" * 9 + "CCCC"))
    assert [("".join(each.products), each.repeat) for each in folded] == [("X", 1), ("AAB", 9), ("C", 4)]


@pytest.mark.parametrize("seed", range(6))
def test_a_window_from_campaigns_holds_what_the_list_does(seed):
    problem, rng = load(random_line(seed, "ZW", most=30)), random.Random(seed)
    listed = solve(problem, method="milp")
    unlisted = listed.model_copy(update={"operations": None})
    for _ in range(30):
        start = rng.randint(-5, int(listed.report.makespan) + 5)
        end, offset, limit = start + rng.randint(0, 80), rng.randint(0, 12), rng.randint(0, 12)
        inside = [each for each in listed.operations if each.start < end and each.release > start and end > start]
        assert operations_in_window(problem, listed, start, end, offset, limit) == (
            inside[offset:][:limit],
            len(inside),
        )
        whole = operations_in_window(problem, unlisted, start, end).operations
        assert sorted(whole, key=lambda each: each.key) == sorted(inside, key=lambda each: each.key)
        assert operations_in_window(problem, unlisted, start, end, offset, limit) == (
            whole[offset:][:limit],
            len(whole),
        )


def test_the_last_page_of_a_million_batches():
    problem = load(example("birewar-2-million"))
    result = solve(problem, method="milp")
    page = operations_in_window(problem, result, offset=8_471_990, limit=100)
    assert (page.total, len(page.operations), page.operations[-1].release) == (8_472_000, 10, result.objective)
