"""Import a workbook, mend an error, solve, drag, add a breakdown, reschedule, compare, publish and export."""

import csv

from batchwright import check
from tests.browser.driving import button, table_rows
from tests.browser.story import DROPPED_AT, walk


def test_from_a_workbook_to_a_published_schedule(page, stack):
    jobs = {}
    for stage in walk(page):
        if stage in ("solved", "rescheduled"):
            jobs[stage] = stack.job(page.url.split("/jobs/")[1][:36])
        if stage == "compare":
            name, before, after = table_rows(page, "Figures")[1]
            ranges = page.get_by_role("img", name="Gantt chart").evaluate_all(
                "all => all.map(c => c.layout.xaxis.range)"
            )
    first, last = jobs["solved"], jobs["rescheduled"]
    assert (name, before) == ("Weighted tardiness", "0 h")
    assert after.split("\n") == [f"{last['objective']:g} h", f"+{last['objective']:g} h, worse"]
    assert ranges[0] == ranges[1]

    current = stack.api.get(f"/plants/{first['plant_id']}/publication").json()
    assert (current["job_id"], current["comment"], last["parent_id"]) == (last["id"], "Kettle 2 is down", first["id"])
    problem, result = (stack.api.get(f"/publications/{current['id']}/{part}").json() for part in ("problem", "result"))
    assert check(problem, result) == []
    operations = {(each["product"], each["batch"], each["task"]): each for each in result["operations"]}
    pinned = operations["Polyester", 2, "cook"]
    assert (pinned["unit"], pinned["start"]) == ("Kettle 3", DROPPED_AT)
    assert all(
        each["release"] <= 8 or each["start"] >= 32 for each in operations.values() if each["unit"] == "Kettle 2"
    )

    button(page, "Export").click()
    with page.expect_download() as download:
        page.get_by_role("menuitem", name="CSV").click()
    _, *rows = csv.reader(download.value.path().read_text(encoding="utf-8-sig").splitlines())
    assert len(rows) >= len(operations)
    assert any({"Kettle 3", "Polyester"} <= set(row) and "2027-03-03 04:00" in " ".join(row) for row in rows)
