"""When things may happen in a plant: the one compiled statement of its rules. See docs/methods/timing.md."""

from batchwright.compiled.cache import compile_kernels
from batchwright.model.instance import Instance

# The builder holds a batch's choices in one number, and counts its nodes and arcs in 16 bits.
ROUTE_BITS = 62
_MOST_BUILT_TASKS = 60


def can_build(instance: Instance) -> bool:
    """Whether every ordered recipe is small enough for the builder."""
    for recipe in instance.ordered_recipes:
        tasks = [instance.tasks[task] for task in instance.recipes[recipe]]
        bits = sum((len(task.times) - 1).bit_length() + bool(task.tanks) for task in tasks)
        if len(tasks) > _MOST_BUILT_TASKS or bits > ROUTE_BITS:
            return False
    return True


def make_ready() -> None:
    """Outside a solve, call this before using a `Network`: it compiles in a child process, if nobody has yet.

    The package's other modules import Numba, so the API and the command line import them only when they are needed.
    """
    compile_kernels([__name__])
