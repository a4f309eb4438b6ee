"""A problem as clauses, arcs that depend on literals, and limits on load."""

from collections.abc import Iterable
from typing import NamedTuple

from batchwright.solvers.learning.tables import FALSE, FINISH, START, TRUE


class Moment(NamedTuple):
    """A time that lies a fixed `offset` after an event."""

    event: int
    offset: int = 0

    def later(self, time: int) -> "Moment":
        return Moment(self.event, self.offset + time)


ORIGIN, END = Moment(START), Moment(FINISH)


class Load(NamedTuple):
    """The `weights` of the true literals may add up to `rate` times the makespan, less `offset`."""

    rate: int
    offset: int
    weights: dict[int, int]


class Occupant(NamedTuple):
    """If `literal` holds, it has a unit from `start` until it is `free`, which is at least `work` later."""

    literal: int
    start: Moment
    free: Moment
    work: int


class Crowd(NamedTuple):
    """What may run on one unit. `orders[a][b]` is the literal that both do, with a ahead of b."""

    occupants: list[Occupant]
    orders: list[list[int]]


class Formula:
    def __init__(self) -> None:
        self.variables = 1
        self.events = 2
        # The clauses, laid out as the search keeps them.
        self.clause_words: list[int] = []
        # Each is a length, a source, a target and a literal.
        self.arcs: list[tuple[int, int, int, int]] = [(0, START, FINISH, TRUE)]
        self.loads: list[Load] = []
        self.crowds: list[Crowd] = []
        self.moves: list[Moment] = []
        self.handovers: list[tuple[int, int, int]] = []

    def literal(self) -> int:
        self.variables += 1
        return 2 * self.variables - 2

    def moment(self) -> Moment:
        self.events += 1
        return Moment(self.events - 1)

    def clause(self, *literals: int) -> None:
        """No literal may stand twice, but for FALSE. That also pads a short clause, so that it has two to watch."""
        if TRUE not in literals:
            literals += (FALSE,) * (2 - len(literals))
            self.clause_words += (len(literals), 0, 0, *literals)

    def all_of(self, literals: Iterable[int]) -> int:
        needed = list(dict.fromkeys(literal for literal in literals if literal != TRUE))
        if FALSE in needed or len(needed) < 2:
            return FALSE if FALSE in needed else needed[0] if needed else TRUE
        together = self.literal()
        self.clause(together, *(literal ^ 1 for literal in needed))
        for literal in needed:
            self.clause(together ^ 1, literal)
        return together

    def any_of(self, literals: Iterable[int]) -> int:
        return self.all_of(literal ^ 1 for literal in literals) ^ 1

    def order(self, first: Moment, second: Moment, when: int = TRUE) -> None:
        """The second moment is no earlier than the first."""
        length = first.offset - second.offset
        if first.event == second.event:
            if length > 0:
                self.clause(when ^ 1)
        elif when != FALSE:
            self.arcs.append((length, first.event, second.event, when))

    def hand_over(self, first: int, second: int, when: int) -> None:
        """The first move must be made before the second, even at one instant."""
        if when != FALSE:
            self.handovers.append((first, second, when))
