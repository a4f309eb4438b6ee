"""The timing of orders and the pricing of changes to them."""

import numpy as np
import pytest

from batchwright import load, solve
from batchwright.model.instance import Instance
from batchwright.solvers.lines.auto.greedy import Greedy
from batchwright.solvers.lines.line import Line
from batchwright.solvers.lines.orders.insertion import insert_next
from batchwright.solvers.lines.orders.orders import Orders
from batchwright.solvers.lines.orders.walk import METROPOLIS, WALK, walk
from batchwright.solvers.run import Run
from tests.support.lines import POLICIES, random_line


def orders_for(policy):
    every = (Orders(Line(Instance(load(random_line(seed, policy))))) for seed in range(25))
    return [orders for orders in every if orders.has_choice]


@pytest.mark.parametrize("policy", POLICIES)
def test_insertion_finds_the_best_place(policy):
    for orders in orders_for(policy):
        order = np.random.default_rng(0).permutation(orders.listed)
        sequence = orders.sequence(0)
        sequence.order[1 : len(order)], sequence.marks["size"] = order[:-1], len(order) - 1
        insert_next(orders.stages, sequence, order.copy(), 1, 1)
        costs = [orders.schedule(np.insert(order[:-1], place, order[-1])).cost for place in range(len(order))]
        assert orders.schedule(sequence.order[1:-1]).cost == min(costs)


@pytest.mark.parametrize("policy", POLICIES)
def test_every_move_is_priced_at_what_it_costs(policy):
    for orders in orders_for(policy):
        sequence, progress = orders.sequence(1, orders.listed), np.zeros(1, WALK)
        progress["rule"], progress["samples"], progress["temperature"] = METROPOLIS, 1, np.inf
        progress["cost"] = orders.schedule(orders.listed).cost
        for evaluations in range(1, 30):
            progress["places"], progress["length"] = 1 + evaluations % 3 * 2, 1 + evaluations % 4
            walk(orders.stages, sequence, progress, np.zeros(0), sequence.order.copy(), evaluations)
            assert progress["cost"][0] == orders.schedule(sequence.order[1:-1]).cost


@pytest.mark.parametrize("policy", POLICIES)
def test_an_order_is_recovered_from_its_schedule(policy):
    for orders in orders_for(policy):
        schedule = orders.schedule(np.random.default_rng(0).permutation(orders.listed))
        assert orders.schedule(orders.order_in(schedule)).cost == schedule.cost


@pytest.mark.parametrize("policy", POLICIES)
def test_the_listed_order_is_reported_at_what_it_costs(policy):
    for orders in orders_for(policy)[:10]:
        result = solve(orders.line.instance.problem, method="lbta", options={"evaluations": 1})
        assert result.line.listed_order_objective == orders.line.instance.value(orders.schedule(orders.listed).cost)


@pytest.mark.parametrize("policy", ["ZW", "NIS", "UIS"])
def test_iterated_greedy_reaches_the_optimum_of_small_lines(policy, lines_alone):
    for orders in orders_for(policy)[:10]:
        run = Run.lasting(60)
        orders.offer(run, orders.listed)
        Greedy(orders, run, orders.listed).search(run, 5_000)
        assert orders.line.instance.value(run.best.cost) == solve(orders.line.instance.problem).objective
