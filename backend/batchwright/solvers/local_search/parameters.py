"""What the parameter classes of the searches have in common."""

from dataclasses import dataclass, fields
from typing import Annotated

Share = Annotated[float, "from 0 to 1"]


@dataclass(frozen=True)
class Parameters:
    """No parameter is negative, and no `Share` is above 1."""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if value < 0 or (field.type == Share and value > 1):
                raise ValueError(f"{type(self).__name__}.{field.name} is out of range: {value}")


def geometric(first: float, last: float, progress: float) -> float:
    """A cooling schedule's value this share of the way from its first to its last."""
    return float(first * (last / first) ** progress)
