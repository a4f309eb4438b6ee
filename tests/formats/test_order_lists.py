"""What order lists say besides their orders: deliveries, further lines, missing dates, and demand by period."""

from datetime import date, time, timedelta

import pytest

from batchwright.formats.files import read_file
from batchwright.formats.joining import Target
from tests.formats.test_recognition import IN_KILOS, PLANT, orders, topics
from tests.support.sheets import errors, read, reading, workbook

WEEK_10 = "2027-03-15T00:00"
WEEK_11 = "2027-03-22T00:00"
# Each has a file, its orders, and words of a note.
READ = {
    "what remains": (
        "No.,Item No.,Qty,Finished Quantity,Remaining Quantity\n1,Alkyd,1200,500,700\n2,Epoxy,9,9,0\n3,Epoxy,9,0,9",
        "1 Alkyd 700; 3 Epoxy 9",
        '700 of 1,200 for "1"',
    ),
    "what is shipped": ("Product,Qty,Qty shipped\nAlkyd,1200,200\nEpoxy,5,6\nEpoxy,7,", "Alkyd 1000; Epoxy 7", "row 3"),
    "SAP in German": ("Auftrag;Material;Sollmenge;Gelief.Menge\n1;Alkyd;1.200,5;200,25", "1 Alkyd 1000.25", "open"),
    "SAP in English": ("Material,Order quantity (GMEIN),Delivered quantity (GMEIN)\nAlkyd,9,2", "Alkyd 7", "open"),
    "French": ("Article;Qté;Reste à produire\nAlkyd;9;2", "Alkyd 2", "open"),
    "Spanish": ("Producto;Cantidad;Cantidad entregada\nAlkyd;9;2", "Alkyd 7", "open"),
    "only what is open": ("Material;Restmenge\nAlkyd;9\nEpoxy;0", "Alkyd 9", "nothing left"),
    "batches done": ("Product,Batches,Done\nAlkyd,5,2\nEpoxy,3,", "Alkyd 3; Epoxy 3", "3 of 5"),
    "batches beside a quantity": ("Product,Batches,Qty,Delivered\nAlkyd,4,2000,600", "Alkyd 3", "1,400 of 2,000"),
    "a tick is no amount": ("Product,Qty,Delivered\nAlkyd,5,1\nEpoxy,3,0", "Epoxy 3", "left out"),
    "a quantity off a count": ("Product,Batches,Qty produced\nAlkyd,4,600", "Alkyd 3", "3 of 4"),
    "a count off a quantity": ("Product,Qty,Batches done\nAlkyd,2000,3", "Alkyd 500", "500 of 2,000"),
    "a flag that is no amount": ("Product,Qty,Open\nAlkyd,5,1", "Alkyd 5", '"Open" is not imported'),
    "two further lines that are alike": (
        "Order,Customer,Product,Qty\n1,Acme,Alkyd,5\n,,Alkyd,7\n,,Alkyd,7",
        "1/1 Alkyd 5; 1/2 Alkyd 7; 1/3 Alkyd 7",
        "of the order above",
    ),
    "money is no amount": ("Product,Qty,Outstanding Amount\nAlkyd,5,2", "Alkyd 5", "is not imported"),
    "an empty remainder": ("Product,Qty,Open qty\nAlkyd,5,\nEpoxy,4,2", "Alkyd 5; Epoxy 2", "in full: row 2"),
    "the day on which it was done": ("Product,Qty,Completed on\nAlkyd,5,2027-02-02\nEpoxy,4,", "Epoxy 4", "is filled"),
    "a status of its own": ("Product,Qty,Status\nAlkyd,5,Parked", "Alkyd 5", 'whose "Status" is: "Parked"'),
    "weeks out of order": (
        "Product,W11,W10\nAlkyd,800,\uff17\uff10\uff10",
        f"Alkyd/2027-W10 Alkyd 700 {WEEK_10}; Alkyd/2027-W11 Alkyd 800 {WEEK_11}",
        "",
    ),
    "a whole year": ("Product,Jan,Jun,Dec\nAlkyd,,,800", "Alkyd/2027-12 Alkyd 800 2028-01-01T00:00", ""),
    "nothing ordered": ("Order,Product,Qty\n1,Alkyd,0", "1 Alkyd 0", 'amount of 0 make nothing: "1"'),
    "zeros for a date": ("Product;Qty;Due\nAlkyd;5;00.00.0000", "Alkyd 5", 'no date: "00.00.0000"'),
    "no date yet": ("Product;Qty;Due\nEpoxy;1;TBD", "Epoxy 1", "no date"),
    "the ends of time": (
        "Product;Qty;Due;Release\nAlkyd;5;31.12.9999;1753-01-01 00:00:00.000\nEpoxy;1;99991231;01/01/1900",
        "Alkyd 5; Epoxy 1",
        "no date",
    ),
    "date cells that are none": (
        workbook(List=[["Product", "Qty", "Due"], ["Alkyd", 1, date(9999, 12, 31)], ["Epoxy", 2, time()]]),
        "Alkyd 1; Epoxy 2",
        "no date",
    ),
    "at once": ("Product,Qty,Due\nAlkyd,5,ASAP\nEpoxy,1,Friday", "Alkyd 5 0; Epoxy 1 2027-03-06T00:00", '"ASAP"'),
    "due before the start": ("Product,Qty,Due\nAlkyd,5,2027-02-01 10:00", "Alkyd 5 2027-02-01T10:00", "late already"),
    "a passed deadline": ("Product,Qty,Deadline\nAlkyd,5,2027-02-01 10:00", "Alkyd 5 2027-02-01T10:00", "No schedule"),
    "a slip in the year": ("Product,Qty,Due\nAlkyd,5,2072-02-01 10:00", "Alkyd 5 2072-02-01T10:00", "five years"),
    "further lines": (
        "Order,Product,Qty,Due,State\n1,Alkyd,5,2027-03-05 10:00,\n,Epoxy,5,,\n2,Alkyd,1,,Cancelled\n,Epoxy,11,,",
        "1/Alkyd Alkyd 5 2027-03-05T10:00; 1/Epoxy Epoxy 5 2027-03-05T10:00",
        "of the order above",
    ),
    "numbered lines with days of their own": (
        "Order,Pos,Product,Qty,Due\n1,10,Alkyd,5,2027-03-05 10:00\n,20,Epoxy,6,2027-03-08 10:00\n,30,Epoxy,7,",
        "1/10 Alkyd 5 2027-03-05T10:00; 1/20 Epoxy 6 2027-03-08T10:00; 1/30 Epoxy 7 2027-03-05T10:00",
        "of the order above",
    ),
    "an order's own row above its lines": (
        "Order,Due,Product,Qty\n1,2027-03-05 10:00,,\n,,Alkyd,5\n,,Epoxy,6\n2,2027-03-08 10:00,,\n,,Epoxy,7",
        "1/Alkyd Alkyd 5 2027-03-05T10:00; 1/Epoxy Epoxy 6 2027-03-05T10:00; 2 Epoxy 7 2027-03-08T10:00",
        "of the order above",
    ),
    "a whole order with no number": (
        "Order,Product,Qty,Due\n1,Alkyd,5,2027-03-05 10:00\n,Epoxy,6,2027-03-08 10:00",
        "1 Alkyd 5 2027-03-05T10:00; Epoxy 6 2027-03-08T10:00",
        "orders of their own",
    ),
    "Business Central's kinds of document and line": (
        "Belegart;Belegnr.;Zeilennr.;Art;Nr.;Beschreibung;Menge\nAuftrag;1001;10000;Artikel;A;Alkyd;5\n"
        "Auftrag;1002;10000;Artikel;E;Epoxy;7",
        "1001 Alkyd 5; 1002 Epoxy 7",
        '"Belegnr." as Order',
    ),
    "a total for each unit of measure": (
        "Order,Product,Qty,UoM\n1,Alkyd,5,KG\n2,Epoxy,7,L\n3,Alkyd,6,KG\n,,7,L\n,,11,KG",
        "1 Alkyd 5; 2 Epoxy 7; 3 Alkyd 6",
        "Totals",
    ),
    "such totals with no ids": (
        "Product,Qty,UoM\nAlkyd,5,KG\nAlkyd,6,KG\nEpoxy,7,L\n,11,KG\n,7,L",
        "Alkyd 5; Alkyd 6; Epoxy 7",
        "Totals",
    ),
    "a repeated amount that is no total": (
        "Product,Qty,UoM\nAlkyd,5,KG\nEpoxy,7,L\n,7,L\nAlkyd,1,KG",
        "Alkyd 5; Epoxy 7; Epoxy 7; Alkyd 1",
        "repeats the one above",
    ),
    "Spanish statuses": ("Producto;Cantidad;Situación\nAlkyd;5;Servido\nEpoxy;7;Pendiente", "Epoxy 7", "left out"),
    "times in UTC": (
        "Product,Qty,Due date (UTC)\nAlkyd,5,2027-03-05 10:00\nEpoxy,7,2027-03-05\nEpoxy,1,2027-03-05T10:00+02:00",
        "Alkyd 5 2027-03-05T10:00Z; Epoxy 7 2027-03-06T00:00; Epoxy 1 2027-03-05T10:00+02:00",
        "read in UTC",
    ),
    "times at an offset": ("Product,Qty,Due (GMT-5)\nAlkyd,5,2027-03-05 10:00", "Alkyd 5 2027-03-05T10:00-05:00", ""),
    "a job beside the products": ("Job,What,Qty\nJ1,Alkyd,5", "J1 Alkyd 5", '"Job" as Order'),
    "a job beside Product": ("Job,Product,Qty\n17,Alkyd,5", "17 Alkyd 5", '"Job" as Order'),
    "a job that is the product": ("Job,Qty\nAlkyd,5", "Alkyd 5", ""),
    "weeks": (
        "Product,W10,W11,Total\nAlkyd,1200,0,1200\nEpoxy,,500,500\nTotal,1200,500,1700",
        f"Alkyd/2027-W10 Alkyd 1200 {WEEK_10}; Epoxy/2027-W11 Epoxy 500 {WEEK_11}",
        "under a period",
    ),
    "weeks below their word": (
        ";KW;;\nArtikel;10;11;Gesamtmenge\nAlkyd;700;800;1500",
        f"Alkyd/2027-W10 Alkyd 700 {WEEK_10}; Alkyd/2027-W11 Alkyd 800 {WEEK_11}",
        "taken from the columns of the periods",
    ),
    "Mondays, and what is overdue": (
        workbook(Plan=[["Product", "Past due", date(2027, 3, 8), date(2027, 3, 15)], ["Alkyd", 90, 700, 800]]),
        f"Alkyd/before 2027-W10 Alkyd 90 0; Alkyd/2027-W10 Alkyd 700 {WEEK_10}; Alkyd/2027-W11 Alkyd 800 {WEEK_11}",
        "Mondays",
    ),
    "months": (
        "Product,Mar-27,Apr-27\nAlkyd,700,800",
        "Alkyd/2027-03 Alkyd 700 2027-04-01T00:00; Alkyd/2027-04 Alkyd 800 2027-05-01T00:00",
        "",
    ),
    "months with no year": ("Produit;février;mars\nAlkyd;;800", "Alkyd/2027-03 Alkyd 800 2027-04-01T00:00", ""),
    "days": ("Product,Tue 2 Mar,Wed 3 Mar\nAlkyd,,800", "Alkyd/2027-03-03 Alkyd 800 2027-03-04T00:00", ""),
    "two customers in one week": (
        "Customer,Product,Qty CW10\nA,Alkyd,700\nB,Alkyd,700",
        f"Alkyd/2027-W10/1 Alkyd 700 {WEEK_10}; Alkyd/2027-W10/2 Alkyd 700 {WEEK_10}",
        "",
    ),
}


