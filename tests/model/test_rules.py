"""A key or a term that is added to the format fails here until it has a rule, which methods then refuse by name."""

import copy
import re
from pathlib import Path
from typing import get_args

import pytest

import batchwright
from batchwright import MethodRefused, load, solve
from batchwright.model import recipes
from batchwright.model.instance import Instance
from batchwright.model.instance.objective import Level, Objective
from batchwright.model.rules import RULES_OF_TERM, Rule
from batchwright.model.terms import Term
from batchwright.solvers.catalogue import METHODS
from tests.support.problems import plant

PLAIN = plant({"A": [("U", 2), ("V", 3)], "B": [("U", 4), ("V", 1)]}, start="2027-01-04T00:00")
UNIT, TASK, TAKER, ORDER = ("units", 0), ("products", 0, "tasks", 0), ("products", 0, "tasks", 1), ("orders", 0)
TANK = {"storage": "FIS", "tanks": [{"name": "T"}]}
WASH = {"changeovers": [{"time": 1}]}

# What every method knows: names, units of measure, and how much of what to make.
COMMON = {
    "RecipeProblem": {"format", "kind", "name", "time_unit", "start", "time_zone", "units", "products", "orders"},
    "Unit": {"name"},
    "Tank": {"name"},
    "Product": {"name", "tasks", "batch_size", "unit_of_measure", "colour"},
    "Task": {"name"},
    "Order": {"id", "product", "batches", "quantity", "attributes", "batch_numbers"},
}
# These keys only say more of the rule of the key that holds them.
DETAILS = {
    "Changeover": {"units", "from", "to", "time"},
    "Downtime": {"start", "end"},
    "Shift": {"days", "start", "end"},
    "FeedStep": {"from", "after", "continuous"},
    "Reschedule": {"now", "operations", "pinned", "begun", "frozen", "overdue", "mode", "breaches"},
    "BegunBatch": {"product", "batch", "tasks", "size", "started", "stored", "held_until"},
}
# By key: its rule, and a use of it as the place, the value, and what else the problem then needs.
RULED = {
    "RecipeProblem.storage": (Rule.MAX_WAIT, (), "ZW", {}),
    "RecipeProblem.objective": (Rule.TARDINESS, (), "tardiness", {}),
    "RecipeProblem.campaigns": (Rule.SINGLE_CAMPAIGNS, (), "single", {}),
    "RecipeProblem.overtaking": (Rule.NO_OVERTAKING, (), False, {}),
    "RecipeProblem.swaps": (Rule.SWAPS, (), True, {}),
    "RecipeProblem.tanks": (Rule.TANKS, (), [{"name": "T"}], TANK),
    "RecipeProblem.changeovers": (Rule.CHANGEOVERS, (), [{"time": 1}], {}),
    "RecipeProblem.reschedule": (Rule.RESCHEDULING, (), {"operations": []}, {}),
    "Unit.downtime": (Rule.DOWNTIME, UNIT, [{"start": 1, "end": 2}], {}),
    "Unit.shifts": (Rule.DOWNTIME, UNIT, [{"days": ["mon"], "start": "06:00", "end": "22:00"}], {}),
    "Unit.holidays": (Rule.DOWNTIME, UNIT, ["2027-01-05"], {}),
    "Unit.last_product": (Rule.OPENING, UNIT, "A", WASH),
    "Unit.emptied": (Rule.OPENING, UNIT, 1, {}),
    "Tank.last_product": (Rule.OPENING, ("tanks", 0), "A", TANK | WASH),
    "Tank.emptied": (Rule.OPENING, ("tanks", 0), 1, TANK),
    "Task.units": (Rule.ALTERNATIVES, TASK, {"U": 1, "V": 1}, {}),
    "Task.after": (Rule.BRANCHING, TAKER, [], {}),
    "Task.storage": (Rule.MAX_WAIT, TASK, "ZW", {}),
    "Task.max_wait": (Rule.MAX_WAIT, TASK, 1, {}),
    "Task.transfer": (Rule.TRANSFERS, TASK, 1, {}),
    "Task.charge": (Rule.TRANSFERS, TASK, 1, {}),
    "Task.tanks": (Rule.TANKS, TASK, ["T"], TANK),
    "Task.feeds": (Rule.FEEDS, TAKER, [{"from": ["1"]}], {}),
    "Order.release": (Rule.RELEASES, ORDER, 1, {}),
    "Order.deadline": (Rule.DEADLINES, ORDER, 50, {}),
    "Order.due": (Rule.TARDINESS, ORDER, 1, {"objective": "tardiness"}),
    "Order.weight": (Rule.TARDINESS, ORDER, 2, {"objective": "tardiness"}),
}
TIMES = ["Task.max_wait", "Task.transfer", "Task.charge", "Order.release", "Order.deadline", "Order.due"]


