"""Why the store refuses a request."""

from collections.abc import Sequence

from batchwright.model.faults import Fault


class NotFound(LookupError):
    def __init__(self, what: str) -> None:
        super().__init__(f"There is no such {what}.")


class StaleVersion(Exception):
    def __init__(self) -> None:
        super().__init__("This was changed after you opened it. Look at it again first.")


class Conflict(Exception):
    """A change that is sound in itself would break other stored data. `faults` says where."""

    def __init__(self, message: str, faults: Sequence[Fault] = ()) -> None:
        super().__init__(message)
        self.faults = faults


class Unconfirmed(Conflict):
    """A request is probably a mistake, and is taken if it is sent again with `confirm`."""


class TooMany(Exception):
    """A limit was reached, and the same request may succeed after `seconds`."""

    def __init__(self, message: str, seconds: int) -> None:
        super().__init__(message)
        self.seconds = seconds


class NotAdmitted(Exception):
    """A key or a sign-in does not hold. The message says why."""
