"""The product mix of a plant that could run continuously."""

from math import inf

from highspy import HighsModelStatus

from batchwright.model.instance.mix import MixInstance
from batchwright.model.ticks import from_millionths
from batchwright.solvers.mix.program import Program


def ceiling(instance: MixInstance) -> float | None:
    """The most profit with fractions of batches and no holding cost. Only totals over the horizon must balance."""
    if not instance.processes:
        return 0
    program, processes = Program(), instance.problem.processes
    for process in processes:
        most = inf if process.max_batches is None else process.max_batches
        program.column(process.min_batches, most, process.cost - process.revenue)
    for members in instance.units:
        program.row(((p, processes[p].duration) for p in members), upper=instance.problem.horizon)
    for stock in instance.stocks:
        size, given = from_millionths(stock.step), sum(stock.given.values())
        material = instance.problem.materials[stock.material]
        final = min((limit for limit in (material.capacity, material.max_final) if limit is not None), default=inf)
        program.row(((p, amount * size) for p, amount in stock.net.items()), -given * size, final - given * size)
    highs = program.loaded()
    highs.run()
    solved = highs.getModelStatus() == HighsModelStatus.kOptimal
    return round(-highs.getObjectiveValue(), 6) + 0.0 if solved else None
