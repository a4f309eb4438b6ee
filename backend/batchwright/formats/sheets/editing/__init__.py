"""A plant or a plan as tables of text, for an editor. What is typed or pasted there is read just as a workbook is."""

from batchwright.formats.sheets.editing.positional import Rows, table_texts

__all__ = ["Rows", "table_texts"]
