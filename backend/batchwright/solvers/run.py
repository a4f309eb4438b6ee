"""One solve in progress: its limits, and the best schedule and bound that any method has found."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Generic, Protocol, TypeVar

from batchwright.model.result import Cause


class Costed(Protocol):
    @property
    def cost(self) -> int: ...


S = TypeVar("S", bound=Costed)


@dataclass
class _Findings(Generic[S]):
    best: S | None = None
    bound: int | None = None
    infeasible: bool = False
    conflict: list[Cause] | None = None
    lock: threading.Lock = field(default_factory=threading.Lock)


@dataclass
class _WorkClock:
    """A clock that only work moves on, so that it reads the same on any machine. It belongs to one thread."""

    seconds: float = 0.0


@dataclass(frozen=True)
class Run(Generic[S]):
    """Costs are whole numbers, and lower is better. Any thread may call any method."""

    threads: int
    seed: int
    deadline: float
    # The validated `Method.options`, or None for the defaults.
    options: Any = None
    _stops: tuple[threading.Event, ...] = field(default_factory=lambda: (threading.Event(),))
    _found: _Findings[S] = field(default_factory=_Findings)
    # The seconds of work for each thread, if the result is to be repeatable: see `repeatable`.
    work_limit: float | None = None
    # A repeatable run has its own clock, on which its deadline lies.
    _clock: _WorkClock | None = None
    # A run that this one reports to, without seeing its findings.
    _outer: "Run[S] | None" = None
    _shares_bounds: bool = True

    @classmethod
    def lasting(cls, seconds: float, threads: int = 1, seed: int = 0, options: Any = None) -> "Run[S]":
        return cls(threads, seed, time.monotonic() + seconds, options)

    def part(self, *, seconds: float | None = None, threads: int | None = None, seed: int | None = None) -> "Run[S]":
        """A share of this run for one method. It has the same findings, and ends no later."""
        return replace(
            self,
            threads=threads or self.threads,
            seed=self.seed if seed is None else seed,
            deadline=self.deadline if seconds is None else min(self.deadline, self.now + seconds),
            options=None,
            _stops=(*self._stops, threading.Event()),
        )

    @contextmanager
    def repeatable(self) -> Iterator["Run[S]"]:
        """Under a work limit, a run whose seconds are those that its searches `spend`. Otherwise this run itself.

        Its threads, started by `as_team`, hear of each other only when all have returned. So nothing that a search
        sees depends on the machine's speed, unless the time limit or a request to stop cuts it short.
        """
        if self.work_limit is None:
            yield self
            return
        findings = _Findings(self.best, self.bound)
        paced = Run(self.threads, self.seed, self.work_limit, _found=findings, _clock=_WorkClock(), _outer=self)
        yield paced
        if paced.best is not None:
            # Of equally good schedules, the first to be reported is a matter of chance.
            self.offer(paced.best, or_equal=True)

    @property
    def is_repeatable(self) -> bool:
        return self._clock is not None

    def apart(self) -> "Run[S]":
        """A part that reports what it finds, and hears of no other schedule from now on."""
        return replace(self.part(), _found=_Findings(self.best, self.bound), _outer=self, _shares_bounds=True)

    def aside(self, *, share: float = 1, reporting: bool = False) -> "Run[S]":
        """A share of the time and the work for a related problem, of which no proof holds for this one.

        If `reporting`, its schedules are this problem's too.
        """
        return replace(
            self.part(seconds=share * self.seconds_left),
            options=self.options,
            work_limit=self.work_limit and share * self.work_limit,
            _found=_Findings(),
            _outer=self if reporting else None,
            _shares_bounds=False,
        )

    @property
    def now(self) -> float:
        """The time on the run's clock, in seconds."""
        return self._clock.seconds if self._clock else time.monotonic()

    def spend(self, seconds: float) -> None:
        """Count work that takes about this long on a typical machine."""
        if self._clock:
            self._clock.seconds += seconds

    @property
    def best(self) -> S | None:
        """The best schedule so far. At first it is the starting schedule, if there is one."""
        return self._found.best

    @property
    def bound(self) -> int | None:
        return self._found.bound

    @property
    def infeasible(self) -> bool:
        return self._found.infeasible

    @property
    def conflict(self) -> list[Cause] | None:
        return self._found.conflict

    @property
    def proved(self) -> bool:
        best = self.best
        bound = self.bound
        return self.infeasible or (best is not None and bound is not None and bound >= best.cost)

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - self.now)

    @property
    def interrupted(self) -> bool:
        """The time is up, or someone asked to stop."""
        if self._outer and self._outer.interrupted:
            return True
        return self.now >= self.deadline or any(stop.is_set() for stop in self._stops)

    @property
    def over(self) -> bool:
        """A search must look at this at least every tenth of a second, and return when it holds."""
        # On another clock, the moment of the outer run's proof would be a matter of chance.
        hears_outer = self._outer is not None and self._outer._clock is self._clock
        return self.proved or self.interrupted or (hears_outer and self._outer is not None and self._outer.over)

    def stop(self) -> None:
        """Stop this run and its parts."""
        self._stops[-1].set()

    def offer(self, schedule: S, *, or_equal: bool = False) -> bool:
        """Keep a schedule if it is the best yet. `or_equal` lets a tidier one of the same cost take its place."""
        if self._outer:
            self._outer.offer(schedule)
        with self._found.lock:
            best = self._found.best
            better = best is None or schedule.cost < best.cost + or_equal
            if better:
                self._found.best = schedule
            return better

    def prove_bound(self, bound: int) -> None:
        """Record that no schedule of the problem as stated costs less."""
        if self._outer and self._shares_bounds:
            self._outer.prove_bound(bound)
        with self._found.lock:
            if self._found.bound is None or bound > self._found.bound:
                self._found.bound = int(bound)

    def prove_infeasible(self, conflict: list[Cause] | None = None) -> None:
        with self._found.lock:
            self._found.infeasible = True
            self._found.conflict = conflict or self._found.conflict

    @contextmanager
    def interrupting(self, interrupt: Callable[[], object], when: Callable[[], bool] | None = None) -> Iterator[None]:
        """Within the block, call `interrupt` again and again once the run is over: for a library's blocking call."""
        done = threading.Event()

        def watch() -> None:
            while not done.wait(0.01):
                if when() if when else self.over:
                    interrupt()

        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        finally:
            done.set()
            watcher.join()

    def as_team(self, searches: Sequence[Callable[["Run[S]"], object]]) -> None:
        """Give each search a thread and a part of this run, and wait for all."""
        members = [self.part(threads=1) for _ in searches]
        if self._clock:
            members = [
                replace(member, _clock=_WorkClock(self.now), _found=_Findings(self.best, self.bound))
                for member in members
            ]
        self.side_by_side(*map(partial, searches, members))
        if self._clock:
            self._clock.seconds = max(member.now for member in members)
            for member in members:
                if member.best is not None:
                    self.offer(member.best)
                if member.bound is not None:
                    self.prove_bound(member.bound)

    def side_by_side(self, *searches: Callable[[], object]) -> None:
        """Run each search on a thread of its own and wait for all. An error in one stops the run and is raised."""
        errors: list[BaseException] = []

        def guarded(search: Callable[[], object]) -> None:
            try:
                search()
            except BaseException as error:
                errors.append(error)
                self.stop()

        threads = [threading.Thread(target=guarded, args=(search,), daemon=True) for search in searches[1:]]
        for thread in threads:
            thread.start()
        guarded(searches[0])
        for thread in threads:
            thread.join()
        if errors:
            raise errors[0]
