"""A large program, solved in a process of its own so that a stop need not wait for HiGHS."""

from collections.abc import Callable, Mapping, Sequence
from math import inf
from typing import Any

from batchwright.solvers.mix.child import findings_of_child, receive, report
from batchwright.solvers.mix.network.branching import Outcome, optimise
from batchwright.solvers.mix.program import Program
from batchwright.solvers.run import Run

# With more yes-or-no choices or more entries, HiGHS works for too long between its looks at the stop signal.
_MOST_CHOICES = 600
_MOST_ENTRIES = 60_000


def is_large(program: Program) -> bool:
    """Whether it needs a process of its own."""
    return len(program.whole) > _MOST_CHOICES or len(program.values) > _MOST_ENTRIES


def solver_for(program: Program) -> Callable[..., Outcome]:
    """`optimise`, or its like for a large program."""
    return _optimise_apart if is_large(program) else optimise


def _optimise_apart(
    program: Program,
    run: Run[Any],
    *,
    start: Mapping[int, float] | None = None,
    on_solution: Callable[[Sequence[float]], Any] | None = None,
    on_bound: Callable[[float], Any] | None = None,
    settings: Mapping[str, float | str] | None = None,
) -> Outcome:
    plain = {key: getattr(program, key) for key in vars(Program())}
    for finding in () if run.over else findings_of_child(__name__, (plain, run.seed, start, settings), run):
        if isinstance(finding, Outcome):
            return finding
        if isinstance(finding, list) and on_solution:
            on_solution(finding)
        elif isinstance(finding, float) and on_bound:
            on_bound(finding)
    return Outcome(None, -inf, False)


def _serve() -> None:
    plain, seed, start, settings = receive()
    program = Program()
    vars(program).update(plain)
    highest = -inf

    def report_bound(bound: float) -> None:
        nonlocal highest
        if bound > highest:
            highest = bound
            report(bound)

    run: Run[Any] = Run.lasting(inf, seed=seed)
    report(optimise(program, run, start=start, on_solution=report, on_bound=report_bound, settings=settings))


if __name__ == "__main__":
    _serve()
