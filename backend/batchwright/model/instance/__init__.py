"""A recipe problem as solvers see it: indices for names, ticks for times, and every default filled in."""

from batchwright.model.instance.instance import Instance
from batchwright.model.instance.parts import FeedGroup, Ints, Kept, Lot, Operations, RecipeTask
from batchwright.model.instance.schedule import Schedule, Timetable

__all__ = ["FeedGroup", "Instance", "Ints", "Kept", "Lot", "Operations", "RecipeTask", "Schedule", "Timetable"]
