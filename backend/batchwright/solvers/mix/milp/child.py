"""The search of a large grid, in a process of its own."""

from batchwright.model.instance.mix import MixInstance, MixSchedule
from batchwright.model.mix import MixProblem
from batchwright.solvers.mix.child import findings_of_child, receive, report
from batchwright.solvers.mix.milp.branching import search_grid
from batchwright.solvers.run import Run


def search_grid_in_child(instance: MixInstance, run: Run[MixSchedule]) -> bool:
    """Returns False if it proves that there is no schedule."""
    request = (instance.problem.document(), run.seconds_left, run.seed, run.best)
    for finding in findings_of_child(__name__, request, run):
        if isinstance(finding, bool):
            return finding
        if isinstance(finding, MixSchedule):
            run.offer(finding)
        else:
            run.prove_bound(finding)
    return True


class _ReportingRun(Run[MixSchedule]):
    def offer(self, schedule: MixSchedule, *, or_equal: bool = False) -> bool:
        report(schedule)
        return super().offer(schedule, or_equal=or_equal)

    def prove_bound(self, bound: int) -> None:
        if self.bound is None or bound > self.bound:
            report(bound)
        super().prove_bound(bound)


def _serve() -> None:
    document, seconds, seed, best = receive()
    run = _ReportingRun.lasting(seconds, seed=seed)
    if best:
        run.offer(best)
    report(search_grid(MixInstance(MixProblem.model_validate(document)), run))


if __name__ == "__main__":
    _serve()
