"""Spreadsheets for tests."""

import io
from datetime import date, datetime, time, timedelta

import xlsxwriter

from batchwright.formats.files import read_file
from batchwright.formats.joining import Target

_FORMATS = {datetime: "dd/mm/yyyy hh:mm", date: "dd/mm/yyyy", time: "h:mm", timedelta: "[h]:mm"}


def workbook(finish=None, **sheets):
    """`finish` may do more to the first sheet."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            page = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, value in enumerate(cells):
                    style = _FORMATS.get(type(value))
                    page.write(row, column, value, style and book.add_format({"num_format": style}))
        if finish:
            finish(book.worksheets()[0])
    return file.getvalue()


def reading(content, plant=None, **answers):
    content = content.encode() if isinstance(content, str) else content
    return read_file(content, "plan.csv", Target(plant or {}), answers)


def read(content, plant=None, **answers):
    return reading(content, plant, **answers).accepted().document()


def errors(content, plant=None, **answers):
    return list(map(str, reading(content, plant, **answers).faults))
