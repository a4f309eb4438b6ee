"""From a file's bytes to text."""

import codecs
import re

from batchwright.model import limits
from batchwright.model.faults import BadInput, Fault

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FENCE = re.compile(r"^ {0,3}(?:```+|~~~+)[\w ]*(?=\r?$)", re.MULTILINE)


def refuse_oversized(size: int) -> None:
    if size > limits.DOCUMENT_BYTES:
        raise BadInput([Fault((), f"the document is larger than the limit of {limits.DOCUMENT_BYTES // 2**20} MB")])


def is_workbook(content: bytes) -> bool:
    """Whether it begins as a zip archive does, or as an old Office file."""
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0"))


def marks_its_encoding(content: bytes) -> bool:
    return content.startswith(tuple(mark for mark, _ in _MARKS))


def without_fence(text: str) -> str:
    """What stands in a Markdown code fence near the top, or else all of the text. Each line keeps its number."""
    if not (fence := _FENCE.search(text, 0, 2**12)):
        return text
    closing = _FENCE.search(text, fence.end())
    return "\n" * text.count("\n", 0, fence.start()) + text[fence.end() : closing.start() if closing else None]


def decode(content: bytes) -> str:
    """Decode Unicode in any of its encodings. A legacy code page cannot be told from its siblings, so it is refused."""
    refuse_oversized(len(content))
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None:
        encoding = {0: "utf-16-be", 1: "utf-16-le"}.get(content.find(b"\0", 0, 2), "utf-8")
    try:
        return content.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise BadInput([Fault((), "this is not Unicode text; save the file as UTF-8", f"line {line}")]) from None
