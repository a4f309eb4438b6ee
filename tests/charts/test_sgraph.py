from itertools import pairwise

import pytest

from batchwright import solve
from batchwright.charts.recipe_graph import recipe_graph
from batchwright.charts.schedule_graph import schedule_graph
from batchwright.model.validation import parse_problem
from tests.charts.plant import layout_of, paint_problem, paint_result, solved_at_random
from tests.support.cases import example


def named_arcs(graph, kind, product=None):
    def name(position):
        node = graph.nodes[position]
        return {"task": node.task, "product": node.product, "tank": "tank", "feed": f"feed {node.suppliers}"}[node.kind]

    arcs = [arc for arc in graph.arcs if arc.kind == kind and product in (None, graph.nodes[arc.source].product)]
    return {(name(arc.source), name(arc.target), arc.weight) for arc in arcs}


def longest_path(graph):
    reach = [0] * len(graph.nodes)
    for _ in graph.nodes:
        for arc in graph.arcs:
            reach[arc.target] = max(reach[arc.target], reach[arc.source] + arc.weight)
    return max(reach)


def test_feeds_get_precedence_nodes_and_a_continuous_feed_bypasses_them():
    assert named_arcs(recipe_graph(parse_problem(paint_problem())), "recipe", "Paint") == {
        ("resin", "feed ['resin']", 5),
        ("pigment", "feed ['pigment']", 7),
        ("feed ['resin']", "feed ['pigment']", 0.5),
        ("feed ['pigment']", "blend", 1),
        ("solvent", "blend", 2),
        ("blend", "Paint", 3),
    }


def test_a_recipe_arc_bears_the_time_on_the_fastest_unit():
    graph = recipe_graph(parse_problem(example("sanmarti-case")))
    assert named_arcs(graph, "recipe", "A") == {("1", "2", 300), ("2", "3", 60), ("3", "A", 540)}


def test_a_tank_frees_the_unit_that_fills_it():
    graph = schedule_graph(layout_of(paint_problem(), paint_result()))
    assert named_arcs(graph, "schedule") == {("tank", "cook", 1.5)}


@pytest.mark.parametrize(("storage", "source", "weight"), [("NIS", "dry", 0.5), ("UIS", "react", 3.5)])
def test_without_storage_a_schedule_arc_leaves_the_next_task(storage, source, weight):
    problem = {
        "storage": storage,
        "units": [{"name": "R"}, {"name": "D"}],
        "changeovers": [{"units": ["R"], "time": 0.5}],
        "products": [
            {"name": "A", "tasks": [{"name": "react", "units": {"R": 3}}, {"name": "dry", "units": {"D": 1}}]}
        ],
        "orders": [{"product": "A", "batches": 2}],
    }
    graph = schedule_graph(layout_of(problem, solve(problem, method="sgraph").document()))
    assert named_arcs(graph, "schedule") == {(source, "react", weight), ("A", "dry", 0)}


@pytest.mark.parametrize("name", ["sanmarti-case", "sanmarti-3-04-uis", "sanmarti-4", "swap-zw", "lee-5x4"])
def test_the_longest_path_is_the_optimum_and_is_the_critical_path(name):
    result = solve(example(name), method="sgraph")
    graph = schedule_graph(layout_of(example(name), result.document()))
    assert longest_path(graph) == result.objective == sum(graph.arcs[arc].weight for arc in graph.critical_path)


@pytest.mark.parametrize("seed", range(40))
def test_a_schedule_obeys_every_arc_and_the_critical_path_has_no_slack(seed):
    layout = solved_at_random(seed)
    graph = schedule_graph(layout)
    time = [node.time for node in graph.nodes]
    assert all(time[arc.source] + arc.weight <= time[arc.target] for arc in graph.arcs)
    path = [graph.arcs[position] for position in graph.critical_path]
    assert all(time[arc.source] + arc.weight == time[arc.target] for arc in path)
    assert all(first.target == second.source for first, second in pairwise(path))
    assert time[path[-1].target] == max(placed.operation.release for placed in layout.placed.values())
