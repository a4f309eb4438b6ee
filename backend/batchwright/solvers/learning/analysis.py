"""From a conflict to a clause that prevents it: resolution up to the first unique implication point."""

from batchwright.compiled.kernels import inlined, inner
from batchwright.solvers.learning.clauses import explain_clause, watch
from batchwright.solvers.learning.crowding import explain_crowd
from batchwright.solvers.learning.paths import explain_arc
from batchwright.solvers.learning.plant import explain_load
from batchwright.solvers.learning.tables import CLAUSE, CROWD, CYCLE, DECISION, HEADER, LOAD, SIZE, SPAN, USED, Solver
from batchwright.solvers.learning.trail import assign, go_back

_DECAY = 0.92
_LARGEST_BUMP = 1e100


@inner
def _explain(s: Solver, literal: int) -> None:
    """Set `reasons` to the earlier literals that made this one true."""
    variable = s.variables[literal >> 1]
    s.state[0].reasons = 0
    if variable.cause == CLAUSE:
        explain_clause(s, variable.because, variable.because + HEADER + 1)
    elif variable.cause == LOAD:
        explain_load(s, variable.because, literal ^ 1, variable.position)
    elif variable.cause == CROWD:
        explain_crowd(s, variable.because, variable.head, variable.tail, variable.position, variable.changes)
    else:
        explain_arc(s, variable.because, variable.cause == CYCLE, variable.changes)


@inlined
def _resolve(s: Solver) -> int:
    """Put the clause into `learnt`, with its one literal of this level first. Return its size."""
    state = s.state[0]
    size = 1
    unresolved = 0
    position = s.state[0].assigned
    while True:
        for index in range(state.reasons):
            literal = s.reasons[index]
            variable = s.variables[literal >> 1]
            if variable.level and not variable.seen:
                variable.seen = True
                s.activity[literal >> 1] += state.bump
                unresolved += variable.level == state.level
                s.learnt[size] = literal ^ 1
                size += variable.level < state.level
        position -= 1
        while not s.variables[s.trail[position] >> 1].seen:
            position -= 1
        literal = s.trail[position]
        variable = s.variables[literal >> 1]
        variable.seen = False
        unresolved = unresolved - 1
        if not unresolved:
            s.learnt[0] = literal ^ 1
            return size
        if variable.cause == CLAUSE:
            s.clauses[variable.because + USED] = state.conflicts
        _explain(s, literal)


@inlined
def _shorten(s: Solver, size: int) -> int:
    """Drop each literal that follows from the others."""
    state = s.state[0]
    kept = 1
    for index in range(1, size):
        s.marked[index] = s.learnt[index]
    for index in range(1, size):
        literal = s.marked[index]
        needed = s.variables[literal >> 1].cause == DECISION
        if not needed:
            _explain(s, literal ^ 1)
            for position in range(state.reasons):
                reason = s.variables[s.reasons[position] >> 1]
                needed |= reason.level > 0 and not reason.seen
        s.learnt[kept] = literal
        kept += needed
    for index in range(1, size):
        s.variables[s.marked[index] >> 1].seen = False
    return kept


@inlined
def conflict_level(s: Solver) -> int:
    """Edge finding skips some turns, so it may notice a conflict late."""
    level = 0
    for index in range(s.state[0].reasons):
        level = max(level, s.variables[s.reasons[index] >> 1].level)
    return level


@inner
def learn(s: Solver) -> int:
    """Learn from the conflict in `reasons`, go back to where the clause first tells, and return the levels it spans."""
    state = s.state[0]
    learnt = s.learnt
    size = _shorten(s, _resolve(s))
    state.stamp += 1
    span = 1
    back = 0
    for index in range(1, size):
        level = s.variables[learnt[index] >> 1].level
        span += s.levels[level].stamp != state.stamp
        s.levels[level].stamp = state.stamp
        if level > back:
            back, learnt[1], learnt[index] = level, learnt[index], learnt[1]
    go_back(s, back)
    clause = state.clauses_end
    if size > 1:
        s.clauses[clause + SIZE] = size
        s.clauses[clause + SPAN] = span
        s.clauses[clause + USED] = state.conflicts
        for index in range(size):
            s.clauses[clause + HEADER + index] = learnt[index]
        for side in range(2):
            watch(s, learnt[side], clause, learnt[1 - side])
        state.clauses_end += HEADER + size
        state.clause_count += 1
    assign(s, learnt[0], CLAUSE, clause)
    state.reasons = 0
    state.bump /= _DECAY
    if state.bump > _LARGEST_BUMP:
        for variable in range(len(s.activity)):
            s.activity[variable] /= _LARGEST_BUMP
        state.bump /= _LARGEST_BUMP
    return span
