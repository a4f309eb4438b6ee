"""Why one event must follow another."""

from enum import IntEnum, auto


class Precedence(IntEnum):
    """Each arc has one, so that a chain of arcs can be put into words."""

    PROCESSING = auto()  # from the start of processing to leaving the unit
    FINISH = auto()  # from leaving a unit to the batch's finish
    FEED = auto()  # from a supplier's processing to the feed that takes its output
    FEED_ORDER = auto()  # from one feed to the next, or to the processing
    FIRST_FEED = auto()  # both ways between an operation's start and its first feed
    WAITING_LIMIT = auto()  # from a feed back to its supplier's processing
    HOLDING = auto()  # from a feed to the leaving of the unit or tank that it empties
    EMPTYING = auto()  # from processing to leaving, by way of a transfer into unlimited storage
    INTO_TANK = auto()  # from processing to entering a tank
    TANK_FILLING = auto()  # from entering a tank to leaving the unit that fills it
    FROM_TANK = auto()  # from entering a tank to a feed out of it
    IN_PLACE = auto()  # from a feed to its supplier's leaving, where the material does not move
    RETURN = auto()  # from leaving a unit to the feed that brings the material back to it
    SEQUENCE = auto()  # from leaving a vessel to the next stay's entering it, with the changeover
