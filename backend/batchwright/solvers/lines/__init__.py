"""Methods for multiproduct lines. See docs/methods/lines.md."""

from typing import Any

from batchwright.model.instance import Instance
from batchwright.solvers.lines import annealing, cycle_lp, lbta, milp, orders
from batchwright.solvers.lines.auto import search_line
from batchwright.solvers.lines.line import Line, order_refusal, zero_wait_refusal
from batchwright.solvers.method import Method

__all__ = ["KERNEL_PACKAGES", "METHODS", "is_line", "search_line", "settles"]

METHODS: list[Method[Any]] = [cycle_lp.METHOD, milp.METHOD, lbta.METHOD, annealing.METHOD]
KERNEL_PACKAGES: list[str] = [orders.__name__]


def is_line(instance: Instance) -> bool:
    """Whether `search_line` can work on the instance. It needs the kernels in KERNEL_PACKAGES."""
    return zero_wait_refusal(instance) is None or order_refusal(instance) is None


def settles(instance: Instance) -> bool:
    """Whether the instance is a line on which common orders lose nothing."""
    return is_line(instance) and Line(instance).settled
