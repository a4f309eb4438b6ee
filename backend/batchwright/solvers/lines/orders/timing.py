"""The earliest times of batches in a common order."""

from batchwright.compiled.kernels import inner, kernel
from batchwright.model.instance import Ints
from batchwright.solvers.lines.orders.tables import (
    BEST_TANK,
    BLOCKS,
    LEAVES,
    MAY_STORE,
    NO_TANK,
    START,
    TANK,
    TANK_START,
    Sequence,
    Stages,
)


@inner
def copy(source: Ints, target: Ints) -> None:
    for index in range(len(target)):
        target[index] = source[index]


@inner
def advance(stages: Stages, state: Ints, product: int, batches: int, plan: Ints, out: Ints) -> None:
    """Run batches of a product after those in `state`, and leave the last one's times in `out`.

    An output goes to the tank that `plan` names; or, by default, to the first that is ready, if that frees the unit.
    """
    times = stages.times[product]
    changeover = stages.changeover
    matrix_of = stages.matrix_of
    units = len(times)
    tanks = stages.may_use.shape[2]
    starts = out[START]
    for _ in range(batches):
        before = state[units + 2 * tanks]
        arrival = 0
        for stage in range(units):
            starts[stage] = max(arrival, state[stage] + changeover[matrix_of[stage], before, product])
            arrival = starts[stage] + times[stage].work
            if plan[stage] >= 0:
                vessel = units + plan[stage]
                arrival = max(arrival, state[vessel] + changeover[matrix_of[vessel], state[vessel + tanks], product])
        # An output that would wait too long is made later.
        for stage in range(units - 2, -1, -1):
            starts[stage] = max(starts[stage], starts[stage + 1] - times[stage].max_wait - times[stage].work)
        for stage in range(units):
            task = times[stage]
            end = starts[stage] + task.work
            leaves = end if task.policy == LEAVES else starts[stage + 1]
            chosen = NO_TANK
            for tank in range(tanks if task.policy == MAY_STORE else 0):
                vessel = units + tank
                entry = max(end, state[vessel] + changeover[matrix_of[vessel], state[vessel + tanks], product])
                helps = plan[stage] == BEST_TANK and entry < leaves and stages.may_use[product, stage, tank]
                if helps or plan[stage] == tank:
                    chosen = tank
                    leaves = entry
            if chosen != NO_TANK:
                state[units + chosen] = starts[stage + 1] + task.transfer
                state[units + tanks + chosen] = product
            out[TANK, stage] = chosen
            out[TANK_START, stage] = leaves
            state[stage] = leaves + task.transfer
        state[units + 2 * tanks] = product


@inner
def _advance_plainly(work: Ints, before: Ints, after: Ints, blocking: bool) -> None:
    time = before[0]
    last = len(work) - 1
    if blocking:
        for stage in range(last):
            after[stage] = time = max(time + work[stage], before[stage + 1])
        after[last] = time + work[last]
    else:
        for stage in range(len(work)):
            after[stage] = time = max(time, before[stage]) + work[stage]


@inner
def extend_heads(stages: Stages, sequence: Sequence, known: int) -> None:
    marks = sequence.marks[0]
    heads = sequence.heads
    for place in range(marks.heads + 1, known + 1):
        product = sequence.order[place]
        if stages.plain:
            _advance_plainly(stages.work[product], heads[place - 1], heads[place], stages.blocking)
        else:
            copy(heads[place - 1], heads[place])
            advance(stages, heads[place], product, stages.repeats[product], sequence.plan, sequence.times)
    marks.heads = max(marks.heads, known)


@inner
def extend_tails(stages: Stages, sequence: Sequence, known: int) -> None:
    """Where there are tanks, these are the tails that unlimited storage would give."""
    marks = sequence.marks[0]
    tails = sequence.tails
    for back in range(marks.tails + 1, known + 1):
        product = sequence.order[marks.size + 1 - back]
        following = sequence.order[marks.size + 2 - back]
        if stages.plain:
            # A plain line run backwards is a plain line.
            _advance_plainly(stages.work[product, ::-1], tails[back - 1, ::-1], tails[back, ::-1], stages.blocking)
        else:
            copy(tails[back - 1], tails[back])
            for _ in range(stages.repeats[product]):
                _retreat(stages, tails[back], product, following)
                following = product
    marks.tails = max(marks.tails, known)


@inner
def _retreat(stages: Stages, tail: Ints, product: int, following: int) -> None:
    """Turn the tail of a batch into that of the batch before it."""
    times = stages.times[product]
    onward = 0
    for stage in range(len(times)):
        # For now, from the moment at which the output begins to leave.
        tail[stage] += times[stage].transfer + stages.changeover[stages.matrix_of[stage], product, following]
    for stage in range(len(times) - 1, -1, -1):
        onward = times[stage].work + max(onward, tail[stage])
        if stage and times[stage - 1].policy == BLOCKS:
            onward = max(onward, tail[stage - 1])
        tail[stage] = onward
    for stage in range(len(times) - 1):
        tail[stage + 1] = max(tail[stage + 1], tail[stage] - times[stage].work - times[stage].max_wait)


@inner
def joined(stages: Stages, sequence: Sequence, state: Ints, place: int) -> int:
    """The makespan when the places from `place` on follow a state. With tanks it is only a lower bound."""
    tail = sequence.tails[sequence.marks[0].size + 1 - place]
    following = sequence.order[place]
    longest = 0
    for stage in range(len(tail)):
        gap = stages.changeover[stages.matrix_of[stage], state[len(state) - 1], following]
        longest = max(longest, state[stage] + gap + tail[stage])
    return int(longest)


@inner
def run_through(stages: Stages, sequence: Sequence, first: int, last: int) -> int:
    """Run these places after the scratch state, and return when they finish."""
    for place in range(first, last + 1):
        product = sequence.order[place]
        advance(stages, sequence.state, product, stages.repeats[product], sequence.plan, sequence.times)
    return int(sequence.state[stages.work.shape[1] - 1])


@kernel
def time_batches(stages: Stages, state: Ints, products: Ints, counts: Ints, plans: Ints, out: Ints) -> None:
    """Run `counts[k]` batches of `products[k]` by `plans[k]`, for each k; the last one's times go to `out[k]`."""
    for index in range(len(products)):
        advance(stages, state, products[index], counts[index], plans[index], out[index])
