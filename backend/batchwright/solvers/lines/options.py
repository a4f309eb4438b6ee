"""The options that the random walks share."""

from typing import Annotated

from pydantic import Field

from batchwright.model.fields import Document


class WalkOptions(Document):
    evaluations: Annotated[int, Field(strict=True, ge=1, le=10**15)] | None = Field(
        None, description="Stop after pricing this many moves. The same seed and budget give the same result."
    )
