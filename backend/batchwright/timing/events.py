"""The numbers of a problem's stays and events, and which operation each belongs to."""

from collections.abc import Iterator
from enum import IntEnum
from functools import cached_property

import numpy as np

from batchwright.model.instance import Instance, Ints
from batchwright.timing.recipes import Recipes
from batchwright.timing.records import EVENT, LEAVE, NONE


class Role(IntEnum):
    """What an event does. WORK is an operation's start, a feed, or the start of processing after feeds."""

    WORK = 0
    LEAVES_UNIT = 1
    ENTERS_TANK = 2
    LEAVES_TANK = 3
    FINISH = 4


class Events:
    """Stays and events are numbered batch by batch. An operation that can use no tank has NONE for a tank's."""

    def __init__(self, instance: Instance, recipes: Recipes) -> None:
        self._instance = instance
        self._recipes = recipes
        operations = instance.operations
        sizes = recipes.sizes[np.array([lot.recipe for lot in instance.lots])[operations.lot]]
        counts = sizes["nodes"] // EVENT
        # By batch.
        self.first_stays: Ints = np.cumsum(sizes["stays"]) - sizes["stays"]
        self.firsts: Ints = np.cumsum(counts) - counts
        self.finishes: Ints = np.cumsum(counts) - 1
        # By event.
        self.batch: Ints = np.repeat(np.arange(len(counts)), counts)
        # By stay.
        self.stay_batch: Ints = np.repeat(np.arange(len(counts)), sizes["stays"])
        self.steps: Ints = np.arange(len(self.stay_batch)) + (sizes["first_step"] - self.first_stays)[self.stay_batch]
        self.entries: Ints = self.firsts[self.stay_batch] + recipes.steps["enter"][self.steps] // EVENT
        self.exits: Ints = self.entries + LEAVE // EVENT
        # By operation.
        first_stays = self.first_stays[operations.batch]
        tank_offsets = recipes.tank_offset[operations.task]
        self.storable = tank_offsets != NONE
        self.unit_stay: Ints = first_stays + recipes.unit_offset[operations.task]
        self.tank_stay: Ints = np.where(self.storable, first_stays + tank_offsets, NONE)
        self.starts: Ints = self.entries[self.unit_stay]
        self.releases: Ints = self.exits[self.unit_stay]
        self.processing: Ints = self.starts + recipes.steps["process"][self.steps[self.unit_stay]] // EVENT
        self.tank_starts: Ints = np.where(self.storable, self.entries[self.tank_stay], NONE)
        self.tank_releases: Ints = np.where(self.storable, self.exits[self.tank_stay], NONE)

    def __len__(self) -> int:
        return len(self.batch)

    def feed(self, supplier: int, taker: int) -> int:
        """The event at which one operation's output starts to enter another."""
        tasks = self._instance.operations.task
        return int(self.starts[taker]) + self._recipes.feed_offset.get((tasks[supplier], tasks[taker]), 0) // EVENT

    def ordered_feeds(self) -> Iterator[tuple[int, int]]:
        """The supplier and the taker of each link into an operation with feed precedence."""
        for taker in np.flatnonzero(self.processing != self.starts).tolist():
            yield from ((supplier, taker) for supplier in self._instance.suppliers_of(taker))

    @cached_property
    def stay_owner(self) -> Ints:
        """By stay, its operation."""
        owner = np.zeros(len(self.steps), np.int64)
        owner[self.unit_stay] = np.arange(len(self.unit_stay))
        owner[self.tank_stay[self.storable]] = np.flatnonzero(self.storable)
        return owner

    @cached_property
    def stay(self) -> Ints:
        """By event, its stay. A batch's finish goes with its last stay."""
        return np.searchsorted(self.entries, np.arange(len(self)), "right") - 1

    @cached_property
    def owner(self) -> Ints:
        """By event, its operation."""
        return self.stay_owner[self.stay]

    @cached_property
    def role(self) -> Ints:
        """By event, its `Role`."""
        role = np.full(len(self), Role.WORK.value)
        role[self.releases] = Role.LEAVES_UNIT
        role[self.tank_starts[self.storable]] = Role.ENTERS_TANK
        role[self.tank_releases[self.storable]] = Role.LEAVES_TANK
        role[self.finishes] = Role.FINISH
        return role
