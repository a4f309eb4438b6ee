"""Validation, checking and reporting of batches with sizes."""

import pytest

from batchwright import BadInput, check, load, solve
from tests.support.cases import example
from tests.support.mixes import mix

MAKE = {"name": "Make", "unit": "R", "duration": 2, "duration_per_size": 0.1, "min_size": 5, "max_size": 20}
MAKE |= {"cost": 3, "cost_per_size": 0.5, "produces": {"X": 0.8, "Slop": 0.2}, "ready": {"X": 1}}
PACK = {"name": "Pack", "unit": "S", "duration": 1, "consumes": {"X": 6}, "revenue": 30}
MATERIALS = [
    {"name": "X", "holding_cost": 0.1, "capacity": 10, "min_final": 1, "price": 2},
    {"name": "Slop", "price": -1},
]
PLANT = mix(6, [MAKE, PACK], MATERIALS)


def result_of(objective=0, pack=None, **make):
    """Make 10 costs 8, Pack earns 30, 2 of X are held for 5 h and are worth 4, and 2 of Slop cost 2."""
    operations = [
        {"process": "Make", "unit": "R", "start": 0, "end": 3, "size": 10} | make,
        {"process": "Pack", "unit": "S", "start": 1.75, "end": 2.75} | (pack or {}),
    ]
    return {"status": "feasible", "objective": objective, "operations": operations}


def test_the_profit_counts_sizes_early_outputs_and_prices():
    assert check(PLANT, result_of(30 - 8 - 0.1 * (2 * 5 + 6 * 0.75) + 4 - 2)) == []
    assert [violation.rule for violation in check(PLANT, result_of(22.551))] == ["objective"]


@pytest.mark.parametrize(
    ("result", "rule", "message"),
    [
        (result_of(size=None), "size", "the batch of Make at 0 has no size"),
        (result_of(size=4.9), "size", "a size of 4.9, below the least of 5"),
        (result_of(size=20.01), "size", "a size of 20.01, above the most of 20"),
        (result_of(pack={"size": 2}), "size", "the batch of Pack at 1.75 has a size"),
        (result_of(end=2), "duration", "lasts 2, not 3"),
        (result_of(end=3.000002), "duration", "lasts 3.000002, not 3"),
        (result_of(pack={"start": 0.9, "end": 1.9}), "stock", "the stock of X falls to -6 at 0.9"),
        (result_of(size=12.5002, end=3.25002), "capacity", "rises to 10.00016 at 1"),
        (result_of(size=8.7498, end=2.87498), "min_final", "ends at 0.99984, below its minimum of 1"),
    ],
)
def test_each_broken_rule_is_named(result, rule, message):
    (violation,) = [violation for violation in check(PLANT, result) if violation.rule != "objective"]
    assert violation.rule == rule
    assert message in violation.message


@pytest.mark.parametrize("result", [result_of(size=12.5001, end=3.25001), result_of(size=8.7499, end=2.87499)])
def test_stocks_may_be_out_by_the_rounding_of_sizes(result):
    assert [violation.rule for violation in check(PLANT, result)] == ["objective"]


@pytest.mark.parametrize(
    ("process", "material", "pointer", "message"),
    [
        ({"min_size": 21}, {}, "/processes/0/min_size", '21 is more than the "max_size" of 20'),
        ({"max_size": 0, "min_size": 0}, {}, "/processes/0/max_size", "0"),
        ({"ready": {"X": 2.5}}, {}, "/processes/0/ready/X", 'ready at 2.5, after the "duration" of 2'),
        ({"ready": {"X": -1}}, {}, "/processes/0/ready/X", "0"),
        ({"ready": {"Slip": 1}}, {}, "/processes/0/ready/Slip", '"Slop"'),
        ({"produces": {"Slop": 1}}, {}, "/processes/0/ready/X", 'does not produce "X"'),
        ({"cost_per_size": "1"}, {}, "/processes/0/cost_per_size", "number"),
        ({}, {"max_final": 0.5}, "/materials/0/min_final", '1 is more than the "max_final" of 0.5'),
    ],
)
def test_bad_input_names_its_place(process, material, pointer, message):
    with pytest.raises(BadInput) as refusal:
        load(mix(6, [MAKE | process, PACK], [MATERIALS[0] | material, MATERIALS[1]]))
    (fault,) = refusal.value.faults
    assert fault.pointer == pointer
    assert message in fault.message


def test_a_figure_per_size_needs_a_max_size():
    with pytest.raises(BadInput) as refusal:
        load(mix(6, [MAKE | {"max_size": None}], MATERIALS))
    keys = ["min_size", "cost_per_size", "duration_per_size"]
    assert [fault.pointer for fault in refusal.value.faults] == [f"/processes/0/{key}" for key in keys]


def test_the_report_adds_up_to_the_profit():
    result = solve(example("kondili"), threads=1)
    report = result.mix_report
    assert report.stock_value == sum(stock.value or 0 for stock in report.stocks) == pytest.approx(result.objective)
    assert report.ceiling > result.objective
    for process in report.processes:
        sizes = [operation.size for operation in result.operations if operation.process == process.process]
        assert process.total_size == pytest.approx(sum(sizes))


def test_a_price_that_can_have_no_effect_is_pointed_out():
    result = solve(mix(1, [], [{"name": "Water", "unlimited": True, "price": 3}]))
    assert result.objective == 0
    assert result.warnings == ['"Water" is unlimited and has no stock, so its "price" has no effect']


def test_documents_without_sizes_gain_no_keys():
    problem = example("swanson-1")
    text = str([load(problem).document(), solve(problem, threads=1).document()])
    assert not [key for key in ("size", "price", "ready", "min_final", "value") if key in text]
