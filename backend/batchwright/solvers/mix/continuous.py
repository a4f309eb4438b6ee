"""The product mix of a plant that could run continuously."""

from math import inf

from highspy import HighsModelStatus

from batchwright.model.instance.network import Network
from batchwright.model.ticks import MILLION
from batchwright.solvers.mix.network.totals import Load, limit_final_stocks, margin
from batchwright.solvers.mix.program import Program


def ceiling(network: Network) -> float | None:
    """The most profit with fractions of batches and no holding cost. Only totals over the horizon must balance."""
    program = Program()
    program.column(0, 0)
    loads = []
    for index, (task, process) in enumerate(zip(network.tasks, network.problem.processes, strict=True)):
        most = inf if process.max_batches is None else process.max_batches
        count = program.column(task.fewest, most, task.tariff.fixed)
        size = program.column(0, inf, margin(network, index))
        program.row([(size, 1), (count, -task.largest)], upper=0)
        program.row([(size, 1), (count, -task.smallest)], lower=0)
        loads.append(Load(index, count, size))
    for members in network.units:
        terms = [(loads[task].batches, network.tasks[task].duration / MILLION) for task in members]
        terms += [(loads[task].size, network.tasks[task].growth / MILLION) for task in members]
        program.row(terms, upper=network.horizon / MILLION)
    limit_final_stocks(program, network, loads)
    highs = program.loaded()
    highs.run()
    solved = highs.getModelStatus() == HighsModelStatus.kOptimal
    return round(-highs.getObjectiveValue(), 6) + 0.0 if solved else None
