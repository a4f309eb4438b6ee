"""Numbers and durations, as people write them."""

import re
from fractions import Fraction

_UNIT_WORDS = {
    "s": "s sec secs second seconds sek sekunde sekunden seconde secondes seg segundo segundos",
    "min": "m min mins minute minutes minuten mn minuto minutos",
    "h": "h hr hrs hour hours hur std stunde stunden heure heures hora horas",
    "d": "d day days tag tage tagen jour jours día días dia dias",
}
TIME_UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
# In place of a time unit, for a column that holds the numbers of weeks.
WEEK = "week"

_SPACED_GROUPS = re.compile(r"(?<=\d)[ '’\xa0\u202f\u2009](?=\d{3}(?!\d))")
_SPELLINGS = {
    convention: re.compile(
        rf"[-+]?(\d+({mark}\d*)?|{mark}\d+|[1-9]\d{{0,2}}({group}\d{{2,3}})*{group}\d{{3}}({mark}\d+)?)(e[-+]?\d{{1,3}})?",
        re.ASCII | re.IGNORECASE,
    )
    for convention, mark, group in (("point", r"\.", ","), ("comma", ",", r"\."))
}
_PART = re.compile(r"\s*([\d.,]+)\s*([a-zí]+)\.?,?", re.IGNORECASE)


def number_readings(text: str) -> dict[str, float]:
    """What the text means with a decimal point and with a decimal comma, for each that it can be read with."""
    text = _SPACED_GROUPS.sub("", text.replace("−", "-").lstrip("'").strip("$€£ \xa0"))
    plain = {"point": text.replace(",", ""), "comma": text.replace(".", "").replace(",", ".")}
    return {name: float(plain[name]) for name, spelling in _SPELLINGS.items() if spelling.fullmatch(text)}


def amount_parts(text: str) -> tuple[str, str] | None:
    """The number and the word after it, in such as "1,200 kg"."""
    found = re.fullmatch(r"([\d.,'’ ]*\d) ?([^\W\d]+3?)\.?", text)
    return (found[1], found[2]) if found else None


def duration_parts(text: str) -> list[tuple[str, str]] | None:
    """Each number with its time unit, in such as "90 min", "1h 30m", "1h30" and "PT1H30M"."""
    if re.fullmatch(r"P(\d+D)?(T([\d.]+[HMS])+)?", text):
        text = text[1:].replace("T", "")
    text = re.sub(r"(?i)^(\d+\s*h\s*\d\d)$", r"\1min", text)
    parts = [(number, TIME_UNITS.get(word.lower(), "")) for number, word in _PART.findall(text)]
    return parts if parts and not _PART.sub("", text) and all(unit for _, unit in parts) else None


def clock_seconds(text: str) -> Fraction | None:
    """The seconds in h:mm or h:mm:ss."""
    if found := re.fullmatch(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?(?: ?h)?", text, re.ASCII):
        return int(found[1]) * 3600 + int(found[2]) * 60 + Fraction(found[3] or 0)
    return None


def looks_like_a_date(number: float) -> bool:
    """Whether it is Excel's number for a day from 2020 to 2069."""
    return 43_831 <= number < 62_094
