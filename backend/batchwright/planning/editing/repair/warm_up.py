"""Runs every kernel once."""

import numpy as np

from batchwright.model.instance import Timetable
from batchwright.planning.editing.repair.search import repaired
from batchwright.planning.editing.routes import Move
from batchwright.timing.warm_up import one_operation


def warm_up() -> None:
    unit, start, end, release = np.array([[0], [0], [1], [1]])
    repaired(Move(one_operation(), Timetable(unit, start, end, release), operation=0, unit=0, start=1), None)
