"""An event stream that is followed as a browser follows it: after each break, again from its last event."""

import threading
from contextlib import suppress

import httpx

from batchwright.model.validation import parse_result
from tests.support.cases import assert_valid
from tests.support.stack import ENDED, eventually


class Follower:
    def __init__(self, service, job_id):
        self.service, self.job_id, self.events = service, job_id, []
        self._closing = threading.Event()
        threading.Thread(target=self._follow, daemon=True).start()

    def close(self):
        self._closing.set()

    def assert_ended_once(self, state):
        """The stream had each event once, the last alone is an end, and the job's result passes the checker."""
        eventually(self._has_ended)
        assert self.events == list(self.service.events(self.job_id))
        assert [event["number"] for event in self.events] == list(range(1, len(self.events) + 1))
        assert [event["state"] for event in self.events if event["state"] in ENDED] == [state]
        objectives = [event["objective"] for event in self.events if event["objective"] is not None]
        assert objectives == sorted(objectives, reverse=True)
        problem, result = (self.service.api.get(f"/jobs/{self.job_id}/{part}").json() for part in ("problem", "result"))
        assert_valid(problem, parse_result(result))

    def _has_ended(self):
        return self.events and self.events[-1]["state"] in ENDED

    def _follow(self):
        while not self._has_ended() and not self._closing.wait(0.1):
            with suppress(httpx.HTTPError):
                for event in self.service.events(self.job_id, **{"Last-Event-ID": str(len(self.events))}):
                    self.events.append(event)
