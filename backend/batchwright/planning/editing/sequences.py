"""The order of the visits to each vessel, and what can be wrong with it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from graphlib import CycleError
from itertools import pairwise
from typing import Literal, NamedTuple

from batchwright.timing.network import Blockage, Network
from batchwright.timing.records import NONE
from batchwright.timing.rules.sequencing import common_order, split_campaigns


class Visit(NamedTuple):
    """A batch's time in one vessel, between two events. Stays that are linked in place make one visit."""

    entry: int
    exit: int
    vessel: int
    batch: int
    product: int
    stays: tuple[int, ...]


Handover = tuple[Visit, Visit]
# By vessel: its visits in order.
Lines = Mapping[int, tuple[Visit, ...]]


@dataclass(frozen=True)
class Conflict:
    """Why lines have no times: a `Blockage`, or a broken rule of order. One of `handovers` must be turned round."""

    kind: Literal["limits", "circle", "downtime", "cross_transfer", "campaigns", "overtaking"]
    events: list[int]
    handovers: list[Handover]
    excess: int = 0


def turned(lines: Lines, first: Visit, second: Visit) -> Lines:
    """The lines in which these two neighbours have changed places."""
    line = lines[first.vessel]
    at = line.index(first)
    return {**lines, first.vessel: (*line[:at], second, first, *line[at + 2 :])}


class Sequences:
    """A network whose visits can be put in any order. `lines` is the one that it has now."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.lines: Lines = _lines_of(network)
        self._by_exit = {visit.exit: visit for line in self.lines.values() for visit in line}

    def arrange(self, lines: Lines) -> None:
        """Give the network these lines. A visit that they leave out waits for nothing."""
        for vessel, line in lines.items():
            if line is not self.lines[vessel]:
                self.network.resequence(vessel, [stay for visit in line for stay in visit.stays])
        self.lines = lines

    def conflict(self, blockage: Blockage) -> Conflict:
        """The blockage, with the handovers along it."""
        handovers = []
        for source, target in pairwise(blockage.events):
            if first := self._by_exit.get(source):
                line = self.lines[first.vessel]
                following = line[line.index(first) + 1 :][:1]
                handovers += [(first, second) for second in following if second.entry == target]
        return Conflict(blockage.kind, blockage.events, handovers, blockage.excess)

    def disorder(self, suspects: Iterable[int]) -> Conflict | None:
        """A broken rule of order. A cross transfer is looked for only from the `suspects` events."""
        problem = self.network.instance.problem
        conflict = self._split_campaign() if problem.campaigns == "single" else None
        conflict = conflict or (None if problem.overtaking else self._overtaking())
        if conflict is None and (crossing := self.network.cross_transfer(suspects)):
            return self.conflict(crossing)
        return conflict

    def _split_campaign(self) -> Conflict | None:
        for line in self._unit_lines():
            if split := split_campaigns(visit.product for visit in line):
                borders = [(first, second) for first, second in pairwise(line) if first.product != second.product]
                return Conflict("campaigns", [next(visit.entry for visit in line if visit.product in split)], borders)
        return None

    def _overtaking(self) -> Conflict | None:
        lines = self._unit_lines()
        try:
            common_order([visit.batch for visit in line] for line in lines)
        except CycleError as error:
            steps = set(pairwise(error.args[1]))
            guilty = [pair for line in lines for pair in pairwise(line) if (pair[0].batch, pair[1].batch) in steps]
            return Conflict("overtaking", [first.entry for first, _ in guilty], guilty)
        return None

    def _unit_lines(self) -> list[tuple[Visit, ...]]:
        return [line for vessel, line in self.lines.items() if vessel < len(self.network.instance.units)]


def _lines_of(network: Network) -> Lines:
    sequence = network.decisions.sequence
    stays = network.stays[sequence]
    columns = [sequence, network.events.entries[sequence], network.events.exits[sequence]]
    columns += [stays[name] for name in ("vessel", "batch", "product", "in_place")]
    lines: dict[int, list[Visit]] = {}
    for stay, entry, leaving, vessel, batch, product, in_place in zip(*(c.tolist() for c in columns), strict=True):
        line = lines.setdefault(vessel, [])
        if in_place == NONE:
            line.append(Visit(entry, leaving, vessel, batch, product, (stay,)))
        else:
            line[-1] = line[-1]._replace(exit=leaving, stays=(*line[-1].stays, stay))
    return {vessel: tuple(line) for vessel, line in lines.items()}
