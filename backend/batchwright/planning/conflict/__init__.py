"""Explains why a problem has no schedule. See docs/methods/cp-sat.md."""

from batchwright.model.instance import Instance
from batchwright.model.result import Cause
from batchwright.planning.conflict.narrowing import Prover, narrowed
from batchwright.planning.conflict.obvious import plain_conflict
from batchwright.planning.conflict.wording import causes

__all__ = ["explain", "obvious_conflict"]


def obvious_conflict(instance: Instance) -> list[Cause] | None:
    """A conflict that needs no solver to see, which proves the problem infeasible; or None."""
    plain = plain_conflict(instance)
    return causes(instance, plain.demands, plain.remark) if plain else None


def explain(instance: Instance, prover: Prover) -> list[Cause]:
    """For an infeasible problem: orders and rules that cannot all hold, and of which none can be spared.

    Once `prover.interrupted` holds, it returns the smallest such set that it has proved so far.
    """
    plain = plain_conflict(instance)
    demands = narrowed(instance, plain.demands if plain else None, prover)
    if plain and demands == plain.demands:
        return causes(instance, demands, plain.remark)
    return causes(instance, demands)
