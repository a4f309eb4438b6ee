"""What counts as damage, and how hard a repair tries."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RepairParameters:
    """Damage counts 1 for each operation that starts at another time, and the root of its shift in mean durations.

    Effort is in events visited, so that the outcome does not depend on the machine.
    """

    # The damage of an operation on another unit, and of an output in another tank.
    other_unit: float = 1.0
    other_tank: float = 0.25
    # The damage of a batch of mean weight that is one mean duration later than it may be.
    lateness: float = 8.0

    effort: int = 4_000_000
    # What the steps in Python count for in one round, and what copying and assessing the graph does, for each event.
    round_effort: int = 3000
    event_effort: int = 2
    # The effort to put one batch back.
    insertion_effort: int = 8000
    # The search ends after so many rounds in a row without a gain: the less damage is left, the fewer.
    idle_rounds_per_damage: float = 4
    most_idle_rounds: int = 200

    # The most batches that are taken out to stop a cascade, and in each later round.
    most_first_pushed: int = 20
    ruined: int = 4
    # How often a round begins with the moved batch, and otherwise with one of the first damaged rather than the worst.
    moved_seed_share: float = 0.2
    earliest_seed_share: float = 0.5
    # How often a further batch is a damaged one, and not one in the way.
    further_damaged_share: float = 0.3
    # How often a batch that was put off looks for a place between its old time and its new one.
    part_way_share: float = 0.5
    # How often the batches go back in a random order, and how often the moved one leads them.
    shuffled_share: float = 0.3
    moved_first_share: float = 0.7

    # The places that are tried for a batch's first stay, and for each later one.
    first_places: int = 10
    later_places: int = 4
    # In estimating places, a push to the next stay counts one of these times over.
    cautions: tuple[float, ...] = (1, 4, 30)
    # A place that would push more events than this is no local repair.
    most_raises: int = 500
