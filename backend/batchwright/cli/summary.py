"""A result for people to read."""

from collections.abc import Iterator

from rich.console import Console, RenderableType

from batchwright.cli.line_summary import line_details
from batchwright.cli.mix_summary import mix_details
from batchwright.cli.tables import MOST_ROWS, table
from batchwright.model.batch_names import BatchNames
from batchwright.model.recipes import RecipeProblem
from batchwright.model.result import Report, Result
from batchwright.model.ticks import shown
from batchwright.model.validation import Problem
from batchwright.model.wording import standing


def print_summary(problem: Problem, result: Result) -> None:
    # Names are users' text, so nothing is read as markup.
    console = Console(markup=False, emoji=False, highlight=False)
    if problem.name:
        console.print(problem.name, style="bold")
    colour = {"optimal": "green", "feasible": "yellow"}.get(result.status, "red")
    console.print(standing(problem, result), style=colour, soft_wrap=True)
    console.print(f"Status {result.status}, by {result.method} in {result.seconds:.2f} s.", style="dim")
    for part in _details(problem, result):
        console.print(part)


def _details(problem: Problem, result: Result) -> Iterator[RenderableType]:
    if result.conflict:
        yield "\nThese cannot all hold:"
        yield from (f"  • {cause.message}" for cause in result.conflict)
    if result.mix_report:
        yield from mix_details(result.mix_report, result.operations)
    if result.line:
        yield from line_details(problem, result, result.line)
    if result.report:
        yield from _report(result.report)
    operations = result.recipe_operations
    if 0 < len(operations) <= MOST_ROWS and isinstance(problem, RecipeProblem):
        names = BatchNames(problem)
        rows = (
            [
                o.unit,
                o.product,
                o.task,
                str(names.of(o.product, o.batch)),
                *map(shown, (o.start, o.end, o.release)),
                o.tank.name if o.tank else "",
            ]
            for o in sorted(operations, key=lambda operation: (operation.unit, operation.start))
        )
        stored = any(operation.tank for operation in operations)
        yield table(["Unit", "Product", "Task"], ["Batch", "Start", "End", "Release", *["Tank"] * stored], rows)
    elif operations:
        yield f"Add --json to get all {len(operations):,} operations."


def _report(report: Report) -> Iterator[RenderableType]:
    yield table(
        ["Unit"],
        ["Use", "Busy", "Holding", "Changeover", "Idle"],
        ([u.unit, f"{u.use:.0%}", *map(shown, (u.busy, u.holding, u.changeover, u.idle))] for u in report.units),
    )
    if report.bottleneck:
        yield f"The bottleneck is {report.bottleneck}."
    late = [
        [order.id or str(order.order + 1), order.product, shown(order.due), shown(order.finish), shown(order.lateness)]
        for order in report.orders
        if order.due is not None and order.lateness is not None and order.lateness > 0
    ]
    if late:
        yield table(["Late order", "Product"], ["Due", "Finish", "Late by"], late)
    elif any(order.due is not None for order in report.orders):
        yield "Every order is on time."
