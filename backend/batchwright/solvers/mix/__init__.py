"""Methods for the mix problem."""

from typing import Any

from batchwright.solvers.method import Method
from batchwright.solvers.mix import auto, cp_sat, either_or, milp

METHODS: list[Method[Any]] = [auto.METHOD, either_or.METHOD, milp.METHOD, cp_sat.METHOD]
