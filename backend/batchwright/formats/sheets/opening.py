"""From a file's bytes to its sheets, whatever its format and encoding."""

from collections.abc import Collection
from dataclasses import dataclass, field

from batchwright.formats.sheets.code_pages import likely_code_pages
from batchwright.formats.sheets.delimited import read_delimited
from batchwright.formats.sheets.grid import Grid, refusal
from batchwright.formats.sheets.markup import is_markup, page_in_archive, read_markup
from batchwright.formats.sheets.workbooks import read_workbook
from batchwright.formats.text import decode, is_workbook, marks_its_encoding
from batchwright.model.faults import BadInput


@dataclass
class Opened:
    """Text that is not Unicode was decoded with the first of `code_pages`."""

    grids: list[Grid] = field(default_factory=list)
    commas_delimit: bool = False
    code_pages: list[str] = field(default_factory=list)


def open_sheets(content: bytes, encoding: str | None, names: Collection[str], most_rows: int) -> Opened:
    """`names` are the plant's, which can tell the code page. A sheet with more than `most_rows` may be cut."""
    if is_workbook(content):
        return Opened(read_workbook(content, most_rows))
    content = page_in_archive(content) or content
    opened = Opened()
    try:
        text = decode(content)
    except BadInput:
        if marks_its_encoding(content):
            raise
        opened.code_pages = [encoding] if encoding else _spelling_the_names(content, likely_code_pages(content), names)
        if not opened.code_pages:
            raise
        try:
            text = content.decode(opened.code_pages[0])
        except UnicodeDecodeError:
            raise refusal(f"the file is not in the code page {encoding}") from None
    if is_markup(text):
        opened.grids = read_markup(text)
    else:
        grid, delimiter = read_delimited(text, most_rows)
        opened.grids = [grid]
        opened.commas_delimit = delimiter == ","
    return opened


def _spelling_the_names(content: bytes, pages: list[str], names: Collection[str]) -> list[str]:
    """Of the pages, those in which the file has most of the plant's names."""
    accented = [name for name in names if not name.isascii()][:200]
    texts = {page: content[: 2**18].decode(page, "ignore") for page in pages}
    found = {page: sum(name in text for name in accented) for page, text in texts.items()}
    return [page for page in pages if found[page] == max(found.values())]
