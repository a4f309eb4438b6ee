import pytest

from batchwright import load, solve
from batchwright.model.instance import Instance
from batchwright.solvers.bounds import lower_bound
from batchwright.solvers.bounds.groups import load_bound
from batchwright.solvers.bounds.start_up import prove_start_up_bound
from batchwright.solvers.run import Run
from batchwright.timing.relaxation import Relaxation
from tests.support.cases import example, small_cases
from tests.support.enumeration import enumerated_optimum
from tests.support.problems import FEATURES, random_problem
from tests.support.timetables import proved


def bound_of(problem):
    instance = Instance(load(problem))
    return instance.value(lower_bound(instance))


def test_the_root_bounds_of_appendix_c():
    relaxation = Relaxation(Instance(load(example("sanmarti-c1"))))
    assert max(relaxation.heads(product, 0)[1] for product in range(3)) == 14
    assert load_bound(relaxation, frozenset(range(3)), with_tails=False).makespan == pytest.approx(17.4)


def test_the_bottleneck_bounds_the_case_study_at_any_size():
    assert bound_of(example("sanmarti-case")) == 7740
    assert bound_of(example("sanmarti-case-x10")) == 75780


def test_downtime_counts_against_a_unit():
    problem = {
        "units": [{"name": "R", "downtime": [{"start": 4, "end": 10}]}],
        "products": [{"name": "A", "tasks": [{"name": "react", "units": {"R": 2}}]}],
        "orders": [{"product": "A", "batches": 3}],
    }
    assert bound_of(problem) == 12


def test_late_batches_queue_behind_each_other():
    problem = {
        "objective": "tardiness",
        "units": [{"name": "R"}],
        "products": [{"name": "A", "tasks": [{"name": "react", "units": {"R": 2}}]}],
        "orders": [{"product": "A", "batches": 3, "due": 3, "weight": 2}],
    }
    assert bound_of(problem) == 2 * (1 + 3)


@pytest.mark.parametrize("seed", range(100))
def test_never_passes_the_optimum_of_brute_force(seed):
    features = ("alternatives", "branching", "changeovers", "waits", "transfers", "feeds", "dates")
    problem = random_problem(1000 + seed, features, operations=5)
    optimum = enumerated_optimum(problem)
    assert optimum is None or bound_of(problem) <= optimum


@pytest.mark.parametrize(("problem", "optimum"), small_cases())
def test_never_passes_a_reference_optimum(problem, optimum):
    assert optimum is None or bound_of(problem) <= optimum


@pytest.mark.parametrize("seed", range(60))
def test_never_passes_a_schedule_under_any_rule(seed):
    problem = random_problem(2000 + seed, operations=7)
    result = solve(problem, method="cp-sat", threads=1)
    assert result.objective is None or bound_of(problem) <= result.objective


def start_up_bound(problem):
    instance, run = Instance(load(problem)), Run.lasting(200)
    prove_start_up_bound(instance, run)
    return instance.value(run.bound or 0)


def test_a_bottleneck_cannot_start_up_faster_than_its_suppliers_deliver():
    def product(name, slow, quick, coating):
        tasks = [{"name": "form", "units": {"M0": slow, "M2": quick}}, {"name": "coat", "units": {"M1": coating}}]
        return {"name": name, "tasks": tasks}

    problem = {
        "storage": "UIS",
        "units": [{"name": name} for name in ("M0", "M1", "M2")],
        "products": [product("A", 5, 4, 2), product("B", 7, 5, 3)],
        "orders": [{"product": name, "batches": 60} for name in "AB"],
    }
    assert (bound_of(problem), start_up_bound(problem)) == (304, 305)
    result = solve(problem, threads=2, time_limit=60)
    assert (result.status, result.objective) == ("optimal", 305)


def test_the_start_up_bound_never_passes_the_optimum_and_often_meets_it():
    features = [feature for feature in FEATURES if feature != "tardiness"]
    pairs = [(start_up_bound(each), proved(each)) for each in (random_problem(seed, features) for seed in range(150))]
    pairs = [(bound, optimum) for bound, optimum in pairs if optimum is not None]
    assert all(bound <= optimum for bound, optimum in pairs)
    assert sum(bound == optimum for bound, optimum in pairs) > 15
