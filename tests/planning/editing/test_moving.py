import copy
import random

import pytest

from batchwright import BadInput, Result, load, solve
from batchwright.model.checker.objectives import objective_of
from batchwright.planning.editing import Draft, MoveRefused, moved, reasons_for_start
from tests.planning.editing.drafts import draft_of, named, starts, two_stages
from tests.support.cases import assert_valid
from tests.support.problems import varied_problem
from tests.support.timetables import any_schedule


def test_a_move_into_free_time_disturbs_nothing_else():
    layout = moved(draft_of(two_stages()), named("B", "dry"), "Dryer", 6.125)
    assert starts(layout) == {"A mix": 0, "A dry": 2, "B mix": 2, "B dry": 6.125}
    assert layout.placed["B", 1, "mix"].operation.release == 6.125


def test_without_storage_the_whole_batch_overtakes():
    layout = moved(draft_of(two_stages()), named("B", "dry"), "Dryer", 3)
    assert starts(layout) == {"B mix": 0, "B dry": 3, "A mix": 3, "A dry": 5}


def test_what_is_pushed_hops_over_downtime():
    problem = two_stages(
        storage="UIS", units=[{"name": "Mixer"}, {"name": "Dryer", "downtime": [{"start": 7, "end": 9}]}]
    )
    draft = draft_of(problem, ((0, 2, 2), (2, 6, 6), (2, 5, 5), (6, 7, 7)))
    assert starts(moved(draft, named("A", "dry"), "Dryer", 3)) == {"A mix": 0, "A dry": 3, "B mix": 2, "B dry": 9}


def test_a_tank_frees_the_unit_of_a_feed_that_has_started():
    problem = two_stages(storage="FIS", tanks=[{"name": "Buffer"}])
    layout = moved(draft_of(problem, now=1, pinned=[named("B", "mix")]), named("A", "dry"), "Dryer", 7)
    assert starts(layout) == {"A mix": 0, "A dry": 7, "B mix": 2, "B dry": 6}
    assert layout.placed["A", 1, "mix"].operation.tank.name == "Buffer"


DEADLINE = [{"product": "A", "batches": 1}, {"product": "B", "batches": 1, "deadline": 8}]
RELEASE = [{"product": "A", "batches": 1}, {"product": "B", "batches": 1, "release": 2}]
DOWNTIME = [{"name": "Mixer"}, {"name": "Dryer", "downtime": [{"start": 10, "end": 12}]}]
DAY_SHIFT = [
    {"name": "Mixer"},
    {"name": "Dryer", "shifts": [{"days": ["mon", "tue"], "start": "06:00", "end": "16:00"}]},
]


@pytest.mark.parametrize(
    ("rules", "state", "move", "words"),
    [
        ({}, {}, ("A", "mix", "Dryer", 0), "cannot run on Dryer: its recipe allows only Mixer"),
        ({}, {}, ("B", "dry", "Dryer", 1), r"wait for B#1/1 \(mix\), at least until 3 h"),
        ({}, {"now": 1}, ("A", "mix", "Mixer", 5), "has already started, at 0 h"),
        ({}, {"now": 1}, ("B", "mix", "Mixer", 0), "cannot start before now, 1 h"),
        ({}, {"pinned": [named("A", "dry")]}, ("B", "dry", "Dryer", 4), r"A#1/1 \(dry\) is pinned at 2 h"),
        ({"orders": DEADLINE}, {}, ("B", "mix", "Mixer", 5), "deadline, 8 h"),
        ({"orders": RELEASE}, {}, ("B", "mix", "Mixer", 1), "release at 2 h"),
        ({"units": DOWNTIME}, {}, ("A", "dry", "Dryer", 7), "Dryer is down from 10 h to 12 h"),
        ({"units": DOWNTIME, "start": "2027-03-01T06:00"}, {}, ("A", "dry", "Dryer", 7), "from Mon 1 Mar 16:00"),
        ({"units": DAY_SHIFT, "start": "2027-03-01T06:00"}, {}, ("A", "dry", "Dryer", 7), "Dryer is closed from Mon"),
    ],
)
def test_a_refusal_names_the_rule(rules, state, move, words):
    with pytest.raises(MoveRefused, match=words):
        moved(draft_of(two_stages(**rules), **state), named(*move[:2]), *move[2:])


def test_a_refusal_names_the_waiting_limit():
    draft = draft_of(two_stages(storage="ZW"), ((0, 2, 2), (2, 6, 6), (3, 6, 6), (6, 7, 7)), now=1)
    with pytest.raises(MoveRefused, match=r"output of A#1/1 \(mix\) may not wait"):
        moved(draft, named("A", "dry"), "Dryer", 4)


def test_a_start_too_early_is_refused_with_the_time_that_all_its_feeds_need():
    problem = two_stages(storage="UIS")
    problem["products"][0]["tasks"].append({"name": "remix", "units": {"Mixer": 1}})
    result = solve(load(problem), method="sgraph")
    with pytest.raises(MoveRefused, match=r"wait for A#1/1 \(mix\), at least until 6 h"):
        moved(Draft(load(problem), result.recipe_operations), named("A", "remix"), "Mixer", 1)


def test_a_draft_must_be_valid():
    with pytest.raises(BadInput, match="is in it until 6"):
        draft_of(two_stages(), ((0, 2, 2), (2, 6, 6), (2, 5, 5), (5, 6, 6)))
    with pytest.raises(BadInput, match="no such operation"):
        moved(draft_of(two_stages()), named("A", "pack"), "Dryer", 4)


def is_possible(problem, draft, operation, unit, start):
    """Whether CP-SAT finds any schedule with the operation pinned there, however different it is."""
    pin = named(operation.product, operation.task, operation.batch).document()
    listed = [each.document() for each in draft.operations if each is not operation]
    listed.append({**pin, "unit": unit, "start": start, "end": start + 999, "release": start + 999})
    pinned = [*(each.document() for each in draft.pinned), pin]
    return any_schedule(problem | {"reschedule": {"now": draft.now, "operations": listed, "pinned": pinned}}, 0)


def test_random_moves_give_valid_schedules_and_few_possible_ones_are_refused():
    made = missed = 0
    for seed in range(40):
        problem, rng = varied_problem(seed, operations=12), random.Random(seed)
        if not (result := any_schedule(problem, seed)):
            continue
        parsed, operations = load(copy.deepcopy(problem)), result.recipe_operations
        now, pinned = (parsed.reschedule.now, parsed.reschedule.pinned) if parsed.reschedule else (0, [])
        for _ in range(5):
            draft, operation = Draft(parsed, operations, now, pinned), rng.choice(operations)
            assert reasons_for_start(draft, operation)
            if operation.start < now or operation.key in {pin.key for pin in pinned}:
                continue
            unit = rng.choice(list(draft.layout.placed[operation.key].task.units))
            start = max(now, operation.start + rng.randint(-24, 24) / 2)
            try:
                layout = moved(draft, operation, unit, start)
            except MoveRefused:
                missed += bool(is_possible(problem, draft, operation, unit, start))
                continue
            made += 1
            operations = [placed.operation for placed in layout.placed.values()]
            landed = layout.placed[operation.key].operation
            assert (landed.unit, landed.start) == (unit, start)
            assert_valid(problem, Result(status="feasible", objective=objective_of(layout), operations=operations))
    assert made > 80
    assert missed <= made * 0.03
