"""Hand-outs of a plant that publishes, reports and reschedules."""

from batchwright.formats.sheets.workbooks import read_workbook
from tests.handouts.dairy import dairy


def test_a_sheet_follows_the_floors_reports_and_keeps_work_that_has_left_the_schedule(stack):
    problem = {key: value for key, value in dairy().items() if key not in ("reschedule", "start")}
    problem["units"] = [{"name": "Mixer"}, {"name": "Filler"}]
    problem["orders"] = [{"id": "PO-1", "product": "Nut", "batches": 2, "attributes": {"Lot": "007"}}]
    stored = stack.api.post("/plants/import", json=problem | {"start": "2025-03-03T06:00"}).raise_for_status().json()
    plant = f"/plants/{stored['plant']['id']}"
    plan = f"{plant}/plans/{stored['plan']['id']}"

    def publish(job_id):
        stack.ended(job_id)
        published = stack.api.post(f"{plant}/publication", json={"job_id": job_id}).raise_for_status().json()
        return f"/publications/{published['id']}/export"

    def mixer(address):
        exported = stack.api.get(address, params={"unit": "Mixer"}).raise_for_status()
        _, stamp, headings, *rows = read_workbook(exported.content)[-1].rows.values()
        return stamp[0], [[row[headings.index(name)] for name in ("Done", "Batch", "Lot")] for row in rows]

    first = publish(stack.submit(plan_id=stored["plan"]["id"]))
    assert mixer(first)[1] == [["☐", "PO-1/1", "007"], ["☐", "PO-1/2", "007"]]
    times = [(1, "mix", "Mixer", 0, 2), (1, "fill", "Filler", 2, 3), (2, "mix", "Mixer", 3.5, None)]
    actuals = [
        {"order": "PO-1", "batch": batch, "task": task, "unit": unit, "start": start} | ({"end": end} if end else {})
        for batch, task, unit, start, end in times
    ]
    stack.api.post(f"{plan}/actuals", json={"actuals": actuals}).raise_for_status()
    reported = [["Done", "PO-1/1", "007"], ["Running", "PO-1/2", "007"]]
    assert mixer(first)[1] == reported

    second = publish(stack.api.post(f"{plan}/reschedule", json={"now": 4}).raise_for_status().json()["id"])
    stamp, rows = mixer(second)
    assert stamp.startswith("Publication 2 of ") and rows == reported
    assert mixer(first)[0].startswith("REPLACED by publication 2")
    refused = stack.api.get(second, params={"first_day": "2025-04-01"})
    assert refused.status_code == 422 and "runs only from 2025-03-03" in refused.text
