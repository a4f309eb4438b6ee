"""Methods for the mix problem."""

from typing import Any

from batchwright.solvers.method import Method

METHODS: list[Method[Any]] = []
KERNEL_PACKAGES: list[str] = []
