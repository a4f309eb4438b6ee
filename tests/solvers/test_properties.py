"""What holds for every method in the catalogue, on seeded random problems."""

import copy
import random
import threading
from functools import cache

import pytest

from batchwright import load, solve
from batchwright.solvers.catalogue import METHODS, fits
from tests.support.cases import assert_valid
from tests.support.lines import flow_line, random_line
from tests.support.mixes import best_profit, random_mix, repeated
from tests.support.problems import random_problem, varied_problem
from tests.support.service_problems import endless_problem
from tests.support.timetables import any_schedule, proved

EXACT = {"auto", "sgraph", "clause-learning", "cp-sat", "milp", "either-or"}
EVERY_METHOD = [pytest.param(kind, each.name, id=f"{kind}-{each.name}") for kind in METHODS for each in METHODS[kind]]
EXACT_METHODS = [method for method in EVERY_METHOD if method.values[1] in EXACT]
PLAIN = ("alternatives", "branching", "changeovers", "waits", "transfers", "feeds", "dates", "twins")
TIMES = {"time", "transfer", "charge", "max_wait", "release", "deadline", "due", "start", "end", "now", "emptied"}


@cache
def problem_of(kind, seed):
    if kind == "mix":
        return random_mix(seed)
    family, seed = seed % 5, seed // 5
    if family < 3:
        return varied_problem(2 * seed + family) if family < 2 else random_problem(seed, PLAIN)
    return random_line(seed, "ZW" if family == 3 else ("NIS", "UIS", "FIS")[seed % 3], most=4) | {
        "objective": "makespan"
    }


@cache
def optimum_of(kind, seed):
    """By exhaustion for a mix; otherwise from cp-sat, which its own tests hold to brute force."""
    problem = problem_of(kind, seed)
    return best_profit(problem) if kind == "mix" else proved(problem)


def accepts(method, problem):
    return any(fit.method == method and fit.refusal is None for fit in fits(load(problem)))


def cases(kind, method, count):
    """The first problems that the method accepts, each with its seed and its optimum."""
    seeds = (seed for seed in range(20 * count) if accepts(method, problem_of(kind, seed)))
    chosen = [seed for _, seed in zip(range(count), seeds, strict=False)]
    assert len(chosen) == count, f"too few of these problems suit {method}"
    return [(seed, problem_of(kind, seed), optimum_of(kind, seed)) for seed in chosen]


def searched(problem, method, seed, *, feasible=True, **arguments):
    """An exact method's proof, or what any other has at its first report of a schedule."""
    stop, exact = threading.Event(), method in EXACT
    result = solve(
        problem,
        method=method,
        threads=1 + seed % 2,
        seed=seed,
        time_limit=200 if exact else 2 if feasible else 0.05,
        stop=stop,
        on_progress=lambda progress: progress.has_schedule and not exact and stop.set(),
        **arguments,
    )
    if result.has_schedule:
        assert_valid(problem, result)
    return result


def at_most(kind, first, second):
    """Whether the first value is as good as the second, or better."""
    return (second - first if kind == "recipes" else first - second) >= -1e-6


@pytest.mark.parametrize(("kind", "method"), EVERY_METHOD)
def test_results_are_valid_and_claims_are_true(kind, method):
    found = 0
    for seed, problem, optimum in cases(kind, method, 15):
        result = searched(problem, method, seed, feasible=optimum is not None)
        found += result.has_schedule
        if optimum is None:
            assert result.status == "infeasible" if method in EXACT else not result.has_schedule, seed
            continue
        assert result.status == "optimal" if method in EXACT else result.status != "infeasible", seed
        assert result.bound is None or at_most(kind, result.bound, optimum), seed
        assert not result.has_schedule or at_most(kind, optimum, result.objective), seed
    assert found


@pytest.mark.parametrize(("kind", "method"), EXACT_METHODS)
def test_names_order_and_scale_leave_the_optimum_alone(kind, method):
    for seed, problem, optimum in cases(kind, method, 6):
        assert searched(renamed(problem), method, seed).objective == optimum, seed
        assert searched(reordered(problem, random.Random(seed)), method, seed).objective == optimum, seed
        # Shifts are times of day, which no change of scale carries along.
        if "start" not in problem:
            scaled = optimum if kind == "mix" or optimum is None else pytest.approx(optimum * 2.5)
            assert searched(rescaled(problem, 2.5), method, seed).objective == scaled, seed


@pytest.mark.parametrize(("kind", "method"), EVERY_METHOD)
def test_a_starting_schedule_is_kept_or_improved(kind, method):
    for seed, problem, optimum in cases(kind, method, 6):
        if optimum is not None:
            start = any_schedule(problem, seed) if kind == "recipes" else solve(problem, threads=1)
            if start:
                result = searched(problem, method, seed, start=start)
                assert at_most(kind, result.objective, optimum if method in EXACT else start.objective), seed


@pytest.mark.parametrize(("kind", "method"), EVERY_METHOD)
def test_stops_when_asked(kind, method):
    large = [repeated(random_mix(3), 40)] if kind == "mix" else [endless_problem(), flow_line(1, 120, 10, "ZW")]
    problem, stop = next(each for each in large if accepts(method, each)), threading.Event()
    # Any compiling is over once the method has run.
    searched(cases(kind, method, 1)[0][1], method, 0, feasible=False)
    timer = threading.Timer(0.4, stop.set)
    timer.start()
    result = solve(problem, method=method, threads=2, time_limit=280, stop=stop)
    timer.cancel()
    assert result.seconds < 30
    if result.has_schedule:
        assert_valid(problem, result)


def rebuilt(value, change, key=None):
    """A copy of a document, with `change(key, value)` applied to every part of it from the inside out."""
    if isinstance(value, dict):
        value = {name: rebuilt(each, change, name) for name, each in value.items()}
    elif isinstance(value, list):
        value = [rebuilt(each, change, key) for each in value]
    return change(key, value)


def renamed(problem):
    """Every name changes, and their alphabetical order is turned round."""
    naming = {"name", "product", "task", "unit", "units", "tanks", "from", "to", "after", "material", "last_product"}

    def other(name):
        return "".join(chr(0x17F - ord(letter)) for letter in name)

    def change(key, value):
        if key in ("units", "consumes", "produces") and isinstance(value, dict) and "name" not in value:
            return {other(name): number for name, number in value.items()}
        return other(value) if key in naming and isinstance(value, str) else value

    return rebuilt(problem, change)


def reordered(problem, rng):
    """Changeover rules keep their order, and so do the orders where rescheduling refers to batches by number."""
    problem = copy.deepcopy(problem)
    for product in problem.get("products", ()):
        for position, task in enumerate(product["tasks"]):
            task.setdefault("after", [each["name"] for each in product["tasks"][:position][-1:]])
            task["units"] = dict(reversed(task["units"].items()))
        rng.shuffle(product["tasks"])
    for key in ("units", "tanks", "products", "materials", "processes", "shipments", "orders"):
        if key != "orders" or "reschedule" not in problem:
            rng.shuffle(problem.get(key, []))
    return problem


def rescaled(problem, factor):
    """All times are longer. Holding is that much cheaper, so a mix earns the same."""

    def change(key, value):
        if key == "units" and isinstance(value, dict) and "name" not in value:
            return {name: time * factor for name, time in value.items()}
        if key == "holding_cost":
            return round(value / factor, 6)
        return value * factor if key in TIMES | {"horizon", "duration"} else value

    return rebuilt(problem, change)