@pytest.mark.parametrize("case", READ)
def test_reads_and_says_so(case):
    content, expected, words = READ[case]
    assert orders(content) == expected
    assert not words or words in " ".join(reading(content, PLANT).notes)


@pytest.mark.parametrize(
    ("content", "topic"),
    [
        ("Product,Qty,When\nAlkyd,5,ASAP\nEpoxy,1,next week\nEpoxy,1,2027-03-05", "column:When"),
        ("Product,Qty,Confirmed qty\nAlkyd,5,2", "column:Confirmed qty"),
        ("Product,Qty,Progress\nAlkyd,5,New\nEpoxy,2,Cancelled", "column:Progress"),
        ("Material;Auftragsmenge;Bestätigte Menge\nAlkyd;5;2", "column:Bestätigte Menge"),
        (
            "Order,Order Lines/Product,Order Lines/Quantity,Order Lines/Delivery Quantity\n1,Alkyd,5,2",
            "column:Order Lines/Delivery Quantity",
        ),
        ("Product,BUn,Qty\nAlkyd,TO,5", "column:BUn"),
        ("Product,Qty,Report remainder as finished\nAlkyd,5,2", "column:Report remainder as finished"),
        ("Product,W10,W11\nAlkyd,some,700", '"some" is not a number'),
        ("Product,W10,W11\n,600,700", "must not be empty"),
        ("Product,Qty,Due,Shipped\nAlkyd,5,,20270301", "column:Shipped"),
        ("Product,Qty,Balance\nAlkyd,500,120.5", "column:Balance"),
        ("Product,10.2027,11.2027\nAlkyd,200,100", "periods"),
        ("Product,KW 10,KW 11\nAlkyd,2,1", "amounts"),
        ("Product,Qty,Deadline\nAlkyd,5,ASAP", '"ASAP" is no date, and one is needed here'),
    ],
)
def test_asks(content, topic):
    assert topics(content) == [topic]


