import pytest

from batchwright import BadInput, solve
from batchwright.model.recipes import Order
from batchwright.planning.editing import Breakdown, changes_between, revised
from tests.planning.editing.drafts import draft_of, named, two_stages
from tests.support.cases import assert_valid


def rescheduled(draft, *breakdowns, orders=(), failed=()):
    problem, notes, *_ = revised(draft, breakdowns, orders, failed)
    result = solve(problem, method="cp-sat", threads=1)
    assert_valid(problem.document(), result)
    changes = changes_between(draft.operations, result.recipe_operations)
    return {f"{c.after.product}{c.after.batch} {c.after.task}": c.after.start for c in changes}, " ".join(notes)


def test_an_interrupted_batch_is_made_again():
    moved, notes = rescheduled(draft_of(two_stages(), now=3), Breakdown(unit="Dryer", start=3, end=8))
    assert moved == {"B1 dry": 8, "A1 mix": 8, "A1 dry": 10}
    assert notes == (
        "The breakdown of Dryer interrupts A#1/1 (dry), so A#1/1 is lost. "
        "A#1/1 is scrapped, and is made again as A#1/2."
    )


def test_an_interrupted_operation_may_finish_first():
    breakdown = Breakdown(unit="Dryer", start=3, end=8, interrupted="finish")
    moved, notes = rescheduled(draft_of(two_stages(), now=3, pinned=[named("B", "dry")]), breakdown)
    assert moved == {"B1 dry": 8}
    assert "leaves Dryer by 6 h" in notes and "B#1/1 (dry) is no longer pinned" in notes


def test_material_that_cannot_wait_for_the_repair_is_made_again():
    draft = draft_of(two_stages(storage="ZW"), ((0, 2, 2), (2, 6, 6), (3, 6, 6), (6, 7, 7)), now=1)
    moved, notes = rescheduled(draft, Breakdown(unit="Dryer", start=1, end=8))
    assert moved["A1 mix"] >= 6
    assert "A#1/1 is lost" in notes


def test_a_failed_batch_is_made_again():
    moved, notes = rescheduled(draft_of(two_stages(), now=6.5), failed=[named("B", "dry")])
    assert moved == {"B1 mix": 6.5, "B1 dry": 9.5}
    assert "B#1/1 is lost" in notes


def test_a_rush_order_adds_batches_and_moves_nothing_needlessly():
    moved, notes = rescheduled(draft_of(two_stages(), now=3), orders=[Order(product="B", batches=1)])
    assert (moved, notes) == ({"B2 mix": 6, "B2 dry": 9}, "")


def test_errors_point_into_the_request():
    draft = draft_of(two_stages())
    for breakdowns, orders, pointer in (
        ([Breakdown(unit="Drier", start=1, end=2)], [], "/breakdowns/0/unit"),
        ([Breakdown(unit="Dryer", start=2, end=2)], [], "/breakdowns/0"),
        ([], [Order(product="C", batches=1)], "/orders/0/product"),
    ):
        with pytest.raises(BadInput) as refusal:
            revised(draft, breakdowns, orders)
        assert [fault.pointer for fault in refusal.value.faults] == [pointer]
