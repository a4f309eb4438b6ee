"""What an operator reads on the sheets, and how they print."""

import csv
import io
import json
import re
import zipfile
from collections import Counter
from datetime import UTC, date, datetime
from pathlib import Path
from xml.etree import ElementTree

import pytest

from batchwright import load, solve
from batchwright.formats.sheets.workbooks import read_workbook
from batchwright.handouts.catalogue import HANDOUTS
from batchwright.handouts.choices import file_name, known_vessels, window_of_days
from batchwright.handouts.excerpt import Edition, excerpt_of
from batchwright.handouts.stamp import Stamp
from batchwright.handouts.vessel_lists import vessel_lists
from batchwright.model.faults import BadInput
from batchwright.model.validation import parse_result
from tests.charts.plant import paint_problem, paint_result, solved_at_random
from tests.handouts.dairy import dairy, dairy_result

PROBLEM = load(dairy())
RESULT = parse_result(dairy_result())
PUBLISHED = datetime(2027, 3, 1, 8, 40, tzinfo=UTC)
CURRENT = Edition(Stamp(PUBLISHED, 3))
TUESDAY = date(2027, 3, 2)
TESTS = Path(__file__).parents[1]


def written(suffix, problem=PROBLEM, result=RESULT, window=(), **options):
    return HANDOUTS[suffix].write(excerpt_of(problem, result, 1000, *window, **options))


def sheets(**options):
    return {grid.name: list(grid.rows.values()) for grid in read_workbook(written("xlsx", **options))}


def monday(hour):
    return datetime(2027, 3, 1, hour)


def tuesday(hour):
    return datetime(2027, 3, 2, hour)


def groups(picture, kind):
    found = ElementTree.fromstring(picture).iterfind(f".//{{*}}g[@class='{kind}']")
    return [[text.text for text in group.iterfind("{*}text")] for group in found]


def test_a_units_sheet_says_what_how_much_from_where_and_to_where():
    _, _, headings, *rows = sheets()["Mixer"]
    assert headings == ["Day", "Done", "Start", "End", "Task", "Batch", "Product", "Quantity (kg)", "Lot", "From", "To"]
    assert [row[1:] for row in rows if row[4] == "mix"] == [
        [
            "Done",
            monday(6),
            monday(8),
            "mix",
            "PO-1/2",
            "Nut",
            500,
            "007",
            "raw materials",
            "Vat at 08:00, then Filler",
        ],
        ["☐", monday(18), monday(20), "mix", "PO-1/3", "Nut", 500, "007", "raw materials", "Filler at 20:00"],
        ["☐", tuesday(7), tuesday(9), "mix", "PO-2/1", "Plain", 800, "=B2", "raw materials", "Filler at 09:00"],
    ]
    assert [row[0].day for row in rows] == [1, 1, 1, 2]


def test_washes_and_breakdowns_are_rows_of_their_own_and_a_tank_has_a_sheet():
    book = sheets()
    wash = "Change over from Nut to Plain, before PO-2/1 at Tue 2 Mar 07:00"
    assert book["Mixer"][5][1:6] == ["☐", monday(20), monday(23), "Wash", wash]
    assert [row[1:5] for row in book["Filler"][3:5]] == [
        ["Running", monday(9), monday(10), "fill"],
        ["", monday(12), monday(15), "Unit down"],
    ]
    assert book["Filler"][3][-2:] == ["Vat", "finished product"]
    assert [row[1:6] for row in book["Vat"][3:]] == [["Done", monday(8), monday(9), "Hold after mix", "PO-1/2"]]


def test_the_wash_after_what_a_vessel_last_held_is_listed():
    rows = sheets(problem=load({key: value for key, value in dairy().items() if key != "reschedule"}))["Vat"]
    assert rows[3][1:6] == ["☐", monday(6), monday(7), "Wash", "Change over from Plain to Nut, before PO-1/2 at 08:00"]


def test_the_wash_after_a_batch_whose_order_has_left_is_listed():
    problem = dairy()
    gone = [
        each | {"order": "PO-1", "order_batch": each["batch"] + 1} for each in problem["reschedule"]["operations"][:4]
    ]
    problem |= {"orders": problem["orders"][1:], "reschedule": {"now": 24, "operations": gone}}
    result = parse_result({"status": "feasible", "objective": 28, "operations": dairy_result()["operations"][4:]})
    rows = sheets(problem=load(problem), result=result)["Mixer"]
    assert rows[3][4:6] == ["Wash", "Change over from Nut to Plain, before PO-2/1 at 07:00"]


