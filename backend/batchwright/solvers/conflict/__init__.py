"""Explains why a problem has no schedule. See docs/methods/cp-sat.md."""

from batchwright.model.instance import Instance, Schedule
from batchwright.model.result import Cause
from batchwright.solvers.conflict.obvious import plain_conflict
from batchwright.solvers.conflict.wording import causes
from batchwright.solvers.run import Run

__all__ = ["explain", "obvious_conflict"]


def obvious_conflict(instance: Instance) -> list[Cause] | None:
    """A conflict that needs no solver to see, which proves the problem infeasible; or None."""
    plain = plain_conflict(instance)
    return causes(instance, plain.demands, plain.remark) if plain else None


def explain(instance: Instance, run: Run[Schedule]) -> list[Cause]:
    """For an infeasible problem: orders and rules that cannot all hold, and of which none can be spared.

    Once `run.interrupted` holds, it returns the smallest such set that it has proved so far.
    """
    from batchwright.solvers.conflict.narrowing import narrowed

    plain = plain_conflict(instance)
    demands = narrowed(instance, plain.demands if plain else None, run)
    if plain and demands == plain.demands:
        return causes(instance, demands, plain.remark)
    return causes(instance, demands)
