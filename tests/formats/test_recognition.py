"""Exports that differ from the stored files, each in a way that once misled the reader or easily could."""

import json
from pathlib import Path

import pytest

from batchwright import load
from batchwright.formats.files import read_file
from batchwright.formats.joining import Target
from tests.support.sheets import errors, read, reading, workbook

PLANT = load(Path(__file__).with_name("exports") / "plant.json").document()
IN_KILOS = PLANT | {"products": [product | {"unit_of_measure": "kg"} for product in PLANT["products"]]}


def orders(content, plant=PLANT, **answers):
    document = read(content, plant, **answers)
    assert document["products"] == plant["products"]
    return "; ".join(" ".join(str(v) for key, v in order.items() if key != "weight") for order in document["orders"])


def topics(content, plant=PLANT, **answers):
    return [getattr(fault, "topic", fault.message) for fault in reading(content, plant, **answers).faults]


READ = {
    "the product is told by its values": (
        "No.,Description,Source No.,Quantity,Status\n101,Resin,Alkyd,12,Released\n102,Other,Epoxy,8,Finished",
        "101 Alkyd 12",
    ),
    "a description has the names, and the material a code": ("Material,Text,Qty\n4711,Epoxy,5", "Epoxy 5"),
    "a time of day follows a French date": (
        "N° OF;Article;Qté à produire;Date de fin;Heure\nF1;Alkyd;1 200;1er avril 2027;14h30",
        "F1 Alkyd 1200 2027-04-01T14:30",
    ),
    "a Spanish Tuesday is no month": (
        "Producto;Lotes;Entrega\nEpoxy;2;mar, 9 de marzo de 2027",
        "Epoxy 2 2027-03-10T00:00",
    ),
    "a year is the nearest to come": (
        "Product,Batches,Due\nEpoxy,1,5 Nov\nEpoxy,2,20 Feb",
        "Epoxy 1 2027-11-06T00:00; Epoxy 2 2027-02-21T00:00",
    ),
    "a release week begins on Monday": ("Product,Batches,Release\nEpoxy,1,KW 10", "Epoxy 1 2027-03-08"),
    "a list as SAP draws it": (
        "List\n-----\n|Order|Material|Target qty|Basic fin.|\n|---|\n|1|Alkyd|1,200.000|00.00.0000|\n|*||1,200.000||",
        "1 Alkyd 1200",
    ),
    "a table among prose": ("Here it is:\n```csv\nProduct,Batches\nAlkyd,2\n```\nEnjoy, friend", "Alkyd 2"),
    "Odoo's groups": ("Reference,Product,Quantity\nDraft (2),,9\nM1,Alkyd,4\nM2,Epoxy,5", "M1 Alkyd 4; M2 Epoxy 5"),
    "a customer called Total": (
        "Customer,Order,Product,Qty\nBP,1,Alkyd,5\nTotal,2,Epoxy,5\nSumme,,,10\nPrinted on Monday by JS",
        "1 Alkyd 5; 2 Epoxy 5",
    ),
    "subtotals with no label": (
        "Order,Product,Qty\n1,Alkyd,5\n2,Alkyd,6\n,Alkyd,11\n3,Epoxy,5\n,Epoxy,5\n,,16",
        "1 Alkyd 5; 2 Alkyd 6; 3 Epoxy 5",
    ),
    "a row for each operation": (
        "Order,Product,Operation,Qty,Due\n1,Alkyd,10,500,2027-03-04\n1,Alkyd,20,500,2027-03-05",
        "1 Alkyd 500 2027-03-06T00:00",
    ),
    "a cancelled row names the product below it": (
        "Product,Qty,State\nAlkyd,1,open\nEpoxy,2,cancelled\n,4,open",
        "Alkyd 1; Epoxy 4",
    ),
    "Odoo names an order on its first line only": (
        "Order Reference,Delivery Date,Status,Order Lines/Product,Order Lines/Quantity\n"
        "S1,2027-03-05 10:00,Sales Order,Alkyd,5\n,,,Epoxy,6\n,,,Acrylic,11\n"
        "S2,2027-03-09 10:00,Cancelled,Acrylic,4\n,,,Alkyd,7\nS3,,Sales Order,Epoxy,8",
        "S1/Alkyd Alkyd 5 2027-03-05T10:00; S1/Epoxy Epoxy 6 2027-03-05T10:00; "
        "S1/Acrylic Acrylic 11 2027-03-05T10:00; S3 Epoxy 8",
    ),
    "a flag for deleted orders": ("Product,Qty,Deletion flag\nAlkyd,1,X\nEpoxy,2,", "Epoxy 2"),
    "SAP's dates and times": ("Product,Qty,Due date,Due time\nAlkyd,5,20270305,143000", "Alkyd 5 2027-03-05T14:30"),
    "SAP's weeks": ("Product,Qty,Due\nAlkyd,5,202710", "Alkyd 5 2027-03-15T00:00"),
    "a lot beside a quantity": ("Product,Quantity,Batch\nAlkyd,2,7701", "Alkyd 2"),
    "zeros that are guarded": ('Order,Product,Batches\n="007",Alkyd,2', "007 Alkyd 2"),
}


