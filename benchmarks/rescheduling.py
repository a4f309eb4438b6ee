"""How long a repair takes after a delay of an hour, how calm it is, and what improving on it gains."""

import argparse
import random
import statistics
import time
from collections.abc import Iterator

from batchwright import load, solve
from batchwright.model.execution.clock import PlanClock
from batchwright.model.execution.records import Log, Times, records_of
from batchwright.model.operations import Operation
from batchwright.model.recipes import Mode, RecipeProblem
from batchwright.model.result import Result
from batchwright.planning.state import Options, problem_from, state_at
from benchmarks.dated_plants import SHAPES, dated_plant
from benchmarks.harness import THREADS, print_table

# So many orders leave about 1,000 operations open.
ORDERS = 200
LOAD = 0.9
PLANNING_SECONDS = 10
DELAY_HOURS = 1


def delayed_log(problem: RecipeProblem, published: list[Operation], late: Operation) -> tuple[Log, float]:
    """All has gone as published until the middle of one operation, which is then expected to end late."""
    now = (late.start + late.end) / 2
    clock = PlanClock(problem)
    records = []
    for record in records_of(problem, published):
        reported = {}
        for task, times in record.planned.items():
            start = clock.time(times.start or 0)
            end = clock.time(times.end or 0)
            if (times.unit, start) == (late.unit, late.start):
                reported[task] = Times(start=times.start, end=clock.instant(end + DELAY_HOURS))
            elif start < now:
                reported[task] = Times(start=times.start, end=times.end if end <= now else None)
        records.append(record.model_copy(update={"reported": reported}))
    return Log(batches=records), now


def rescheduled(problem: RecipeProblem, log: Log, now: float, mode: Mode) -> tuple[RecipeProblem, Result, float]:
    """The time is that from the log to the checked result."""
    began = time.perf_counter()
    revised = load(problem_from(problem, state_at(problem, log, now), Options(mode=mode)).problem)
    assert isinstance(revised, RecipeProblem)
    result = solve(revised, time_limit=PLANNING_SECONDS, threads=THREADS)
    return revised, result, time.perf_counter() - began


def calm(problem: RecipeProblem, result: Result, now: float) -> tuple[int, float, float]:
    """The open operations, and the shares of them that keep their unit and their start."""
    assert problem.reschedule
    before = {each.key: each for each in problem.reschedule.operations if each.start >= now}
    pairs = [(before[each.key], each) for each in result.recipe_operations if each.key in before]
    same_unit = sum(was.unit == each.unit for was, each in pairs)
    same_start = sum(was.start == each.start for was, each in pairs)
    return len(pairs), same_unit / len(pairs), same_start / len(pairs)


def rows(delays: int) -> Iterator[list[object]]:
    for shape in SHAPES:
        problem = load(dated_plant(shape, ORDERS, LOAD, seed=2))
        assert isinstance(problem, RecipeProblem)
        published = solve(problem, time_limit=PLANNING_SECONDS, threads=THREADS).recipe_operations
        early = sorted(published, key=lambda each: each.start)[: len(published) // 10]
        logs = [delayed_log(problem, published, late) for late in random.Random(shape).sample(early, delays)]
        rescheduled(problem, *logs[0], "repair")
        plans: list[tuple[Mode, list[tuple[Log, float]]]] = [("repair", logs), ("improve", logs[:1])]
        for mode, chosen in plans:
            outcomes = [(*rescheduled(problem, log, now, mode), now) for log, now in chosen]
            seconds = [each for _, _, each, _ in outcomes]
            counts, units, starts = zip(
                *(calm(revised, result, now) for revised, result, _, now in outcomes), strict=True
            )
            breached = sum(bool(result.breaches) for _, result, _, _ in outcomes)
            timed = [statistics.median(seconds), max(seconds)]
            kept = [f"{min(units):.1%}", f"{statistics.median(starts):.1%}"]
            yield [shape, mode, min(counts), *timed, *kept, f"{breached} of {len(chosen)}", outcomes[0][1].objective]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--delays", type=int, default=20, help="operations to delay in each plant, one at a time")
    columns = ["Plant", "Mode", "Open operations", "Median s", "Most s", "Least share on the same unit"]
    columns += ["Median share at the same start", "With a breach", "Tardiness after the first delay"]
    print_table(columns, rows(parser.parse_args().delays))


if __name__ == "__main__":
    main()
