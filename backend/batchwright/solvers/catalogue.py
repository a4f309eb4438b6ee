"""Every method, and which of them fit a problem."""

from dataclasses import dataclass
from typing import Any

from batchwright import timing
from batchwright.model.faults import unknown
from batchwright.model.validation import Problem
from batchwright.planning.editing import repair
from batchwright.solvers import auto, cp_sat, learning, lines, local_search, mix, sgraph
from batchwright.solvers.kinds import kind_of
from batchwright.solvers.method import Method, MethodRefused

METHODS: dict[str, list[Method[Any]]] = {
    "recipes": [auto.METHOD, sgraph.METHOD, learning.METHOD, *lines.METHODS, *local_search.METHODS, *cp_sat.METHODS],
    "mix": mix.METHODS,
}
# These take a work limit, and then give the same schedule every time.
_REPEATABLE: dict[str, list[Method[Any]]] = {"recipes": [auto.REPEATABLE, local_search.METHOD], "mix": []}
METHOD_NAMES = list(dict.fromkeys(method.name for methods in METHODS.values() for method in methods))

# Each has a module `warm_up` whose function `warm_up` runs all its kernels once.
KERNEL_PACKAGES = [
    timing.__name__,
    repair.__name__,
    sgraph.__name__,
    learning.__name__,
    *lines.KERNEL_PACKAGES,
    *local_search.KERNEL_PACKAGES,
]


@dataclass(frozen=True)
class Fit:
    method: str
    summary: str
    refusal: str | None


def fits(problem: Problem) -> list[Fit]:
    """Each method for this kind of problem, with the reason if it does not fit."""
    instance = kind_of(problem).instance
    return [Fit(method.name, method.summary, _refusal(method, instance)) for method in METHODS[problem.kind]]


def fitting_method(name: str, kind: str, instance: Any, *, repeatable: bool = False) -> Method[Any]:
    """The method of this name, or `MethodRefused`. Under a work limit it must be `repeatable`."""
    if name not in METHOD_NAMES:
        raise MethodRefused(f"{unknown('method', name, METHOD_NAMES)} (the methods are {', '.join(METHOD_NAMES)})")
    method = next((method for method in METHODS[kind] if method.name == name), None)
    if method is None:
        raise MethodRefused(f"{name} does not solve a problem of kind {kind}")
    if repeatable and not (method := next((each for each in _REPEATABLE[kind] if each.name == name), None)):
        able = " and ".join(each.name for each in _REPEATABLE[kind])
        raise MethodRefused(f"{name} takes no work limit; only {able} do" if able else f"a {kind} takes no work limit")
    if refusal := _refusal(method, instance):
        raise MethodRefused(f"Under a work limit, {refusal}" if repeatable else refusal)
    return method


def _refusal(method: Method[Any], instance: Any) -> str | None:
    reason = method.refusal(instance)
    return f"{method.name} {reason}" if reason else None
