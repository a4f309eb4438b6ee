import threading
from dataclasses import replace

import pytest

from batchwright import BadInput, MethodRefused, solve
from batchwright.model.instance import Schedule
from batchwright.solvers import catalogue, sgraph, solving
from batchwright.solvers.solving import SolverError
from tests.support.cases import example


def two_steps(first, second, **more):
    tasks = [{"name": "1", "units": {"R": first}}, {"name": "2", "units": {"D": second}}]
    return {
        "units": [{"name": "R"}, {"name": "D"}],
        "products": [{"name": "A", "tasks": tasks}],
        "orders": [{"product": "A", "batches": 1}],
        **more,
    }


def test_decimals_are_exact():
    assert solve(two_steps(0.1, 0.2)).document()["objective"] == 0.3


def test_more_than_six_decimals_are_rounded_with_a_warning():
    result = solve(two_steps(1 / 7, 1))
    assert result.objective == 1.142857
    assert "products[0].tasks[0].units.R" in result.warnings[0]


def test_nothing_ordered_is_an_empty_schedule():
    result = solve(two_steps(1, 1, orders=[{"product": "A", "batches": 0}]))
    assert (result.status, result.objective, result.operations) == ("optimal", 0, [])


def test_a_start_is_kept_even_if_the_search_is_stopped_at_once():
    problem, stop = example("sanmarti-3-08"), threading.Event()
    best = solve(problem)
    stop.set()
    result = solve(problem, start=best, stop=stop)
    assert (result.status, result.objective) == ("feasible", 92)


def test_a_start_that_breaks_a_rule_is_refused():
    start = solve(two_steps(1, 1))
    with pytest.raises(BadInput, match="start: "):
        solve(two_steps(2, 1), start=start)


@pytest.mark.parametrize("argument", [{"time_limit": 0}, {"time_limit": float("nan")}, {"threads": 0}])
def test_a_bad_limit_is_named(argument):
    with pytest.raises(BadInput, match=next(iter(argument))):
        solve(two_steps(1, 1), **argument)


def test_an_unknown_method_gets_a_suggestion():
    with pytest.raises(MethodRefused, match='did you mean "sgraph"'):
        solve(two_steps(1, 1), method="s-graph")


def with_flaw(monkeypatch, flaw):
    def search(instance, run):
        sgraph.METHOD.search(instance, run)
        flaw(run)

    monkeypatch.setattr(solving, "finish", lambda *_: None)
    monkeypatch.setitem(catalogue.METHODS, "recipes", [replace(sgraph.METHOD, search=search)])


def test_a_schedule_that_fails_the_checker_is_an_error_and_never_a_result(monkeypatch):
    def shorten(run):
        timetable = run.best.timetable
        run.offer(Schedule(run.best.cost, replace(timetable, start=timetable.start * 0)), or_equal=True)

    with_flaw(monkeypatch, shorten)
    with pytest.raises(SolverError, match="breaks a rule"):
        solve(example("swap-nis"), method="sgraph")


def test_a_bound_beyond_a_schedule_is_an_error(monkeypatch):
    with_flaw(monkeypatch, lambda run: run.prove_bound(run.best.cost + 1))
    with pytest.raises(SolverError, match="disproves"):
        solve(example("swap-nis"), method="sgraph")