def test_an_answer_overrules_what_was_concluded():
    further = "Order,Product,Qty,Due\n1,Alkyd,5,2027-03-05 10:00\n,Epoxy,6,"
    assert orders(further, unnumbered="orders") == "1 Alkyd 5 2027-03-05T10:00; Epoxy 6"
    assert orders("Order,Product,Qty\n1,Alkyd,5\n,Epoxy,6", unnumbered="lines") == "1/Alkyd Alkyd 5; 1/Epoxy Epoxy 6"
    assert orders("Product,Qty,Qty shipped\nAlkyd,5,2", **{"column:Qty shipped": "ignore"}) == "Alkyd 5"
    assert read("Product,KW 10\nAlkyd,2", PLANT, amounts="batches")["orders"][0]["batches"] == 2
    assert errors("Product,Qty,Soon\nAlkyd,2,300", PLANT, **{"column:Soon": "period"}) == [
        'row 1, column C (Soon): "Soon" is not a week, a month or a day'
    ]


def test_deliveries_and_periods_keep_their_units_of_measure():
    assert orders("Product,Qty (t),Delivered (kg)\nAlkyd,2,500", IN_KILOS) == "Alkyd 1500"
    assert orders("Demand in tonnes\nProduct,W10\nAlkyd,2", IN_KILOS) == f"Alkyd/2027-W10 Alkyd 2000 {WEEK_10}"


