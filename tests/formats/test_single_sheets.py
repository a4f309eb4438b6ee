from datetime import date, datetime, time, timedelta
from unicodedata import normalize

import pytest

from batchwright import BadInput, load
from tests.support.cases import EXAMPLES, example
from tests.support.sheets import errors, read, reading, workbook

CLEAN = "Product,Task,Unit,Time\nGrün,mix,007,1.5\nGrün,mix,R2,2\nGrün,dry,Dryer,0.25\n"
PLANT = load({**read(CLEAN), "start": "2027-03-01T06:00", "orders": []}).document()


def times(document):
    return [task["units"] for product in document["products"] for task in product["tasks"]]


def test_a_matrix_is_the_line_of_the_paper():
    with pytest.warns(UserWarning, match="read as a line|read in hours"):
        problem = load(EXAMPLES / "line.csv", storage="ZW")
    paper = load(example("birewar-1-mixed"))
    assert [[*task.values()] for task in times(problem.document())] == [
        [*task.values()] for task in times(paper.document())
    ]
    assert (problem.orders, problem.storage) == (paper.orders, "ZW")


def test_an_empty_cell_skips_the_unit():
    assert times(read("Product,R,F,D\nA,1,,2\nB,-,3,\n")) == [{"R": 1}, {"D": 2}, {"F": 3}]


def test_rows_of_one_task_are_its_units():
    document = read(CLEAN)
    assert times(document) == [{"007": 1.5, "R2": 2}, {"Dryer": 0.25}]
    assert document["orders"] == [{"product": "Grün", "batches": 1, "weight": 1}]


