"""Large input, right and wrong: how much of it is looked at, and that the shortcuts change no answer."""

import json
import random
from datetime import date, timedelta
from typing import Annotated

import pytest
from pydantic import AfterValidator

from batchwright import BadInput
from batchwright.formats.json_documents import read_json
from batchwright.model import changeovers, limits
from batchwright.model.calendars import FOREVER, Calendar, merged
from batchwright.model.dates import parse_time_of_day
from batchwright.model.fields import Document
from batchwright.model.instance import Instance
from batchwright.model.mix import MixProblem
from batchwright.model.recipes import Changeover, RecipeProblem
from batchwright.model.result import Result
from batchwright.model.ticks import MILLION, Clock
from batchwright.model.validation import parse_problem, parse_result
from batchwright.model.validation.shape import shaped

DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
OPERATION = {"product": "P", "batch": 1, "task": "t", "unit": "U", "start": 0, "end": 1, "release": 1}


def plant(**keys):
    recipe = {"name": "P", "tasks": [{"name": "t", "units": {"U": 1}}]}
    return {"units": [{"name": "U"}], "products": [recipe], "orders": [{"product": "P", "batches": 1}], **keys}


def faults_of(parse, data):
    with pytest.raises(BadInput) as refusal:
        parse(data)
    return refusal.value.faults


def test_validation_ends_with_the_last_error_that_is_reported():
    looked_at = []

    def refuse(value):
        looked_at.append(value)
        raise ValueError("is wrong")

    class Nested(Document):
        rows: list[list[Annotated[int, AfterValidator(refuse)]]]

    faults = BadInput(shaped(Nested, {"rows": [[1] * 30] * 10_000})[1]).faults
    assert [fault.path for fault in faults[:-1]] == [("rows", *divmod(number, 30)) for number in range(200)]
    assert "there are more errors" in faults[-1].message
    assert len(looked_at) < 250


@pytest.mark.parametrize("seed", range(10))
def test_every_scattered_error_is_found_in_order(seed):
    chance = random.Random(seed)
    products = [
        {"name": f"P{product}", "tasks": [{"name": f"t{task}", "units": {"U": 1}} for task in range(5)]}
        for product in range(700)
    ]
    orders = [{"product": "P0", "batches": 1} for _ in range(1500)]
    expected = []
    for product in sorted(chance.sample(range(700), chance.choice([1, 3, 30]))):
        for task in sorted(chance.sample(range(5), 2)):
            products[product]["tasks"][task] |= {"transfer": -1, "tanks": [0, 0]}
            at = ("products", product, "tasks", task)
            expected += [(*at, "transfer"), (*at, "tanks", 0), (*at, "tanks", 1)]
    for order in sorted({0, 500, 501, 1499, *chance.sample(range(1500), 3)}):
        orders[order] = 7
        expected.append(("orders", order))
    assert [fault.path for fault in faults_of(parse_problem, plant(products=products, orders=orders))] == expected


def test_a_result_is_judged_as_the_kind_that_most_of_it_is():
    faults = faults_of(parse_result, {"status": "feasible", "operations": [{}, *[OPERATION] * 900, 3]})
    assert [fault.path[1:] for fault in faults] == [*((0, key) for key in OPERATION), (901,)]


@pytest.mark.parametrize("model", [RecipeProblem, MixProblem, Result])
def test_every_list_has_a_limit(model):
    def arrays(schema):
        if isinstance(schema, dict) and schema.get("type") == "array" and "prefixItems" not in schema:
            yield schema
        for inner in schema.values() if isinstance(schema, dict) else schema if isinstance(schema, list) else ():
            yield from arrays(inner)

    assert {"maxItems" in array for array in arrays(model.model_json_schema())} == {True}


def test_a_list_past_its_limit_gets_one_error():
    [fault] = faults_of(parse_problem, plant(changeovers=[0] * (limits.CHANGEOVER_RULES + 1)))
    assert str(fault) == "changeovers: has more than the limit of 1,000,000 entries"
    [fault] = faults_of(read_json, json.dumps(dict.fromkeys(range(30_000), 0)).encode())
    assert "20,000 keys" in fault.message
    [fault] = faults_of(read_json, b"[" + b"[]," * limits.OBJECTS_AND_LISTS + b"[]]")
    assert "4,000,000 objects and lists" in fault.message


