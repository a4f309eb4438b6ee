"""A broken rule."""

from dataclasses import dataclass

from batchwright.model.operations import OperationKey


@dataclass(frozen=True)
class Violation:
    """`rule` is a short, stable name. `operations` are those at fault, each as (product, batch, task)."""

    rule: str
    message: str
    operations: tuple[OperationKey, ...] = ()

    def __str__(self) -> str:
        return self.message
