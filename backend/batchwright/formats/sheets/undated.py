"""What stands in a column of dates in place of one."""

import re
from datetime import date, time
from functools import lru_cache

from batchwright.formats.sheets.grid import Value, as_text
from batchwright.formats.sheets.names import unaccented

_CLOCK = r"(?:[ t]\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?:\s?[ap]m|z)?)?"
# SAP and MySQL write zeros, Excel shows 0 as the day before 1900, and databases have a first day and a last.
_UNSET = re.compile(
    rf"""(?:00?[./-]00?[./-]00(?:00)?|0000-00-00|00000000|(?:0?0[./-]0?1|0?1/0)[./-]1900|
    0?1[./-]0?1[./-](?:0001|1753|1900|1970)|(?:0001|1753|1900|1970)-?01-?01|1899-12-3[01]|3[01][./-]12[./-]1899|
    (?:31[./-]12|12[./-]31)[./-](?:2099|2999|4712|9999)|(?:2099|2999|4712|9999)[./-]?12[./-]?31|99[./-]?99[./-]?9999|
    2958465){_CLOCK}""",
    re.VERBOSE,
)
_OPEN = re.compile(
    r"""null|none|nat|\?+|t\.?b\.?[acd]\.?|open|unknown|on\ call|offen|unbekannt|auf\ abruf|k\.\ ?a\.|
    a\ (?:definir|confirmer|confirmar)|por\ (?:definir|confirmar)|sin\ fecha""",
    re.VERBOSE,
)
_AT_ONCE = re.compile(
    r"""(?:a\.?s\.?a\.?p\.?|urgente?|rush|now|immediate(?:ly)?|at\ once|overdue|sofort|eilt|dringend|
    schnellstmoglich|immediat|des\ que\ possible|au\ plus\ vite|inmediato|lo\ antes\ posible)!*""",
    re.VERBOSE,
)


def is_unset(value: Value) -> bool:
    """Whether it says that there is no date, as 00.00.0000, 31.12.9999 and TBD do."""
    if isinstance(value, time):
        return value == time()
    text = _tidied(value)
    return bool(_UNSET.fullmatch(text) or (not isinstance(value, date) and _OPEN.fullmatch(text)))


def is_at_once(value: Value) -> bool:
    """Whether it is such as ASAP."""
    return isinstance(value, str) and bool(_AT_ONCE.fullmatch(_tidied(value)))


@lru_cache(maxsize=4096, typed=True)
def _tidied(value: Value) -> str:
    return unaccented(as_text(value)[:100]).lower()
