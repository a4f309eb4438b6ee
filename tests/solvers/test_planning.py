"""Calendars, quantities and rescheduling, through `solve` with each method that covers every rule."""

import pytest

from tests.support.problems import plant, random_problem
from tests.support.timetables import solved

pytestmark = pytest.mark.parametrize("method", ["auto", "cp-sat"])

NIGHTS = {"shifts": [{"days": ["sat", "sun"], "start": "22:00", "end": "06:00"}]}
WEEKDAYS = {"shifts": [{"days": ["mon", "tue", "wed", "thu", "fri"], "start": "08:00", "end": "16:00"}]}


def places(result):
    return {operation.key: (operation.unit, operation.start) for operation in result.operations}


def revised(problem, result, now, pinned=()):
    pins = [dict(zip(("product", "batch", "task"), key, strict=True)) for key in pinned]
    return problem | {"reschedule": {"now": now, "operations": result.document()["operations"], "pinned": pins}}


def test_a_full_shift_of_work_misses_the_night_when_clocks_go_forward(method):
    problem = plant({"A": [("U", 8)]}, U=NIGHTS, start="2027-03-27T12:00", time_zone="Europe/Berlin")
    # Sunday at 22:00 is 33 hours after Saturday noon.
    assert places(solved(problem, method=method)) == {("A", 1, "1"): ("U", 33)}


def test_the_night_when_clocks_go_back_holds_an_hour_more(method):
    problem = plant({"A": [("U", 9)]}, U=NIGHTS, start="2027-10-30T12:00", time_zone="Europe/Berlin")
    assert places(solved(problem, method=method)) == {("A", 1, "1"): ("U", 10)}


@pytest.mark.parametrize(("eve", "day", "late"), [("03-27", "03-28", 7), ("10-30", "10-31", 5), ("06-05", "06-06", 6)])
def test_lateness_counts_the_hours_that_pass(method, eve, day, late):
    order = {"product": "A", "batches": 1, "release": f"2027-{eve}T12:00", "due": f"2027-{day}T12:00"}
    dates = {"start": "2027-01-01T00:00", "time_zone": "Europe/Berlin"}
    assert solved(plant({"A": [("U", 30)]}, [order], objective="tardiness", **dates), method=method).objective == late


def test_work_waits_for_the_weekend_and_a_holiday(method):
    unit = WEEKDAYS | {"holidays": ["2027-01-11"]}
    problem = plant({"A": [("U", 5)]}, [{"product": "A", "batches": 2}], U=unit, start="2027-01-08T08:00")
    assert [start for _, start in places(solved(problem, method=method)).values()] == [0, 96]


@pytest.mark.parametrize(("quantity", "batches"), [(0.3, 3), (0.31, 4), (0, 0)])
def test_a_quantity_is_made_in_whole_batches(method, quantity, batches):
    problem = plant({"A": [("U", 2)]}, [{"id": "S-1", "product": "A", "quantity": quantity}])
    problem["products"][0]["batch_size"] = 0.1
    result = solved(problem, method=method)
    assert (len(result.operations), result.objective) == (batches, 2 * batches)


@pytest.mark.parametrize("seed", range(12))
def test_nothing_moves_when_nothing_has_changed(method, seed):
    problem = random_problem(seed)
    earlier = solved(problem, seed=seed + 1)
    if earlier.has_schedule:
        assert places(solved(revised(problem, earlier, now=seed % 5), method=method)) == places(earlier)
    else:
        assert solved(problem, method=method).status == "infeasible"


def test_a_breakdown_moves_only_what_it_must(method):
    problem = plant(
        {"A": [("U", 2)], "B": [("V", 20)]}, [{"product": "A", "batches": 4}, {"product": "B", "batches": 1}]
    )
    earlier = solved(problem)
    before = sorted(start for (product, _, _), (_, start) in places(earlier).items() if product == "A")
    problem["units"][0]["downtime"] = [{"start": before[-1], "end": before[-1] + 1}]
    after = places(solved(revised(problem, earlier, now=before[-1] - 1), method=method))
    assert [after[key][1] - start for key, (_, start) in sorted(places(earlier).items(), key=lambda x: x[1])] == [
        0,
        0,
        0,
        1,
        0,
    ]


def test_a_rush_order_goes_first_but_behind_what_has_started_or_is_pinned(method):
    problem = plant(
        {"A": [("U", 4)], "Rush": [("U", 1)]}, [{"product": "A", "batches": 3, "due": 12}], objective="tardiness"
    )
    earlier = solved(problem)
    second = next(key for key, (_, start) in places(earlier).items() if start == 4)
    problem["orders"].append({"product": "Rush", "batches": 1, "due": 0, "weight": 9})
    assert places(solved(revised(problem, earlier, now=1), method=method))["Rush", 1, "1"] == ("U", 4)
    assert places(solved(revised(problem, earlier, now=1, pinned=[second]), method=method))["Rush", 1, "1"] == ("U", 8)
