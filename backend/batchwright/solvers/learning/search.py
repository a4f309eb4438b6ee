"""The search: decide a literal, draw what follows, and learn from each conflict."""

from batchwright.compiled.kernels import inlined, inner, kernel
from batchwright.solvers.learning.analysis import conflict_level, learn
from batchwright.solvers.learning.clauses import forget, pool_is_low, visit_clauses, watch_all
from batchwright.solvers.learning.crowding import find_edges
from batchwright.solvers.learning.paths import insert, note_stale, rule_out_overruns, take_tightest
from batchwright.solvers.learning.plant import crosses, no_later, weigh_loads
from batchwright.solvers.learning.tables import DECISION, FINISH, HEADER, NONE, START, Solver
from batchwright.solvers.learning.trail import assign, go_back

PAUSED, FOUND, EXHAUSTED, OUT_OF_ROOM = range(4)
_SETTLED, _CONFLICT = range(2)
# After at least this many conflicts, the search restarts once its latest clauses span this much more than is usual.
_LEAST_RUN, _RESTART_MARGIN = 200, 1.1
_FORGETTING_INTERVAL = 2000


@inner
def _propagate(s: Solver) -> int:
    """Draw everything that follows, the cheapest kind first."""
    state = s.state[0]
    while True:
        if state.propagated < state.assigned:
            literal = s.trail[state.propagated]
            state.propagated += 1
            state.loads_stale |= s.is_term[literal]
            if pool_is_low(s):
                watch_all(s)
            if not visit_clauses(s, literal ^ 1):
                return _CONFLICT
            for arc in range(s.arcs.first[literal], s.arcs.first[literal + 1]):
                s.waiting[state.waiting] = arc
                state.waiting += 1
        elif state.waiting:
            if state.changes + len(s.paths) > len(s.changes):
                return OUT_OF_ROOM
            arc = take_tightest(s)
            if arc != NONE and not insert(s, arc):
                return _CONFLICT
        elif state.handed < state.assigned:
            literal = s.trail[state.handed]
            state.handed += 1
            for number in range(s.handovers_by_literal.first[literal], s.handovers_by_literal.first[literal + 1]):
                handover = s.handovers_by_literal.rows[number]
                if no_later(s, handover.second, handover.first) and crosses(s, number):
                    return _CONFLICT
        elif state.stale_count:
            rule_out_overruns(s)
            state.crowds_stale = True
        elif state.loads_stale:
            state.crowds_stale = True
            if not weigh_loads(s):
                return _CONFLICT
        elif state.crowds_stale:
            state.crowds_stale = False
            if not find_edges(s):
                return _CONFLICT
        else:
            return _SETTLED


@inlined
def _most_active(s: Solver) -> int:
    best = NONE
    most = -1.0
    for variable in range(len(s.activity)):
        if s.activity[variable] > most and s.values[2 * variable] == 0:
            best = variable
            most = s.activity[variable]
    s.state[0].work += len(s.activity) // 4
    return best


@kernel
def explore(s: Solver, limit: int, work: int) -> int:
    """Look for a schedule that ends by the limit, which never rises. On FOUND every variable has its value."""
    state = s.state[0]
    if not state.propagated:
        watch_all(s)
    if limit < state.limit or not state.propagated:
        go_back(s, 0)
        state.limit = limit
        state.loads_stale = True
        for side in range(2 * state.events):
            note_stale(s, side)
    work += state.work
    while True:
        outcome = _propagate(s)
        if outcome == OUT_OF_ROOM or state.clauses_end + HEADER + len(s.learnt) > len(s.clauses):
            return OUT_OF_ROOM
        if outcome == _CONFLICT:
            go_back(s, conflict_level(s))
        if state.level == 0 and (outcome == _CONFLICT or s.paths[START * state.events + FINISH] > limit):
            return EXHAUSTED
        if outcome == _CONFLICT:
            state.conflicts += 1
            span = learn(s)
            state.quick_span += (span - state.quick_span) / 32
            state.slow_span += (span - state.slow_span) / min(state.conflicts, 8192)
            continue
        full = len(s.clauses) - state.clauses_end < (len(s.clauses) - state.given_end) // 8
        due = full or state.conflicts >= state.next_reduction
        if due or (state.conflicts >= state.next_restart and state.quick_span > _RESTART_MARGIN * state.slow_span):
            go_back(s, 0)
            state.next_restart = state.conflicts + _LEAST_RUN
            if due:
                interval = _FORGETTING_INTERVAL + state.conflicts // 100
                forget(s, state.conflicts - interval // 2)
                state.next_reduction = state.conflicts + interval
        if state.work >= work:
            return PAUSED
        variable = _most_active(s)
        if variable == NONE:
            return FOUND
        level = s.levels[state.level]
        level.assigned = state.assigned
        level.changes = state.changes
        state.level += 1
        assign(s, s.phases[variable], DECISION, NONE)
