"""Names in cells. Double quotation marks keep what would otherwise be trimmed or split."""

import re
from collections.abc import Iterable
from unicodedata import normalize

from batchwright.formats.sheets.grid import as_text

_NO_NAMES = ("-", "–", "none", "(none)")
_QUOTED = r'"(?:[^"]|"")*"'


def is_total_label(text: str) -> bool:
    return text.lower().rstrip(":") in ("total", "totals", "sum", "grand total")


def read_name(text: str) -> str:
    if text.startswith('"') and re.fullmatch(_QUOTED, text):
        return text[1:-1].replace('""', '"')
    # A Mac may store an accent apart from its letter.
    return normalize("NFC", text)


def read_names(text: str) -> list[str]:
    if text.lower() in _NO_NAMES:
        return []
    parts = re.findall(rf"\s*({_QUOTED}(?=\s*(?:[,;\n]|$))|[^,;\n]+)", text)
    return [read_name(part.strip()) for part in parts if part.strip()]


def written_name(name: str) -> str:
    is_plain = "" != name == read_name(as_text(name)) and not name.startswith(('"', "#")) and not is_total_label(name)
    return name if is_plain else _in_quotes(name)


def written_names(names: Iterable[str]) -> str:
    written = (_in_quotes(n) if re.search("[,;]", n) or n.lower() in _NO_NAMES else written_name(n) for n in names)
    return ", ".join(written) or _NO_NAMES[0]


def _in_quotes(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
