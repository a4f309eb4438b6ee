"""A bound on how many requests do something at once, shared fairly among their callers."""

import asyncio
from collections import Counter, deque
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from starlette.requests import ClientDisconnect

from batchwright.store.errors import TooMany


class Gate:
    """Lets `places` requests in, and at most `places_each` of one caller. Callers who wait take turns."""

    def __init__(self, places: int, places_each: int, most_waiting_each: int) -> None:
        self._places = places
        self._places_each = places_each
        self._most_waiting_each = most_waiting_each
        self._inside: Counter[str] = Counter()
        # A caller who is let in goes to the end.
        self._waiting: dict[str, deque[asyncio.Future[None]]] = {}

    @property
    def inside(self) -> int:
        """How many requests hold a place. Any thread may ask."""
        return sum(list(self._inside.values()))

    @property
    def waiting(self) -> int:
        """How many requests wait for one."""
        return sum(map(len, list(self._waiting.values())))

    @asynccontextmanager
    async def passed(self, caller: str, departure: asyncio.Future[None] | None = None) -> AsyncIterator[None]:
        """Hold a place within the block. If `departure` comes before the place does, raise `ClientDisconnect`."""
        if len(self._waiting.get(caller, ())) >= self._most_waiting_each:
            raise TooMany("Too many of your requests are waiting. Send fewer at once.", 2)
        place: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self._waiting.setdefault(caller, deque()).append(place)
        self._let_in()
        try:
            if not place.done():
                await asyncio.wait([place, departure or place], return_when=asyncio.FIRST_COMPLETED)
                if departure and departure.done():
                    raise ClientDisconnect
            yield
        finally:
            if place.done():
                self._inside -= Counter([caller])
            else:
                self._waiting[caller].remove(place)
                if not self._waiting[caller]:
                    del self._waiting[caller]
            self._let_in()

    def _let_in(self) -> None:
        while self.inside < self._places:
            entitled = [caller for caller in self._waiting if self._inside[caller] < self._places_each]
            if not entitled:
                return
            caller = min(entitled, key=lambda each: self._inside[each])
            line = self._waiting.pop(caller)
            line.popleft().set_result(None)
            self._inside[caller] += 1
            if line:
                self._waiting[caller] = line
