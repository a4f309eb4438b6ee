"""Timing a list, and a change to it for no further than it takes to judge it."""

import math
import random

from batchwright.compiled.kernels import Records, inlined, kernel
from batchwright.solvers.local_search.lists.records import PriorityList
from batchwright.timing.builder import Builder, append, ready_at
from batchwright.timing.records import FOREVER, NONE
from batchwright.timing.rules.calendars import first_fit
from batchwright.timing.rules.dates import lateness_cost

# Random routes are tried so often for a batch whose greedy route has no times.
_ROUTE_DRAWS = 200


@inlined
def greedy_route(builder: Builder, plan: PriorityList, occupancy: Records, entry: Records, noise: float) -> int:
    """A guess at a good route: for each task in turn, the unit that ends it soonest and is least taken up by it."""
    routing = builder.routing
    settings = plan.settings[0]
    size = routing.sizes[entry.product]
    route = entry.route
    for index in range(size.stays):
        step = routing.steps[size.first_step + index]
        if step.is_tank:
            continue
        supplied = max(settings.now, plan.batches[entry.batch].release)
        for link in routing.links[step.first_link : step.last_link]:
            supplied = max(supplied, plan.ends[link.supplier])
        best_score = math.inf
        best_choice = 0
        for choice in range(step.last_option - step.first_option):
            option = routing.options[step.first_option + choice]
            ready = ready_at(routing, occupancy, option.vessel, entry.product)
            length = option.time + step.transfer
            start = max(supplied, ready)
            calendar = routing.vessels[option.vessel].calendar
            if calendar != NONE:
                start = first_fit(builder.calendars[calendar], builder.windows, start, length + step.transfer)
            taken_up = ready - occupancy[option.vessel] + length
            score = start + length + settings.usage_weight * taken_up + noise * random.random()
            if score < best_score:
                best_score = score
                best_choice = choice
                plan.ends[index] = start + length
        field = routing.fields[size.first_step + index]
        route = route & ~(field.mask << field.shift) | best_choice << field.shift
    return int(route)


@inlined
def copy_row(source: Records, target: Records) -> None:
    for column in range(len(source)):
        target[column] = source[column]


@inlined
def _same(first: Records, second: Records) -> bool:
    differences = 0
    for column in range(len(first)):
        differences |= first[column] ^ second[column]
    return differences == 0


@inlined
def _mean_free(plan: PriorityList, occupancy: Records) -> float:
    """The mean time at which the units that are in use are free. The others stay at 0."""
    settings = plan.settings[0]
    total = 0
    for unit in range(settings.units):
        total += occupancy[unit]
    return float(total * settings.unit_share)


@inlined
def _closing_cost(plan: PriorityList, occupancy: Records) -> float:
    """The makespan at its price. A share of it is the mean of all units, so that a gain on one of them counts."""
    settings = plan.settings[0]
    makespan = occupancy[len(occupancy) - 1]
    return float(settings.makespan_price * (makespan + settings.smoothing * (_mean_free(plan, occupancy) - makespan)))


@inlined
def keep_if_best(plan: PriorityList) -> None:
    """For a list that is timed to its end."""
    progress = plan.progress[0]
    closing = plan.occupancies[len(plan.entries)]
    cost = progress.lateness + plan.settings[0].makespan_price * closing[len(closing) - 1]
    if cost < progress.best_cost and not progress.overdue:
        progress.best_cost = cost
        for position in range(len(plan.entries)):
            plan.best_entries[position] = plan.entries[position]


