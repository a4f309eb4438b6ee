"""The branch and bound alone. The beam is left out, because a good schedule from it would hide a wrong cut."""

import numpy as np
import pytest

from batchwright import load, solve
from batchwright.model.instance import Instance, Schedule
from batchwright.solvers.run import Run
from batchwright.solvers.sgraph.building import Blueprint
from batchwright.solvers.sgraph.driver import prove
from batchwright.solvers.sgraph.tables import BRANCH
from batchwright.solvers.sgraph.walks import BEAM_MOVES, branch_beam
from tests.support.cases import assert_valid, example
from tests.support.enumeration import enumerated_optimum
from tests.support.problems import random_problem

FEATURES = ("alternatives", "branching", "changeovers", "waits", "transfers", "feeds", "dates", "twins")


def assert_finds(problem, optimum):
    """With no schedule to beat, and again with one a tick above the optimum, where the cuts are at their sharpest."""
    instance = Instance(load(problem))
    cost = None if optimum is None else instance.clock.ticks(optimum)
    for rival in {None, cost and cost + 1}:
        run = Run.lasting(200)
        if rival:
            run.offer(Schedule(rival))
        for _ in prove(Blueprint(instance), run):
            assert cost is None or run.bound <= cost
        assert (run.infeasible, run.best and run.best.cost) == (cost is None, cost)
        assert run.proved


@pytest.mark.parametrize("seed", range(200))
def test_agrees_with_brute_force(seed):
    problem = random_problem(seed, FEATURES, operations=5)
    optimum = enumerated_optimum(problem)
    assert_finds(problem, optimum)
    if optimum is not None:
        assert_valid(problem, solve(problem, method="sgraph", threads=1))


@pytest.mark.parametrize("seed", range(120))
def test_agrees_with_cp_sat_where_dominance_and_symmetry_have_work_to_do(seed):
    problem = random_problem(seed, FEATURES, operations=11, units=(3, 4))
    independent = solve(problem, method="cp-sat", threads=1, time_limit=200)
    assert independent.status in ("optimal", "infeasible")
    assert_finds(problem, independent.objective)


def test_predicts_the_loop_of_two_full_units_that_wait_for_each_other():
    blueprint = Blueprint(Instance(load(example("swap-nis"))))
    graph, memo = blueprint.graph(), blueprint.memo(1)
    first_of_a, second_of_a = 0, 1
    tree, children = np.zeros((2, 1), BRANCH), np.zeros(BEAM_MOVES, BRANCH)
    tree["node"][1] = first_of_a
    path, slots = np.zeros(2, np.int64), np.zeros(1, np.int64)
    count = branch_beam(graph, blueprint.loads, memo, blueprint.moves(graph), tree, path, 1, slots, children)
    # B could start on the other unit without closing a cycle yet, but neither batch could ever move on.
    assert children["node"][:count].tolist() == [second_of_a]


@pytest.mark.parametrize("seed", range(150))
def test_dominance_allows_for_outputs_that_a_later_task_will_delay(seed):
    problem = random_problem(seed, ("alternatives", "branching"), operations=12, units=(4, 5))
    for position, task in enumerate(task for product in problem["products"] for task in product["tasks"]):
        task["max_wait"] = position % 2
    assert_finds(problem, solve(problem, method="cp-sat", threads=1, time_limit=200).objective)
