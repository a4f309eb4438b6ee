"""Swanson's searches and implications."""

import pytest

from batchwright import BadInput, load, solve
from batchwright.model.instance.mix import MixInstance
from batchwright.solvers.mix.either_or import Options
from batchwright.solvers.mix.either_or.decisions import AtLeast, AtMost, Candidates
from batchwright.solvers.mix.either_or.partial import Contradiction, Partial
from batchwright.solvers.mix.either_or.search import Enumeration
from batchwright.solvers.run import Run
from tests.support.cases import example
from tests.support.mixes import best_profit, mix, random_mix

SEARCHES = [
    {"search": "depth-first"},
    {"search": "best-bound", "margin": 0},
    {"search": "best-bound", "margin": 3},
    {"search": "limited-storage", "storage": 2},
]


def enumerated(problem, **options):
    """The enumeration alone, with no first schedule: itself, its profit and its bound."""
    instance, run = MixInstance(load(problem)), Run.lasting(200)
    enumeration = Enumeration(instance, run, Options(**options))
    enumeration.search()
    return enumeration, instance.profit(run.best.cost), instance.profit(run.bound)


@pytest.mark.parametrize("seed", range(100, 160))
def test_each_search_finds_the_optimum_and_a_tolerance_keeps_the_bound_true(seed):
    problem = random_mix(seed)
    if (optimum := best_profit(problem)) is None:
        assert solve(problem, method="either-or", options=SEARCHES[seed % 4]).status == "infeasible"
        return
    for options in SEARCHES:
        assert enumerated(problem, **options)[1:] == pytest.approx((optimum, optimum))
    _, profit, bound = enumerated(problem, tolerance=4, **SEARCHES[seed % 4])
    assert profit - 1e-9 <= optimum <= bound + 1e-9 <= profit + 4 + 2e-9


def test_storage_is_kept_to_and_a_tolerance_saves_work():
    problem = example("swanson-2") | {"horizon": 14}
    searches = [SEARCHES[0], SEARCHES[3], SEARCHES[1]]
    (depth, profit, _), (limited, *_), (best, *_) = (enumerated(problem, **options) for options in searches)
    assert depth.most_stored == 0 < limited.most_stored <= 2 < best.most_stored
    tolerant, near, bound = enumerated(problem, tolerance=200)
    assert tolerant.examined < depth.examined
    assert near <= profit < bound <= near + 200


def test_a_start_within_the_tolerance_is_kept():
    problem = example("swanson-2")
    start = {"status": "feasible", "objective": -104.5, "operations": []}
    result = solve(problem, method="either-or", start=start, options={"tolerance": 2000})
    assert (result.status, result.operations) == ("feasible", [])
    assert result.bound >= 810.41


def test_bad_options_are_named():
    with pytest.raises(BadInput) as refusal:
        solve(example("swanson-1"), method="either-or", options={"search": "wide", "storage": 0, "tolerance": -1})
    assert [fault.path[1] for fault in refusal.value.faults] == ["search", "storage", "tolerance"]


def test_counts_imply_counts():
    makers = [
        {"name": n, "unit": n, "duration": 1, "produces": {"W": size}} for n, size in (("A", 12.74), ("B", 13.44))
    ]
    problem = mix(5, makers, [{"name": "W"}], shipments=[{"material": "W", "amount": 23, "due": 5}])
    assert Partial(Candidates(MixInstance(load(problem)))).after((AtMost(0, 0),)).fewest == [0, 2]


def test_an_order_implies_the_order_of_later_batches():
    candidates = Candidates(MixInstance(load(mix(9, [{"name": n, "unit": "R", "duration": 1} for n in "EF"]))))
    (e1, e2, *_), (f1, f2, *_) = candidates.of
    partial = Partial(candidates).after((AtLeast(1, 2), candidates.in_order(e2, f1)))
    assert partial.after((candidates.in_order(e1, f2),)).lags == partial.lags
    with pytest.raises(Contradiction):
        partial.after((candidates.in_order(f2, e1),))
