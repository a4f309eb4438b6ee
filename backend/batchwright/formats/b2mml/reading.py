"""Orders from an OperationsSchedule, or from the older ProductionSchedule. Every version's namespace is accepted."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any
from xml.etree.ElementTree import Element, ParseError
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from batchwright.formats.measures import converted, measure_symbol
from batchwright.formats.text import decode, refuse_oversized
from batchwright.model import limits
from batchwright.model.faults import BadInput, Fault, quoted, unknown
from batchwright.model.recipes import Order
from batchwright.model.validation.shape import shaped

_SCHEDULES = ("OperationsSchedule", "ProductionSchedule")
_REQUESTS = ("OperationsRequest", "ProductionRequest")
_OVER = ("cancelled", "aborted", "completed", "closed")
# The element that each key of an order comes from.
_ELEMENTS = {
    "id": "ID",
    "product": "MaterialDefinitionID",
    "quantity": "Quantity",
    "batches": "Quantity",
    "release": "StartTime",
    "due": "EndTime",
}


@dataclass
class Requested:
    orders: list[Order] = field(default_factory=list)
    remove: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def read_orders(content: bytes, products: Collection[str], measures: Mapping[str, str] | None = None) -> Requested:
    """`products` tells a request's final product from the intermediates that it also produces.

    `measures` are the units of measure of the products that state one. Quantities are converted to those.
    """
    root = _parsed(content)
    if not any(element.tag in _SCHEDULES for element in root.iter()):
        raise BadInput([Fault((), f"{quoted(root.tag)} holds no OperationsSchedule or ProductionSchedule")])
    requested, faults = Requested(), []
    for position, request in enumerate((element for element in root.iter() if element.tag in _REQUESTS), 1):
        order_id = _text(request, "ID")
        try:
            if not order_id:
                raise _refusal("ID is missing")
            if root.tag.startswith("Cancel") or _text(request, "RequestState").lower() in _OVER:
                requested.remove.append(order_id)
            else:
                order, note = _order(request, products, measures or {})
                requested.orders.append(order)
                if note and note not in requested.notes and len(requested.notes) < limits.REPORTED_FAULTS:
                    requested.notes.append(note)
        except BadInput as refusal:
            where = f"{request.tag} {quoted(order_id) if order_id else position}"
            faults += [in_message(fault, where) for fault in refusal.faults]
            if len(faults) > limits.REPORTED_FAULTS:
                break
    if faults:
        raise BadInput(faults)
    return requested


def in_message(fault: Fault, where: str = "") -> Fault:
    """A fault of an order, in the words of the message."""
    element = _ELEMENTS.get(str(fault.path[-1])) if fault.path else None
    return Fault((), fault.message, ", ".join(filter(None, [where or fault.where, element])))


def _decoded(content: bytes) -> str:
    """Unicode shows what it is, even where an editor has left another declaration behind."""
    try:
        return decode(content)
    except BadInput:
        if declared := re.match(rb"""\s*<\?xml[^>]{0,99}encoding=["']([\w.-]+)""", content):
            with suppress(LookupError, UnicodeError):
                return content.decode(declared[1].decode())
        raise


def _parsed(content: bytes) -> Element:
    refuse_oversized(len(content))
    text = _decoded(content).lstrip()
    try:
        root: Element = fromstring(text, forbid_dtd=True)
    except DefusedXmlException:
        raise _refusal("a document type is not allowed, because entities are never expanded") from None
    except ParseError as error:
        where = f"line {error.position[0]}, column {error.position[1] + 1}"
        raise BadInput([Fault((), f"broken XML: {ErrorString(error.code)}", where)]) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _order(request: Element, products: Collection[str], measures: Mapping[str, str]) -> tuple[Order, str | None]:
    """The order, and a note on its unit of measure."""
    produced = [(_text(each, "MaterialDefinitionID"), each) for each in _produced(request)]
    known = [(name, _amount(each)) for name, each in produced if name in products]
    if not produced:
        raise _refusal('it has no MaterialRequirement whose MaterialUse is "Produced"')
    if not known:
        raise BadInput([Fault(("product",), unknown("product", produced[-1][0], products))])
    if any(other != known[0] for other in known):
        raise _refusal("it produces several products or quantities; send a request for each")
    dates = {key: date for key in ("release", "due") if (date := _text(request, _ELEMENTS[key]))}
    product, amount = known[0]
    note = _convert(amount, measures.get(product))
    order, faults = shaped(Order, {"id": _text(request, "ID"), "product": product, **amount, **dates})
    if order is None:
        raise BadInput(faults)
    return order, note


def _convert(amount: dict[str, Any], wanted: str | None) -> str | None:
    """Take the unit out of an amount, and say what became of it."""
    unit = amount.pop("unit")
    if not unit or "quantity" not in amount or (wanted and measure_symbol(unit) == measure_symbol(wanted)):
        return None
    if wanted is None:
        return f"Quantities in {quoted(unit)} are not converted where the product states no unit of measure."
    try:
        amount["quantity"] = converted(amount["quantity"], unit, wanted)
    except ValueError:
        message = f"the product is counted in {quoted(wanted)}, to which {quoted(unit)} cannot be converted"
        raise BadInput([Fault(("quantity",), message)]) from None
    return f"Quantities in {quoted(unit)} are converted to {quoted(wanted)}."


def _produced(request: Element) -> Iterator[Element]:
    for element in request.iter():
        is_made = _text(element, "MaterialUse").lower() in ("produced", "material produced")
        if element.tag == "MaterialProducedRequirement" or (element.tag == "MaterialRequirement" and is_made):
            yield element


def _amount(material: Element) -> dict[str, Any]:
    quantities = material.findall("Quantity")
    if not quantities:
        raise _refusal("the produced material has no Quantity")
    counts = [each for each in quantities if _text(each, "UnitOfMeasure").lower() in ("batch", "batches")]
    number = _text((counts or quantities)[0], "QuantityString")
    if not re.fullmatch(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?", number):
        raise BadInput([Fault(("quantity",), f"{quoted(number)} is not a number such as 1500.5")])
    return {
        "batches" if counts else "quantity": float(number),
        "unit": _text((counts or quantities)[0], "UnitOfMeasure"),
    }


def _text(element: Element, child: str) -> str:
    return (element.findtext(child) or "").strip()


def _refusal(reason: str) -> BadInput:
    return BadInput([Fault((), reason)])
