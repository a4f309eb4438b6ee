"""Times, amounts and calendars as people write them."""

import csv
import io
import json
from pathlib import Path

import pytest

from batchwright import Result, check, load, solve
from batchwright.formats.sheets.workbooks import read_workbook
from batchwright.handouts.catalogue import HANDOUTS
from batchwright.handouts.excerpt import excerpt_of
from batchwright.model.recipes import RecipeProblem
from batchwright.model.whole_seconds import COSTS, TIMES, exactly
from tests.support.problems import plant, random_problem

FOLDER = Path(__file__).with_name("field")


def case(name):
    return json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))


def solved(problem, **more):
    return solve(problem, method="cp-sat", time_limit=30, threads=1, **more)


@pytest.mark.parametrize(
    ("name", "objective"), [("fractions-40min-shift", 8), ("batch-size-thirds", 6), ("bare-day-no-midnight", 25)]
)
def test_the_result_is_what_a_person_would_work_out(name, objective):
    result = solved(case(name))
    assert (result.status, result.objective) == ("optimal", objective)
    assert check(case(name), result.document()) == []


@pytest.mark.parametrize(
    ("written", "total"), [(2 / 3, 8), (0.666667, 8), (0.666666, 8), (0.66667, 8.00004), (1.000001, 12.000012)]
)
def test_only_a_time_within_a_millionth_of_a_second_is_that_second(written, total):
    result = solved(plant({"A": [("U", written)]}, [{"product": "A", "batches": 12}]))
    assert (result.objective, result.warnings) == (total, None)


def in_hours(value, key=""):
    """A problem whose times were sevens of minutes, with six decimals."""
    if isinstance(value, dict):
        return {
            name: in_hours(each, key if key == "units" and name != "name" else name) for name, each in value.items()
        }
    if isinstance(value, list):
        return [in_hours(each) for each in value]
    is_time = key in ("units", "time", "max_wait", "transfer", "charge", "release", "deadline", "due")
    return round(value * 7 / 60, 6) if is_time and not isinstance(value, str) else value


@pytest.mark.parametrize("seed", range(12))
def test_a_problem_in_fractions_of_an_hour_has_the_optimum_of_the_whole_one(seed):
    features = (
        "alternatives",
        "branching",
        "changeovers",
        "waits",
        "transfers",
        "feeds",
        "dates",
        "tanks",
        "tardiness",
    )
    whole = random_problem(seed, features, operations=6)
    problem = in_hours(whole)
    assert exactly(load(problem)).is_rescaled
    expected, result = solved(whole), solved(problem)
    assert result.status == expected.status
    if result.has_schedule:
        assert result.objective == pytest.approx(expected.objective * 7 / 60, abs=1e-9)
        assert result.report.makespan == max(operation.release for operation in result.operations)
        assert check(problem, result.document()) == []
        assert solved(problem, start=result).objective == result.objective


def test_a_schedule_with_rounded_durations_still_holds_and_a_wrong_one_does_not():
    problem = plant({"A": [("U", 2 / 3)]}, [{"product": "A", "batches": 5}])

    def schedule(length):
        times = [round(length * batch, 6) for batch in range(6)]
        operations = [
            {"product": "A", "batch": at, "task": "1", "unit": "U", "start": times[at - 1], "end": end, "release": end}
            for at, end in enumerate(times[1:], 1)
        ]
        return {"status": "feasible", "objective": times[-1], "operations": operations}

    assert check(problem, schedule(0.666667)) == check(problem, schedule(2 / 3)) == []
    assert solved(problem, start=schedule(0.666667)).objective == 10 / 3
    assert check(problem, schedule(0.66))


def test_every_number_of_a_document_is_known_to_be_a_time_or_not():
    def is_number(schema):
        inner = [*schema.get("anyOf", ()), *filter(None, [schema.get("additionalProperties"), schema.get("items")])]
        return schema.get("type") == "number" or any(is_number(each) for each in inner if isinstance(each, dict))

    numbers = set()
    for model in (RecipeProblem, Result):
        schema = model.model_json_schema()
        reached = [schema]
        for part in reached:
            own = {key: each for key, each in part.get("properties", {}).items() if key != "mix_report"}
            numbers |= {key for key, each in own.items() if is_number(each)}
            named = (each for name, each in schema["$defs"].items() if f'/{name}"' in json.dumps(own))
            reached += [each for each in named if each not in reached and each["title"] != "MixOperation"]
    # A batch's size is an amount. That of a breach is a time, as the next test shows.
    assert numbers - TIMES - COSTS == {"batch_size", "quantity", "weight", "seconds", "use", "size"}


def test_a_breach_is_measured_in_the_problems_own_unit_and_a_begun_batch_keeps_its_size():
    begun = [{"product": "A", "batch": 1, "size": 90}]
    problem = {
        "units": [{"name": "U"}],
        "products": [{"name": "A", "tasks": [{"name": "1", "units": {"U": 0.666667}}]}],
        "orders": [{"product": "A", "batches": 3, "deadline": 1.5}],
        "reschedule": {"operations": [], "breaches": True, "begun": begun},
    }
    assert [breach.size for breach in solved(problem).breaches] == [0.5]
    assert exactly(load(problem)).problem.reschedule.begun[0].size == 90


@pytest.mark.parametrize(
    ("name", "words", "mend"),
    [
        ("start-offset", '"time_zone"', lambda problem: problem.update(time_zone="Asia/Bangkok")),
        ("shift-2359", "24:00", lambda problem: problem["units"][0]["shifts"][0].update(end="24:00")),
        (
            "night-shift-holiday",
            "downtime from 2027-03-03T22:00 to 2027-03-04T06:00",
            lambda problem: problem["units"][0].update(holidays=["2027-03-07"]),
        ),
    ],
)
def test_a_calendar_that_was_hardly_meant_gets_a_warning(name, words, mend):
    problem = case(name)
    [warning] = solved(problem).warnings
    assert words in warning
    mend(problem)
    assert solved(problem).warnings is None


def test_times_in_the_repeated_hour_carry_their_offset():
    problem = load(case("export-repeated-hour"))
    excerpt = excerpt_of(problem, solved(problem), 100, 0, 1000)
    rows = csv.DictReader(io.StringIO(HANDOUTS["csv"].write(excerpt).decode("utf-8-sig")))
    assert [row["End"][11:] for row in rows] == ["01:40", "02:20+02:00", "02:00+01:00", "02:40+01:00", "03:20"]
    assert b"02:00+01:00" in HANDOUTS["html"].write(excerpt)
    assert "2027-10-31 02:00+01:00" in read_workbook(HANDOUTS["xlsx"].write(excerpt))[1].rows[3]