@kernel
def retime(builder: Builder, plan: PriorityList, first: int, reroute: bool) -> bool:
    """Time the list from this position on, and work out all its totals. False if a batch has no times.

    With `reroute`, each batch gets its greedy route, or a random one if that has no times.
    """
    settings = plan.settings[0]
    progress = plan.progress[0]
    for position in range(first, len(plan.entries)):
        entry = plan.entries[position]
        occupancy = plan.occupancies[position + 1]
        copy_row(plan.occupancies[position], occupancy)
        release = max(settings.now, plan.batches[entry.batch].release)
        finish = FOREVER
        for draw in range(_ROUTE_DRAWS if reroute else 1):
            if reroute:
                entry.route = greedy_route(builder, plan, occupancy, entry, float(FOREVER) if draw else 0.0)
            finish = append(builder, occupancy, entry.product, entry.route, release)
            progress.work += builder.routing.sizes[entry.product].stays
            if finish < FOREVER:
                break
        if finish == FOREVER:
            return False
        plan.outcomes[position].finish = finish
    progress.lateness = 0.0
    progress.overdue = 0
    delay_cost = settings.makespan_price
    for position in range(len(plan.entries) - 1, -1, -1):
        plan.trial_entries[position] = plan.entries[position]
        batch = plan.batches[plan.entries[position].batch]
        outcome = plan.outcomes[position]
        outcome.lateness = lateness_cost(batch, outcome.finish, settings.breach_price)
        delay_cost += outcome.lateness - lateness_cost(batch, outcome.finish - 1, settings.breach_price)
        outcome.delay_cost = delay_cost
        progress.lateness += outcome.lateness
        progress.overdue += outcome.finish > batch.deadline
    progress.energy = progress.lateness + _closing_cost(plan, plan.occupancies[len(plan.entries)])
    keep_if_best(plan)
    return True


@inlined
def try_move(builder: Builder, plan: PriorityList, threshold: float) -> None:
    """Time the trial entries, and make them the list's if that raises the energy by no more than the threshold.

    Timing ends as soon as the occupancy is the same as before, which a night or an idle spell often brings about.
    Until then, the vessels' mean lag at the cost of a delay says when to give up. It also stands in for what lies
    beyond the horizon.
    """
    settings = plan.settings[0]
    progress = plan.progress[0]
    low = plan.move[0].low
    high = plan.move[0].high
    copy_row(plan.occupancies[low], plan.trial_occupancies[low])
    lateness = 0.0
    beyond = 0.0
    in_step = True
    position = low
    while position < settings.horizon and (position < high or not in_step):
        entry = plan.trial_entries[position]
        before = plan.entries[position]
        outcome = plan.trial_outcomes[position]
        occupancy = plan.trial_occupancies[position + 1]
        batch = plan.batches[entry.batch]
        if plan.rerouted[position]:
            noise = settings.noise * settings.typical_time
            entry.route = greedy_route(builder, plan, plan.trial_occupancies[position], entry, noise)
            progress.work += builder.routing.sizes[entry.product].stays
        alike = entry.product == before.product and entry.route == before.route
        if in_step and alike and batch.release == plan.batches[before.batch].release:
            copy_row(plan.occupancies[position + 1], occupancy)
            outcome.finish = plan.outcomes[position].finish
            progress.work += 1
        else:
            copy_row(plan.trial_occupancies[position], occupancy)
            outcome.finish = append(builder, occupancy, entry.product, entry.route, max(settings.now, batch.release))
            progress.work += builder.routing.sizes[entry.product].stays
            if outcome.finish == FOREVER:
                return
            in_step = _same(occupancy, plan.occupancies[position + 1])
        outcome.lateness = lateness_cost(batch, outcome.finish, settings.breach_price)
        lateness += outcome.lateness - plan.outcomes[position].lateness
        position += 1
        beyond = 0.0
        if in_step or position < min(high + settings.patience, settings.horizon):
            continue
        old = plan.occupancies[position]
        if position == len(plan.entries):
            beyond = _closing_cost(plan, occupancy) - _closing_cost(plan, old)
        else:
            lag = _mean_free(plan, occupancy) - _mean_free(plan, old)
            beyond = lag * plan.outcomes[position].delay_cost
            if lateness + (settings.trust * beyond if beyond > 0 else beyond) > threshold:
                return
    if lateness + beyond > threshold:
        return
    progress.lateness += lateness
    progress.energy += lateness + beyond
    for changed in range(low, position):
        outcome = plan.outcomes[changed]
        progress.overdue -= outcome.finish > plan.batches[plan.entries[changed].batch].deadline
        plan.entries[changed] = plan.trial_entries[changed]
        outcome.finish = plan.trial_outcomes[changed].finish
        outcome.lateness = plan.trial_outcomes[changed].lateness
        progress.overdue += outcome.finish > plan.batches[plan.entries[changed].batch].deadline
        copy_row(plan.trial_occupancies[changed + 1], plan.occupancies[changed + 1])
    if settings.horizon == len(plan.entries):
        keep_if_best(plan)
