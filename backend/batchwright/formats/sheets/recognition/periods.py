"""The columns of a table of demand: one for each week, month or day."""

import re
from datetime import date
from functools import lru_cache

from batchwright.formats.sheets import dates
from batchwright.formats.sheets.recognition import vocabulary
from batchwright.formats.sheets.recognition.labels import Label
from batchwright.formats.sheets.recognition.samples import Known

BARE_WEEK = re.compile(r"\d\d?|20\d\d\.?\d\d")


def period_text(label: Label) -> str:
    """What names a column's period. A bare number is a week's, which its header says elsewhere."""
    text = label.name if label.measure else label.text
    if not names_period(text):
        # Such as "Qty W10", and "Week of 8 March".
        return vocabulary.without_words_of_demand(re.sub(r"\(.*\)", "", text)) or text
    return text


def period_labels(labels: list[Label], title: str, known: Known) -> list[Label]:
    """Those that head the amounts of a period, and with them any that heads what is overdue."""
    figures = [label for label in labels if not known.is_unit(label.name) and not known.is_product(label.name)]
    speaks_of_weeks = vocabulary.is_week(" ".join([title, *(f"{label.group} {label.text}" for label in labels)]))
    found = [
        label
        for label in figures
        if names_period(period_text(label)) or (speaks_of_weeks and BARE_WEEK.fullmatch(label.text))
    ]
    # One column of numbers is enough, so that a slip in another is an error and does not drop it.
    if not any(label.sample.is_numeric for label in found):
        return []
    return [label for label in figures if label in found or vocabulary.is_backlog(label.text)]


def could_be_units(labels: list[Label]) -> bool:
    """S1, S2 and S3 may as well be stations as weeks."""
    return bool(re.fullmatch("[SW] ?0?1", labels[0].text))


@lru_cache(maxsize=4096)
def names_period(text: str) -> bool:
    """Whether it is a week, a month or a day."""
    today = date.today()
    return bool(dates.period_readings(text, today) or dates.date_readings(text, today) or dates.month_named(text))
