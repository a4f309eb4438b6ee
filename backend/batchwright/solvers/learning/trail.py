"""Making literals true, and taking that back."""

from batchwright.compiled.kernels import inlined, inner
from batchwright.solvers.learning.tables import INDEX, Solver


@inlined
def assign(s: Solver, literal: int, cause: int, because: int) -> None:
    state = s.state[0]
    variable = s.variables[literal >> 1]
    s.values[literal] = 1
    s.values[literal ^ 1] = -1
    variable.level = state.level
    variable.position = state.assigned
    variable.changes = state.changes
    variable.cause = cause
    variable.because = because
    s.trail[state.assigned] = literal
    state.assigned += 1


@inlined
def add_reason(s: Solver, literal: int) -> None:
    state = s.state[0]
    s.reasons[state.reasons] = literal
    state.reasons += 1


@inner
def go_back(s: Solver, level: int) -> None:
    """Undo the later levels. All that followed from this one had been worked out when the next one began."""
    state = s.state[0]
    kept = s.levels[level]
    if level >= state.level:
        return
    for position in range(kept.assigned, state.assigned):
        literal = s.trail[position]
        s.values[literal] = s.values[literal ^ 1] = 0
    for index in range(state.changes - 1, kept.changes - 1, -1):
        change = s.changes[index & INDEX]
        s.paths[change.cell & INDEX] = change.length
        s.latest[change.cell & INDEX] = change.earlier
    for index in range(state.stale_count):
        s.is_stale[s.stale[index]] = False
    state.level = level
    state.changes = kept.changes
    state.stale_count = 0
    state.loads_stale = False
    state.assigned = state.propagated = state.handed = kept.assigned
    state.waiting = 0
