"""Loading all that a job needs, once, before the solving processes are forked, or in each that is spawned."""

import gc
import importlib
from concurrent.futures import ThreadPoolExecutor
from functools import cache

from sqlalchemy.orm import configure_mappers

from batchwright import solve
from batchwright.compiled.cache import compile_kernels, warm_up
from batchwright.solvers.catalogue import KERNEL_PACKAGES

_LIBRARIES = ("highspy", "ortools.sat.python.cp_model")
_SMALLEST_PROBLEM = {
    "units": [{"name": "unit"}],
    "products": [{"name": "product", "tasks": [{"name": "task", "units": {"unit": 1}}]}],
    "orders": [{"product": "product", "batches": 2}],
}


@cache
def warm() -> None:
    """A forked process finds this done."""
    compile_kernels(KERNEL_PACKAGES)
    for library in _LIBRARIES:
        importlib.import_module(library)
    # HiGHS ties its threads to the one that called it, and a fork would keep the tie but lose the threads.
    with ThreadPoolExecutor(1) as pool:
        pool.submit(warm_up, KERNEL_PACKAGES).result()
    solve(_SMALLEST_PROBLEM, threads=1).document()
    configure_mappers()
    # The collector would otherwise walk all of this in each solving process, and copy its pages there.
    gc.freeze()
