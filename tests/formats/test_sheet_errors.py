import io
import subprocess
import sys
import zipfile

import pytest

from tests.support.cases import EXAMPLES
from tests.support.sheets import errors, read, workbook

LINE = [["Product", "R", "F"], ["A", 1, 2]]
FAULTY = workbook(
    Settings=[["Setting", "Value"], ["Storage", "tank"]],
    Units=[["Unit"], ["R1"], ["R1"]],
    Recipes=[
        ["Product", "Task", "Unit", "Time", "After"],
        ["A", "mix", "R2", 1],
        [],
        ["A", "dry", "R1", "soon", "mux"],
        ["B", "mix", "R1", -1],
    ],
    Orders=[["Product", "Batches", "Deadlin"], ["C", 1.5]],
)


def test_every_error_has_its_sheet_row_and_column():
    assert errors(FAULTY) == [
        "sheet \"Settings\", row 2, column B (Storage): must be 'NIS', 'UIS', 'FIS' or 'ZW', not \"tank\"",
        'sheet "Units", row 3, column A (Unit): duplicate unit or tank name "R1"',
        'sheet "Recipes", row 2, column C (Unit): unknown unit "R2"; did you mean "R1"?',
        'sheet "Recipes", row 4, column D (Time): "soon" is not a time such as 1.5, 1:30 or 90 min',
        'sheet "Recipes", row 4, column E (After): unknown task "mux"; did you mean "mix"?',
        'sheet "Recipes", row 5, column D (Time): must be above 0, not -1',
        'sheet "Orders", row 1, column C (Deadlin): unknown column "Deadlin"; did you mean "Deadline"?',
        'sheet "Orders", row 2, column A (Product): unknown product "C"',
        'sheet "Orders", row 2, column B (Batches): must be a whole number, not 1.5',
    ]


def test_a_cell_can_be_mended_by_an_answer():
    mended = read(workbook(Line=[LINE[0], ["A", 1, "two"]]), **{"Line!C2": "2"})
    assert mended == read(workbook(Line=LINE))


def inflating():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive, archive.open("x", "w") as part:
        for _ in range(257):
            part.write(bytes(2**20))
    return file.getvalue()


REFUSED = {
    "the file is empty": lambda: "\n,,\n",
    "no table was found": lambda: "a,b\n1,2",
    "neither text nor a workbook": lambda: b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
    "a header, but no rows": lambda: "Product,R\n",
    "line 3: this is not Unicode": lambda: "Product,R\nGrün,1\n".encode() + b"Caf\xe9,1",
    "needs a plant": lambda: "Product,Batches\nA,1",
    'row 1: the column "Time" is missing': lambda: "Product,Task,Unit\nA,mix,R",
    'row 2, column C: "5" has no heading': lambda: "Product,R\nA,1,5",
    "the recipe is empty": lambda: "Product,R,F\nA,0,0",
    "more than 120,000 rows, and the limit is 100,000 orders": lambda: "Product,Batches\n" + "A,1\n" * 120_001,
    "more than the limit of 2,000 products": lambda: "Product,R\n" + "".join(f"P{n},1\n" for n in range(2001)),
    "has a column already": lambda: "Product,R,R\nA,1,2",
    "other times on an earlier row": lambda: "Product,R\nA,1\nA,2",
    "quotation mark left open": lambda: 'Product,R\n"A,1\n' + "B,2\n" * 50_000,
    "more than the limit of 5,000,000 cells": lambda: "," * 5_000_001,
    "is damaged": lambda: workbook(Line=LINE)[:-200],
    "it is not a workbook": lambda: b"\xd0\xcf\x11\xe0" + bytes(600),
    "unpacks to more than the limit": inflating,
    'sheet "Wide": the workbook spans': lambda: workbook(lambda page: page.write_column("XFD1", [1] * 400), Wide=LINE),
    "column C (F): its formula has no value but #DIV/0!": lambda: workbook(
        lambda page: page.write_formula("C2", "=1/0", None, "#DIV/0!"), Line=LINE
    ),
    'unknown sheet "Downtme"': lambda: workbook(Recipes=LINE, Orders=[["Product", "Batches"]], Downtme=[["Unit"]]),
}


@pytest.mark.parametrize("message", REFUSED)
def test_refuses_with_place_and_cause(message):
    [error] = errors(REFUSED[message]())
    assert message in error


def test_json_needs_no_spreadsheet_library():
    script = (
        f"import sys, batchwright.cli.main; batchwright.load({str(EXAMPLES / 'swap-nis.json')!r}); "
        "print({'python_calamine', 'xlsxwriter', 'charset_normalizer'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_errors_in_sizes_and_ready_times_name_their_cells():
    found = errors(
        workbook(
            Settings=[["Setting", "Value"], ["Horizon", 8]],
            Materials=[["Material"], ["X"]],
            Processes=[["Process", "Unit", "Duration", "Min size", "Max size"], ["P", "R", 2, 60, 50]],
            Flows=[["Process", "Material", "Produces", "Ready"], ["P", "X", 1, "150 min"]],
        )
    )
    assert found == [
        'sheet "Processes", row 2, column D (Min size): 60 is more than the "max_size" of 50',
        'sheet "Flows", row 2, column D (Ready): an output cannot be ready at 2.5, after the "duration" of 2',
    ]