def test_the_largest_sensible_lists_are_still_accepted():
    shifts = [{"days": DAYS, "start": f"{hour}:00", "end": f"{hour + 7}:30"} for hour in (0, 8, 16)]
    units = [{"name": f"U{number}", "shifts": shifts} for number in range(1999)]
    holidays = [str(date(2000, 1, 1) + timedelta(days=day)) for day in range(0, 36500, 7)]
    downtime = [{"start": hour, "end": hour + 0.25} for hour in range(0, 5 * 8760, 2)]
    units.append({"name": "U", "holidays": holidays, "downtime": downtime})
    tanks = [{"name": f"T{number}"} for number in range(2000)]
    everywhere = {"units": [vessel["name"] for vessel in units + tanks], "time": 1}
    instance = Instance(parse_problem(plant(start="2027-01-04", units=units, tanks=tanks, changeovers=[everywhere])))
    assert instance.downtime[0] is instance.downtime[1998]


def test_shift_patterns_without_end_are_refused():
    def shifts(unit):
        return [{"days": DAYS, "start": f"{hour}:00", "end": f"{hour}:{10 + (unit >> hour & 1)}"} for hour in range(24)]

    units = [{"name": f"U{unit or ''}", "shifts": shifts(unit)} for unit in range(100)]
    [fault] = faults_of(parse_problem, plant(start="2027-01-04", units=units))
    assert "16,800 separate stretches" in fault.message


@pytest.mark.parametrize("zone", ["UTC", "Europe/Berlin", "America/Havana", "America/Nuuk", "Australia/Lord_Howe"])
def test_shifts_agree_with_the_wall_clock_day_by_day(zone):
    chance = random.Random(zone)
    times = ["00:00", "00:30", "01:00", "02:10", "02:30", "03:00", "14:00", "23:20", "24:00"]
    for time_unit in ("s", "h", "d"):
        shifts = [
            {"days": chance.sample(DAYS, 3), "start": chance.choice(times), "end": chance.choice(times)}
            for _ in range(chance.randint(1, 4))
        ]
        start = date(2027, 1, chance.randint(2, 9))
        units = [{"name": "U", "shifts": shifts}]
        problem = parse_problem(plant(start=f"{start}T05:07", time_zone=zone, time_unit=time_unit, units=units))
        calendar = Calendar(problem)
        working = []
        for day in (start + timedelta(days=offset - 1) for offset in range(7 * limits.CALENDAR_WEEKS)):
            for shift in shifts:
                begins, ends = (parse_time_of_day(shift[key]) for key in ("start", "end"))
                ends += timedelta(days=ends <= begins)
                if DAYS[day.weekday()] in shift["days"]:
                    working.append((calendar.wall_clock(day, begins), calendar.wall_clock(day, ends)))
        edges = [0, *(max(edge, 0) for window in merged(working) for edge in window), FOREVER]
        assert calendar.downtime(problem.units[0]) == merged(zip(edges[::2], edges[1::2], strict=True))


@pytest.mark.parametrize("seed", range(30))
def test_changeovers_are_the_same_with_and_without_their_matrices(seed, monkeypatch):
    chance = random.Random(seed)
    vessels, made = ["U1", "U2", "T"], ["A", "B", "C", "D"]
    choices = {
        "units": [None, ["U1"], ["U2", "T"]],
        "from": [None, *made],
        "to": [None, None, *made],
        "time": [0, 1, 1],
    }
    rules = [
        Changeover.model_validate({key: chance.choice(values) for key, values in choices.items()})
        for _ in range(chance.randint(0, 8))
    ]

    def gap(vessel, before, after):
        matching = (
            rule.time
            for rule in reversed(rules)
            if vessel in (rule.units or vessels[:2]) and rule.before in (None, before) and rule.after in (None, after)
        )
        return next(matching, 0)

    for cells in (0, 10**6):
        monkeypatch.setattr(changeovers, "_CELLS_BUILT_UNASKED", cells)
        worked_out = changeovers.Changeovers(rules, vessels[:2], vessels[2:], made, Clock(MILLION))
        for index, vessel in enumerate(vessels):
            gaps = {gap(vessel, before, after) for before in made for after in made}
            assert worked_out.constant(index) == (gaps.pop() if len(gaps) == 1 else None)
            assert worked_out.among(index, [2, 0]).tolist() == [[gap(vessel, one, two) for two in "CA"] for one in "CA"]
