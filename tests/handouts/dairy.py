"""Two days of a small dairy, rescheduled on the first morning, with all that an operator's list has to show."""

from batchwright import load
from batchwright.model.checker.layout import Layout
from batchwright.model.report import report_on
from batchwright.model.validation import parse_result

_SHIFTS = [{"days": ["mon", "tue", "wed", "thu", "fri"], "start": "06:00", "end": "22:00"}]
# Hours after Monday 06:00.
_STAYS = [
    ("Nut", 1, "mix", "Mixer", 0, 2, {"name": "Vat", "start": 2, "release": 3}),
    ("Nut", 1, "fill", "Filler", 3, 4, None),
    ("Nut", 2, "mix", "Mixer", 12, 14, None),
    ("Nut", 2, "fill", "Filler", 14, 15, None),
    ("Plain", 1, "mix", "Mixer", 25, 27, None),
    ("Plain", 1, "fill", "Filler", 27, 28, None),
]


def _operations():
    return [
        {"product": product, "batch": batch, "task": task, "unit": unit, "start": start, "end": end, "release": end}
        | ({"tank": tank} if tank else {})
        for product, batch, task, unit, start, end, tank in _STAYS
    ]


def dairy():
    tasks = [{"name": "mix", "units": {"Mixer": 2}}, {"name": "fill", "units": {"Filler": 1}}]
    return {
        "name": "Dairy",
        "start": "2027-03-01T06:00",
        "time_zone": "Europe/Berlin",
        "storage": "FIS",
        "units": [
            {"name": "Mixer", "shifts": _SHIFTS},
            {"name": "Filler", "shifts": _SHIFTS, "downtime": [{"start": 6, "end": 9}]},
        ],
        "tanks": [{"name": "Vat", "last_product": "Plain"}],
        "changeovers": [{"units": ["Mixer"], "from": "Nut", "to": "Plain", "time": 3}, {"units": ["Vat"], "time": 1}],
        "products": [
            {"name": "Nut", "tasks": tasks, "batch_size": 500, "unit_of_measure": "kg"},
            {"name": "Plain", "tasks": tasks, "batch_size": 800, "unit_of_measure": "kg", "colour": "#ffffff"},
        ],
        "orders": [
            {
                "id": "PO-1",
                "product": "Nut",
                "batches": 2,
                "batch_numbers": [2, 3],
                "due": 20,
                "attributes": {"Lot": "007"},
            },
            {"id": "PO-2", "product": "Plain", "quantity": 700, "due": 26, "attributes": {"Lot": "=B2"}},
        ],
        "reschedule": {"now": 3.5, "operations": _operations()},
    }


def dairy_result():
    result = {"status": "feasible", "objective": 28, "operations": _operations()}
    return result | {"report": report_on(Layout(load(dairy()), parse_result(result).operations)).document()}
