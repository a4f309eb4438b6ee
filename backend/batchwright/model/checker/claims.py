"""What a result says of itself."""

from collections.abc import Iterator

from batchwright.model.checker.violations import Violation
from batchwright.model.result import Result
from batchwright.model.ticks import shown


def claim_violations(result: Result, value: float, maximised: bool, slack: float = 5e-7) -> Iterator[Violation]:
    tolerance = slack + 1e-14 * abs(value)
    if result.objective is None or abs(result.objective - value) > tolerance:
        claimed = "no objective" if result.objective is None else f"an objective of {shown(result.objective)}"
        yield Violation("objective", f"the result claims {claimed}, but the schedule comes to {shown(value)}")
    gap = None if result.bound is None else result.bound - value if maximised else value - result.bound
    if gap is not None and gap < -tolerance:
        yield Violation("bound", f"the schedule's {shown(value)} is better than the bound that the result claims")
    elif result.status == "optimal" and (gap is None or gap > tolerance):
        yield Violation("bound", "the result is called optimal, but its bound does not meet its objective")
