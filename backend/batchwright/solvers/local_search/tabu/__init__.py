"""Tabu search on the critical path, for the makespan under unlimited storage."""

from batchwright.model.instance import Instance
from batchwright.model.rules import Rule

_HONOURED = {Rule.ALTERNATIVES, Rule.BRANCHING, Rule.CHANGEOVERS, Rule.TRANSFERS, Rule.RELEASES}


def suits(instance: Instance) -> bool:
    tasks = instance.ordered_tasks
    return instance.rules <= _HONOURED and all(task.storage == "UIS" for task in tasks)
