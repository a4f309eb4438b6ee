"""The model leaves out no better schedule."""

import pytest

from batchwright import load
from batchwright.model.instance import Instance
from batchwright.solvers.cp_sat import crossings, driver, model, sequences
from batchwright.solvers.cp_sat.engine import Engine
from tests.support.enumeration import enumerated_optimum
from tests.support.exhaustion import cheaper_schedule
from tests.support.problems import random_problem, tiny_problem, varied_problem
from tests.support.timetables import any_timetable, checked, proved, solved

PLAIN = ("alternatives", "branching", "changeovers", "waits", "transfers", "feeds", "dates", "twins")


@pytest.mark.parametrize("seed", range(40))
def test_agrees_with_trying_every_sequence(seed):
    problem = random_problem(seed, PLAIN, operations=5)
    assert proved(problem) == enumerated_optimum(problem)


@pytest.mark.parametrize("seed", range(60))
def test_agrees_with_trying_every_timing(seed):
    problem = tiny_problem(seed)
    result = solved(problem)
    end = int(max((operation.release for operation in result.operations or ()), default=6))
    assert cheaper_schedule(problem, result.objective, min(end, 9)) is None
    if result.has_schedule and end <= 6:
        assert cheaper_schedule(problem, result.objective + 1, end)


@pytest.mark.parametrize("seed", range(30))
def test_agrees_with_sgraph(seed):
    problem = random_problem(seed, PLAIN, operations=11, units=(3, 4))
    assert proved(problem) == proved(problem, method="sgraph")


@pytest.mark.parametrize("seed", range(24))
def test_symmetry_cuts_and_pairs_lose_nothing(seed, monkeypatch):
    problem = varied_problem(seed, operations=9)
    optimum = proved(problem)
    monkeypatch.setattr(model, "add_symmetry", lambda draft: None)
    monkeypatch.setattr(driver, "add_load_cuts", lambda *arguments: None)
    monkeypatch.setattr(driver, "lower_bound", lambda instance: 0)
    monkeypatch.setattr(crossings.Crossings, "_may_skip_tank", lambda *arguments: False)
    monkeypatch.setattr(sequences.Sequence, "_has_shortcut", lambda *arguments: True)
    assert proved(problem) == optimum


@pytest.mark.parametrize("seed", range(20))
def test_a_starting_schedule_becomes_a_complete_hint(seed, monkeypatch):
    problem = varied_problem(seed, operations=9)
    instance = Instance(load(problem))
    if (timetable := any_timetable(instance, seed)) is None:
        assert proved(problem) is None
        return
    hint = Engine.hint

    def complete_hint(engine, built, decisions):
        assert hint(engine, built, decisions)
        assert len(built.proto.solution_hint.vars) == len(built.proto.variables)

    monkeypatch.setattr(Engine, "hint", complete_hint)
    start = checked(instance, timetable)
    assert proved(problem, start=start) <= start.objective
