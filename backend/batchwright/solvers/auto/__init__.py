"""The default method: the best mix of the others for the problem at hand. See docs/methods.md."""

from dataclasses import replace

from batchwright.model.instance import Instance
from batchwright.model.rules import Rule
from batchwright.solvers import learning, lines, local_search, sgraph
from batchwright.solvers.auto.portfolio import search, search_repeatably
from batchwright.solvers.method import Method

__all__ = ["METHOD", "REPEATABLE"]


def _refusal(instance: Instance) -> str | None:
    if lines.is_line(instance):
        return None
    if Rule.CYCLE_TIME in instance.rules:
        return lines.milp.METHOD.refusal(instance)
    return local_search.METHOD.refusal(instance)


def _kernels(instance: Instance) -> list[str]:
    needed = lines.KERNEL_PACKAGES if lines.is_line(instance) else []
    general = [sgraph.__name__, learning.__name__, *local_search.METHOD.kernels(instance)]
    return needed if lines.settles(instance) else [*needed, *general]


METHOD = Method[Instance](
    name="auto",
    summary="Picks and combines the methods that suit the problem.",
    refusal=_refusal,
    search=search,
    kernels=_kernels,
)
REPEATABLE = replace(local_search.METHOD, name=METHOD.name, search=search_repeatably)
