"""A mix problem whose sizes leave no choice, restated without them."""

from batchwright.model import limits
from batchwright.model.mix import Material, MixProblem, Process
from batchwright.model.ticks import MILLION, from_millionths, millionths

_SIZE_KEYS = ("min_size", "max_size", "cost_per_size", "revenue_per_size", "duration_per_size", "ready")


def without_sizes(problem: MixProblem) -> MixProblem | None:
    """The same problem with amounts, money and times for a whole batch, or None if there is no such problem."""
    if any(map(obstacle, problem.processes)) or any(map(overfull, problem.materials)):
        return None
    return problem.model_copy(update={"processes": list(map(_for_a_whole_batch, problem.processes))})


def obstacle(process: Process) -> str | None:
    """What a process has that batches of fixed size cannot state, as the end of a sentence that begins with it."""
    size = _size(process)
    if process.max_size is not None and millionths(process.min_size or 0) != size:
        return 'has a "max_size" above its "min_size"'
    rates = [process.cost_per_size, process.revenue_per_size, process.duration_per_size]
    scaled = [millionths(rate or 0) * size for rate in (*rates, *process.consumes.values(), *process.produces.values())]
    if any(product % MILLION or product > limits.NUMBER * MILLION**2 for product in scaled):
        return "has a size that gives its amounts, money or duration too many digits"
    duration = millionths(_scaled(process.duration_per_size, size, process.duration))
    if any(millionths(time) != duration for time in (process.ready or {}).values()):
        return 'has an output that is "ready" before its end'
    return None


def overfull(material: Material) -> bool:
    """Whether more must be left of a material than there is room for."""
    if material.unlimited or material.capacity is None:
        return False
    return millionths(material.min_final or 0) > millionths(material.capacity)


def _size(process: Process) -> int:
    return millionths(process.max_size or 1)


def _scaled(rate: float | None, size: int, fixed: float = 0) -> float:
    return from_millionths(millionths(fixed) + millionths(rate or 0) * size // MILLION)


def _for_a_whole_batch(process: Process) -> Process:
    if process.max_size is None and process.ready is None:
        return process
    size = _size(process)
    whole = {
        "duration": _scaled(process.duration_per_size, size, process.duration),
        "cost": _scaled(process.cost_per_size, size, process.cost),
        "revenue": _scaled(process.revenue_per_size, size, process.revenue),
        "consumes": {name: _scaled(amount, size) for name, amount in process.consumes.items()},
        "produces": {name: _scaled(amount, size) for name, amount in process.produces.items()},
    }
    return process.model_copy(update=dict.fromkeys(_SIZE_KEYS) | whole)
