import pytest

from batchwright import load
from batchwright.model.instance import Instance
from batchwright.solvers.cp_sat import polish, polishing
from batchwright.solvers.cp_sat.neighbourhoods import Part
from tests.support.cases import example
from tests.support.problems import plant, varied_problem
from tests.support.timetables import CheckingRun, any_timetable, checked, feasible_case, timetable_in


@pytest.mark.parametrize("seed", range(20))
def test_every_neighbour_is_valid(seed, monkeypatch):
    instance, timetable = feasible_case(lambda seed: varied_problem(seed, operations=14), seed)
    run = CheckingRun.starting(instance, timetable)
    for name, value in {"_LEAST_SIZE": 3, "_MOST_SIZE": 5, "_SPREAD": 2}.items():
        monkeypatch.setattr(polishing, name, value)
    neighbour, tries = polishing._Polisher._neighbour, iter(range(4))

    def checked_neighbour(*arguments):
        if found := neighbour(*arguments):
            checked(instance, found[0].timetable)
        if next(tries, None) is None:
            run.stop()
        return found

    monkeypatch.setattr(polishing._Polisher, "_neighbour", checked_neighbour)
    polish(instance, run)
    assert run.bound is None
    assert run.best.cost <= timetable.cost(instance)


@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
def test_mends_a_long_schedule_with_small_models(objective, monkeypatch):
    """Alternating two products costs a changeover each time, and any window can save some."""
    changeovers = [{"time": 5}, {"from": "A", "to": "A", "time": 0}, {"from": "B", "to": "B", "time": 0}]
    orders = [{"product": name, "batches": 200, "due": 0} for name in "AB"]
    instance = Instance(
        load(plant({name: [("U", 1)] for name in "AB"}, orders, changeovers=changeovers, objective=objective))
    )
    rows = [("AB"[turn % 2], turn // 2 + 1, "1", "U", 6 * turn, 6 * turn + 1, 6 * turn + 1) for turn in range(400)]
    run, sizes, build = CheckingRun.starting(instance, timetable_in(instance, *rows)), [], Part.__init__
    target = 0.97 * run.best.cost

    def measured(part, *arguments, **more):
        build(part, *arguments, **more)
        sizes.append(len(part.model.draft.ops))

    monkeypatch.setattr(Part, "__init__", measured)
    with run.interrupting(run.stop, lambda: run.best.cost <= target):
        polish(instance, run)
    assert run.best.cost <= target
    assert max(sizes) < 150


def test_ends_by_itself_once_a_window_has_covered_everything():
    instance = Instance(load(example("sanmarti-3-04")))
    run = CheckingRun.starting(instance, any_timetable(instance, 1))
    polish(instance, run)
    assert instance.value(run.best.cost) == 47
    assert not run.over
