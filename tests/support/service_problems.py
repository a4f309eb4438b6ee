"""Problems for the tests of the service."""

import random


def endless_problem():
    """A job shop with quick first schedules, and no proof for hours."""
    chance = random.Random(1)
    units = [f"U{index}" for index in range(12)]
    products = [
        {
            "name": f"P{index}",
            "tasks": [{"name": unit, "units": {unit: chance.randint(1, 99)}} for unit in chance.sample(units, 12)],
        }
        for index in range(16)
    ]
    return {
        "units": [{"name": unit} for unit in units],
        "products": products,
        "orders": [{"product": product["name"], "batches": 1} for product in products],
    }


def problem_with_every_key():
    react = {"name": "react", "units": {"R2": 7.5, "R1": 6}, "storage": "FIS", "tanks": ["T1"], "charge": 0.5}
    dose = {"name": "dose", "units": {"R2": 1}, "after": [], "max_wait": 2, "transfer": 0.25}
    feeds = [{"from": ["react"]}, {"from": ["dose"], "after": ["react"], "continuous": True}]
    dry = {"name": "dry", "units": {"Dryer": 4}, "after": ["react", "dose"], "feeds": feeds}
    begun = {"product": "White", "batch": 1, "task": "react"}
    return {
        "format": "batchwright/1",
        "kind": "recipes",
        "name": "Week 12 <b>'; --",
        "time_unit": "min",
        "start": "2027-03-22T06:00",
        "time_zone": "Europe/Berlin",
        "storage": "UIS",
        "objective": "tardiness",
        "campaigns": "single",
        "overtaking": False,
        "swaps": True,
        "units": [
            {"name": "R1", "downtime": [{"start": 40, "end": "2027-03-23T06:00"}]},
            {"name": "R2", "shifts": [{"days": ["mon"], "start": "06:00", "end": "22:00"}], "holidays": ["2027-03-29"]},
            {"name": "Dryer"},
        ],
        "tanks": [{"name": "T1"}],
        "changeovers": [{"time": 0.5}, {"units": ["Dryer"], "from": "White", "to": "White", "time": 3}],
        "products": [{"name": "White", "batch_size": 2.5, "unit_of_measure": "t", "tasks": [react, dose, dry]}],
        "orders": [
            {"id": "007", "product": "White", "quantity": 4, "release": 0, "due": "2027-03-24T06:00", "weight": 2},
            {"product": "White", "batches": 1, "deadline": 90000},
        ],
        "reschedule": {
            "now": 1,
            "operations": [{**begun, "unit": "R1", "start": 0, "end": 6.5, "release": 6.5}],
            "pinned": [begun],
        },
    }
