"""Names in cells. Double quotation marks keep what would otherwise be trimmed or split."""

import re
from collections.abc import Iterable
from functools import lru_cache
from unicodedata import combining, normalize

from batchwright.formats.sheets.grid import as_text

_NO_NAMES = ("-", "–", "none", "(none)")
_QUOTED = r'"(?:[^"]|"")*"'
_CODE_AND_NAME = re.compile(r"\[([^\]]+)\] ?(.+)|(.+) [(\[]([^()\[\]]+)[)\]]|(\S+) [-–] (.+)")


def is_total_label(text: str) -> bool:
    return text.lower().rstrip(":") in ("total", "totals", "sum", "grand total")


def unaccented(text: str) -> str:
    """Échéance becomes Echeance."""
    return text if text.isascii() else "".join(letter for letter in normalize("NFKD", text) if not combining(letter))


@lru_cache(maxsize=2**14)
def name_key(name: str) -> str:
    """What two names share if they differ only in case or spacing."""
    return "".join(normalize("NFKC", name).casefold().split())


def name_parts(text: str) -> list[str]:
    """The text, and its code and its name if it is such as "[ALK01] Alkyd", "Alkyd (ALK01)" or "ALK01 - Alkyd"."""
    parts = _CODE_AND_NAME.fullmatch(text[:500])
    return [text, *filter(None, parts.groups())] if parts else [text]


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