def test_a_line_keeps_a_stage_called_rest_and_stations_numbered_like_weeks():
    assert len(read("Product,Knead,Rest,Bake,Batches\nA,1,2,3,4")["units"]) == 3
    assert len(read("Product,S1,S2\nA,1,2")["units"]) == len(read("Product,Mixer,Sep\nA,1,2")["units"]) == 2


def test_a_second_column_of_products_is_named_by_its_letter():
    notes = reading("Product,Qty,Product\nAlkyd,5,Resin", PLANT).notes
    assert 'The column "Product" (C) is not imported: the product is taken from column A ("Product").' in notes


@pytest.mark.parametrize(
    ("due", "answers", "moves"),
    [("{coming}", {}, True), ("{coming}", {"start": "keep"}, False), ("2020-03-05", {}, False), ("36", {}, False)],
)
def test_a_start_that_has_passed_moves_for_orders_that_are_still_to_come(due, answers, moves):
    content = "Product,Qty,Due\nAlkyd,5," + due.format(coming=date.today() + timedelta(days=9))
    target = Target(PLANT | {"start": "2020-03-02T06:00"}, follows_clock=True)
    found = read_file(content.encode(), "a.csv", target, answers)
    assert (found.accepted().start != "2020-03-02T06:00") == moves
    assert ("scheduled in the past" in " ".join(found.notes)) != moves


