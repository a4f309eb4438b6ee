"""A small move has a small effect."""

import copy
import random

import pytest

from batchwright import Result, load, solve
from batchwright.model.checker.layout import Layout
from batchwright.model.checker.objectives import objective_of
from batchwright.planning.editing import Draft, MoveRefused, changes_between, moved
from batchwright.planning.editing.refusals import plain_obstacle
from batchwright.planning.editing.repair.search import repaired
from batchwright.planning.editing.routes import Move
from batchwright.planning.editing.search import Search
from benchmarks.dated_plants import SHAPES, dated_plant
from tests.planning.editing.drafts import back_to_back, named, one_filler
from tests.support.cases import assert_valid
from tests.support.problems import varied_problem
from tests.support.timetables import any_schedule


def operations_in(layout):
    return [placed.operation for placed in layout.placed.values()]


def changed(draft, layout):
    changes = changes_between(draft.operations, operations_in(layout))
    return {change.after.product: (change.after.unit, change.after.start) for change in changes}


def test_a_batch_takes_a_free_unit_rather_than_push_all_behind_it():
    draft = Draft(*back_to_back())
    assert len(changed(draft, moved(draft, named("A", "fill"), "Filler", 1, repairs=False))) == 6
    assert changed(draft, moved(draft, named("A", "fill"), "Filler", 1)) == {"A": ("Filler", 1), "B": ("Spare", 2)}


def test_two_batches_change_places_rather_than_push_all_behind_them():
    draft = Draft(*back_to_back(spare=False))
    assert changed(draft, moved(draft, named("A", "fill"), "Filler", 4)) == {"A": ("Filler", 4), "C": ("Filler", 0)}


def test_a_pinned_operation_keeps_its_unit():
    draft = Draft(*back_to_back(), pinned=[named("B", "fill")])
    with pytest.raises(MoveRefused, match="is pinned at 2 h"):
        moved(draft, named("A", "fill"), "Filler", 1)


def test_a_move_that_pushing_refuses_is_made_by_way_of_another_unit():
    problem = one_filler()
    problem["orders"][1]["deadline"] = 4
    draft = Draft(load(problem), back_to_back()[1])
    with pytest.raises(MoveRefused):
        moved(draft, named("A", "fill"), "Filler", 1, repairs=False)
    assert changed(draft, moved(draft, named("A", "fill"), "Filler", 1))["B"] == ("Spare", 2)


def test_in_dated_plants_an_hour_s_delay_disturbs_far_less_than_pushing_and_is_the_same_each_time():
    counts = {False: 0, True: 0}
    losses = {False: 0, True: 0}
    for shape in SHAPES:
        problem = load(dated_plant(shape, 25, 0.9, seed=3))
        draft = Draft(problem, solve(problem, method="local-search", work_limit=0.2, threads=1).recipe_operations)
        for operation in random.Random(0).sample(draft.operations, 8):
            delay = (operation, operation.unit, operation.start + 1)
            try:
                layouts = {way: moved(draft, *delay, repairs=way) for way in counts}
            except MoveRefused:
                continue
            for way, layout in layouts.items():
                counts[way] += len(changes_between(draft.operations, operations_in(layout)))
                losses[way] += objective_of(layout) - objective_of(draft.layout)
            assert operations_in(moved(draft, *delay)) == operations_in(layouts[True])
    assert counts[True] < counts[False]
    assert losses[True] < losses[False] / 2


def test_every_repair_keeps_every_rule():
    """Not through `moved`, which would pass over a schedule that fails its check."""
    repairs = 0
    for seed in range(100, 160):
        problem = varied_problem(seed, operations=14)
        rng = random.Random(seed)
        if not (result := any_schedule(problem, seed)):
            continue
        parsed = load(copy.deepcopy(problem))
        now, pinned = (parsed.reschedule.now, parsed.reschedule.pinned) if parsed.reschedule else (0, [])
        draft = Draft(parsed, result.recipe_operations, now, pinned)
        for operation in rng.choices(draft.operations, k=6):
            start = max(now, operation.start + rng.randint(-12, 12) / 2)
            instance, timetable, index = draft.in_ticks(operation, start)
            unit = rng.choice(list(instance.task_of(index).times))
            move = Move(instance, timetable, index, unit, instance.clock.ticks(start))
            if plain_obstacle(move):
                continue
            pushed = [found.timetable for found in Search(move, any_will_do=True).found]
            for found in filter(None, (repaired(move, each) for each in [*pushed, None])):
                repairs += 1
                operations = found.operations(instance)
                assert (found.unit[index], found.start[index]) == (unit, move.start)
                objective = objective_of(Layout(parsed, operations))
                assert_valid(problem, Result(status="feasible", objective=objective, operations=operations))
    assert repairs > 150
