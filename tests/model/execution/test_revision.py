import random

import pytest

from batchwright import load, solve
from batchwright.model.execution.ordered import Actual, by_step
from batchwright.model.execution.revision import Published, revised
from batchwright.model.faults import BadInput
from batchwright.model.ticks import millionths
from tests.support.cases import assert_valid
from tests.support.problems import FEATURES, plant, random_problem

# With these, lateness can leave the work that is still to do with no schedule.
STRICT = {"waits", "dates", "downtime", "sequencing"}
TWO_STEPS = {"A": [("U1", 2), ("U2", 3)], "B": [("U1", 1), ("U2", 1)]}


def actual(product, task, start, end=None, batch=1):
    return Actual(order=f"{product}#1", product=product, batch=batch, task=task, unit=f"U{task}", start=start, end=end)


def rescheduled(problem, actuals, now, published=None, method="cp-sat"):
    revision = revised(load(problem), published or Published({}), actuals, millionths(now))
    result = solve(revision.problem, method=method, threads=1)
    if result.status == "infeasible":
        return None, revision.notes
    assert_valid(revision.problem, result)
    return by_step(load(revision.problem), result.recipe_operations, revision.origins), revision.notes


def spans(operations):
    return {(batch.product, task): (each.start, each.end, each.release) for (batch, task), each in operations.items()}


def as_it_went(planned, chance):
    """The plan on a clock that runs now fast and now slow, up to some moment: every length differs, and no order."""
    moments = sorted({0} | {time for each in planned.values() for time in (each.start, each.end)})
    real, time = {}, 0
    for moment in moments:
        real[moment] = time = time + chance.choice([0.25, 1, 2.5])
    now = chance.choice(list(real.values())) + chance.choice([0, 0.125])
    return now, [
        Actual(
            **batch._asdict(),
            task=task,
            unit=each.unit,
            start=real[each.start],
            end=real[each.end] if real[each.end] <= now else None,
        )
        for (batch, task), each in planned.items()
        if real[each.start] <= now
    ]


@pytest.mark.parametrize("seed", range(60))
def test_what_happened_is_kept_under_the_names_that_the_plant_knows(seed):
    problem = random_problem(seed, [each for each in FEATURES if seed % 2 or each not in STRICT])
    result = solve(problem, method="cp-sat", threads=1)
    if not result.has_schedule:
        assert result.status == "infeasible"
        return
    planned = by_step(load(problem), result.recipe_operations, {})
    now, actuals = as_it_went(planned, random.Random(seed))
    operations, _ = rescheduled(problem, actuals, now, Published(planned), "auto")
    if operations is None:
        assert seed % 2, "without a strict rule there is always a way on"
        return
    assert operations.keys() == planned.keys()
    for each in actuals:
        kept = operations.pop(each.step)
        assert (kept.unit, kept.start) == (each.unit, each.start)
        assert kept.end == each.end if each.end else kept.end >= now
    assert all(each.start >= now for each in operations.values())


def test_a_begun_batch_still_needs_its_products_changeover_but_the_past_needs_none():
    problem = plant(TWO_STEPS, changeovers=[{"from": "A", "to": "B", "time": 5}])
    past = [actual("A", "1", 0, 1), actual("A", "2", 1), actual("B", "1", 1.5)]
    operations, notes = rescheduled(problem, past, 2)
    assert (spans(operations)["B", "1"], spans(operations)["B", "2"], notes) == ((1.5, 2.5, 9), (9, 10, 10), [])


def test_an_overrun_may_break_a_wait_a_deadline_and_a_calendar_and_says_so():
    orders = [{"product": "A", "batches": 1, "deadline": 5}, {"product": "B", "batches": 1}]
    problem = plant(TWO_STEPS, orders, storage="ZW", U1={"downtime": [{"start": 3, "end": 10}]})
    operations, notes = rescheduled(problem, [actual("A", "1", 0, 4)], 6)
    assert spans(operations) == {
        ("A", "1"): (0, 4, 4),
        ("A", "2"): (6, 9, 9),
        ("B", "1"): (10, 11, 11),
        ("B", "2"): (11, 12, 12),
    }
    assert [
        word for note in notes for word in ("elsewhere", "waited", "deadline", "should be down") if word in note
    ] == [
        "elsewhere",
        "waited",
        "deadline",
        "should be down",
    ]


def test_an_output_whose_unit_is_in_use_again_is_in_a_tank():
    problem = plant(TWO_STEPS, storage="FIS", tanks=[{"name": "T"}])
    operations, notes = rescheduled(problem, [actual("A", "1", 0, 2), actual("B", "1", 2)], 2.5)
    assert [each.tank.start for (batch, task), each in operations.items() if (batch.product, task) == ("A", "1")] == [2]
    assert "in tank T" in notes[0]


def test_single_campaigns_hold_unless_a_begun_batch_must_return_to_a_unit():
    past = [actual("A", "1", 0, 1), actual("A", "1", 1, 2, batch=2)]
    for second_unit, campaigns in (("U2", "single"), ("U1", "mixed")):
        orders = [{"product": "A", "batches": 3}]
        problem = plant({"A": [("U1", 1), (second_unit, 1)]}, orders, storage="UIS", campaigns="single")
        assert revised(load(problem), Published({}), past, millionths(2)).problem["campaigns"] == campaigns
        assert rescheduled(problem, past, 2)[0]


def test_a_pin_that_lies_ahead_holds():
    problem = plant(TWO_STEPS)
    planned, _ = rescheduled(problem, [], 20)
    pin = next(step for step in planned if (step[0].product, step[1]) == ("A", "1"))
    operations, _ = rescheduled(problem, [], 1, Published(planned, frozenset([pin])))
    assert operations[pin].start == planned[pin].start
    assert spans(operations)["B", "1"][0] < 20


@pytest.mark.parametrize(
    ("past", "reason"),
    [
        ([actual("A", "1", 9)], 'start after "now"'),
        ([actual("A", "2", 1)], 'no start is reported for "1"'),
        ([actual("A", "1", 0, 3), actual("B", "1", 2)], "at the same time"),
        ([actual("A", "1", 2), actual("A", "2", 1)], "start before it"),
        ([actual("A", "1", 0, batch=2)], "the order has 1 batch"),
        ([actual("A", "3", 0, 1)], 'unknown task "3"'),
    ],
)
def test_reports_that_cannot_all_be_true_are_refused(past, reason):
    with pytest.raises(BadInput, match=reason):
        rescheduled(plant(TWO_STEPS), past, 5)
