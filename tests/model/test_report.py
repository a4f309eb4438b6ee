from batchwright import load
from batchwright.model.checker.layout import Layout
from batchwright.model.operations import Operation
from batchwright.model.report import report_on


def test_reports_each_units_time_and_each_orders_lateness():
    problem = load(
        {
            "units": [{"name": "R", "downtime": [{"start": 9, "end": 20}]}, {"name": "D"}],
            "changeovers": [{"units": ["R"], "time": 1}],
            "products": [{"name": "A", "tasks": [{"name": "1", "units": {"R": 2}}, {"name": "2", "units": {"D": 4}}]}],
            "orders": [
                {"id": "early", "product": "A", "batches": 1, "due": 7},
                {"product": "A", "batches": 1, "due": 7},
            ],
        }
    )
    rows = [(1, "1", "R", 0, 2, 2), (1, "2", "D", 2, 6, 6), (2, "1", "R", 3, 5, 6), (2, "2", "D", 6, 10, 10)]
    keys = ("batch", "task", "unit", "start", "end", "release")
    report = report_on(Layout(problem, [Operation(product="A", **dict(zip(keys, row, strict=True))) for row in rows]))
    assert [unit.document() for unit in report.units] == [
        {"unit": "R", "busy": 4, "holding": 1, "changeover": 1, "downtime": 1, "idle": 3, "use": 0.444444},
        {"unit": "D", "busy": 8, "holding": 0, "changeover": 0, "downtime": 0, "idle": 2, "use": 0.8},
    ]
    assert report.bottleneck == "D"
    assert [(order.id, order.finish, order.lateness) for order in report.orders] == [("early", 6, -1), (None, 10, 3)]