@pytest.mark.parametrize("case", READ)
def test_reads(case):
    content, expected = READ[case]
    assert orders(content) == expected


ASKED = {
    "Product,Needed\nAlkyd,1200": ["table"],
    "Product,W1,W2\nNew,1200,500": ["table"],
    "Product,Qty,Duration,Work center\nAlkyd,500,300,R1": ["table"],
    "Product,Open\nAlkyd,1200": ["table"],
    "Product,R1,Viscosity\nAlkyd,3,20": ["column:Viscosity"],
    "Product,Qty,Order date,Date\nAlkyd,5,2027-03-05,2027-03-09": ["column:Date"],
    "Product,Qty,Finish date,Ship date\nAlkyd,5,2027-03-05,2027-03-09": ["column:Finish date", "column:Ship date"],
    "Alkyd,1200,2027-03-05\nEpoxy,800,2027-03-06": ["column:#B", "column:#C"],
    "Product,Batches,Weight\nAlkyd,5,2000": ["column:Weight"],
    "Product,Amount,Currency\nAlkyd,2000,EUR": ["table"],
    "Product,Qty,Due (weeks)\nAlkyd,5,3": ['"weeks" is not a unit of time such as min, h or d'],
    "Product,Qty,Due\nAlkyd,5,10/2027": ["periods"],
    "Product,Qty,Due\nAlkyd,5,270305": ["serials"],
    "Product,Qty\nAlkyd,500\nEpoxy,600\n,1101": ["must not be empty"],
}


@pytest.mark.parametrize("content", ASKED)
def test_asks_and_changes_nothing_unasked(content):
    assert topics(content) == ASKED[content]


@pytest.mark.parametrize("last", [(3, 4, 6), (3000, 400, 9000)])
def test_a_line_with_no_plant_is_asked_about_a_sum_or_an_amount(last):
    content = "Product,Mix,Bake,Other\nA,1,2,{}\nB,2,2,{}\nC,1,5,{}".format(*last)
    assert topics(content, None) == ["column:Other"]
    assert len(read(content, **{"column:Other": "times"})["units"]) == 3


def test_quantities_are_converted_to_the_products_unit_or_refused():
    assert orders("Product,Qty,UoM\nAlkyd,2.5,TO\nEpoxy,1000,lb\nEpoxy,2,Batch", IN_KILOS) == (
        "Alkyd 2500; Epoxy 453.59237; Epoxy 2"
    )
    assert errors("Product,Qty (l)\nAlkyd,5", IN_KILOS) == [
        'row 2, column B (Qty (l)): "Alkyd" is counted in "kg", to which "l" cannot be converted'
    ]
    assert read("Product,R1,Batch size (kg),Quantity\nA,1,500,2 t")["orders"][0]["quantity"] == 2000


def test_midnight_is_noted_and_can_be_made_the_days_end():
    content = "Product,Batches,Due\nAlkyd,1,2027-03-05 00:00:00"
    assert "first moment" in reading(content, PLANT).notes[0]
    assert orders(content) == "Alkyd 1 2027-03-05T00:00"
    assert orders(content, due_days="end") == "Alkyd 1 2027-03-06T00:00"


@pytest.mark.parametrize(
    ("zone", "day", "end"),
    [
        ("America/Santiago", "2027-09-04", "2027-09-05T01:00-03:00"),
        ("America/Havana", "2027-11-06", "2027-11-07T00:00-04:00"),
    ],
)
def test_a_day_ends_where_the_clocks_change_at_midnight(zone, day, end):
    assert orders(f"Product,Batches,Due\nAlkyd,1,{day}", PLANT | {"time_zone": zone}) == f"Alkyd 1 {end}"


def test_a_line_of_an_order_keeps_its_id_when_the_others_are_done():
    plan = read("Order,Line,Product,Qty\nS,10,Alkyd,1\nS,20,Epoxy,2", PLANT)
    assert orders("Order,Line,Product,Qty\nS,20,Epoxy,2", plan) == "S/20 Epoxy 2"


@pytest.mark.parametrize("meaning", ["id", "ignore"])
def test_a_sheet_stays_an_order_list_while_its_product_column_is_being_changed(meaning):
    content = "Job,Code,Qty,Due\nA1,100234,5,2027-03-05"
    assert topics(content) == ["column:Job"]
    assert topics(content, **{"column:Job": meaning}) == ["column:Code"]


def test_filters_and_codes():
    content = "Plant,Product,Qty,State\n1,Alkyd,1,Done\n1,X-1,2,Draft\n2,Epoxy,3,Open\n1,X-2,4,Open"
    codes = {"product:x-1": "epoxy", "product:X-2": "-"}
    assert orders(content, **codes) == "Epoxy 2; Epoxy 3"
    assert orders(content, **codes, **{"only:Plant": "1", "keep:State": "done"}) == "Alkyd 1; Epoxy 2"
    assert orders(content, **codes, **{"skip:state": "Draft|Held"}) == "Epoxy 3"
    assert errors(content, PLANT, **{"skip:Stat": "Draft"}) == [
        'answer skip: unknown column "Stat"; did you mean "State"?'
    ]


