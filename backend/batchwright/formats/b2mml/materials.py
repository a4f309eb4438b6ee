"""What a segment produces, and how much of it in its product's own unit of measure."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from batchwright.formats.b2mml.message import Message, code, peek
from batchwright.formats.b2mml.parsing import refusal
from batchwright.formats.measures import converted, dimension, measure_symbol
from batchwright.model.faults import quoted
from batchwright.model.ticks import shown

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,2})?")
_COUNTS = ("batch", "batches")


def produced_in(segment: Element) -> Iterator[Element]:
    """The materials that it makes or made, but for by-products. Older versions have a tag for them."""
    for element in segment:
        is_made = code(element, "MaterialUse") in ("produced", "materialproduced")
        is_material = element.tag in ("MaterialRequirement", "MaterialActual")
        if element.tag in ("MaterialProducedRequirement", "MaterialProducedActual") or (is_material and is_made):
            yield element


def definitions(material: Element) -> list[str]:
    """The names that a material goes by."""
    return [(each.text or "").strip() for each in material.iterfind("MaterialDefinitionID")]


def is_count(quantity: Element) -> bool:
    """Whether it counts batches."""
    return code(quantity, "UnitOfMeasure") in _COUNTS


def best_quantity(quantities: list[Element], wanted: str | None) -> Element:
    """A quantity may be given in several units. The first that converts to the wanted one counts."""
    fitting = (each for each in quantities if wanted and dimension(peek(each, "UnitOfMeasure")) == dimension(wanted))
    return next(fitting, quantities[0])


def number_in(text: str) -> float | None:
    """As XML Schema writes a number."""
    return float(text) if len(text) < 100 and _NUMBER.fullmatch(text) else None


def amount_of(message: Message, quantity: Element, wanted: str | None, order: str) -> float:
    """The number, converted to the unit that its product states. A note says what became of its own unit."""
    text = message.text(quantity, "QuantityString")
    unit = message.text(quantity, "UnitOfMeasure")
    if (amount := number_in(text)) is None:
        raise refusal(f"{quoted(text)} is not a number such as 1500.5", "Quantity")
    if amount < 0:
        raise refusal(f"must be 0 or more, not {text}", "Quantity")
    if not unit or is_count(quantity) or (wanted and measure_symbol(unit) == measure_symbol(wanted)):
        return amount
    if wanted is None:
        opening = (
            f"Quantities in {quoted(unit)} are not converted where the product states no unit of measure, "
            "so its batch size is taken to be in that unit too"
        )
        message.notes.gather(opening, f"{shown(amount)} for {quoted(order)}")
        return amount
    try:
        result = converted(amount, unit, wanted)
    except ValueError:
        reason = f"the product is counted in {quoted(wanted)}, to which {quoted(unit)} cannot be converted"
        raise refusal(reason, "Quantity") from None
    opening = f"Quantities in {quoted(unit)} are converted to {quoted(wanted)}"
    message.notes.gather(opening, f"{shown(amount)} to {shown(result)} for {quoted(order)}")
    return result
