"""The rules that a problem may use. A method lists those it honours, so it refuses a new one until it is taught."""

from enum import Enum


class Rule(Enum):
    """Each value names the rule to a user."""

    ALTERNATIVES = "a choice of units"
    BRANCHING = "forks and joins in a recipe"
    CHANGEOVERS = "changeovers"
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