def using(key, value):
    _, place, _, needs = RULED[key]
    problem = holder = copy.deepcopy(PLAIN | needs)
    for step in place:
        holder = holder[step]
    holder[key.split(".")[1]] = value
    return Instance(load(problem))


def test_every_key_of_the_schema_has_a_rule_or_is_known_to_need_none():
    schema = recipes.RecipeProblem.model_json_schema()
    parts = {"RecipeProblem": schema, **schema["$defs"]}
    keys = {f"{part}.{key}" for part in parts if part in vars(recipes) for key in parts[part]["properties"]}
    of_results = {key for key in keys if key.startswith("Operation")}
    ruleless = {f"{part}.{key}" for part, names in (COMMON | DETAILS).items() for key in names}
    assert keys - of_results == ruleless | set(RULED)


@pytest.mark.parametrize("key", RULED)
def test_a_key_in_use_brings_its_rule(key):
    rule, _, value, _ = RULED[key]
    assert not Instance(load(PLAIN)).rules
    assert rule in using(key, value).rules


@pytest.mark.parametrize("key", TIMES)
def test_no_time_falls_between_ticks(key):
    assert using(key, 20.125).clock.time(1) == 0.125


def test_every_objective_is_a_term_and_all_but_the_makespan_have_a_rule():
    assert set(get_args(recipes.Objective)) == {term.value for term in Term}
    assert [term for term in Term if not RULES_OF_TERM[term]] == [Term.MAKESPAN]


def test_no_code_compares_the_objective_as_text():
    comparison = re.compile(r"""\.objective (==|!=|in|not in) [("']""")
    sources = Path(batchwright.__file__).parent.rglob("*.py")
    assert [path.name for path in sources if comparison.search(path.read_text(encoding="utf-8"))] == []


@pytest.mark.parametrize("method", [method.name for method in METHODS["recipes"]])
@pytest.mark.parametrize("term", Term)
def test_a_method_refuses_a_term_or_minimises_that_very_term(term, method):
    optimum = {Term.MAKESPAN: 7, Term.TARDINESS: 3, Term.CYCLE_TIME: 6}[term]
    orders = [{"product": "A", "batches": 1}, {"product": "B", "batches": 1, "due": 2}]
    problem = PLAIN | {"storage": "ZW", "objective": term.value, "orders": orders}
    try:
        assert solve(problem, method=method, time_limit=1, threads=1).objective == optimum
    except MethodRefused as refusal:
        assert method != "auto" and (term is Term.MAKESPAN or "objective" in str(refusal))


def test_costs_compare_level_by_level():
    first = Level({Term.TARDINESS: 1}, most=50, worth=10**12)
    second = Level({Term.MAKESPAN: 2}, most=200, worth=10**12 // 4)
    objective = Objective((first, second))
    on_time = objective.cost({Term.TARDINESS: 3, Term.MAKESPAN: 100}.get)
    short = objective.cost({Term.TARDINESS: 4, Term.MAKESPAN: 1}.get)
    assert on_time < short
    assert (objective.values(on_time), objective.values(short)) == ([3, 50], [4, 0.5])
