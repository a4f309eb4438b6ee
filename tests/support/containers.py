"""One table in each kind of file that holds tables. Cells are texts, numbers or dates."""

import csv
import io
import quopri
import zipfile
from datetime import date, datetime
from html import escape

import xlwt

from tests.support.sheets import workbook

_ODS = (
    '<o:document-content xmlns:o="urn:oasis:names:tc:opendocument:xmlns:office:1.0" '
    'xmlns:t="urn:oasis:names:tc:opendocument:xmlns:table:1.0" '
    'xmlns:x="urn:oasis:names:tc:opendocument:xmlns:text:1.0">'
    '<o:body><o:spreadsheet><t:table t:name="Data">{}</t:table></o:spreadsheet></o:body></o:document-content>'
)


def delimited(rows, delimiter=";", encoding="utf-8-sig"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue().encode(encoding)


def markdown(rows):
    lines = [f"| {' | '.join(map(str, cells))} |" for cells in rows]
    return "\n".join(["```markdown", lines[0], "|---|--:|", *lines[1:], "```"]).encode()


def html(rows):
    body = "\n".join(f"<tr>{''.join(f'<td><b>{escape(str(cell))}</b>' for cell in cells)}</tr>" for cells in rows)
    return f"<html><body><table>{body}</table></body></html>".encode()


def mhtml(rows):
    head = b'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="B"\n\n--B\nContent-Type: text/html\n'
    return head + b"Content-Transfer-Encoding: quoted-printable\n\n" + quopri.encodestring(html(rows)) + b"\n--B--\n"


def xml_of_2003(rows):
    def cell(column, value):
        kind = "Number" if isinstance(value, int | float) else "String"
        return f'<Cell ss:Index="{column}"><Data ss:Type="{kind}">{escape(str(value))}</Data></Cell>'

    body = "".join(f"<Row>{''.join(cell(*each) for each in enumerate(row, 1) if each[1] != '')}</Row>" for row in rows)
    sheet = f'<Worksheet ss:Name="Data"><Table>{body}</Table></Worksheet>'
    return f'<?xml version="1.0"?><Workbook>{sheet}</Workbook>'.encode()


def xlsx(rows, hidden=()):
    return workbook(lambda page: [page.set_row(row, options={"hidden": True}) for row in hidden], Data=rows)


def xls(rows, hidden=()):
    book = xlwt.Workbook()
    page = book.add_sheet("Data")
    dated = xlwt.easyxf(num_format_str="dd/mm/yyyy hh:mm")
    for row, cells in enumerate(rows):
        page.row(row).hidden = row in hidden
        for column, value in enumerate(cells):
            page.write(row, column, value, *[dated] * isinstance(value, date))
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def ods(rows, hidden=()):
    def cell(value):
        if isinstance(value, date | datetime):
            return f'<t:table-cell o:value-type="date" o:date-value="{value.isoformat()}"/>'
        if isinstance(value, int | float):
            return f'<t:table-cell o:value-type="float" o:value="{value}"/>'
        return f'<t:table-cell o:value-type="string"><x:p>{escape(value)}</x:p></t:table-cell>'

    body = "".join(
        f'<t:table-row t:visibility="{"filter" if row in hidden else "visible"}">'
        f"{''.join(map(cell, cells))}</t:table-row>"
        for row, cells in enumerate(rows)
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("content.xml", _ODS.format(body))
    return file.getvalue()


TEXTS = {
    "csv": delimited,
    "windows": lambda rows: delimited(rows, ";", "cp1252"),
    "unicode text": lambda rows: delimited(rows, "\t", "utf-16"),
    "markdown": markdown,
    "html": html,
    "mhtml": mhtml,
    "xml": xml_of_2003,
}
WORKBOOKS = {"xlsx": xlsx, "xls": xls, "ods": ods}
CONTAINERS = TEXTS | WORKBOOKS
