"""Local search for plants too large to prove."""

from typing import Any

from batchwright.solvers.method import Method

METHODS: list[Method[Any]] = []
KERNEL_PACKAGES: list[str] = []
