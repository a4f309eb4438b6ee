import csv
import io
import zipfile
from datetime import datetime
from xml.etree import ElementTree

import pytest

from batchwright import Result, load, solve
from batchwright.formats.b2mml.writing import work_schedule
from batchwright.formats.sheets.workbooks import read_workbook
from batchwright.handouts.catalogue import HANDOUTS
from batchwright.handouts.excerpt import excerpt_of
from batchwright.model.execution.dispatch import Dispatch
from tests.support.cases import example
from tests.support.mixes import mix

FORMULA, MARKUP = "=1+1;@x", "<script>x</script>/[b]"
PROBLEM = load(
    {
        "name": MARKUP,
        "start": "2027-03-28T00:00",
        "time_zone": "Europe/Berlin",
        "units": [{"name": MARKUP}, {"name": "Summary"}],
        "changeovers": [{"time": 0.5}],
        "products": [
            {"name": FORMULA, "tasks": [{"name": "a", "units": {MARKUP: 3}}, {"name": "b", "units": {"Summary": 1}}]}
        ],
        "orders": [{"id": "007", "product": FORMULA, "batches": 1}, {"id": "008", "product": FORMULA, "batches": 1}],
    }
)
STAYS = [(2, "a", MARKUP, 3.5, 6.5), (1, "a", MARKUP, 0, 3), (1, "b", "Summary", 3, 4), (2, "b", "Summary", 6.5, 7.5)]
RESULT = Result(
    status="feasible",
    objective=7.5,
    operations=[
        {"product": FORMULA, "batch": batch, "task": task, "unit": unit, "start": start, "end": end, "release": end}
        for batch, task, unit, start, end in STAYS
    ],
)


def written(suffix, problem=PROBLEM, result=RESULT, most=1000, **window):
    return HANDOUTS[suffix].write(excerpt_of(problem, result, most, **window))


def csv_rows(*solved, **options):
    return list(csv.reader(io.StringIO(written("csv", *solved, **options).decode("utf-8-sig"))))


def test_a_unit_has_its_sheet_with_local_dates_and_names_as_text():
    content = written("xlsx")
    sheets = {grid.name: grid.rows for grid in read_workbook(content)}
    assert list(sheets) == ["Summary", "Schedule", "<script>x<_script>__b_", "Summary (2)"]
    header, first, wash, second = [sheets["<script>x<_script>__b_"][row] for row in (2, 3, 4, 5)]
    assert header == ["Day", "Done", "Start", "End", "Task", "Batch", "Product", "From", "To"]
    # The clocks go forward during the first operation.
    assert [first[at] for at in (3, 5, 6)] == [datetime(2027, 3, 28, 4), "007/1", FORMULA]
    assert wash[2:5] == [datetime(2027, 3, 28, 4), datetime(2027, 3, 28, 4, 30), "Wash"]
    assert [second[at] for at in (2, 5)] == [datetime(2027, 3, 28, 4, 30), "008/1"]
    archive = zipfile.ZipFile(io.BytesIO(content))
    assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


def test_csv_holds_no_formula():
    assert csv_rows()[1][:7] == [MARKUP, "'=1+1;'@x", "1", "a", "007", "2027-03-28 00:00", "2027-03-28 04:00"]


def test_markup_stays_text():
    texts = [element.text for element in ElementTree.fromstring(written("svg")).iterfind(".//{*}text")]
    assert MARKUP in texts and "008/1" in texts and f"{FORMULA} · a" in texts
    page = written("html").decode()
    assert "<script" not in page and "&lt;script&gt;" in page
    assert "<span>Sun 04:30</span>" in page
    assert page.count("<svg") == 1 and page.count('class="dispatch"') == 2


def test_a_window_says_what_it_leaves_out():
    *rows, last = csv_rows(start=4, end=6)
    assert len(rows) == 2
    assert last == ["# This covers 1 of 4 operations: all units, from Sun 28 Mar 05:00 to Sun 28 Mar 07:00."]


def test_a_mix_lists_its_batches():
    problem = load(example("swanson-1"))
    result = solve(problem)
    assert len(csv_rows(problem, result)) == 1 + len(result.operations)
    assert "Profit" in [grid.name for grid in read_workbook(written("xlsx", problem, result))]
    assert b"Peak stock" in written("html", problem, result)


@pytest.mark.parametrize("suffix", HANDOUTS)
def test_a_million_batches_are_cut_short_and_it_is_said(suffix):
    problem = load(example("birewar-2-million"))
    campaigns = [{"products": [order.product], "repeat": order.batches} for order in problem.orders]
    excerpt = excerpt_of(problem, Result(status="feasible", objective=1, campaigns=campaigns), 200)
    assert 196 <= len(excerpt.operations) <= 200 and excerpt.total > 10**6
    content = HANDOUTS[suffix].write(excerpt)
    assert excerpt.omission in (str(read_workbook(content)[0].rows) if suffix == "xlsx" else content.decode())


def test_a_chosen_size_reaches_every_handout_and_the_mes():
    process = {"name": "Boil", "unit": "Kettle", "duration": 2, "max_size": 50, "consumes": {"Wort": 3}}
    problem = load(mix(2, [process], [{"name": "Wort", "initial": 100, "price": -1}]))
    result = solve(problem, threads=1)
    headings, row = csv_rows(problem, result)
    assert row[headings.index("Size")] == "33.333333"
    assert ">33.33<" in written("svg", problem, result).decode()
    assert b"Final stock value" in written("html", problem, result)
    message = work_schedule(Dispatch(problem, result, {}, datetime.fromisoformat("2027-03-01T06:00Z")), "1").decode()
    assert "<ValueString>33.333333</ValueString>" in message.partition("<ID>BatchSize</ID>")[2]
