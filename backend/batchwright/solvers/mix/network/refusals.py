"""The networks that each method does not take."""

from batchwright.model.faults import quoted
from batchwright.model.instance.fixed_sizes import obstacle, overfull
from batchwright.model.instance.network import Network
from batchwright.solvers.mix.network.reach import reaches
from batchwright.solvers.mix.network.steps import MOST_GRID_CHOICES, choices, exact_step, slot_choices
from batchwright.solvers.mix.sizes import too_many

_MOST_SLOT_CHOICES = 20_000


def needs_fixed_sizes(network: Network) -> str:
    """The refusal of a method that knows only whole batches which give all their outputs at their end."""
    problem = network.problem
    reasons = [f"the process {quoted(p.name)} {reason}" for p in problem.processes if (reason := obstacle(p))]
    reasons += [f'{quoted(m.name)} has a "min_final" above its "capacity"' for m in problem.materials if overfull(m)]
    return f"needs batches of fixed size with all outputs at their end, but {reasons[0]}; use auto or milp"


def too_long(network: Network) -> str | None:
    """The refusal of a method that lists every batch."""
    on_units = ([network.tasks[task] for task in members] for members in network.units if members)
    return too_many(
        sum(min(sum(t.most for t in tasks), network.horizon // min(t.shortest for t in tasks)) for tasks in on_units)
    )


def too_large_for_one_model(network: Network) -> str | None:
    """The refusal of a method that puts the whole horizon into one MILP."""
    reach = reaches(network)
    step = exact_step(network)
    if (step and choices(network, reach, step) <= MOST_GRID_CHOICES) or slot_choices(
        network, reach
    ) <= _MOST_SLOT_CHOICES:
        return too_long(network)
    grid = "the times are too fine for a grid" if step else 'a "duration_per_size" rules out a grid'
    return (
        f"cannot put this horizon into one model: {grid}, and continuous time needs more than "
        f"{_MOST_SLOT_CHOICES:,} yes-or-no choices; shorten it or use auto"
    )
