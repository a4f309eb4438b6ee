import pytest

from batchwright import check, solve
from tests.support.cases import example

LISTED = list(zip("ABCDEF", (5, 7, 3, 5, 4, 6), strict=True))


def result_with(campaigns, objective=186):
    listed = [{"products": list(products), "repeat": repeat} for products, repeat in campaigns]
    return {"status": "feasible", "objective": objective, "operations": None, "campaigns": listed}


def rules(problem, result):
    return [violation.rule for violation in check(problem, result)]


def test_campaigns_alone_are_judged():
    problem = example("birewar-1-single")
    assert rules(problem, result_with(LISTED)) == []
    assert rules(problem, result_with([("", 3), ("Z", 0), *LISTED])) == []
    assert rules(problem, result_with(LISTED, 185)) == ["objective"]
    assert rules(problem, {**result_with(LISTED), "bound": 187}) == ["bound"]


@pytest.mark.parametrize("campaigns", [LISTED[1:], [*LISTED, ("A", 1)], [*LISTED, ("Z", 1)]])
def test_campaigns_make_exactly_what_is_ordered(campaigns):
    assert rules(example("birewar-1-mixed"), result_with(campaigns)) == ["coverage"]


def test_rounds_of_two_products_are_no_single_campaigns():
    result = result_with([("AB", 5), ("B", 2), *LISTED[2:]])
    assert rules(example("birewar-1-single"), result).count("campaigns") == 2
    assert "campaigns" not in rules(example("birewar-1-mixed"), result)


def test_campaigns_serve_only_a_zero_wait_line():
    assert rules({**example("birewar-1-mixed"), "storage": "NIS"}, result_with(LISTED)) == ["campaigns"]


@pytest.mark.parametrize(("date", "broken"), [({"deadline": 186}, set()), ({"deadline": 185}, {"deadline"})])
def test_campaigns_alone_must_keep_dates(date, broken):
    problem = example("birewar-1-mixed")
    problem["orders"][-1] |= date
    assert set(rules(problem, result_with(LISTED))) == broken


def test_dates_are_not_overlooked_above_the_listing_limit():
    problem = example("birewar-2-million")
    result = solve(problem, method="milp")
    problem["orders"][0]["deadline"] = 1
    assert rules(problem, result) == ["campaigns"]


def test_campaigns_and_operations_must_agree():
    problem = example("birewar-1-mixed")
    document = solve(problem, method="milp").document()
    assert rules(problem, document) == []
    assert rules(problem, {**document, "campaigns": result_with(LISTED)["campaigns"]}) == ["campaigns"]
