"""Runs every kernel once."""

from batchwright.solvers.learning.building import solver_for
from batchwright.solvers.learning.formula import Formula
from batchwright.solvers.learning.search import explore


def warm_up() -> None:
    explore(solver_for(Formula(), 0, 0), 0, 1)
