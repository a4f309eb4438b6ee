import pytest

from batchwright import load, solve
from batchwright.model.instance import Instance, Schedule
from batchwright.solvers.lines.auto.beam import beam_order
from batchwright.solvers.lines.auto.exact import search_every_order
from batchwright.solvers.lines.auto.two_ends import search_from_both_ends
from batchwright.solvers.lines.bounds import prove_sequencing_bound, quick_bound
from batchwright.solvers.lines.line import Line
from batchwright.solvers.lines.orders.orders import Orders
from batchwright.solvers.run import Run
from tests.support.cases import assert_valid, example
from tests.support.lines import best_common_order, flow_line, line_with, random_line

pytestmark = pytest.mark.usefixtures("lines_alone")


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    ("name", "optimum"), [("kim-zw", 189), ("kim-nis", 185), ("kim-uis", 172), ("kim-fis", 177), ("lee-5x4", 89)]
)
def test_the_published_optima_are_proved(name, optimum, threads):
    result = solve(example(name), threads=threads)
    assert (result.status, result.objective) == ("optimal", optimum)
    assert_valid(example(name), result)


@pytest.mark.parametrize("policy", ["NIS", "UIS", "FIS", "mixed"])
@pytest.mark.parametrize("seed", range(20))
def test_the_exact_search_and_the_bounds_agree_with_enumeration(policy, seed):
    problem = random_line(seed, policy, most=8 if policy in ("NIS", "UIS") else 5)
    optimum, line = best_common_order(problem), Line(Instance(load(problem)))
    bounding, searching = Run.lasting(60), Run.lasting(60)
    bounding.prove_bound(quick_bound(line))
    prove_sequencing_bound(line, bounding)
    assert line.instance.value(bounding.bound) <= optimum
    assert search_every_order(Orders(line), searching)
    assert line.instance.value(searching.best.cost) == line.instance.value(searching.bound) == optimum
    result = solve(problem, threads=1)
    assert (result.status, result.objective) == ("optimal", optimum)
    assert_valid(problem, result)


def test_a_common_order_is_no_proof_where_overtaking_pays():
    problem = line_with([[1, 4, 4, 1], [4, 1, 1, 4]], [1, 1], "UIS")
    result, overtaking = solve(problem), solve(problem, method="sgraph")
    assert (result.status, result.objective, overtaking.objective) == ("feasible", 14, 12)
    assert result.bound <= 12
    assert solve({**problem, "overtaking": False}).bound == 14


@pytest.mark.parametrize("policy", ["NIS", "UIS"])
@pytest.mark.parametrize("seed", range(25))
def test_bounds_hold_when_batches_may_overtake(policy, seed):
    problem = {**random_line(seed, policy, most=5), "overtaking": True, "campaigns": "mixed"}
    line, bounding = Line(Instance(load(problem))), Run.lasting(60)
    bounding.prove_bound(0)
    prove_sequencing_bound(line, bounding)
    optimum = solve(problem, method="sgraph").objective
    assert max(line.instance.value(bounding.bound), solve(problem).bound) <= optimum


@pytest.mark.parametrize("storage", ["NIS", "UIS"])
def test_two_units_are_proved_at_any_size(storage):
    assert solve(flow_line(3, 60, 2, storage), threads=2, time_limit=200).status == "optimal"


def test_the_beam_beats_insertion_on_a_long_blocking_line():
    orders, run = Orders(Line(Instance(load(flow_line(0, 100, 10, "NIS"))))), Run.lasting(60)
    order = beam_order(orders, run, 50)
    assert sorted(order) == sorted(orders.listed)
    assert orders.schedule(order).cost < orders.schedule(orders.by_insertion(run, 1)).cost


@pytest.mark.parametrize("seed", range(40))
def test_the_beam_from_both_ends_is_complete_only_if_it_missed_nothing(seed):
    problem = flow_line(seed, 6, 2 + seed % 5, "UIS") | {"overtaking": False}
    problem["orders"][0]["batches"] += seed % 2
    orders = Orders(Line(Instance(load(problem))))
    optimum = orders.line.instance.clock.ticks(best_common_order(problem))
    for rival in (optimum + 1, optimum + 40):
        for width in (1, 3, 10, 5040):
            run = Run.lasting(60)
            run.offer(Schedule(rival))
            complete = search_from_both_ends(orders, run, width)
            assert run.best.cost == optimum or not complete
        assert complete


def test_the_beam_from_both_ends_beats_insertion_on_a_long_line():
    orders, run = Orders(Line(Instance(load(flow_line(0, 60, 15, "UIS"))))), Run.lasting(60)
    run.offer(inserted := orders.schedule(orders.by_insertion(run, 1)))
    search_from_both_ends(orders, run, 100)
    assert run.best.cost < 0.99 * inserted.cost


@pytest.mark.parametrize("threads", [1, 2])
def test_a_long_line_is_improved_until_the_time_is_up(threads):
    problem = flow_line(1, 50, 10, "NIS")
    result = solve(problem, threads=threads, time_limit=1)
    assert result.bound < result.objective <= result.line.listed_order_objective
    assert_valid(problem, result)
