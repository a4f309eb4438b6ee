"""The searches of all threads."""

from functools import partial

import numpy as np

from batchwright.model.instance import Instance, Schedule, Timetable
from batchwright.solvers.bounds import lower_bound
from batchwright.solvers.local_search.blueprint import Blueprint
from batchwright.solvers.local_search.search import Search
from batchwright.solvers.run import Run


def search(instance: Instance, run: Run[Schedule]) -> None:
    if not instance.lots:
        nothing = np.zeros(0, np.int64)
        run.offer(Schedule(0, Timetable(nothing, nothing, nothing, nothing)))
        run.prove_bound(0)
        return
    blueprint = Blueprint(instance)

    def one_search(number: int) -> None:
        searching = Search(blueprint, run, number)
        searching.start()
        if number == 0:
            run.prove_bound(lower_bound(instance))
        searching.improve()

    run.side_by_side(*(partial(one_search, number) for number in range(run.threads)))
