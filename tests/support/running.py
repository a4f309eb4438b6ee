"""One plant of a running service, as an MES sees it."""

import time
from contextlib import contextmanager

from batchwright import check

ANY = {"If-Match": "*"}


def sent(response):
    """The body of an answer that must be a success."""
    assert response.is_success, response.text
    return response.json() if response.content else None


class RunningPlant:
    def __init__(self, service, problem=None, opened=None):
        self.service = service
        self.api = service.api
        opened = opened or sent(self.api.post("/plants/import", json=problem))
        self.plan_id = opened["plan"]["id"]
        self.address = f"/plants/{opened['plant']['id']}"
        self.plan = f"{self.address}/plans/{self.plan_id}"

    def get(self, path, **query):
        return sent(self.api.get(f"{self.address}/{path}", params=query))

    def post(self, path, **body):
        return sent(self.api.post(f"{self.address}/{path}", json=body))

    def report(self, *reports):
        sent(self.api.post(f"{self.plan}/actuals", json={"actuals": reports}))

    def send_orders(self, *orders, remove=()):
        return sent(self.api.post(f"{self.plan}/orders", json={"orders": orders, "remove": remove}))

    def set_status(self, order, status):
        self.post("statuses", statuses=[{"order": order, "status": status}])

    def change_plan(self, **keys):
        document = sent(self.api.get(self.plan))["document"]
        return sent(self.api.put(self.plan, json=document | keys, headers=ANY))["document"]

    def change_part(self, section, name, change):
        [part] = [each for each in self.get(section, limit=1000)["items"] if each["document"]["name"] == name]
        sent(self.api.put(f"{self.address}/{section}/{part['id']}", json=change(part["document"]), headers=ANY))

    def solve(self, **request):
        return self.ended(self.api.post("/jobs", json={"plan_id": self.plan_id, "time_limit": 5, **request}))

    def reschedule(self, now, **request):
        return self.ended(self.api.post(f"{self.plan}/reschedule", json={"now": now, "time_limit": 5, **request}))

    def ended(self, response):
        job_id = sent(response)["id"]
        for _ in self.service.events(job_id):
            pass
        job = self.service.job(job_id)
        assert job["objective"] is not None, job
        return job

    def publish(self, job, **request):
        return self.post("publication", job_id=job["id"], **request)

    def dispatch(self, job, **query):
        return sent(self.api.get(f"/jobs/{job['id']}/dispatch", params={"limit": 1000, **query}))["items"]

    def scheduled(self, job):
        """The job's own operations, by order, batch and task."""
        operations = sent(self.api.get(f"/jobs/{job['id']}/result"))["operations"]
        return {(each.get("order"), each["order_batch"], each["task"]): each for each in operations}


class ServiceOffice:
    """The floor simulator's `Office`, by way of the API alone. It never removes an order, so its plan only grows."""

    def __init__(self, service, plant, **solving):
        self.plant = RunningPlant(service, plant)
        self._solving = {"threads": 1} | solving
        # For each reschedule: its `now`, and the seconds that each kind of request took.
        self.timings = []
        self._seconds = {}

    def report(self, reports):
        with self._timing("report"):
            self.plant.report(*reports)

    def add_orders(self, orders):
        with self._timing("orders"):
            self.plant.send_orders(*orders)

    def cancel(self, order_id):
        self.plant.set_status(order_id, "cancelled")

    def replace_product(self, product):
        self.plant.change_part("recipes", product["name"], lambda _: product)

    def break_down(self, unit, start, end):
        window = {"start": start, "end": end}
        self.plant.change_part("units", unit, lambda old: old | {"downtime": [*old.get("downtime", ()), window]})

    def reschedule(self, now, mode):
        plant = self.plant
        with self._timing("reschedule"):
            queued = plant.api.post(f"{plant.plan}/reschedule", json={"now": now, "mode": mode, **self._solving})
        job = plant.ended(queued)
        with self._timing("publish"):
            publication = f"/publications/{plant.publish(job)['id']}"
        with self._timing("dispatch"):
            sent(plant.api.get(f"{publication}/dispatch", params={"since": now, "limit": 1000}))
        with self._timing("state"):
            assert plant.get("state", now=now)["news"] == []
        self.timings.append((now, self._seconds))
        self._seconds = {}
        problem, result = (sent(plant.api.get(f"{publication}/{part}")) for part in ("problem", "result"))
        assert check(problem, result) == []
        return problem, result

    @contextmanager
    def _timing(self, kind):
        began = time.perf_counter()
        yield
        self._seconds[kind] = time.perf_counter() - began
