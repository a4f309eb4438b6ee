"""Where names are given and used is derived from marks on the model's fields."""

import pytest

from batchwright.model.fields import Name
from batchwright.model.mix import MixProblem
from batchwright.model.naming import Each, leaves, names_in
from batchwright.model.recipes import RecipeProblem
from batchwright.store.renaming import Renaming, in_turn, renamed


@pytest.mark.parametrize("model", [RecipeProblem, MixProblem])
def test_every_field_that_holds_a_name_says_what_it_names(model):
    names = [leaf for leaf in leaves(model) if Name.__metadata__[-1] in leaf.metadata]
    assert ("changeovers", Each.ITEM, "units", Each.ITEM) in [leaf.path for leaf in names]
    assert [leaf.path for leaf in names if leaf.mark is None] == []


def test_a_new_name_reaches_every_use_and_nothing_that_only_reads_the_same():
    problem = {
        "units": [{"name": "A", "last_product": "A"}],
        "tanks": [{"name": "T", "last_product": "A"}],
        "orders": [{"id": "A", "product": "A", "attributes": {"A": "A"}}],
    }
    assert renamed(problem, "products", "A", "B") == {
        "units": [{"name": "A", "last_product": "B"}],
        "tanks": [{"name": "T", "last_product": "B"}],
        "orders": [{"id": "A", "product": "B", "attributes": {"A": "A"}}],
    }
    assert names_in(RecipeProblem, problem, "products") == {"A"}
    mix = {"kind": "mix", "changeovers": [{"from": "A", "time": 1}]}
    assert renamed(mix, "products", "A", "B") == mix


def test_a_task_is_renamed_within_its_product_alone():
    operations = [{"product": name, "task": "mix", "feeds": [{"task": "mix"}]} for name in "AB"]
    first, second = renamed({"reschedule": {"operations": operations}}, "tasks", "mix", "stir", "A")["reschedule"][
        "operations"
    ]
    assert first == {"product": "A", "task": "stir", "feeds": [{"task": "stir"}]}
    assert second == operations[1]


def test_two_names_can_change_places():
    plan = {"orders": [{"product": name} for name in "ABC"]}
    for step in in_turn([Renaming("products", "A", "B"), Renaming("products", "B", "A")]):
        plan = renamed(plan, *step)
    assert [order["product"] for order in plan["orders"]] == ["B", "A", "C"]
