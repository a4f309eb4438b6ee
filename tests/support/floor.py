"""A seeded simulator of a plant's floor, with its own record of what each vessel really held.

It follows the published schedule as people do: a little early or late, with reports that come late, twice or never.
It talks to the planning office only through the methods of `Office`. Times are hours since the plant's start.
"""

import copy
import random
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from math import inf
from typing import Protocol

STEP = 0.25
WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
# The plant starts on a Monday at midnight.
START = "2027-01-04T00:00"
# A reported time may be off by this much, which is 72 seconds.
JITTER = 0.02


class Office(Protocol):
    def report(self, reports):
        """Take reports with the keys of the API's `actuals`."""

    def add_orders(self, orders):
        """Add these orders to the plan."""

    def cancel(self, order_id):
        """Cancel an order."""

    def replace_product(self, product):
        """Store an edited recipe."""

    def break_down(self, unit, start, end):
        """Add downtime to a unit."""

    def reschedule(self, now, mode):
        """Reschedule and publish. Return the problem and the result of the job, as JSON data."""


@dataclass(frozen=True)
class Habits:
    """The odds of each mishap: for a report, for an operation, or for a day."""

    late_report: float = 0.05
    missing_report: float = 0.03
    repeated_report: float = 0.05
    corrected_report: float = 0.03
    overrun: float = 0.15
    early: float = 0.15
    scrap: float = 0.01
    breakdown: float = 0.15
    cancellation: float = 0.1
    recipe_edit: float = 0.1
    repair: float = 0.5


def seeded_plant(seed):
    """Mixers that never close, perhaps a finisher, and fillers on weekday shifts, with washes between products."""
    rng = random.Random(f"plant {seed}")
    names = [f"P{number}" for number in range(1, 6)]
    shift = [{"days": WEEKDAYS, "start": "06:00", "end": "22:00"}]
    stages = {"mix": ["Mixer 1", "Mixer 2", "Mixer 3"], "finish": ["Finisher 1", "Finisher 2"]}
    stages["fill"] = ["Filler 1", "Filler 2"]
    on_shift = stages["fill"] + (stages["mix"] if seed % 2 else [])
    products = []
    for name in names:
        tasks = [
            {
                "name": task,
                "units": {unit: rng.randint(4, 14) * STEP for unit in rng.sample(units, 2)},
                "transfer": STEP,
            }
            for task, units in stages.items()
            if task != "finish" or rng.random() < 0.6
        ]
        for task in tasks[:-1]:
            task |= rng.choice([{}, {"storage": "FIS"}, {"storage": "FIS"}, {"storage": "UIS"}, {"max_wait": 2}])
        products.append({"name": name, "batch_size": 500, "tasks": tasks})
    units = [unit for units in stages.values() for unit in units]
    pairs = [(first, second) for first in names for second in names if first != second]
    washes = [{"from": first, "to": second, "time": rng.choice([0.5, 0.5, 1, 2, 4])} for first, second in pairs]
    return {
        "name": f"Floor {seed}",
        "start": START,
        "time_zone": "UTC",
        "objective": "tardiness",
        "units": [{"name": name, **({"shifts": shift} if name in on_shift else {})} for name in units],
        "tanks": [{"name": "Tank 1"}, {"name": "Tank 2"}],
        "changeovers": [{**rule, "units": [*units, "Tank 1", "Tank 2"]} for rule in washes],
        "products": products,
        "orders": [],
    }


@dataclass(eq=False)
class Job:
    """An operation that has really begun."""

    batch: "Batch"
    task: dict
    unit: str
    start: float
    end: float
    overran: bool = False
    has_ended: bool = False
    stay: "Stay" = None
    tank_stay: "Stay" = None
    # The times of which the office has heard.
    heard: set = field(default_factory=set)

    @property
    def is_known(self):
        return bool(self.heard)

    @property
    def events(self):
        return ["start", "end"] if self.has_ended else ["start"]

    @property
    def key(self):
        return *self.batch.key, self.task["name"]


