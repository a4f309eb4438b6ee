"""The feeds of an operation, in the order in which they happen."""

from batchwright.model.checker.layout import Link, Placed


def feed_steps(placed: Placed) -> list[list[Link]]:
    """Each group of simultaneous feeds that is in before processing begins. Empty for a task without `feeds`."""
    steps: dict[str, list[Link]] = {}
    for link in placed.inputs if placed.task.feeds else ():
        if not link.continuous:
            steps.setdefault(link.step, []).append(link)
    return sorted(steps.values(), key=lambda step: (step[0].start, max(link.done for link in step)))
