"""An example of each kind of request body, by its schema's name. They describe one plant, and a test sends them."""

from typing import Any

_ID = "6f1c2a9e-4b7d-4e55-9a31-0c8d5e7f2b10"
_UNIT = {"name": "Kettle", "downtime": [{"start": 40, "end": 48}]}
_RECIPE = {"name": "Alkyd", "batch_size": 500, "tasks": [{"name": "cook", "units": {"Kettle": 4}}]}
_PLAN = {"name": "Week 9", "start": "2027-03-01T06:00", "orders": [{"product": "Alkyd", "batches": 2}]}
_PROBLEM = {**_PLAN, "units": [_UNIT], "products": [_RECIPE]}
_ACCOUNT = {"name": "Ada", "password": "choose your own"}

SAMPLES: dict[str, dict[str, Any]] = {
    "PlantSettings": {"name": "Resins", "time_unit": "h", "time_zone": "Europe/Berlin"},
    "Unit": _UNIT,
    "Tank": {"name": "Buffer"},
    "Product": _RECIPE,
    "Changeover": {"units": ["Kettle"], "from": "Alkyd", "time": 0.5},
    "RecipePlan": _PLAN,
    "RecipeProblem": _PROBLEM,
    "ScenarioRequest": {"name": "One more tank"},
    "OrderChanges": {
        "orders": [{"id": "PO-1", "product": "Alkyd", "quantity": 900, "due": "2027-03-02T18:00"}],
        "remove": ["PO-0"],
    },
    "ActualReports": {
        "actuals": [
            {"order": "PO-1", "batch": 1, "task": "cook", "start": "2027-03-01T06:10", "end": "2027-03-01T11:10"}
        ]
    },
    "VesselStatements": {"vessels": [{"vessel": "Kettle", "product": "Alkyd", "until": "2027-03-01T06:00"}]},
    "StatusChanges": {"statuses": [{"order": "PO-1", "status": "on_hold"}]},
    "RescheduleRequest": {"now": "2027-03-01T11:30", "time_limit": 30},
    "JobRequest": {"problem": _PROBLEM, "method": "auto", "time_limit": 30},
    "PublishRequest": {"job_id": _ID, "comment": "With the rush order"},
    "Priority": {"priority": 10},
    "Credentials": _ACCOUNT,
    "UserRequest": {**_ACCOUNT, "role": "planner"},
    "UserChange": {"role": "viewer"},
    "KeyRequest": {"name": "mes", "role": "planner", "expires_in_days": 365},
    "WebhookSettings": {"url": "https://mes.example/hooks", "topics": ["schedule.published"]},
}