@dataclass(eq=False)
class Stay:
    job: Job
    start: float
    release: float = inf
    # The operations of the batch that had the vessel before.
    before: list = field(default_factory=list)


@dataclass(eq=False)
class Batch:
    key: tuple
    product: dict
    jobs: list = field(default_factory=list)
    is_scrapped: bool = False

    @property
    def next_task(self):
        tasks = self.product["tasks"]
        return tasks[len(self.jobs)] if len(self.jobs) < len(tasks) and not self.is_scrapped else None

    @property
    def is_made(self):
        return not self.is_scrapped and self.next_task is None and self.jobs[-1].has_ended


class Floor:
    """Runs a plant day by day, and asserts after every reschedule that the new schedule can be carried out."""

    def __init__(self, plant, office: Office, seed, orders_a_week=25, habits=None):
        self.plant = copy.deepcopy(plant)
        self.office = office
        self.habits = habits or Habits()
        self.orders_a_week = orders_a_week
        self.rng = random.Random(f"floor {seed}")
        self.now = 0.0
        self.orders = {}
        self.cancelled = set()
        self.batches = {}
        self.last_stay = {}
        self.down = defaultdict(list)
        self.counts = Counter()
        self._washes = {(rule["from"], rule["to"]): rule["time"] for rule in plant["changeovers"]}
        self._on_shift = {unit["name"] for unit in plant["units"] if "shifts" in unit}
        self._outbox = []
        self._running = []
        self._published = {}
        self._queues = {}
        self._hurry = {}
        self._most_batches = Counter()

    def run(self, weeks):
        """Reschedule at some time of each working day, and then go on until all is made."""
        day = 0
        while day < 7 * weeks or self._unfinished_orders() or self._running:
            assert day < 7 * (weeks + 6), f"these orders are never finished: {self._unfinished_orders()}"
            self.run_day(day, takes_orders=day < 7 * weeks)
            day += 1
        self._assert_made_once()

    def run_day(self, day, *, takes_orders):
        self._work_until(24 * day + self.rng.randint(24, 80) * STEP)
        if day % 7 < 5:
            if takes_orders:
                self._change_plans(day)
            self._reschedule()
            if self.rng.random() < self.habits.breakdown:
                self._work_until(self.now + self.rng.randint(4, 40) * STEP)
                self._break_down()
                self._reschedule()

    # What the office hears.

    def _change_plans(self, day):
        rng = self.rng
        count = self.orders_a_week // 5
        orders = [self._new_order(day) for _ in range(count)]
        self.office.add_orders(orders)
        if rng.random() < self.habits.cancellation and (unfinished := self._unfinished_orders()):
            self._tell_all()
            self.cancelled.add(order_id := rng.choice(unfinished))
            self.office.cancel(order_id)
        if rng.random() < self.habits.recipe_edit:
            self._tell_all()
            self.office.replace_product(self._edited(rng.choice(self.plant["products"])))

    def _new_order(self, day):
        rng = self.rng
        name = f"PO-{len(self.orders) + 1}"
        order = {"id": name, "product": rng.choice(self.plant["products"])["name"]}
        order |= rng.choice([{"batches": rng.randint(1, 3)}, {"quantity": rng.choice([400, 500, 900])}])
        order[rng.choice(["due"] * 5 + ["deadline"])] = 24 * (day + rng.randint(1, 7)) + 22
        self.orders[name] = order
        return order

    def _edited(self, product):
        self.counts["recipe edits"] += 1
        edited = copy.deepcopy(product)
        task = self.rng.choice(edited["tasks"])
        match self.rng.randrange(4):
            case 0:
                task["name"] = f"{task['name'].split()[0]} {self.counts['recipe edits']}"
            case 1 if len(edited["tasks"]) < 3:
                added = {"name": "finish", "units": {"Finisher 1": 1, "Finisher 2": 1.5}, "transfer": STEP}
                edited["tasks"].insert(1, added)
            case 2:
                edited["batch_size"] = self.rng.choice([300, 450, 600])
            case _:
                task["units"] = {unit: self.rng.randint(4, 14) * STEP for unit in task["units"]}
        self.plant["products"][self.plant["products"].index(product)] = edited
        return edited

    def _break_down(self):
        unit = self.rng.choice(self.plant["units"])["name"]
        window = (self.now, self.now + self.rng.randint(2, 30))
        self.down[unit].append(window)
        self.office.break_down(unit, *window)
        self.counts["breakdowns"] += 1
        # Whoever reports a breakdown has seen what is in the unit.
        if (stay := self.last_stay.get(unit)) and stay.release == inf:
            self._remind(stay.job)
            if self.rng.random() < 0.5:
                self._scrap(stay.job.batch)

    def _say(self, job, **times):
        rng = self.rng
        habits = self.habits
        report = {"order": job.key[0], "batch": job.key[1], "task": job.key[2], "unit": job.unit}
        report |= {key: round(time + rng.choice([0, 0, -JITTER, JITTER]), 6) for key, time in times.items()}
        if rng.random() < habits.missing_report:
            return
        arrives = self.now + (rng.uniform(1, 20) if rng.random() < habits.late_report else 0)
        if rng.random() < habits.corrected_report:
            self._outbox.append((arrives, job, report | {key: report[key] + 0.2 for key in times}))
        self._outbox += [(arrives, job, report)] * (1 + (rng.random() < habits.repeated_report))

    def _tell_all(self):
        """Before a recipe or an order changes, someone walks round and makes sure that the office knows what runs."""
        for batch in self.batches.values():
            for job in (job for job in batch.jobs if not job.is_known):
                self._remind(job)
        self._deliver(inf)

    def _remind(self, job):
        times = {"start": job.start, **({"end": job.end} if job.has_ended else {})}
        report = {"order": job.key[0], "batch": job.key[1], "task": job.key[2], "unit": job.unit, **times}
        self._outbox.append((self.now, job, report))

    def _deliver(self, until):
        due = sorted((each for each in self._outbox if each[0] <= until), key=lambda each: each[0])
        self._outbox = [each for each in self._outbox if each[0] > until]
        for _, job, report in due:
            job.heard |= report.keys() & {"start", "end", "tank"}
        if due:
            self.office.report([report for _, _, report in due])

    def _reschedule(self):
        self._deliver(self.now)
        mode = "repair" if self.rng.random() < self.habits.repair else "improve"
        problem, result = self.office.reschedule(self.now, mode)
        assert result["status"] in ("optimal", "feasible"), (self.now, result)
        self.counts["reschedules"] += 1
        self.counts.update(breach["rule"] for breach in result.get("breaches") or ())
        operations = {(each["order"], each["order_batch"], each["task"]): each for each in result["operations"]}
        self._assert_nothing_planned_again(problem, operations)
        self._assert_no_order_forgotten(operations)
        self._assert_vessels_ready(operations)
        self._follow(operations)

    # What must hold of each schedule.

    def _assert_nothing_planned_again(self, problem, operations):
        now = problem["reschedule"]["now"]
        for key, operation in operations.items():
            batch = self.batches.get(key[:2])
            job = self._job(key)
            assert not (batch and batch.is_scrapped), f"{key} is scrapped, and still planned at {self.now}"
            assert not (job and job.is_known and operation["start"] > now), f"{key} is planned again at {self.now}"
            assert batch or key[0] not in self.cancelled, f"{key} is cancelled, and still planned at {self.now}"
        for batch in self.batches.values():
            to_do = batch.product["tasks"][len(batch.jobs) :] if not batch.is_scrapped else []
            if any(job.is_known for job in batch.jobs):
                missing = [task["name"] for task in to_do if (*batch.key, task["name"]) not in operations]
                assert not missing, f"{batch.key} has lost {missing} at {self.now}"

    def _assert_no_order_forgotten(self, operations):
        forgotten = set(self._unfinished_orders()) - {order for order, _, _ in operations}
        assert not forgotten, f"{sorted(forgotten)} are not made, and not planned at {self.now}"

    def _assert_vessels_ready(self, operations):
        """The next stay in each vessel comes after the one that it really had last has left, and after the wash."""
        for vessel, stay in self.last_stay.items():
            stays = {key: _stay_in(vessel, each) for key, each in operations.items() if _stay_in(vessel, each)}
            coming = [(times[0], key) for key, times in stays.items() if not self._has_entered(key, vessel)]
            if not coming or self._is_beyond_knowing(vessel):
                continue
            start, key = min(coming)
            release = stay.release
            if release == inf:
                assert stay.job.key in stays, f"{vessel} holds {stay.job.key} at {self.now}, and is planned as empty"
                release = stays[stay.job.key][1]
            wash = self._wash(stay.job.batch.product["name"], operations[key]["product"])
            assert start >= release + wash - 2 * JITTER, (
                f"at {self.now}, {key} is to enter {vessel} at {start}, but {stay.job.key} leaves it at {release} "
                f"and the wash takes {wash}"
            )
            self.counts["vessels checked"] += 1

    def _is_beyond_knowing(self, vessel):
        """Whether so many reports are out that no office could tell what the vessel holds."""
        job = self.last_stay[vessel].job
        around = {*job.batch.jobs[-2:], *self.last_stay[vessel].before}
        unheard = [event for each in around for event in each.events if event not in each.heard]
        # Once its taker has begun, nothing but its own end could tell that a stored output was late.
        is_silently_late = job.overran and "end" not in job.heard and job is not job.batch.jobs[-1]
        is_stored = job.task.get("storage") == "UIS" or job.tank_stay is not None
        return (is_silently_late and is_stored) or (not job.is_known and (len(unheard) > 1 or vessel != job.unit))

    def _assert_made_once(self):
        for name, order in self.orders.items():
            sizes = [each.product["batch_size"] for each in self._batches_of(name) if not each.is_scrapped]
            if "batches" in order:
                assert len(sizes) <= order["batches"], f"{name} is made {len(sizes)} times"
            elif sizes:
                assert sum(sizes) - max(sizes) < order["quantity"], f"{name} has a batch too many: {sizes}"

    def _unfinished_orders(self):
        def is_short(name, order):
            made = [each.product["batch_size"] for each in self._batches_of(name) if each.is_made]
            return len(made) < order["batches"] if "batches" in order else sum(made) < 0.95 * order["quantity"]

        return [name for name, order in self.orders.items() if name not in self.cancelled and is_short(name, order)]

    def _batches_of(self, name):
        return [
            self.batches[name, number]
            for number in range(1, self._most_batches[name] + 1)
            if (name, number) in self.batches
        ]

    # What really happens.

    def _follow(self, operations):
        self._published = operations
        stays = defaultdict(list)
        for key, operation in operations.items():
            stays[operation["unit"]].append((operation["start"], key))
            if tank := operation.get("tank"):
                stays[tank["name"]].append((tank["start"], key))
            job = self._job(key)
            # Someone who finds finished work on the list reports it.
            if job and (not job.is_known or (job.has_ended and operation["end"] >= self.now > job.end)):
                self._remind(job)
        self._queues = {vessel: [key for _, key in sorted(each)] for vessel, each in stays.items()}
        self._hurry = {key: 2 * STEP * (self.rng.random() < self.habits.early) for key in operations}

    def _work_until(self, time):
        while self.now < time:
            while self._end_one() or any(self._enter_next(vessel) for vessel in self._queues):
                pass
            self.now += STEP
        while self._end_one():
            pass

    def _end_one(self):
        job = next((job for job in self._running if job.end <= self.now), None)
        if job:
            self._running.remove(job)
            job.has_ended = True
            self._say(job, end=job.end)
            if self.rng.random() < self.habits.scrap:
                self._scrap(job.batch)
            elif job.batch.next_task is None or job.task.get("storage") == "UIS":
                job.stay.release = job.end + STEP
        return job

    def _enter_next(self, vessel):
        queue = self._queues[vessel]
        while queue and not self._is_to_come(queue[0], vessel):
            queue.pop(0)
        if not queue:
            return False
        key = queue[0]
        operation = self._published[key]
        last = self.last_stay.get(vessel)
        ready = last.release + self._wash(last.job.batch.product["name"], operation["product"]) if last else 0
        if self.now < ready:
            return False
        return self._start(key, operation) if vessel == operation["unit"] else self._store(key, operation)

    def _is_to_come(self, key, vessel):
        batch = self.batches.get(key[:2])
        if batch is None:
            return True
        job = self._job(key)
        has_gone_on = job is not None and job.stay.release < inf
        return not (batch.is_scrapped or self._has_entered(key, vessel) or has_gone_on)

    def _start(self, key, operation):
        product = next(each for each in self.plant["products"] if each["name"] == operation["product"])
        batch = self.batches.get(key[:2]) or Batch(key[:2], product)
        task = batch.next_task
        supplier = batch.jobs[-1] if batch.jobs else None
        unit = operation["unit"]
        if task["name"] != key[2] or self.now < operation["start"] - self._hurry[key] - JITTER:
            return False
        if supplier and not (supplier.has_ended and (supplier.tank_stay or not self._awaits_tank(supplier))):
            return False
        length = task["units"][unit] + STEP * bool(supplier)
        if not self._is_open(unit, self.now, self.now + length):
            return False
        if supplier:
            source = supplier.tank_stay or supplier.stay
            source.release = min(source.release, self.now + STEP)
        overrun = self.rng.choice([STEP, 0.5, 1, 3]) if self.rng.random() < self.habits.overrun else 0
        job = Job(batch, task, unit, self.now, self.now + length + overrun, overran=overrun > 0)
        before = self.last_stay[unit].job.batch.jobs if unit in self.last_stay else []
        job.stay = self.last_stay[unit] = Stay(job, self.now, before=before)
        self.batches[batch.key] = batch
        self._most_batches[key[0]] = max(self._most_batches[key[0]], key[1])
        batch.jobs.append(job)
        self._running.append(job)
        self._say(job, start=job.start)
        self.counts["operations"] += 1
        return True

    def _awaits_tank(self, job):
        return job.stay.release == inf and bool(self._published.get(job.key, {}).get("tank"))

    def _store(self, key, operation):
        job = self._job(key)
        tank = operation["tank"]
        if job is None or not job.has_ended or self.now < tank["start"] - JITTER:
            return False
        job.stay.release = self.now + STEP
        job.tank_stay = self.last_stay[tank["name"]] = Stay(job, self.now)
        # A move that is not on time is worth a word.
        if self.now > tank["start"] + JITTER:
            report = {"order": key[0], "batch": key[1], "task": key[2], "unit": job.unit}
            self._outbox.append((self.now, job, report | {"tank": tank["name"], "tank_start": self.now}))
        return True

    def _scrap(self, batch):
        batch.is_scrapped = True
        self.counts["scrapped"] += 1
        for job in batch.jobs:
            self._remind(job)
            if job in self._running:
                self._running.remove(job)
            for stay in filter(None, (job.stay, job.tank_stay)):
                stay.release = min(stay.release, self.now)
        report = {"order": batch.key[0], "batch": batch.key[1], "fate": "scrapped", "at": self.now}
        self._outbox.append((self.now, batch.jobs[-1], report))

    def _job(self, key):
        batch = self.batches.get(key[:2])
        return next((job for job in batch.jobs if job.key == key), None) if batch else None

    def _has_entered(self, key, vessel):
        job = self._job(key)
        return job is not None and (job.tank_stay is not None if vessel.startswith("Tank") else True)

    def _wash(self, before, after):
        return self._washes.get((before, after), 0)

    def _is_open(self, unit, start, end):
        day, hour = divmod(start, 24)
        in_shift = day % 7 < 5 and hour >= 6 and end - 24 * day <= 22
        is_down = any(first < end and start < last for first, last in self.down[unit])
        return (in_shift or unit not in self._on_shift) and not is_down


def _stay_in(vessel, operation):
    stay = operation if operation["unit"] == vessel else operation.get("tank")
    return (stay["start"], stay["release"]) if stay and vessel in (stay.get("unit"), stay.get("name")) else None
