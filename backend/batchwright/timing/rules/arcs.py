"""How a rule is written down: as an arc on its batch's stack."""

from batchwright.compiled.kernels import Records, inner


@inner
def require(arcs: Records, batch: Records, source: int, target: int, length: int, reason: int) -> None:
    """The target comes at least this long after the source."""
    arc = arcs[batch.next_arc]
    arc.source = source
    arc.target = target
    arc.length = length
    arc.reason = reason
    arc.orders = length == 0
    batch.next_arc += 1


@inner
def tie(arcs: Records, batch: Records, source: int, target: int, reason: int) -> None:
    """The target is no earlier than the source, but need not wait for it within one instant."""
    require(arcs, batch, source, target, 0, reason)
    arcs[batch.next_arc - 1].orders = False
