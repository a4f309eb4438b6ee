"""The clause-learning search alone, so that no other method's schedule hides a wrong cut."""

import numpy as np
import pytest

from batchwright import MethodRefused, load, solve
from batchwright.model.instance import Instance, Schedule
from batchwright.solvers import learning
from batchwright.solvers.learning.driver import Search
from batchwright.solvers.run import Run
from benchmarks.plants import compact_plant
from tests.support.cases import assert_valid, example
from tests.support.enumeration import enumerated_optimum
from tests.support.problems import plant, random_problem
from tests.support.timetables import CheckingRun, proved

FEATURES = ("alternatives", "branching", "changeovers", "waits", "transfers", "dates", "twins", "swaps")


def accepted_problem(seed, **size):
    problems = (random_problem(each, FEATURES, **size) for each in range(seed, seed + 50_000, 1000))
    return next(problem for problem in problems if not learning.METHOD.refusal(Instance(load(problem))))


def assert_finds(problem, optimum, adjust=lambda search: None):
    """From nothing, with every schedule checked; and from a tick above the optimum, where the cuts are sharpest."""
    instance = Instance(load(problem))
    cost = None if optimum is None else instance.clock.ticks(optimum)
    for rival in {None, cost and cost + 1}:
        run, search = CheckingRun.lasting(60, options=instance), Search(instance, 0)
        if rival:
            Run.offer(run, Schedule(rival))
        adjust(search)
        search.go_on(run)
        assert (run.proved, run.best and run.best.cost) == (True, cost)
    return search.solver.state[0]


@pytest.mark.parametrize("seed", range(100))
def test_agrees_with_brute_force(seed):
    problem = accepted_problem(seed, operations=5)
    assert_finds(problem, enumerated_optimum(problem))


@pytest.mark.parametrize("seed", range(100))
def test_agrees_with_cp_sat_on_every_rule(seed):
    problem = accepted_problem(seed, operations=11, units=(3, 5))
    assert_finds(problem, proved(problem))


@pytest.mark.parametrize("storage", ["NIS", "ZW", "UIS"])
@pytest.mark.parametrize("seed", range(12))
def test_agrees_with_the_s_graph_where_there_is_much_to_learn(seed, storage):
    problem = compact_plant(6, storage, seed)
    assert_finds(problem, proved(problem, method="sgraph"))


def test_forgetting_clauses_loses_no_schedule():
    def with_little_room(search):
        solver = search.solver
        search.solver = solver._replace(clauses=solver.clauses[: solver.state["given_end"][0] + 20_000])

    problem = compact_plant(12, "NIS", 7)
    state = assert_finds(problem, proved(problem, method="sgraph"), with_little_room)
    assert state["conflicts"] > 2000


def test_a_search_that_runs_out_of_room_claims_nothing():
    instance, run = Instance(load(example("sanmarti-3-08"))), Run.lasting(200)
    search = Search(instance, 0)
    search.solver = search.solver._replace(changes=np.copy(search.solver.changes[: len(search.solver.paths) + 5]))
    search.go_on(run)
    assert not run.over


@pytest.mark.parametrize("storage", ["NIS", "ZW"])
def test_three_full_units_do_not_rotate(storage):
    recipes = {name: [(name, 4), (following, 4)] for name, following in ("AB", "BC", "CA")}
    problem = plant(recipes, storage=storage)
    assert_finds(problem, enumerated_optimum(problem))
    assert enumerated_optimum(problem) > 8
    assert_finds(problem | {"swaps": True}, 8)


def test_proves_a_published_optimum():
    problem = example("sanmarti-3-12")
    result = solve(problem, method="clause-learning", time_limit=200)
    assert (result.status, result.objective) == ("optimal", 135)
    assert_valid(problem, result)


def test_refuses_too_many_pairs():
    problem = plant({"A": [("U", 1)]}, [{"product": "A", "batches": 210}])
    with pytest.raises(MethodRefused, match="21,945"):
        solve(problem, method="clause-learning")


def test_refuses_a_changeover_with_a_shortcut():
    problem = plant({name: [("U", 1)] for name in "ABC"}, changeovers=[{"from": "A", "to": "C", "time": 5}])
    with pytest.raises(MethodRefused, match="another product in between"):
        solve(problem, method="clause-learning")
