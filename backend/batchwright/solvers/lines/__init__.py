"""Methods for multiproduct lines."""

from typing import Any

from batchwright.solvers.lines import cycle_lp, milp
from batchwright.solvers.method import Method

METHODS: list[Method[Any]] = [cycle_lp.METHOD, milp.METHOD]
KERNEL_PACKAGES: list[str] = []
