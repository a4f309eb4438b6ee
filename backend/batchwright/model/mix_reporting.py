"""The report on a mix schedule."""

from itertools import pairwise, starmap

from batchwright.model.checker.mix_ledger import Ledger, amount_of
from batchwright.model.mix import Material, Process
from batchwright.model.mix_report import MixReport, MixUnitReport, ProcessReport, StockReport
from batchwright.model.ticks import TRILLION, from_millionths


def report_on_mix(ledger: Ledger, ceiling: float | None) -> MixReport:
    return MixReport(
        revenue=float(ledger.revenue),
        batch_cost=float(ledger.batch_cost),
        holding_cost=float(ledger.holding_cost),
        stock_value=float(ledger.stock_value) if any(material.price for material in ledger.stocked) else None,
        ceiling=ceiling,
        processes=[_process_report(ledger, process) for process in ledger.problem.processes],
        units=[_unit_report(ledger, unit) for unit in ledger.lines],
        stocks=[_stock_report(ledger, material) for material in ledger.stocked],
    )


def _process_report(ledger: Ledger, process: Process) -> ProcessReport:
    return ProcessReport(
        process=process.name,
        unit=process.unit,
        batches=ledger.counts[process.name],
        revenue=float(ledger.revenue_of(process)),
        cost=float(ledger.cost_of(process)),
        total_size=None if process.max_size is None else round(ledger.total_sizes[process.name] / TRILLION, 6),
    )


def _unit_report(ledger: Ledger, unit: str) -> MixUnitReport:
    busy = sum(batch.end - batch.start for batch in ledger.lines[unit])
    changeover = sum(starmap(ledger.changeover, pairwise(ledger.lines[unit])))
    return MixUnitReport(
        unit=unit,
        busy=from_millionths(busy),
        changeover=from_millionths(changeover),
        idle=from_millionths(ledger.horizon - busy - changeover),
        use=round(busy / ledger.horizon, 6),
    )


def _stock_report(ledger: Ledger, material: Material) -> StockReport:
    levels = dict(ledger.levels[material.name])
    levels.setdefault(ledger.horizon, levels[max(levels)])
    return StockReport(
        material=material.name,
        holding_cost=float(ledger.holding_cost_of(material)),
        times=list(map(from_millionths, levels)),
        # The rounding of sizes may leave a stock a hair below 0.
        levels=[max(0.0, amount_of(level)) for level in levels.values()],
        value=float(ledger.value_of(material)) if material.price else None,
    )
