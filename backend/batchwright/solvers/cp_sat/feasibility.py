"""CP-SAT as the prover that narrows a conflict down."""

from dataclasses import dataclass

from batchwright.model.instance import Instance, Schedule
from batchwright.solvers import cp_sat
from batchwright.solvers.run import Run

# One question gets this share of the time that is left.
_SHARE = 0.1


@dataclass(frozen=True)
class FeasibilityProver:
    """Answers questions for as long as the run lasts."""

    run: Run[Schedule]

    @property
    def interrupted(self) -> bool:
        return self.run.interrupted

    def proves_infeasible(self, instance: Instance) -> bool:
        if cp_sat.METHOD.refusal(instance):
            return False
        run = self.run
        question: Run[Schedule] = Run.lasting(_SHARE * run.seconds_left, run.threads, run.seed)
        question.prove_bound(0)
        with run.interrupting(question.stop, lambda: run.interrupted):
            cp_sat.search_model(instance, question)
        return question.infeasible
