"""From plain data to a problem or a result, or to all that is wrong with the data."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

from batchwright.model.faults import BadInput, Fault, quoted
from batchwright.model.mix import MixProblem
from batchwright.model.recipes import RecipeProblem
from batchwright.model.result import Result
from batchwright.model.validation.consistency import consistency_faults
from batchwright.model.validation.mix import mix_faults
from batchwright.model.validation.references import reference_faults
from batchwright.model.validation.shape import located, shaped

Problem = RecipeProblem | MixProblem


def parse_problem(data: Any) -> Problem:
    """Return the problem that plain data describes, or raise `BadInput` with all its errors."""
    if isinstance(data, RecipeProblem | MixProblem):
        return data
    kind = data.get("kind", "recipes") if isinstance(data, dict) else "recipes"
    if kind == "mix":
        return _parse_mix(data)
    if kind != "recipes":
        # The other keys mean nothing until the kind is known.
        raise BadInput([Fault(("kind",), f'must be "recipes" or "mix", not {quoted(kind)}')])
    if isinstance(data, dict) and "kind" not in data and "processes" in data and "products" not in data:
        raise BadInput([Fault(("kind",), 'is missing; a problem with "processes" needs "kind": "mix"')])
    problem, faults = shaped(RecipeProblem, data)
    _refuse(chain(faults, reference_faults(data)), data)
    assert problem is not None
    _refuse(consistency_faults(problem), data)
    return problem


def parse_result(data: Any) -> Result:
    if isinstance(data, Result):
        return data
    result, faults = shaped(Result, data)
    _refuse(faults, data)
    assert result is not None
    return result


def _parse_mix(data: dict[str, Any]) -> MixProblem:
    problem, faults = shaped(MixProblem, data)
    _refuse(chain(faults, mix_faults(data)), data)
    assert problem is not None
    return problem


def _refuse(faults: Iterator[Fault], data: Any) -> None:
    refusal = BadInput(located(fault, data) for fault in faults)
    if refusal.faults:
        raise refusal
