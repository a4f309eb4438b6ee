"""Edge finding: what follows when a unit's operations only just fit between their heads and their tails.

The operations on a unit with a head of h or more and a tail of q or more need h, their work and q. If one more with
such a head leaves too little room, it must come after them all. Side 1 swaps heads and tails.
"""

from batchwright.compiled.kernels import Records, inlined, inner
from batchwright.solvers.learning.paths import as_of, push_piece, trace
from batchwright.solvers.learning.tables import CROWD, INDEX, Solver
from batchwright.solvers.learning.trail import add_reason, assign

# A look that yields something pays for this many that do not.
_CREDIT, _LONGEST_REST = 8, 30


@inlined
def _line_up(s: Solver, unit: Records, side: int) -> int:
    """List the unit's possible operations by falling head, and return how many there are."""
    count = 0
    line = s.line
    for number in range(unit.first, unit.last):
        occupant = s.occupants[number & INDEX]
        if s.values[occupant.literal & INDEX] >= 0:
            head = s.paths[occupant.head_cell & INDEX] + occupant.head_offset
            tail = s.paths[occupant.tail_cell & INDEX] + occupant.tail_offset
            if side:
                head, tail = tail, head
            place = count
            while place and line[place - 1 & INDEX].head < head:
                line[place & INDEX] = line[place - 1 & INDEX]
                place -= 1
            entry = line[place & INDEX]
            entry.head = head
            entry.tail = tail
            entry.work = occupant.work
            entry.number = number
            entry.present = s.values[occupant.literal & INDEX] > 0
            count += 1
    return count


@inlined
def _rule_out(s: Solver, literal: int, number: int, side: int, head: int, tail: int) -> bool:
    """False if the literal is true, which is then the conflict."""
    if s.values[literal] == 0:
        assign(s, literal ^ 1, CROWD, 2 * number + side)
        s.variables[literal >> 1].head = head
        s.variables[literal >> 1].tail = tail
    elif s.values[literal] > 0:
        add_reason(s, literal)
        explain_crowd(s, 2 * number + side, head, tail, s.state[0].assigned, s.state[0].changes)
        return False
    return True


@inlined
def _push_out(s: Solver, unit: Records, side: int, count: int, tail: int, room: int) -> bool:
    """The first so many of the line hold a crowd with this tail. Push out each other one that exceeds `room`."""
    head = s.line[count - 1].head
    size = unit.last - unit.first
    for outsider in s.line[:count]:
        if outsider.work > room and not (outsider.present and outsider.tail >= tail):
            for member in s.line[:count]:
                if member.present and member.tail >= tail:
                    one = outsider.number - unit.first
                    other = member.number - unit.first
                    literal = s.orders[unit.orders + (other * size + one if side else one * size + other)]
                    if outsider.tail >= tail:
                        literal = s.occupants[outsider.number].literal
                    if not _rule_out(s, literal, outsider.number, side, head, tail):
                        return False
    return True


@inlined
def _look_at(s: Solver, unit: Records, side: int) -> bool:
    count = _line_up(s, unit, side)
    line = s.line
    limit = s.state[0].limit
    s.state[0].work += count * count
    for pivot in range(count):
        tail = line[pivot].tail
        work = 0
        longest = 0
        for index in range(count if line[pivot].present else 0):
            entry = line[index]
            inside = entry.present & (entry.tail >= tail)
            work = work + inside * entry.work
            longest = max(longest, (not inside) * entry.work)
            room = limit - entry.head - work - tail
            if (longest > room) & (index >= pivot):
                if room < 0:
                    number = line[pivot].number
                    return _rule_out(s, s.occupants[number].literal, number, side, entry.head, tail)
                if not _push_out(s, unit, side, index + 1, tail, room):
                    return False
    return True


@inner
def find_edges(s: Solver) -> bool:
    """False on a conflict. A unit that yields little, as is usual under blocking, is looked at less often."""
    state = s.state[0]
    for unit in s.units:
        unit.rest -= 1
        if unit.rest < 0:
            assigned = state.assigned
            holds = True
            for side in range(2):
                holds = holds and _look_at(s, unit, side)
            fruitful = not holds or state.assigned > assigned
            unit.idle = max(0, unit.idle - _CREDIT) if fruitful else min(unit.idle + 1, _LONGEST_REST * _CREDIT)
            unit.rest = unit.idle // _CREDIT
            if not holds:
                return False
    return True


@inner
def explain_crowd(s: Solver, because: int, head: int, tail: int, position: int, changes: int) -> None:
    """Add what ruled out a literal of an outsider: the crowd as it was then, with the slack taken off its demands."""
    outsider = because >> 1
    side = because & 1
    count = 0
    unit = s.units[s.occupants[outsider].unit]
    slack = head + tail - s.state[0].limit - 1
    if side:
        head, tail = tail, head
    for number in range(unit.first, unit.last):
        member = s.occupants[number]
        present = s.values[member.literal] > 0 and s.variables[member.literal >> 1].position < position
        member.inside = (
            (present or number == outsider)
            and as_of(s, member.head_cell, changes) + member.head_offset >= head
            and as_of(s, member.tail_cell, changes) + member.tail_offset >= tail
        )
        slack += (member.inside or number == outsider) * member.work
    head = head - slack // 2
    tail = tail - (slack - slack // 2)
    for number in range(unit.first, unit.last):
        member = s.occupants[number]
        if member.inside and number != outsider:
            add_reason(s, member.literal)
        if member.inside or (number == outsider and not side):
            count = push_piece(s, count, member.head_cell, head - member.head_offset)
        if member.inside or (number == outsider and side):
            count = push_piece(s, count, member.tail_cell, tail - member.tail_offset)
    trace(s, count)
