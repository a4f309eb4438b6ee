"""From a message's bytes to its elements, without their namespaces, so that every version is accepted."""

import re
from contextlib import suppress
from xml.etree.ElementTree import Element, ParseError
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from batchwright.formats.text import decode, refuse_oversized
from batchwright.model.faults import BadInput, Fault

_MOST_LEVELS = 64


def parsed(content: bytes) -> Element:
    """The root, or `BadInput`."""
    refuse_oversized(len(content))
    text = _decoded(content).lstrip()
    try:
        root: Element = fromstring(text, forbid_dtd=True)
    except DefusedXmlException:
        raise refusal("a document type is not allowed, because entities are never expanded") from None
    except ParseError as error:
        where = f"line {error.position[0]}, column {error.position[1] + 1}"
        raise refusal(f"broken XML: {ErrorString(error.code)}", where) from None
    level = [root]
    for _ in range(_MOST_LEVELS):
        for element in level:
            element.tag = element.tag.rpartition("}")[2]
        level = [child for element in level for child in element]
    if level:
        raise refusal(f"the message is nested more than {_MOST_LEVELS} deep")
    return root


def refusal(reason: str, where: str = "") -> BadInput:
    """An error at a place that is told in the message's own words."""
    return BadInput([Fault((), reason, where)])


def _decoded(content: bytes) -> str:
    """Unicode shows what it is, even where an editor has left another declaration behind."""
    try:
        return decode(content)
    except BadInput:
        if declared := re.match(rb"""\s*<\?xml[^>]{0,99}encoding=["']([\w.-]+)""", content):
            with suppress(LookupError, UnicodeError):
                return content.decode(declared[1].decode())
        raise
