"""Which schedule a hand-out shows, so that no one works from a draft or an old sheet unawares."""

from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo


@dataclass(frozen=True)
class Stamp:
    """`time` is when the schedule was published or, for a draft, made. A draft has no `number`."""

    time: datetime | None = None
    number: int | None = None
    # The number of the plant's current publication, where that is a later one.
    replaced_by: int | None = None

    @property
    def is_current(self) -> bool:
        """Whether the plant is to work from it."""
        return self.number is not None and self.replaced_by is None

    def text(self, zone: ZoneInfo) -> str:
        """For every page."""
        local = self.time and self.time.astimezone(zone)
        when = f"{local:%a} {local.day} {local:%b %Y %H:%M %Z}" if local else ""
        if self.number is None:
            return f"DRAFT of {when}, not published" if when else "DRAFT, not published"
        published = f"Publication {self.number} of {when}"
        return published if self.is_current else f"REPLACED by publication {self.replaced_by} · {published}"

    def in_file_name(self, zone: ZoneInfo) -> str:
        """The same, in letters that any file system takes."""
        when = f" {self.time.astimezone(zone):%Y-%m-%d %H%M}" if self.time else ""
        if self.number is None:
            return f"draft{when}"
        return f"{'' if self.is_current else 'replaced '}publication {self.number}{when}"
