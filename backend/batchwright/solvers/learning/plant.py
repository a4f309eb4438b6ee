"""What a graph of times cannot see: cross transfers, and the load of units."""

from batchwright.compiled.kernels import inlined, inner
from batchwright.solvers.learning.paths import least_gap
from batchwright.solvers.learning.tables import LOAD, NONE, Solver
from batchwright.solvers.learning.trail import add_reason, assign


@inlined
def no_later(s: Solver, move: int, other: int) -> bool:
    """Whether the graph keeps a move from coming after another."""
    first = s.moves[move]
    second = s.moves[other]
    return bool(least_gap(s, first.event, second.event) + second.offset >= first.offset)


@inner
def crosses(s: Solver, number: int) -> bool:
    """Whether a true handover closes a ring, which is then the conflict. All moves of a ring are at one instant."""
    state = s.state[0]
    handover = s.handovers_by_literal.rows[number]
    waiting = s.handovers_by_move
    state.stamp += 1
    start = s.moves[handover.second]
    start.stamp = state.stamp
    start.via = handover.literal
    start.parent = NONE
    s.queue[0] = handover.second
    seen = 0
    count = 1
    while seen < count:
        move = s.queue[seen]
        seen += 1
        if move == handover.first:
            while move != NONE:
                add_reason(s, s.moves[move].via)
                move = s.moves[move].parent
            return True
        for index in range(waiting.first[move], waiting.first[move + 1]):
            onward = waiting.rows[index]
            following = s.moves[onward.second]
            if (
                s.values[onward.literal] > 0
                and following.stamp != state.stamp
                and no_later(s, onward.second, handover.first)
            ):
                following.stamp = state.stamp
                following.via = onward.literal
                following.parent = move
                s.queue[count] = onward.second
                count += 1
    return False


@inlined
def weigh_loads(s: Solver) -> bool:
    """Rule out each choice of a unit for which there is no more room. False on a conflict."""
    state = s.state[0]
    state.loads_stale = False
    state.work += len(s.terms)
    for number in range(len(s.capacities)):
        capacity = s.capacities[number]
        room = capacity.rate * state.limit - capacity.offset
        for index in range(capacity.first, capacity.last):
            room -= s.terms[index].weight * (s.values[s.terms[index].literal] > 0)
        if room < 0:
            explain_load(s, number, NONE, state.assigned)
            return False
        for index in range(capacity.first, capacity.last):
            term = s.terms[index]
            if term.weight <= room:
                break
            if s.values[term.literal] == 0:
                assign(s, term.literal ^ 1, LOAD, number)
    return True


@inner
def explain_load(s: Solver, number: int, barred: int, position: int) -> None:
    """Add the heaviest terms from before this position of the trail, until they leave no room for the barred one."""
    capacity = s.capacities[number]
    room = capacity.rate * s.state[0].limit - capacity.offset
    for index in range(capacity.first, capacity.last):
        term = s.terms[index]
        if term.literal == barred or (s.values[term.literal] > 0 and s.variables[term.literal >> 1].level == 0):
            room -= term.weight
    for index in range(capacity.first, capacity.last):
        term = s.terms[index]
        variable = s.variables[term.literal >> 1]
        if room >= 0 and s.values[term.literal] > 0 and variable.level and variable.position < position:
            room -= term.weight
            add_reason(s, term.literal)
