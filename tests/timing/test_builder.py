import numpy as np
import pytest

from batchwright import load
from batchwright.model.instance import Instance
from batchwright.timing.lists import ENTRY, built, empty_occupancy, new_builder
from batchwright.timing.network import earliest_timetable
from batchwright.timing.problem_data import ProblemData
from benchmarks.dated_plants import SHAPES, dated_plant
from tests.support.problems import FEATURES, random_problem, with_calendars
from tests.support.timetables import checked


def random_list(instance, builder, random):
    data = ProblemData.of(instance)
    entries = np.zeros(instance.batch_count, ENTRY)
    entries["batch"] = random.permutation(instance.batch_count)
    entries["product"] = data.batches["product"][entries["batch"]]
    steps = data.recipes.steps
    choices = np.where(steps["is_tank"], 2, steps["last_option"] - steps["first_option"])
    for entry, size in zip(entries, data.recipes.sizes[entries["product"]], strict=True):
        own = slice(size["first_step"], size["first_step"] + size["stays"])
        entry["route"] = (random.integers(choices[own]) << builder.routing.fields["shift"][own]).sum()
    return entries


def built_and_timed(problem, seed, lists):
    """For each random list that has times: the builder's finishes, and those of the graph's checked timetable."""
    instance = Instance(load(problem))
    builder = new_builder(instance)
    random = np.random.default_rng(seed)
    for _ in range(lists):
        if decisions := built(instance, builder, random_list(instance, builder, random), empty_occupancy(instance)):
            timetable = earliest_timetable(instance, decisions)
            checked(instance, timetable)
            finishes = decisions.times[ProblemData.of(instance).events.finishes]
            yield finishes, np.maximum.reduceat(timetable.release, instance.operations.first)


def test_under_every_rule_a_built_list_is_valid_and_the_graph_finds_no_later_times():
    pairs = []
    for seed in range(300):
        problem = random_problem(seed, [feature for feature in FEATURES if feature != "sequencing"], operations=14)
        problem = with_calendars(problem, seed) if seed % 4 == 1 else problem
        for order in problem["orders"]:
            order.pop("deadline", None)
        pairs += built_and_timed(problem | {"overtaking": False}, seed, lists=4)
    assert len(pairs) > 600
    assert all((graph <= builder).all() for builder, graph in pairs)
    assert sum((graph == builder).all() for builder, graph in pairs) > 0.98 * len(pairs)


@pytest.mark.parametrize("shape", SHAPES)
def test_on_a_dated_plant_the_builder_and_the_graph_agree(shape):
    pairs = list(built_and_timed(dated_plant(shape, orders=30), 0, lists=3))
    assert len(pairs) == 3
    assert all((graph == builder).all() for builder, graph in pairs)


def test_a_full_cache_starts_afresh():
    instance = Instance(load(dated_plant("make-and-pack", orders=20)))
    builder = new_builder(instance)
    small = builder._replace(routing=builder.routing._replace(layouts=builder.routing.layouts[:3]))
    entries = random_list(instance, builder, np.random.default_rng(0))
    first, second = (
        built(instance, each, entries, empty_occupancy(instance)) for each in (small, new_builder(instance))
    )
    assert (first.times == second.times).all()
