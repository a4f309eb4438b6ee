import pytest

from batchwright import load
from batchwright.model.checker.lines import Line
from batchwright.model.instance import Instance
from batchwright.solvers.catalogue import fits
from batchwright.solvers.lines import is_line, settles
from tests.support.cases import example
from tests.support.lines import flow_line
from tests.support.problems import random_problem

METHODS = ("cycle-lp", "milp", "lbta", "annealing")


def refusals(problem):
    return {fit.method: fit.refusal for fit in fits(load(problem)) if fit.method in METHODS}


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda p: p["orders"][0].update(release=3), "release dates"),
        (lambda p: p["orders"][0].update(deadline=900), "deadlines"),
        (lambda p: p["units"][0].update(downtime=[{"start": 1, "end": 2}]), "downtime"),
        (lambda p: p.update(objective="tardiness"), "tardiness"),
        (lambda p: p["products"][0]["tasks"][0]["units"].update(M1=3), "a choice of units"),
        (lambda p: p["products"][0]["tasks"][2].update(after=["0"]), "forks and joins"),
        (lambda p: p["products"][1]["tasks"].reverse(), '"P0" and "P1" differ'),
        (lambda p: p["products"][0]["tasks"][2].update(units={"M0": 1}), "returns to a unit"),
        (lambda p: p.update(objective="cycle_time", storage="NIS"), "only under zero wait"),
    ],
)
def test_what_is_not_honoured_is_refused_by_name(change, named):
    problem = flow_line(0, 3, 3, "ZW")
    assert refusals(problem) == dict.fromkeys(METHODS)
    change(problem)
    assert all(named in refusal for refusal in refusals(problem).values())
    assert not is_line(Instance(load(problem)))


def test_only_the_walks_take_a_line_that_may_wait():
    found = refusals(example("kim-nis"))
    assert 'task "1" of "N1" may wait' in found["milp"]
    assert "zero wait" in found["cycle-lp"]
    assert found["lbta"] is found["annealing"] is None


def test_only_pair_counts_take_a_million_mixed_batches():
    found = refusals(example("birewar-2-million"))
    assert found["milp"] is None
    assert "at most 50,000 operations" in found["lbta"]


@pytest.mark.parametrize(
    ("stages", "rules", "settled"),
    [
        (4, {"storage": "ZW"}, True),
        (4, {"storage": "NIS"}, True),
        (4, {"storage": "UIS"}, False),
        (4, {"storage": "UIS", "overtaking": False}, True),
        (3, {"storage": "UIS"}, True),
        (3, {"storage": "UIS", "changeovers": [{"from": "P0", "time": 9}]}, False),
        (2, {"storage": "FIS", "tanks": [{"name": "T"}]}, False),
        (2, {"storage": "FIS", "tanks": [{"name": "T"}], "overtaking": False}, True),
        (3, {"storage": "FIS", "tanks": [{"name": "T"}], "overtaking": False}, False),
    ],
)
def test_when_common_orders_lose_nothing(stages, rules, settled):
    assert settles(Instance(load({**flow_line(0, 3, stages, "NIS"), **rules}))) is settled


def test_the_solvers_and_the_checker_recognise_the_same_lines():
    problems = [load(random_problem(seed, ("branching", "waits", "tanks"), 4, (2, 2))) for seed in range(200)]
    recognised = [is_line(Instance(problem)) for problem in problems]
    assert recognised == [Line.of(problem) is not None for problem in problems]
    assert 0 < sum(recognised) < len(problems)
