"""The default method for a mix problem."""

from batchwright.model.instance.mix import MixInstance, MixSchedule
from batchwright.solvers.method import Method
from batchwright.solvers.mix.sizes import beyond_integers, most_batches, too_many
from batchwright.solvers.run import Run


def _refusal(instance: MixInstance) -> str | None:
    return too_many(most_batches(instance)) or beyond_integers(instance)


def _search(instance: MixInstance, run: Run[MixSchedule]) -> None:
    from batchwright.solvers.mix.auto.search import Portfolio

    Portfolio(instance, run).search()


METHOD = Method("auto", "Proves a short horizon, and rolls through a long one and improves it.", _refusal, _search)
