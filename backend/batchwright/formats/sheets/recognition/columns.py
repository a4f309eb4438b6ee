"""What each column means, if its sheet holds a given table."""

from batchwright.formats.sheets.headers import Header
from batchwright.formats.sheets.recognition import kinds
from batchwright.formats.sheets.recognition.labels import Layout
from batchwright.formats.sheets.recognition.matrix_meanings import MatrixMeanings
from batchwright.formats.sheets.recognition.meanings import Meanings
from batchwright.formats.sheets.recognition.order_meanings import OrderMeanings
from batchwright.formats.sheets.recognition.samples import Known
from batchwright.formats.sheets.tables import Table


def header_of(layout: Layout, table: Table, known: Known) -> Header:
    """Answers count first, then headings that their values do not contradict, and then values alone."""
    rules = OrderMeanings if table is kinds.ORDERS else MatrixMeanings if table in kinds.MATRICES else Meanings
    meanings = rules(layout, table, known)
    meanings.take_answers()
    meanings.take_headings()
    meanings.complete()
    meanings.pair_clocks()
    return meanings.header()