def test_a_days_sheet_keeps_the_wash_that_its_first_batch_needs():
    book = sheets(window=window_of_days(PROBLEM, RESULT, TUESDAY, TUESDAY), vessels=["Mixer", "Vat"])
    assert list(book) == ["Summary", "Schedule", "Orders", "Unit use", "Mixer", "Vat"]
    assert [(row[0].day, row[2], row[4]) for row in book["Mixer"][3:]] == [
        (2, monday(20), "Wash"),
        (2, tuesday(7), "mix"),
    ]
    assert "This covers 1 of 6 operations: Mixer, Vat, from Tue 2 Mar 00:00" in book["Mixer"][1][0]
    assert book["Vat"][3][0] == "Nothing is planned."


def test_a_wash_is_not_taken_for_done_because_its_time_has_passed():
    later = load(dairy() | {"reschedule": dairy()["reschedule"] | {"now": 24}})
    assert [row[1] for row in sheets(problem=later)["Mixer"][3:]] == ["Done", "Done", "☐", "☐"]


def test_what_the_floor_has_reported_counts():
    edition = Edition(states={("PO-1/2", "fill"): "done", ("PO-1/3", "fill"): "given_up"})
    assert [row[1] for row in sheets(edition=edition)["Filler"][3:]] == ["Done", "", "Given up", "☐"]


def test_feeds_are_listed_with_their_vessels_and_times():
    lists = vessel_lists(excerpt_of(load(paint_problem()), parse_result(paint_result()), 100))
    mixer = next(each for each in lists if each.vessel == "Mixer")
    assert mixer.lines[0].cells[mixer.headings.index("From")] == (
        "resin from Tank at 00:00; pigment from Mill at 01:00; solvent from Still at 03:00"
    )


@pytest.mark.parametrize("seed", range(15))
def test_no_stay_and_no_wash_is_missing_from_the_lists(seed):
    layout = solved_at_random(seed)
    operations = [placed.operation for placed in layout.placed.values()]
    result = RESULT.model_copy(update={"operations": operations, "report": None})
    kinds = {
        each.vessel: [line.kind for line in each.lines]
        for each in vessel_lists(excerpt_of(layout.problem, result, 999))
    }
    for unit, line in layout.units.items():
        washes = sum(bool(each.next_on_unit and layout.gap_after(each, each.next_on_unit)) for each in line)
        assert (kinds[unit].count("work"), kinds[unit].count("wash")) == (len(line), washes)
    for tank, line in layout.tanks.items():
        assert kinds[tank].count("work") == len(line)


def test_every_sheet_prints_one_page_wide_with_its_headings_and_its_stamp():
    archive = zipfile.ZipFile(io.BytesIO(written("xlsx", edition=CURRENT)))
    names = re.findall(r'<sheet name="(.*?)"', archive.read("xl/workbook.xml").decode())
    for number, name in enumerate(names, 1):
        sheet = ElementTree.fromstring(archive.read(f"xl/worksheets/sheet{number}.xml"))
        setup = sheet.find("{*}pageSetup").attrib
        assert sheet.find(".//{*}pageSetUpPr").get("fitToPage") == "1"
        assert (setup["orientation"], setup["fitToHeight"]) == ("landscape", "0")
        assert name == "Schedule" or setup.get("fitToWidth", "1") == "1"
        assert "Publication 3 of Mon 1 Mar 2027 09:40 CET" in sheet.find(".//{*}oddFooter").text
        # Wider than this, a page is shrunk to less than three quarters.
        widths = [
            float(each.get("width")) * (int(each.get("max")) - int(each.get("min")) + 1)
            for each in sheet.iterfind(".//{*}col")
        ]
        assert sum(widths) < 190 * int(setup.get("fitToWidth", 1))
    assert "Mixer!$1:$3" in archive.read("xl/workbook.xml").decode()


@pytest.mark.parametrize(
    ("stamp", "said", "named"),
    [
        (Stamp(), "DRAFT, not published", "draft"),
        (Stamp(PUBLISHED, 3), "Publication 3 of Mon 1 Mar 2027 09:40 CET", "publication 3 2027-03-01 0940"),
        (Stamp(PUBLISHED, 3, 5), "REPLACED by publication 5", "replaced publication 3 2027-03-01 0940"),
    ],
)
def test_every_handout_and_its_name_say_whether_it_counts(stamp, said, named):
    edition = Edition(stamp)
    assert all(said in written(suffix, edition=edition).decode() for suffix in ("csv", "svg", "html"))
    assert said in sheets(edition=edition)["Filler"][1][0]
    assert file_name(PROBLEM, edition, [TUESDAY], ["Vat"]) == f"Dairy schedule, Vat, 2027-03-02, {named}"


def test_the_summary_and_the_report_lead_with_orders_on_time():
    book = sheets()
    assert [row[:3] for row in book["Summary"][2:6]] == [
        ["Orders on time", "1 of 2", "All made by Tue 2 Mar 10:00"],
        ["Late orders", "1", "PO-2 by 2 h"],
        ["Changeovers", "3 h", ""],
        ["Bottleneck", "Mixer", "At work for 30% of its open time"],
    ]
    assert [row[0] for row in book["Orders"]] == ["Order", "PO-2", "PO-1"]
    page = written("html").decode()
    assert (
        page.index("Orders on time") < page.index("Makespan") < page.index("<svg") < page.index("Monday 1 March 2027")
    )


