"""Filling the search's arrays from a formula."""

from itertools import chain

import numpy as np

from batchwright.compiled.arrays import Row, table
from batchwright.compiled.kernels import Records
from batchwright.model.instance import Ints
from batchwright.solvers.learning import tables
from batchwright.solvers.learning.formula import Formula
from batchwright.solvers.learning.tables import FALSE, NO_PATH, NONE, TRUE, Grouped, Solver

# This room is reserved, and touched only as it is used.
_CLAUSE_WORDS = 2**21
_CHANGES = 2**21


def solver_for(formula: Formula, limit: int, seed: int) -> Solver:
    variables = formula.variables
    events = formula.events
    literals = 2 * variables
    given = formula.clause_words
    clauses = np.zeros(len(given) + _CLAUSE_WORDS, np.int32)
    clauses[: len(given)] = given
    state = {"limit": limit, "events": events, "bump": 1, "clauses_end": len(given), "given_end": len(given)}
    values = np.zeros(literals, np.int8)
    values[[TRUE, FALSE]] = 1, -1
    paths = np.full(events * events, NO_PATH, np.int64)
    paths[:: events + 1] = 0
    listed = np.array(formula.arcs, tables.ARC)
    arcs = _grouped(listed, listed["literal"], literals)
    closing, touching = _tests(arcs.rows, events)
    capacities, terms = _loads(formula)
    units, occupants, orders = _crowds(formula)
    is_term = np.zeros(literals, bool)
    is_term[terms["literal"]] = True
    handovers = np.array(formula.handovers, tables.HANDOVER)
    random = np.random.default_rng(seed)
    return Solver(
        state=table(tables.STATE, [{**state, "assigned": 1}]),
        values=values,
        variables=np.zeros(variables, tables.VARIABLE),
        activity=random.random(variables) * 1e-3,
        phases=(2 * np.arange(variables) + 1).astype(np.int32),
        trail=np.zeros(variables, np.int32),
        levels=np.zeros(variables + 1, tables.LEVEL),
        clauses=clauses,
        watch_lists=np.zeros(literals, tables.WATCH_LIST),
        watches=np.zeros(6 * len(clauses) + 16 * literals, tables.WATCH),
        paths=paths,
        latest=np.full(events * events, NONE, np.int32),
        changes=np.zeros(_CHANGES + events * events, tables.CHANGE),
        arcs=arcs,
        closing=closing,
        touching=touching,
        waiting=np.zeros(len(arcs.rows), np.int32),
        stale=np.zeros(2 * events, np.int32),
        is_stale=np.zeros(2 * events, bool),
        capacities=capacities,
        terms=terms,
        is_term=is_term,
        units=units,
        occupants=occupants,
        orders=orders,
        moves=table(tables.MOVE, [moment._asdict() for moment in formula.moves]),
        handovers_by_literal=_grouped(handovers, handovers["literal"], literals),
        handovers_by_move=_grouped(handovers, handovers["first"], len(formula.moves)),
        reasons=np.zeros(variables + len(occupants) + 1, np.int32),
        learnt=np.zeros(variables, np.int32),
        marked=np.zeros(variables, np.int32),
        pieces=np.zeros(len(arcs.rows) + 2 * len(occupants) + 2, tables.PIECE),
        line=np.zeros(len(occupants), tables.ENTRY),
        queue=np.zeros(max(2 * events, len(formula.moves)), np.int32),
    )


def _tests(arcs: Records, events: int) -> tuple[Grouped, Grouped]:
    numbers = np.flatnonzero(arcs["literal"] != TRUE)
    source = arcs["source"][numbers]
    target = arcs["target"][numbers]
    tests = np.zeros((2, len(numbers)), tables.TEST)
    tests["length"], tests["number"], tests["literal"] = arcs["length"][numbers], numbers, arcs["literal"][numbers]
    tests["far"] = target * events + tables.FINISH, tables.START * events + source
    return (
        _grouped(tests[0], target * events + source, events * events),
        _grouped(tests.ravel(), np.r_[source, events + target], 2 * events),
    )


def _grouped(rows: Records, keys: Ints, count: int) -> Grouped:
    first = np.r_[0, np.cumsum(np.bincount(keys, minlength=count))].astype(np.int32)
    return Grouped(first, rows[np.argsort(keys, kind="stable")])


def _loads(formula: Formula) -> tuple[Records, Records]:
    capacities: list[Row] = []
    terms: list[tuple[int, int]] = []
    for rate, offset, weights in formula.loads:
        capacities.append({"rate": rate, "offset": offset, "first": len(terms), "last": len(terms) + len(weights)})
        terms += sorted(((weight, literal) for literal, weight in weights.items()), reverse=True)
    return table(tables.CAPACITY, capacities), np.array(terms, tables.TERM)


def _crowds(formula: Formula) -> tuple[Records, Records, Ints]:
    units: list[Row] = []
    occupants: list[Row] = []
    orders: list[int] = []
    for unit, crowd in enumerate(formula.crowds):
        units.append({"first": len(occupants), "last": len(occupants) + len(crowd.occupants), "orders": len(orders)})
        orders += chain(*crowd.orders)
        for literal, start, free, work in crowd.occupants:
            head = {"head_cell": tables.START * formula.events + start.event, "head_offset": start.offset}
            tail = {"tail_cell": free.event * formula.events + tables.FINISH, "tail_offset": -free.offset}
            occupants.append({"literal": literal, "work": work, "unit": unit, **head, **tail})
    return table(tables.UNIT, units), table(tables.OCCUPANT, occupants), np.array(orders, np.int64)
