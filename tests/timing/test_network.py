"""The graph against the two other statements of the rules: CP-SAT makes the timetables, and the checker judges."""

import numpy as np
import pytest

from batchwright import load
from batchwright.model.instance import Instance
from batchwright.timing.decisions import decisions_in
from batchwright.timing.network import Blockage, Network, Placing, earliest_timetable
from batchwright.timing.problem_data import ProblemData
from batchwright.timing.records import NONE
from batchwright.timing.rules.calendars import first_fit
from tests.support.cases import example
from tests.support.problems import plant, varied_problem
from tests.support.timetables import checked, feasible_case, timetable_in


@pytest.mark.parametrize("seed", range(100, 160))
def test_a_valid_timetable_keeps_every_arc_and_its_earliest_and_latest_times_are_valid(seed):
    instance, given = feasible_case(lambda seed: varied_problem(seed, operations=10), seed)
    network = Network.of(instance, given)
    assert not network.has_cross_transfer
    assert all(network.times[arc.source] + arc.length <= network.times[arc.target] for arc in network.arcs)
    earliest = network.earliest(network.floors, network.ceilings)
    assert (earliest <= network.times).all()
    checked(instance, network.timetable(earliest))
    latest = network.latest(network.floors, np.minimum(network.ceilings, network.times.max()))
    assert (latest >= network.times).all()
    checked(instance, network.timetable(network.prompt(latest)))


def test_a_swap_is_a_cross_transfer_unless_it_goes_through_a_tank():
    instance = Instance(load(example("swap-tank")))
    rows = [("A", 1, "1", "E1", 0, 3, 3, "T1", 3, 3), ("A", 1, "2", "E2", 3, 6, 6)]
    rows += [("B", 1, "1", "E2", 0, 3, 3), ("B", 1, "2", "E1", 3, 6, 6)]
    timetable = timetable_in(instance, *rows)
    network = Network.of(instance, timetable)
    network.hold(network.times, network.ceilings)
    assert not network.amend({network.events.tank_stay[0]: Placing(vessel=NONE)})
    assert network.timetable(network.times).operations(instance) == timetable.operations(instance)
    timetable.tank[0] = NONE
    assert earliest_timetable(instance, decisions_in(instance, timetable)) is None


def test_a_missed_limit_comes_with_the_chain_that_leads_to_it():
    instance = Instance(load(plant({"A": [("U", 2), ("V", 3)]})))
    network = Network.of(instance, timetable_in(instance, ("A", 1, "1", "U", 0, 2, 2), ("A", 1, "2", "V", 2, 5, 5)))
    events = network.events
    ceilings = network.ceilings.copy()
    ceilings[events.releases[1]] = 4
    assert network.earliest(network.floors, ceilings) == Blockage("limits", [*events.starts, events.releases[1]], 1)


def test_the_first_fit_in_a_calendar_is_that_of_trying_every_start():
    random = np.random.default_rng(0)
    edges = np.cumsum(random.integers(1, 9, 120)).reshape(-1, 2).tolist()
    downtime = [{"start": start, "end": end} for start, end in edges]
    data = ProblemData.of(Instance(load(plant({"A": [("U", 1)]}, U={"downtime": downtime}))))
    calendar = data.calendars.copy()[0]
    fit = numba_entry(first_fit)
    for start, length in zip(random.integers(0, 600, 300).tolist(), random.integers(1, 9, 300).tolist(), strict=True):
        fits = (at for at in range(start, 2000) if all(at + length <= closes or at >= opens for closes, opens in edges))
        assert fit(calendar, data.windows, start, length) == next(fits)


def numba_entry(function):
    """Only kernels can call an inner function."""
    import numba

    return numba.njit(lambda calendar, windows, start, length: function(calendar, windows, start, length))
