"""The CP-SAT model of a recipe problem."""

from typing import Any

from batchwright.solvers.method import Method

METHODS: list[Method[Any]] = []