def test_a_code_is_suggested_a_product_by_its_description():
    [code] = reading("Material,Bezeichnung,Menge\n4711,Epoxyharz,5", PLANT).sheets.codes
    assert (code.description, code.suggestion) == ("Epoxyharz", "Epoxy")


def test_a_matrix_may_be_turned_and_for_one_unit_and_keeps_the_other_rules():
    rules = read("Cleaning of Filter (min)\nto \\ from,Alkyd,Epoxy\nAlkyd,-,30\nEpoxy,60,-", PLANT)["changeovers"]
    assert rules == [
        *PLANT["changeovers"],
        {"units": ["Filter"], "from": "Epoxy", "to": "Alkyd", "time": 0.5},
        {"units": ["Filter"], "from": "Alkyd", "to": "Epoxy", "time": 1},
    ]


def test_of_two_order_sheets_one_is_chosen_and_the_choice_is_not_saved_against_the_other():
    book = workbook(W9=[["Product", "Qty"], ["Alkyd", 1]], W10=[["Product", "Qty"], ["Epoxy", 2]])
    assert topics(book) == ["sheet"]
    found = reading(book, PLANT, **{"W9!table": "ignore"})
    assert [order.product for order in found.accepted().orders] == ["Epoxy"]
    assert found.sheets.learnt(found.sheets.mapping).layouts == []


def test_a_saved_mapping_that_fits_two_sheets_imports_neither_unasked():
    rows = [["Product", "Needed"], ["Alkyd", 1]]
    first = reading(workbook(W9=rows), PLANT, table="orders", **{"column:Needed": "quantity"}).sheets
    target = Target(PLANT, mapping=first.learnt(first.mapping).document())
    assert read_file(workbook(W10=rows), "a.xlsx", target).problem
    assert [fault.topic for fault in read_file(workbook(W9=rows, W10=rows), "a.xlsx", target).faults] == ["sheet"]


def test_a_saved_filter_survives_a_renamed_column_and_is_never_dropped_in_silence():
    rows = "\n1,Alkyd,5,x,Open\n2,Epoxy,6,y,Hold"
    first = reading(f"Order,Product,Qty,Note,State{rows}", PLANT, **{"skip:State": "Hold"}).sheets
    target = Target(PLANT, mapping=first.learnt(first.mapping).document())
    renamed = read_file(f"Order,Product,Qty,Remark,State{rows}".encode(), "a.csv", target)
    assert [order.id for order in renamed.accepted().orders] == ["1"]
    assert not any("is not used" in note for note in renamed.notes)
    unfiltered = read_file(f"Order,Product,Qty,Note,Status{rows}".encode(), "a.csv", target)
    assert any("The saved mapping is not used" in note for note in unfiltered.notes)


def test_a_list_of_stocks_is_not_taken_for_orders():
    stock = [["Product", "Quantity"], ["Epoxy", 5]]
    assert topics(workbook(Stock=stock)) == ["Stock!table"]
    assert orders(workbook(Lager=stock, Week=[["Product", "Qty"], ["Alkyd", 1]])) == "Alkyd 1"


def test_an_item_list_gives_batch_sizes_to_the_products_that_have_recipes():
    recipes = [
        ["Product", "Step", "Unit", "Time"],
        ["A", "Op 20", "R2", 2],
        ["A", "Op 10", "R1", 2],
        ["C", "x", "R1", 1],
    ]
    found = reading(workbook(Recipes=recipes, Items=[["Item", "Batch size"], ["A", 5], ["B", 7]]))
    first, second = found.accepted().products
    assert (first.batch_size, [task.name for task in first.tasks], second.name) == (5, ["Op 10", "Op 20"], "C")
    assert 'Products that have no recipe are not imported: "B".' in found.notes


def test_a_comma_among_units_is_asked_about_unless_they_are_plainly_units():
    content = 'Product,Unit,Time\nA,"Dryer, new",1'
    assert topics(content, None) == ["lists"]
    assert [unit["name"] for unit in read(content, lists="name")["units"]] == ["Dryer, new"]
    assert len(read(content, lists="units")["units"]) == len(read("Product,Unit,Time\nA,R1/R2,1")["units"]) == 2


@pytest.mark.parametrize("text", ["Product,R1\nA,7", "1 1\n0 7", json.dumps(read("Product,R1\nA,7"))])
def test_any_text_may_stand_in_a_fence(text):
    problem = read_file(f"```text\n{text}\n```\n".encode(), "pasted.txt", Target()).accepted()
    assert list(problem.products[0].tasks[0].units.values()) == [7]


def test_a_setup_time_can_be_added():
    content = "Material,Operation,Work center,Setup time,Machine time,Unit\nA,10,R1,30,480,MIN"
    assert read(content, **{"column:Setup time": "setup"})["products"][0]["tasks"][0]["units"] == {"R1": 510}
