"""Whatever is reported of a seeded random problem, there is a schedule, and it keeps what happened."""

import random

import pytest

from batchwright import load
from batchwright.model.batch_names import BatchNames
from batchwright.planning.state import Assumptions
from tests.support.office import Office
from tests.support.problems import random_problem, with_calendars
from tests.support.timetables import any_schedule, proved

METHODS = [{"method": "cp-sat"}, {"method": "local-search", "work_limit": 0.02}, {"method": "auto", "time_limit": 5}]


def published(seed, **solving):
    """An office that has published an aimless schedule, and that schedule's operations by lasting name."""
    for attempt in range(seed, seed + 50 * 1001, 1001):
        problem = random_problem(attempt, operations=10)
        problem = with_calendars(problem, attempt) if seed % 4 == 1 else problem
        if result := any_schedule(problem, attempt):
            office = Office(problem, **METHODS[seed % 3] | solving)
            office.publish(problem, result)
            names = BatchNames(load(problem))
            return office, {(*names.of(*each.key[:2])[::2], each.task): each for each in result.recipe_operations}
    raise AssertionError("no problem was feasible")


def reports_until(now, planned, clock=lambda time: time):
    return [
        {"order": order, "batch": batch, "task": task, "unit": each.unit, "start": clock(each.start)}
        | ({"end": clock(each.end)} if clock(each.end) <= now else {})
        for (order, batch, task), each in planned.items()
        if clock(each.start) < now
    ]


def by_name(result):
    return {(each["order"], each["order_batch"], each["task"]): each for each in result["operations"]}


def warped_clock(planned, rng):
    """It runs now fast and now slow, so that every length differs and no order does."""
    real = {}
    time = 0
    for moment in sorted({0} | {time for each in planned.values() for time in (each.start, each.end)}):
        real[moment] = time = time + rng.choice([0.25, 1, 2.5, 6])
    return real


@pytest.mark.parametrize("seed", range(45))
def test_a_floor_that_is_on_plan_is_repaired_to_the_same_schedule(seed):
    office, planned = published(seed)
    rng = random.Random(seed)
    now = rng.randint(1, int(max(each.end for each in planned.values()))) - rng.choice([0, 0.5])
    is_reported = seed % 2
    office.report(reports_until(now, planned) if is_reported else [])
    assumptions = Assumptions(unreported="not_begun" if is_reported else "as_published")
    _, result = office.reschedule(now, "repair", assumptions)
    assert "breaches" not in result
    for name, operation in by_name(result).items():
        was = planned[name]
        assert (operation["unit"], operation["start"], operation["end"]) == (was.unit, was.start, was.end), name
    assert by_name(result).keys() >= {name for name, each in planned.items() if each.end > now}


@pytest.mark.parametrize("seed", range(45))
def test_what_happened_on_another_clock_is_kept(seed):
    office, planned = published(seed)
    rng = random.Random(seed)
    real = warped_clock(planned, rng)
    now = rng.choice(list(real.values())) + rng.choice([0, 0.125])
    reports = reports_until(now, planned, real.get)
    office.report(reports)
    _, result = office.reschedule(now, rng.choice(["repair", "improve"]))
    operations = by_name(result)
    for report in reports:
        if kept := operations.pop((report["order"], report["batch"], report["task"]), None):
            assert (kept["unit"], kept["start"]) == (report["unit"], report["start"])
            assert kept["end"] == report["end"] if "end" in report else kept["end"] >= now
    assert all(each["start"] >= now for each in operations.values())
    assert len(operations) == len(planned) - len(reports)


@pytest.mark.parametrize("seed", range(60))
def test_reports_that_make_no_sense_still_give_a_schedule_every_time(seed):
    office, planned = published(seed, time_limit=0.5)
    rng = random.Random(seed)
    units = [unit["name"] for unit in office.plant["units"]]
    tanks = [tank["name"] for tank in office.plant.get("tanks", [])]
    now = 0
    for _ in range(3):
        now += rng.randint(0, 12)
        for order, batch, task in rng.sample(list(planned), rng.randint(0, min(4, len(planned)))):
            start = rng.randint(0, now + 1)
            times = {"start": start, "end": start + rng.choice([0.01, 1, 5]), "release": start + rng.randint(5, 8)}
            report = {key: time for key, time in times.items() if rng.random() < 0.6}
            report |= {"unit": rng.choice(units)} if rng.random() < 0.3 else {}
            report |= {"tank": rng.choice(tanks)} if tanks and rng.random() < 0.3 else {}
            report |= {"fate": rng.choice(["held", "scrapped", "given_up"])} if rng.random() < 0.1 else {}
            office.report([{"order": order, "batch": batch, "task": task, **report}])
        if rng.random() < 0.2:
            office.statuses[rng.choice(list(planned))[0]] = rng.choice(["on_hold", "complete", "cancelled"])
        if rng.random() < 0.3:
            office.break_down(rng.choice(units), now + (soon := rng.randint(0, 3)), now + soon + rng.randint(1, 20))
        assumptions = Assumptions(unreported=rng.choice(["not_begun", "as_published"]))
        _, result = office.reschedule(
            now, rng.choice(["repair", "improve"]), assumptions, frozen_for=rng.choice([0, 6])
        )
        assert result["status"] in ("optimal", "feasible"), office.notes


@pytest.mark.parametrize("seed", range(0, 120, 3))
def test_a_limit_is_broken_only_if_no_schedule_keeps_them_all(seed):
    office, planned = published(seed)
    rng = random.Random(seed)
    real = warped_clock(planned, rng)
    now = rng.choice(list(real.values()))
    office.report(reports_until(now, planned, real.get))
    problem, result = office.reschedule(now)
    is_frozen = problem["reschedule"].pop("frozen", None)
    problem["reschedule"]["breaches"] = False
    optimum = proved(problem)
    if optimum is None:
        assert result["breaches"]
    elif not is_frozen:
        assert ("breaches" in result, result["objective"]) == (False, optimum)
