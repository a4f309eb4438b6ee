"""A quick first schedule: run the plant forward under several rules of thumb, and keep the best."""

from collections.abc import Sequence
from math import inf
from random import Random

from batchwright.model.instance.network import NetworkSchedule, SizedBatch
from batchwright.solvers.mix.network.plant import Plant
from batchwright.solvers.mix.network.record import written
from batchwright.solvers.mix.network.simulation import Policy, Simulation
from batchwright.solvers.mix.network.totals import Quota
from batchwright.solvers.run import Run

# The runs of the plant: all of them while none keeps the rules, and fewer once one does.
_MOST_RUNS = 40
_FEW_RUNS = 20
_TRIAL_SHARE = 0.6
# In horizons.
_OVERRUN = 10


def dispatch(plant: Plant, quotas: Sequence[Quota], run: Run[NetworkSchedule]) -> None:
    """Offer each better schedule, and at last the best after an LP has chosen its sizes and times again."""
    trials = run.part(seconds=run.seconds_left * _TRIAL_SHARE)
    random = Random(run.seed)
    best = None
    margins = (0,) * len(plant.network.states)
    for number in range(_MOST_RUNS):
        if trials.over or (best and number >= _FEW_RUNS):
            break
        safe = number % 4 == 1 and not best
        policy = _demands_only(plant, random) if safe else _any_policy(plant, random, margins)
        simulation = Simulation(plant, quotas, policy, random)
        found = written(plant.network, simulation.operate(trials if best else run))
        if not safe:
            # What was missed is aimed at sooner from now on.
            margins = tuple(2 * m + 2 * plant.longest if s in simulation.missed else m for s, m in enumerate(margins))
        if found and (best is None or found.cost < best.cost):
            best = found
            plant.record.offer(best)
    if best and best.batches:
        plant.record.offer(plant.settled(best.batches, exact=False, run=run))


def overrunning(plant: Plant, quotas: Sequence[Quota], run: Run[NetworkSchedule]) -> list[SizedBatch]:
    """Batches that meet the demands if they can, however late."""
    random = Random(run.seed)
    policy = _demands_only(plant, random)._replace(load=random.choice([0, 1]))
    return Simulation(plant, quotas, policy, random, _OVERRUN * plant.network.horizon).operate(run)


def _demands_only(plant: Plant, random: Random) -> Policy:
    return Policy(
        caution=inf,
        waits=False,
        load=0,
        patience=random.uniform(0.3, 1),
        loyalty=0,
        lot=random.choice([0, 0, inf]),
        margins=(0,) * len(plant.network.states),
    )


def _any_policy(plant: Plant, random: Random, margins: tuple[int, ...]) -> Policy:
    return Policy(
        caution=plant.longest * random.choice([2, 3, 5]),
        waits=random.random() < 0.5,
        load=random.choice([1, 1, 0.9, 0.75]),
        patience=random.uniform(0.3, 1),
        loyalty=random.choice([1, 3, 10]),
        lot=plant.longest * random.choice([4, inf]),
        margins=margins,
    )
