"""Which cells of an XML workbook are struck through, wholly or in part."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

_STRIKE = re.compile(rb'<(?:\w+:)?strike(?! val="(?:0|false)")[ />]')
_CELL = re.compile(rb"<(?:\w+:)?c( [^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_STYLE = re.compile(rb' s="(\d+)"')
_VALUE = re.compile(rb"v>(\d+)<")


class Strikes:
    """The styles and the shared strings of one workbook that have a line through them."""

    def __init__(self, styles: bytes, strings: bytes) -> None:
        self._styles: set[int] = set()
        self._strings: set[int] = set()
        if _STRIKE.search(styles):
            root = ElementTree.fromstring(styles)
            fonts = {str(at) for at, font in enumerate(root.iterfind("{*}fonts/{*}font")) if _is_struck(font)}
            listed = enumerate(root.iterfind("{*}cellXfs/{*}xf"))
            self._styles = {at for at, style in listed if style.get("fontId") in fonts}
        if b"strike" in strings:
            items = re.split(rb"<(?:\w+:)?si[ />]", strings)[1:]
            self._strings = {at for at, item in enumerate(items) if _STRIKE.search(item)}

    @classmethod
    def of(cls, archive: zipfile.ZipFile) -> "Strikes":
        """Those of a workbook, which need have neither part."""
        members = ("xl/styles.xml", "xl/sharedStrings.xml")
        return cls(*(archive.read(member) if member in archive.namelist() else b"" for member in members))

    def cells_in(self, xml: bytes) -> Iterator[bytes]:
        """The attributes of each such cell of a sheet."""
        for attributes, content in _CELL.findall(xml) if self._styles or self._strings or b"strike" in xml else ():
            style = _STYLE.search(attributes)
            string = _VALUE.search(content) if b't="s"' in attributes else None
            is_styled = style and int(style[1]) in self._styles
            if is_styled or (string and int(string[1]) in self._strings) or _STRIKE.search(content):
                yield attributes


def _is_struck(font: ElementTree.Element) -> bool:
    return any(line.get("val") not in ("0", "false") for line in font.iterfind("{*}strike"))
