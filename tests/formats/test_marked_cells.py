"""What a sheet says by its formats. LibreOffice saved the struck files, and reads the .xlsb file as these tests do."""

from pathlib import Path

import pytest

from tests.formats.test_recognition import PLANT, orders
from tests.support.sheets import errors, reading

FOLDER = Path(__file__).with_name("marked")


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods", "html"])
def test_a_struck_row_is_left_out_and_a_struck_cell_is_noted(suffix):
    content = (FOLDER / f"struck.{suffix}").read_bytes()
    mended = {"C5" if suffix == "html" else "List!C5": "600"}
    assert orders(content, **mended) == "PO-1 Alkyd 1200; PO-3 Epoxy 500; PO-4 Epoxy 600"
    rows, cells = (note for note in reading(content, PLANT, **mended).notes if note.startswith("Struck"))
    assert 'row 3 ("PO-2")' in rows
    assert cells.endswith('C4 ("500").')
    assert "PO-2" in orders(content, struck="keep", **mended)


def test_a_number_that_is_corrected_within_its_cell_is_not_read_as_one():
    [error] = errors((FOLDER / "struck.xlsx").read_bytes(), PLANT)
    assert 'row 5, column C (Quantity): "5 600" is struck through, at least in part' in error


@pytest.mark.parametrize(
    "content",
    [
        "|Product|Qty|\n|-|--|\n|~~Alkyd~~|~~5~~|\n|Epoxy|6|",
        "<style>.x{text-decoration:line-through}</style><table><tr><th>Product<th>Qty"
        "<tr class=x><td>Alkyd<td>5<tr><td>Epoxy<td>6</table>",
    ],
)
def test_text_can_be_struck_too(content):
    assert orders(content) == "Epoxy 6"


def test_a_binary_workbook_shows_what_the_others_do():
    content = (FOLDER / "orders.xlsb").read_bytes()
    assert orders(content) == "PO-1 Alkyd 1200.5 2027-03-05T12:00; PO-2 Acrylic 800 2027-03-05T12:00"
    notes = " ".join(reading(content, PLANT).notes)
    assert all(words in notes for words in ("Hidden rows", "Hidden columns", "Struck-through rows"))
    [error] = errors(content, PLANT, struck="keep")
    assert "row 4, column D (Due): its formula has no value but #N/A" in error
