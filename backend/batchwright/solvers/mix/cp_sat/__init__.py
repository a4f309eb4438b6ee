"""The mix problem as a CP-SAT model."""

from batchwright.model.instance.mix import MixInstance, MixSchedule
from batchwright.solvers.method import Method
from batchwright.solvers.mix.sizes import EXACT_BATCHES, beyond_integers, possible_batches, too_many
from batchwright.solvers.run import Run


def _refusal(instance: MixInstance) -> str | None:
    return too_many(possible_batches(instance), EXACT_BATCHES) or beyond_integers(instance)


def _search(instance: MixInstance, run: Run[MixSchedule]) -> None:
    from batchwright.solvers.mix.cp_sat.search import search

    search(instance, run)


METHOD = Method("cp-sat", "A CP-SAT model in continuous time, with optional batches.", _refusal, _search)
