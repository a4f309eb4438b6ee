"""Units of measure, as ERPs and people write them, and the conversions between them."""

from fractions import Fraction
from typing import NamedTuple

BATCHES = "batches"


class _Measure(NamedTuple):
    dimension: str
    size: Fraction
    spellings: str


# The spellings include the codes of UN/ECE Recommendation 20, which B2MML uses, and those of SAP.
_MEASURES = {
    "mg": _Measure("mass", Fraction(1, 10**6), "mgm"),
    "g": _Measure("mass", Fraction(1, 1000), "gr grm gram grams gramm gramme grammes gramo gramos"),
    "kg": _Measure("mass", Fraction(1), "kgs kgm kilo kilos kilogram kilograms kilogramm kilogrammes kilogramos"),
    "t": _Measure("mass", Fraction(1000), "to tne mt tonne tonnes tonnen tonelada toneladas"),
    "lb": _Measure("mass", Fraction("0.45359237"), "lbs lbr pound pounds"),
    "ml": _Measure("volume", Fraction(1, 1000), "mlt"),
    "cl": _Measure("volume", Fraction(1, 100), "clt"),
    "l": _Measure("volume", Fraction(1), "lt ltr litre litres liter liters litro litros"),
    "hl": _Measure("volume", Fraction(100), "hlt hectolitre hectolitres hektoliter"),
    "m3": _Measure("volume", Fraction(1000), "m³ mtq cbm"),
    # There are several tons and gallons, so these convert to nothing else.
    "ton": _Measure("ton", Fraction(1), "tons"),
    "gal": _Measure("gallon", Fraction(1), "gallon gallons"),
    "pcs": _Measure(
        "count", Fraction(1), "pc pce piece pieces pièces ea each st stk stück unit units unités un ud uds unidades c62"
    ),
    BATCHES: _Measure("batches", Fraction(1), "batch lot lots lote lotes charge chargen ansatz ansätze"),
}
_SYMBOLS = {word: symbol for symbol, measure in _MEASURES.items() for word in [symbol, *measure.spellings.split()]}


def known_measure(text: str) -> str | None:
    """The symbol of a unit such as TNE or "litres", if it is one of the usual ones."""
    # Odoo writes "Litre(s)" and "Unidad(es)".
    plural = text.lower().replace("(s)", "s").replace("(es)", "es")
    return _SYMBOLS.get(plural.strip("()[]. "))


def measure_symbol(text: str) -> str:
    """As `known_measure`, but a unit of the plant's own, such as "drum", stands for itself."""
    return known_measure(text) or text.strip().lower()


def dimension(unit: str) -> str:
    """What a unit measures. Units convert to each other if they share it."""
    symbol = measure_symbol(unit)
    return _MEASURES[symbol].dimension if symbol in _MEASURES else symbol


def converted(amount: float, given: str, wanted: str) -> float:
    """The amount in the wanted unit, to six decimals. Raises `ValueError` if the two measure different things."""
    if measure_symbol(given) == measure_symbol(wanted) or not abs(amount) < 1e18:
        return amount
    if dimension(given) != dimension(wanted):
        raise ValueError(f"{given} cannot be converted to {wanted}")
    ratio = _MEASURES[measure_symbol(given)].size / _MEASURES[measure_symbol(wanted)].size
    return float(round(Fraction(str(amount)) * ratio, 6))
