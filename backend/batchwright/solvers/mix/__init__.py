"""Methods for the mix problem. Each takes batches of fixed size, and some also take a state-task network."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from batchwright.model.instance.mix import MixInstance
from batchwright.model.instance.network import Network, NetworkSchedule
from batchwright.solvers.method import Method
from batchwright.solvers.mix import auto, cp_sat, either_or, milp
from batchwright.solvers.mix.network import refusals
from batchwright.solvers.run import Run


def _auto(network: Network, run: Run[NetworkSchedule]) -> None:
    from batchwright.solvers.mix.network.search import search_with_all

    search_with_all(network, run)


def _milp(network: Network, run: Run[NetworkSchedule]) -> None:
    from batchwright.solvers.mix.network.search import search_with_milp

    search_with_milp(network, run)


def _for_both(
    method: Method[MixInstance],
    network_refusal: Callable[[Network], str | None] = refusals.needs_fixed_sizes,
    network_search: Callable[[Network, Run[NetworkSchedule]], None] | None = None,
) -> Method[Any]:
    """A method for fixed sizes, which under the same name searches or refuses a network."""

    def refusal(instance: MixInstance | Network) -> str | None:
        return network_refusal(instance) if isinstance(instance, Network) else method.refusal(instance)

    def search(instance: MixInstance | Network, run: Run[Any]) -> None:
        if isinstance(instance, Network):
            assert network_search, "a method that has no search for a network refuses it"
            network_search(instance, run)
        else:
            method.search(instance, run)

    return replace(method, refusal=refusal, search=search)


METHODS: list[Method[Any]] = [
    _for_both(auto.METHOD, refusals.too_long, _auto),
    _for_both(either_or.METHOD),
    _for_both(milp.METHOD, refusals.too_large_for_one_model, _milp),
    _for_both(cp_sat.METHOD),
]