def test_any_column_can_be_kept_as_an_attribute_and_is_so_next_week():
    content = 'Order,Customer,Product,Qty,Lot\n1,"Acme\nLtd",Alkyd,5,007\n,,Epoxy,6,008\n2,Bolt,Epoxy,1,'
    first = reading(content, PLANT, **{"column:Customer": "attribute", "column:Lot": "attribute"})
    kept = [{"Customer": "Acme Ltd", "Lot": "007"}, {"Customer": "Acme Ltd", "Lot": "008"}, {"Customer": "Bolt"}]
    assert [order.attributes for order in first.accepted().orders] == kept
    target = Target(PLANT, mapping=first.sheets.learnt(first.sheets.mapping).document())
    assert [order.attributes for order in read_file(content.encode(), "a.csv", target).accepted().orders] == kept


def test_the_answers_on_a_table_of_demand_hold_when_its_weeks_have_moved_on():
    first = reading("Product,W10,W11\nAlkyd,2,1", PLANT, amounts="batches").sheets
    target = Target(PLANT, mapping=first.learnt(first.mapping).document())
    assert read_file(b"Product,W13,W14,W15\nAlkyd,3,,", "a.csv", target).accepted().orders[0].batches == 3


def test_in_a_filled_in_template_an_order_with_no_id_takes_nothing_from_the_one_above():
    rows = [["Order", "Product", "Batches", "Due"], ["1", "Alkyd", 1, 40], ["", "Epoxy", 1]]
    assert (
        orders(workbook(Settings=[["Setting", "Value"], ["Kind", "recipes"]], Orders=rows)) == "1 Alkyd 1 40; Epoxy 1"
    )


@pytest.mark.parametrize(
    "content",
    [
        "Order,Material,Qty,BUn\n1,Alkyd,2,TO",
        "Order,Product,Qty,UoM\n1,Alkyd,2,Tonne(s)",
        "Order,Order Lines/Unit of Measure,Order Lines/Product,Order Lines/Quantity\n1,t,Alkyd,2",
    ],
)
def test_tonnes_are_not_taken_for_kilos(content):
    assert orders(content, IN_KILOS) == "1 Alkyd 2000"


def test_a_filter_settles_a_column_that_may_be_the_status():
    content = "Product,Qty,Progress\nAlkyd,5,New\nEpoxy,2,Cancelled"
    assert orders(content, **{"skip:Progress": "Cancelled"}) == "Alkyd 5"


def test_a_production_line_is_no_line_of_an_order():
    content = f"Order,Product,Qty,Line\n1,Alkyd,5,{PLANT['units'][0]['name']}"
    assert "cannot be tied to a unit" in " ".join(reading(content, PLANT).notes)