def test_an_order_that_misses_its_deadline_is_late_whatever_its_due_date():
    problem = dairy()
    problem["orders"][0]["deadline"] = 14
    assert sheets(problem=load(problem))["Summary"][3][:3] == ["Late orders", "2", "PO-2 by 2 h, PO-1 by 1 h"]


def test_the_csv_keeps_its_released_columns_and_the_workbook_goes_by_the_lasting_numbers():
    headings, first, *_ = csv.reader(io.StringIO(written("csv").decode("utf-8-sig")))
    assert headings[:9] == [
        "Unit",
        "Product",
        "Batch",
        "Task",
        "Order",
        "Start",
        "End",
        "Unit free",
        "Then changeover (h)",
    ]
    assert (first[2], first[headings.index("Batch name")], first[headings.index("Lot")]) == ("1", "PO-1/2", "007")
    assert sheets()["Schedule"][1][:5] == ["Mixer", "Nut", 2, "mix", "PO-1"]


def test_a_breach_is_on_the_first_page_in_its_row_and_in_the_chart():
    breach = {"rule": "deadline", "product": "Plain", "batch": 1, "task": "fill", "order_batch": 1, "vessel": "Filler"}
    breach |= {"start": 26, "end": 28, "size": 2, "message": "PO-2/1 misses its deadline by 2 h"}
    result = parse_result(dairy_result() | {"breaches": [breach]})
    book = sheets(result=result)
    assert book["Filler"][-1][-1] == "PO-2/1 misses its deadline by 2 h." == book["Summary"][7][0]
    assert ["Limit broken"] in groups(written("svg", result=result), "key")


@pytest.mark.parametrize(
    ("first", "last", "message"),
    [
        (TUESDAY, date(2027, 3, 1), "before the first day"),
        (date(2027, 4, 1), None, "only from 2027-03-01 to 2027-03-02"),
    ],
)
def test_days_that_hold_nothing_are_refused(first, last, message):
    with pytest.raises(BadInput, match=message):
        window_of_days(PROBLEM, RESULT, first, last)


def test_an_unknown_unit_is_refused():
    with pytest.raises(BadInput, match='did you mean "Mixer"'):
        known_vessels(PROBLEM, ["Mixr"])


def test_the_chart_marks_now_and_tells_it_from_the_moment_of_rescheduling():
    assert groups(written("svg"), "now") == [["Now, Mon 1 Mar 09:30"]]
    later = Edition(present=datetime(2027, 3, 1, 14, tzinfo=UTC))
    assert groups(written("svg", edition=later), "now") == [["Rescheduled, Mon 1 Mar 09:30"], ["Now, Mon 1 Mar 15:00"]]
    assert 'fill="#ffffff"' in written("svg").decode()


@pytest.mark.parametrize("padding", ["", "x" * 120])
def test_every_row_and_every_bar_can_be_told_apart(padding):
    document = (TESTS / "handouts" / "field" / "gantt-labels.json").read_text()
    problem = load(
        json.loads(document.replace("Fermentation", f"{padding}Fermentation").replace("Straw", f"{padding}Straw"))
    )
    picture = written("svg", problem, solve(problem, method="local-search", work_limit=0.05, threads=1))
    squeezed = {"".join(lines).replace(" ", "") for lines in groups(picture, "row")}
    assert squeezed == {unit.name.replace(" ", "") for unit in problem.units}
    keys = dict(
        found.groups() for lines in groups(picture, "key") if (found := re.match(r"(\[\d+]) is (.*)", "".join(lines)))
    )
    named = Counter()
    for lines in groups(picture, "label"):
        label = re.sub(r"\[\d+]", lambda key: keys[key[0]], "".join(lines)).replace(" ", "")
        named[re.match(r".*#1/\d", label)[0]] += 1
    assert len(named) == 12 and min(named.values()) >= 3


def test_times_in_the_repeated_hour_carry_their_offset():
    problem = load(TESTS / "model" / "field" / "export-repeated-hour.json")
    result = solve(problem, threads=1)
    third = sheets(problem=problem, result=result)["Filler"][5]
    assert third[2:4] == ["2027-10-31 02:20+02:00", "2027-10-31 02:00+01:00"]
    assert "<span>Sun 02:20+02:00</span></td><td><span>Sun 02:00+01:00" in written("html", problem, result).decode()
    assert {">02:00+02:00<", ">02:00+01:00<"} <= set(re.findall(">.{11}<", written("svg", problem, result).decode()))
