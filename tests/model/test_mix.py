"""Validation, checking and reporting of mix problems."""

import pytest

from batchwright import BadInput, check, load, solve
from tests.support.cases import example
from tests.support.mixes import mix

PLANT = mix(
    10,
    [
        {"name": "Make", "unit": "R", "duration": 2, "produces": {"X": 4}, "cost": 3, "max_batches": 3},
        {"name": "Rinse", "unit": "R", "duration": 1},
        {"name": "Pack", "unit": "S", "duration": 1, "consumes": {"X": 3, "Box": 1}, "revenue": 10, "min_batches": 1},
    ],
    [{"name": "X", "holding_cost": 0.5, "capacity": 4, "max_final": 2}, {"name": "Box", "unlimited": True}],
    changeovers=[{"from": "Make", "to": "Make", "time": 3}],
    shipments=[{"material": "X", "amount": 1, "due": 4}],
)
GOOD = [("Make", 0), ("Pack", 2)]


def result_of(batches, objective=0, **changes):
    processes = {process["name"]: process for process in PLANT["processes"]}
    operations = [
        {"process": name, "unit": processes[name]["unit"], "start": start, "end": start + processes[name]["duration"]}
        for name, start in batches
    ]
    if changes:
        operations[0] |= changes
    return {"status": "feasible", "objective": objective, "operations": operations}


def faults_of(problem):
    with pytest.raises(BadInput) as refusal:
        load(problem)
    return {fault.pointer: str(fault) for fault in refusal.value.faults}


def test_all_errors_come_at_once_and_name_their_place():
    problem = example("swanson-3")
    problem["processes"][0] |= {"duration": 0, "unit": "R9", "consumes": {"Ff": 1}}
    problem["processes"][1] |= {"min_batches": 3, "max_batches": 2, "revenu": 1}
    problem["materials"].append({"name": "L"})
    problem["changeovers"][0]["to"] = "3 in R7"
    problem["shipments"][0] |= {"material": "Z", "due": 21}
    faults = faults_of(problem)
    assert set(faults) == {
        *("/processes/0/duration", "/processes/0/unit", "/processes/0/consumes/Ff", "/processes/1/min_batches"),
        *(
            "/processes/1/revenu",
            "/materials/11/name",
            "/changeovers/0/to",
            "/shipments/0/material",
            "/shipments/0/due",
        ),
    }
    assert 'process "1 in R1"): must be above 0' in faults["/processes/0/duration"]
    assert 'unknown material "Ff"; did you mean "F"?' in faults["/processes/0/consumes/Ff"]


@pytest.mark.parametrize("kind", ["blend", None, 3, ["mix"]])
def test_an_unknown_kind_gets_one_plain_error(kind):
    (message,) = faults_of({**PLANT, "kind": kind}).values()
    assert message.startswith('kind: must be "recipes" or "mix"')


def test_a_forgotten_kind_is_pointed_out():
    assert list(faults_of({key: value for key, value in PLANT.items() if key != "kind"})) == ["/kind"]


def test_a_good_schedule_passes_with_its_own_profit_only():
    assert check(PLANT, result_of(GOOD, 6)) == []
    assert [violation.rule for violation in check(PLANT, result_of(GOOD, 6.00001))] == ["objective"]
    assert [violation.rule for violation in check(PLANT, result_of(GOOD, 6) | {"bound": 5})] == ["bound"]


@pytest.mark.parametrize(
    ("result", "rules"),
    [
        (result_of(GOOD, process="Mix"), {"process"}),
        (result_of(GOOD, unit="S"), {"unit"}),
        (result_of(GOOD, end=1.5), {"duration"}),
        (result_of([*GOOD, ("Rinse", 9.5)]), {"horizon"}),
        (result_of([*GOOD, ("Rinse", -1)]), {"horizon"}),
        (result_of([*GOOD, ("Rinse", 1.9)]), {"overlap"}),
        (result_of([*GOOD, ("Make", 4), ("Pack", 6)]), {"changeover"}),
        (result_of([*GOOD, ("Rinse", 2), ("Make", 3), ("Pack", 5)]), set()),
        (result_of([("Make", 0), ("Pack", 1.999999)]), {"stock"}),
        (result_of([("Make", 3), ("Pack", 5)]), {"stock"}),
        (result_of([*GOOD, ("Make", 5)]), {"max_final"}),
        (result_of([("Make", 0), ("Rinse", 2), ("Make", 3), ("Pack", 5), ("Pack", 6)]), set()),
        (result_of([("Make", 0), ("Rinse", 2), ("Make", 3), ("Pack", 5.1), ("Pack", 6.1)]), {"capacity"}),
        (result_of([("Make", 0)]), {"min_batches", "max_final"}),
        ({"status": "feasible", "objective": 0}, {"operations"}),
    ],
)
def test_each_broken_rule_is_found(result, rules):
    assert {violation.rule for violation in check(PLANT, result)} - {"objective"} == rules


def test_too_many_batches_are_found():
    violations = check(PLANT, result_of([("Make", start) for start in (0, 2, 4, 6)]))
    assert "Make has 4 batches, more than its maximum of 3" in map(str, violations)


def test_the_report_splits_the_profit_and_follows_the_stocks():
    result = solve(example("swanson-2"), method="cp-sat", threads=1)
    report = result.mix_report
    assert (report.revenue, report.batch_cost, report.holding_cost) == (880, 56, pytest.approx(13.59))
    assert [process.batches for process in report.processes] == [0, 1, 2, 1, 0, 2]
    assert {unit.unit: unit.idle for unit in report.units} == {"R1": 4.9, "R2": 5.3, "S": 0.1}
    for stock in report.stocks:
        assert (stock.times[0], stock.times[-1]) == (0, 9.5)
        steps = zip(stock.levels, stock.times, stock.times[1:], strict=False)
        assert sum(level * (until - since) for level, since, until in steps) == pytest.approx(stock.holding_cost)


def test_the_ceiling_is_that_of_fractions_of_batches():
    # R can make 3 batches, which after the shipment feed 11/3 batches of Pack.
    assert solve(PLANT, method="cp-sat", threads=1).mix_report.ceiling == pytest.approx(110 / 3 - 9)
