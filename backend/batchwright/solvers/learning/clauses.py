"""Clauses, each watched at its first two literals."""

from batchwright.compiled.kernels import inlined, inner
from batchwright.solvers.learning.tables import CLAUSE, HEADER, SIZE, SPAN, USED, Solver
from batchwright.solvers.learning.trail import add_reason, assign

# A clause that spans this few levels is kept for good, and a narrow one for this many more conflicts.
_GLUE, _NARROW, _REPRIEVE = 2, 6, 10_000


@inlined
def watch(s: Solver, literal: int, clause: int, blocker: int) -> None:
    """A full list moves to the end of the pool, with twice the room."""
    state = s.state[0]
    listed = s.watch_lists[literal]
    if listed.size == listed.room:
        for index in range(listed.size):
            s.watches[state.watches_end + index] = s.watches[listed.first + index]
        listed.first = state.watches_end
        listed.room = 2 * listed.room + 2
        state.watches_end += listed.room
    entry = s.watches[listed.first + listed.size]
    entry.clause = clause
    entry.blocker = blocker
    listed.size += 1


@inner
def watch_all(s: Solver) -> None:
    state = s.state[0]
    clause = 0
    for listed in s.watch_lists:
        listed.size = listed.room = 0
    state.watches_end = state.clause_count = 0
    while clause < state.clauses_end:
        for side in range(2):
            watch(s, s.clauses[clause + HEADER + side], clause, s.clauses[clause + HEADER + 1 - side])
        clause += HEADER + s.clauses[clause + SIZE]
        state.clause_count += 1


@inlined
def pool_is_low(s: Solver) -> bool:
    """One literal's turn cannot make the lists grow by more than this."""
    state = s.state[0]
    return bool(state.watches_end + 10 * state.clause_count + 4 * len(s.values) > len(s.watches))


@inlined
def visit_clauses(s: Solver, false: int) -> bool:
    """Draw what follows from the clauses that watch a literal that has become false. False on a conflict."""
    clauses = s.clauses
    values = s.values
    listed = s.watch_lists[false]
    kept = listed.first
    holds = True
    s.state[0].work += listed.size
    for index in range(listed.first, listed.first + listed.size):
        clause = s.watches[index].clause
        blocker = s.watches[index].blocker
        if holds and values[blocker] <= 0:
            first = clause + HEADER
            blocker = clauses[first] ^ clauses[first + 1] ^ false
            if values[blocker] <= 0:
                other = first + 2
                last = first + clauses[clause + SIZE]
                while other < last and values[clauses[other]] < 0:
                    other += 1
                clauses[first] = blocker
                clauses[first + 1] = false
                if other < last:
                    clauses[first + 1] = clauses[other]
                    clauses[other] = false
                    watch(s, clauses[first + 1], clause, blocker)
                    continue
                if values[blocker] == 0:
                    assign(s, blocker, CLAUSE, clause)
                else:
                    holds = False
                    explain_clause(s, clause, first)
        s.watches[kept].clause = clause
        s.watches[kept].blocker = blocker
        kept += 1
    listed.size = kept - listed.first
    return holds


@inlined
def explain_clause(s: Solver, clause: int, first: int) -> None:
    for position in range(first, clause + HEADER + s.clauses[clause + SIZE]):
        add_reason(s, s.clauses[position] ^ 1)


@inner
def forget(s: Solver, since: int) -> None:
    """At the root: drop the learnt clauses that have not served since this conflict, and all that the root settles."""
    state = s.state[0]
    clauses = s.clauses
    clause = end = state.given_end
    while clause < state.clauses_end:
        size = clauses[clause + SIZE]
        span = clauses[clause + SPAN]
        used = clauses[clause + USED]
        keep = span <= _GLUE or used >= since - _REPRIEVE * (span <= _NARROW)
        open_literals = 0
        for position in range(clause + HEADER, clause + HEADER + size):
            literal = clauses[position]
            keep &= s.values[literal] <= 0
            clauses[end + HEADER + open_literals] = literal
            open_literals += s.values[literal] == 0
        if keep and 2 * end < len(clauses) + state.given_end:
            clauses[end + SIZE] = open_literals
            clauses[end + SPAN] = span
            clauses[end + USED] = used
            end += HEADER + open_literals
        clause += HEADER + size
    state.clauses_end = end
    watch_all(s)
