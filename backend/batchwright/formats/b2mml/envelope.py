"""What a message's verb and action codes say of the things in it."""

import re
from collections.abc import Collection, Iterator
from xml.etree.ElementTree import Element

from batchwright.formats.b2mml.parsing import refusal
from batchwright.model.faults import quoted

_ENVELOPE = re.compile(r"(Get|Show|Process|Acknowledge|Change|Respond|Cancel|Sync|Confirm)([A-Z]\w*)?")
# These may repeat a whole schedule, and ask for no change to it.
_NO_INSTRUCTION = {
    "Get": "asks for data",
    "Acknowledge": "only answers a Process message",
    "Respond": "only answers a Change message",
    "Confirm": "only answers another message",
}
_NOUN = re.compile(r"|BOD|\w*(?:Schedule|Performance|Response)")
_ACTIONS = ("add", "change", "modified", "replace", "replaced", "delete")
_EVERYTHING = ("", "*", ".", "/", "delete")
_BY_ID = re.compile(r"""[\w/]*Request\[ *ID *= *(?:'([^']*)'|"([^"]*)") *\]""")
_MOST_PATHS = 100


class Envelope:
    """`deleted` are the elements that the message takes back, and `changed` those of which it gives only a part."""

    def __init__(self, root: Element, items: Collection[str]) -> None:
        """`items` are the tags of the smallest things that can be deleted."""
        self.deleted: set[Element] = set()
        self.changed: set[Element] = set()
        self._items = items
        self._paths = 0
        for envelope, verb in _envelopes(root):
            if verb in _NO_INSTRUCTION:
                advice = "send it with the verb Sync or Process to have it taken"
                raise refusal(
                    f"a message of this kind {_NO_INSTRUCTION[verb]}, so nothing is taken; {advice}", envelope.tag
                )
            if verb == "Cancel":
                self._cancel(envelope)
            else:
                self._take_actions(envelope, verb)
        # The schemas have no such attribute on a noun, but some systems put it there.
        for element in root.iter():
            if element.tag != "ActionExpression" and _action(element) == "delete" and element not in self.deleted:
                self._delete(root if _ENVELOPE.fullmatch(element.tag) else element, "actionCode")

    def _cancel(self, envelope: Element) -> None:
        if any(_action(each) == "delete" for each in envelope.iter("ActionExpression")):
            self._take_actions(envelope, "Cancel")
            if any(each.tag in self._items and each not in self.deleted for each in envelope.iter()):
                raise refusal(
                    "it deletes only some of what the message cancels; leave out the rest", "ActionExpression"
                )
        self.deleted.update(envelope.iter())

    def _take_actions(self, envelope: Element, verb: str) -> None:
        expressions = list(envelope.iter("ActionExpression"))
        actions = {_action(expression) for expression in expressions}
        for action in actions - {"", *_ACTIONS}:
            raise refusal(f"the actionCode {quoted(action)} is not Add, Change, Replaced or Delete", "ActionExpression")
        if actions & {"change", "modified"} or (verb == "Change" and not actions & {"replace", "replaced"}):
            self.changed.update(envelope.iter())
        named: dict[str, list[Element]] = {}
        for item in (element for element in envelope.iter() if element.tag in self._items):
            named.setdefault((item.findtext("ID") or "").strip(), []).append(item)
        for expression in (each for each in expressions if _action(each) == "delete"):
            text = (expression.text or "").strip()
            if text.lower() in _EVERYTHING and len(actions) > 1:
                raise refusal("it has other actions beside Delete, and does not say what to delete", "ActionExpression")
            for element in self._selected(envelope, text, named):
                self._delete(element, "ActionExpression")

    def _selected(self, envelope: Element, text: str, named: dict[str, list[Element]]) -> list[Element]:
        if text.lower() in _EVERYTHING:
            return [envelope]
        path = re.sub(r"(^|[/\[])[\w.-]+:(?=\w)", r"\1", text)
        if by_id := _BY_ID.fullmatch(path):
            found = named.get(by_id[1] or by_id[2], [])
        else:
            found = named.get(text) or self._at_path(envelope, path)
        if not found:
            example = "//OperationsRequest[ID='PO-1']"
            raise refusal(
                f"{quoted(text)} selects nothing in the message; use a path such as {example}", "ActionExpression"
            )
        return found

    def _at_path(self, envelope: Element, path: str) -> list[Element]:
        self._paths += 1
        if self._paths > _MOST_PATHS:
            raise refusal(f"more than {_MOST_PATHS} paths select by anything but an ID", "ActionExpression")
        document = Element("document")
        document.append(envelope)
        # Each further // would search the whole message once more for each element found.
        is_simple = re.fullmatch(r"/{0,2}\w+(?:\[[^\[\]]*\])?(?:/\w+(?:\[[^\[\]]*\])?)*", path)
        try:
            return document.findall(f".//{path.lstrip('/')}") if is_simple else []
        except (SyntaxError, KeyError, TypeError):
            return []

    def _delete(self, element: Element, where: str) -> None:
        is_whole = element.tag.endswith(("Schedule", "Performance", "DataArea"))
        if not is_whole and not any(each.tag in self._items for each in element.iter()):
            raise refusal(f"{quoted(element.tag)} cannot be deleted alone; send what it belongs to again", where)
        self.deleted.update(element.iter())


def _envelopes(element: Element) -> Iterator[tuple[Element, str]]:
    """Each with its verb. They may stand inside others, such as SOAP's."""
    named = _ENVELOPE.fullmatch(element.tag)
    verbs = [child.tag for child in element.iterfind("DataArea/*") if child.tag in (*_NO_INSTRUCTION, "Cancel")]
    if verbs:
        yield element, verbs[0]
    elif named and _NOUN.fullmatch(named[2] or ""):
        yield element, named[1]
    elif element.find("DataArea") is not None:
        yield element, "Sync"
    elif not _NOUN.fullmatch(element.tag):
        for child in element:
            yield from _envelopes(child)


def _action(element: Element) -> str:
    return element.get("actionCode", "").strip().lower()
