"""The terms of which a recipe problem's objective is made."""

from enum import Enum


class Term(Enum):
    """Each value is the term's name in a document.

    Code that depends on the term says what it does for each one, in a `match` or a table. A new term then fails the
    type check or raises, and is never taken for the makespan.
    """

    MAKESPAN = "makespan"
    TARDINESS = "tardiness"
    CYCLE_TIME = "cycle_time"


class UntaughtTerm(NotImplementedError):
    """A method got a term that it should have refused. It is a defect in Batchwright."""


def counts_lateness(term: Term) -> bool:
    """For a method that knows two shapes of cost: each batch's weighted lateness, or else the last finish of all."""
    match term:
        case Term.TARDINESS:
            return True
        case Term.MAKESPAN:
            return False
        case _:
            raise UntaughtTerm(term.value)
