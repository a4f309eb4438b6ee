"""How large an instance's numbers are, and the refusals of methods that cannot hold them."""

from batchwright.model import limits
from batchwright.model.faults import quoted
from batchwright.model.instance.mix import MixInstance, Stock
from batchwright.model.ticks import from_millionths, shown

# CP-SAT compares batches in pairs; above this many, a model of the whole horizon is too large to search.
EXACT_BATCHES = 600


def possible_batches(instance: MixInstance) -> int:
    """The batches of each process that there is time for, summed."""
    return sum(activity.most for activity in instance.processes)


def most_batches(instance: MixInstance) -> int:
    """The most batches in one schedule."""
    on_units = ([instance.processes[process] for process in members] for members in instance.units if members)
    return sum(
        min(sum(each.most for each in unit), instance.horizon // min(each.duration for each in unit))
        for unit in on_units
    )


def dearest_batch(instance: MixInstance) -> int:
    """No batch changes the cost by more."""
    return max((abs(each.fixed) + abs(each.slope) * instance.horizon for each in instance.processes), default=0) or 1


def largest_batch(stock: Stock) -> int:
    return max([1, *stock.draws.values(), *stock.yields.values()])


def turnover(instance: MixInstance, stock: Stock) -> int:
    """All that can enter and leave a stock."""
    moved = (
        amount * instance.processes[p].most for flows in (stock.draws, stock.yields) for p, amount in flows.items()
    )
    return sum(moved) + sum(map(abs, stock.given.values()))


def too_many(count: int, most: int = limits.LISTED_OPERATIONS) -> str | None:
    if count <= most:
        return None
    return (
        f"takes at most {most:,} possible batches, and this horizon has room for {count:,}; "
        'shorten it or set "max_batches"'
    )


def times_too_fine(instance: MixInstance, most: int) -> str | None:
    if instance.horizon <= most:
        return None
    return (
        f"takes at most {most:,} steps of time, and these times need {instance.horizon:,} steps of "
        f"{shown(instance.clock.time(1))} {instance.problem.time_unit}; give them fewer decimals"
    )


def amounts_too_fine(instance: MixInstance, most: int) -> str | None:
    for stock in instance.stocks:
        if (steps := max(largest_batch(stock), turnover(instance, stock))) > most:
            name = quoted(instance.problem.materials[stock.material].name)
            return (
                f"counts at most {most:,} steps of a material, and {name} may need {steps:,} steps of "
                f"{shown(from_millionths(stock.step))}; give its amounts fewer digits"
            )
    return None


def money_too_fine(instance: MixInstance, most: int) -> str | None:
    if (steps := dearest_batch(instance)) <= most:
        return None
    return (
        f"tells apart at most {most:,} steps of money in a batch, and this problem needs {steps:,} steps of "
        f"{float(instance.money):g}; give holding costs, amounts or times fewer digits"
    )


def beyond_integers(instance: MixInstance) -> str | None:
    """The refusal of a method that sums times and amounts in 64 bits."""
    return times_too_fine(instance, 10**13) or amounts_too_fine(instance, 10**17)