ROWS = [line.split(",") for line in CLEAN.splitlines()]
SAVED = {
    **{code: CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850")},
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n"),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "title and gaps": "Recipes, week 12\n\n" + CLEAN.replace("\n", "\n,,,\n"),
    "headers": " TIME (h) ,unit ,Step,product\n1.5,007,mix,Grün\n2,R2,mix,Grün\n.25,Dryer,dry,Grün",
    "durations": CLEAN.replace("1.5", "1:30").replace(",2\n", ",120 min\n").replace("0.25", "0h15"),
    "repeats left empty": "Product,Task,Unit,Time\nGrün,mix,007,1.5\n,,R2,2\n,dry,Dryer,0.25\nTotal,,,3.75",
    "accents apart": normalize("NFD", CLEAN),
    "row of units": CLEAN.replace("\n", "\n,,,(h)\n", 1),
    "numbers as text": workbook(Sheet1=ROWS),
    "time cells": workbook(
        Notes=[["Made on Monday"]],
        Data=[ROWS[0], [*ROWS[1][:3], time(1, 30)], [*ROWS[2][:3], timedelta(hours=2)], [*ROWS[3][:3], 0.25]],
    ),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_file_as_people_save_it_reads_as_the_clean_one(how):
    assert read(SAVED[how]) == read(CLEAN)


def test_a_unit_in_the_heading_is_the_time_unit():
    document = read("Product,Reactor (min),Dryer [h],Mill D (min)\nA,90,2,1 h\n")
    assert (document["time_unit"], times(document)) == ("min", [{"Reactor": 90}, {"Dryer": 120}, {"Mill D": 60}])


def test_minutes_keep_times_exact():
    document = read("Product,R,F\nA,20 min,1:30\n")
    assert (document["time_unit"], times(document)) == ("min", [{"R": 20}, {"F": 90}])


@pytest.mark.parametrize(
    "due",
    ["2027-03-25 14:30", "25.03.2027 14:30", "3/25/27 2:30 PM", "Thu 25 Mar 2027, 14:30", "March 25th, 2027 2:30pm"],
)
def test_the_usual_spellings_of_a_date(due):
    assert read(f"Product;Batches;Due\nGrün;2;{due}", PLANT)["orders"][0]["due"] == "2027-03-25T14:30"


def test_orders_go_into_a_plant():
    rows = [["Order no", "Product", "Batches", "Release", "Due date", "Customer"]]
    rows.append([12, "Grün", 2, date(2027, 3, 2), datetime(2027, 3, 4, 6, 10), "Acme"])
    found = reading(workbook(Sheet1=rows), PLANT)
    order = {"id": "12", "product": "Grün", "batches": 2, "release": "2027-03-02", "due": "2027-03-04T06:10"}
    assert found.accepted().document() == {**PLANT, "orders": [{**order, "weight": 1}]}
    assert found.notes == ['The column "Customer" on the sheet "Sheet1" is not imported.']


@pytest.mark.parametrize(
    ("content", "topic", "readings"),
    [
        ('Product,R\nA,"1,500"', "decimal", {"point": ("A", 1500), "comma": ("A", 1.5)}),
        ("Product;R\nA;1.500", "decimal", {"point": ("A", 1.5), "comma": ("A", 1500)}),
        ("Product,R (min)\nA,1:30", "clock", {"h:mm": ("A", 90), "m:ss": ("A", 1.5)}),
        (workbook(X=[["Job", "R"], ["A", 1]], Y=[["Job", "R"], ["B", 2]]), "sheet", {"X": ("A", 1), "Y": ("B", 2)}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_ambiguity_is_a_question(content, topic, readings):
    [question] = reading(content).faults
    assert question.topic == topic and {choice.answer for choice in question.choices} >= set(readings)
    for answer, (name, time_on_unit) in readings.items():
        document = read(content, **{topic: answer})
        assert (document["products"][0]["name"], times(document)) == (name, [{"R": time_on_unit}])


def test_an_ambiguous_date_is_asked_about_unless_another_settles_it():
    orders = "Product,Batches,Due\nGrün,1,03/04/2027\n"
    assert errors(orders, PLANT) == [
        'row 2, column C (Due): "03/04/2027" is ambiguous; '
        "answer dates=day-first (3 April 2027) or dates=month-first (4 March 2027)"
    ]
    assert read(orders, PLANT, dates="month-first")["orders"][0]["due"] == "2027-03-05T00:00"
    settled = reading(orders + "Grün,1,25/04/2027", PLANT)
    assert settled.accepted().orders[0].due == "2027-04-04T00:00"
    assert "read with the day first" in settled.notes[0]
    assert len(errors(orders + "Grün,1,25/04/2027\nGrün,1,04/25/2027", PLANT)) == 1


def test_a_date_that_lost_its_format_is_asked_about():
    orders = "Product,Batches,Due\nGrün,1,46471.25"
    assert [fault.topic for fault in reading(orders, PLANT).faults] == ["serials"]
    assert read(orders, PLANT, serials="dates")["orders"][0]["due"] == "2027-03-25T06:00"
    assert read(orders, PLANT, serials="times")["orders"][0]["due"] == 46471.25


def test_a_holiday_may_be_for_all_units():
    units = read(workbook(Holidays=[["Unit", "Date"], ["All", date(2027, 12, 25)]]), PLANT)["units"]
    assert [unit["holidays"] for unit in units] == [["2027-12-25"]] * 3


def test_dates_ask_for_the_start():
    line = "Product,R,Batches,Due\nA,1,1,2027-03-05"
    assert [fault.topic for fault in reading(line).faults] == ["start"]
    assert read(line, start="1 March 2027 06:00")["start"] == "2027-03-01T06:00"


@pytest.mark.parametrize(
    ("name", "page"),
    [("Реактор большой", "cp1251"), ("Żółć", "cp1250"), ("Lösung", "mac_roman"), ("反応器の釜", "cp932")],
)
def test_other_code_pages_are_read_or_offered(name, page):
    content = f"Product,R\n{name},1".encode(page)
    found = reading(content)
    assert found.problem.products[0].name == name if found.problem else page in str(found.faults[0])
    assert read(content, encoding=page)["products"][0]["name"] == name


def test_a_windows_file_is_western_unless_the_plant_or_an_answer_says_otherwise():
    content = "Product,R\nCrème,1".encode("cp1252")
    found = reading(content)
    assert found.accepted().products[0].name == "Crème" and "Western European" in found.notes[1]
    czech = read(content, encoding="cp1250")
    assert czech["products"][0]["name"] == "Crčme"
    assert read("Product,Batches\nCrčme,4".encode("cp1250"), czech)["orders"][0]["batches"] == 4


def test_a_code_page_that_changes_no_name_is_not_asked_about():
    assert times(read("Crème\nProduct,R\nA,1".encode("cp1252"))) == [{"R": 1}]


def test_load_takes_a_plant_and_answers_and_warns_of_what_it_leaves_out(tmp_path):
    path = tmp_path / "orders.txt"
    path.write_text("Product\tBatches\tDue\tNote\nGrün\t2\t03/04/2027\trush\n", encoding="utf-16")
    with pytest.warns(UserWarning, match='"Note" is not imported|the end of that day'):
        assert load(path, plant=PLANT, answers={"dates": "day-first"}).orders[0].due == "2027-04-04T00:00"
    with pytest.raises(BadInput, match='unknown question "date"'):
        load(path, plant=PLANT, answers={"date": "day-first"})
