"""The rules that a problem may use. A method lists those it honours, so it refuses a new one until it is taught."""

from enum import Enum

from batchwright.model.terms import Term


class Rule(Enum):
    """Each value names the rule to a user."""

    ALTERNATIVES = "a choice of units"
    BRANCHING = "forks and joins in a recipe"
    CHANGEOVERS = "changeovers"
    OPENING = "what a vessel last held (last_product, emptied)"
    MAX_WAIT = "limited waiting (ZW or max_wait)"
    TRANSFERS = "transfer and charge times"
    TANKS = "tanks (FIS)"
    FEEDS = "feed precedence (feeds)"
    DOWNTIME = "downtime, shifts and holidays"
    RELEASES = "release dates"
    DEADLINES = "deadlines"
    TARDINESS = "the tardiness objective"
    CYCLE_TIME = "the cycle_time objective"
    SINGLE_CAMPAIGNS = "single campaigns"
    NO_OVERTAKING = "a common order on all units (overtaking: false)"
    SWAPS = "cross transfers (swaps: true)"
    RESCHEDULING = "rescheduling"


# A method honours the makespan without saying so. It must list the rule of any other term.
RULES_OF_TERM: dict[Term, frozenset[Rule]] = {
    Term.MAKESPAN: frozenset(),
    Term.TARDINESS: frozenset({Rule.TARDINESS}),
    Term.CYCLE_TIME: frozenset({Rule.CYCLE_TIME}),
}
