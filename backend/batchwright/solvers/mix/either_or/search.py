"""The three orders of search: depth first, best bound with a margin, and best bound in limited storage."""

from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from heapq import heappop, heappush
from math import inf

from batchwright.model.instance.mix import MixInstance, MixSchedule
from batchwright.model.ticks import MILLION, millionths
from batchwright.solvers.mix.conflict import declare_infeasible
from batchwright.solvers.mix.dispatch import offer_dispatched
from batchwright.solvers.mix.either_or import Options
from batchwright.solvers.mix.either_or.choices import Evaded
from batchwright.solvers.mix.either_or.decisions import Alternative, Candidates, Choice
from batchwright.solvers.mix.either_or.partial import Contradiction, Partial
from batchwright.solvers.mix.either_or.start_times import Relaxed, StartTimes
from batchwright.solvers.mix.rules import keeps_rules
from batchwright.solvers.run import Run


@dataclass(order=True, frozen=True)
class Stored:
    """A partial solution, as just enough to build it again."""

    bound: int
    decisions: Alternative = field(compare=False)


def search(instance: MixInstance, run: Run[MixSchedule], options: Options) -> None:
    try:
        enumeration = Enumeration(instance, run, options)
    except Contradiction:
        finished = True
    else:
        if run.best is None:
            # The enumeration prunes little without a schedule to beat.
            offer_dispatched(instance, run)
        finished = enumeration.search()
    if finished and run.best is None:
        declare_infeasible(instance, run)


class Enumeration:
    def __init__(self, instance: MixInstance, run: Run[MixSchedule], options: Options) -> None:
        self._run, self._candidates = run, Candidates(instance)
        self._root, self._program = Partial(self._candidates), StartTimes(self._candidates)
        self._margin, self._tolerance = (
            Fraction(millionths(money), MILLION) // instance.money for money in (options.margin, options.tolerance)
        )
        self._storage = {"depth-first": 0, "best-bound": inf, "limited-storage": options.storage}[options.search]
        self._stored: list[Stored] = []
        # The alternatives that are still to be fathomed depth first, for want of storage.
        self._stack: list[Stored] = []
        # The least bound among the partial solutions that were given up.
        self._given_up = inf
        self.examined = self.most_stored = 0

    def search(self) -> bool:
        """Returns whether every partial solution was fathomed."""
        relaxed = self._program.solve(self._root)
        current = Stored(relaxed.bound, ()) if relaxed else None
        while current:
            self._prove(current)
            if self._run.over:
                return False
            branches = self._branches(current) if self._promising(current.bound) else []
            if self._run.interrupted:
                return False
            current = self._next(branches)
        self._prove()
        return True

    def _next(self, branches: list[Stored]) -> Stored | None:
        stored, stack = self._stored, self._stack
        if stack or len(stored) + len(branches) - 1 > self._storage:
            stack += reversed(branches)
        elif branches:
            for branch in branches[1:]:
                heappush(stored, branch)
            self.most_stored = max(self.most_stored, len(stored))
            # Switching has a price, so another must be better by the margin.
            if not stored or stored[0].bound >= branches[0].bound - self._margin:
                return branches[0]
            heappush(stored, branches[0])
        return stack.pop() if stack else heappop(stored) if stored else None

    def _prove(self, *current: Stored) -> None:
        bounds = [self._given_up, *(each.bound for each in (*current, *self._stack, *self._stored[:1]))]
        if (least := min(*bounds, self._run.best.cost if self._run.best else inf)) < inf:
            self._run.prove_bound(int(least))

    def _promising(self, bound: int) -> bool:
        best = self._run.best
        if best is None or bound < best.cost - self._tolerance:
            return True
        self._given_up = min(self._given_up, bound)
        return False

    def _relax(self, partial: Partial, decisions: Alternative) -> tuple[Partial, Relaxed] | None:
        with suppress(Contradiction):
            extended = partial.after(decisions)
            if (relaxed := self._program.solve(extended)) and self._promising(relaxed.bound):
                return extended, relaxed
        return None

    def _branches(self, current: Stored) -> list[Stored]:
        """The alternatives of the costliest choice, cheapest first."""
        self.examined += 1
        if not (solved := self._relax(self._root, current.decisions)):
            return []
        partial, relaxed = solved
        costliest: list[Stored] = []
        forced: list[Stored] = []
        for choice in self._choices(partial, relaxed):
            branches = self._priced(partial, choice, max(current.bound, relaxed.bound))
            if not branches:
                return []
            if len(branches) == 1:
                forced += branches
            elif not costliest or branches[0].bound + branches[-1].bound > costliest[0].bound + costliest[-1].bound:
                costliest = branches
        if forced:
            # Every choice that has one alternative left is made at once.
            costliest = [Stored(max(forced).bound, tuple(decision for each in forced for decision in each.decisions))]
        return [Stored(branch.bound, current.decisions + branch.decisions) for branch in costliest]

    def _choices(self, partial: Partial, relaxed: Relaxed) -> list[Choice]:
        evaded = Evaded(self._candidates, partial, relaxed)
        if choices := evaded.choices():
            return choices
        if keeps_rules(self._candidates.instance, schedule := evaded.schedule()):
            self._run.offer(schedule)
        choice = evaded.last_resort() if self._promising(relaxed.bound) else None
        return [choice] if choice else []

    def _priced(self, partial: Partial, choice: Choice, bound: int) -> list[Stored]:
        """The alternatives that could lead to a better schedule, cheapest first."""
        tried = ((self._relax(partial, each), each) for each in choice if not self._run.interrupted)
        return sorted(Stored(max(bound, solved[1].bound), each) for solved, each in tried if solved)
