"""Fast paths for two flow shops under unlimited storage, which keep their own arithmetic.

They are the hybrid flow shop, with stages of identical units, for the makespan; and the line, for tardiness.
"""

from batchwright.model.instance import Instance
from batchwright.model.rules import Rule

_HYBRID_RULES = {Rule.ALTERNATIVES}
_LINE_RULES = {Rule.TARDINESS, Rule.NO_OVERTAKING, Rule.RELEASES}


def stage_units(instance: Instance) -> list[list[int]] | None:
    """The units of each stage, or None if the instance is neither shop."""
    is_line = Rule.TARDINESS in instance.rules and instance.rules <= _LINE_RULES
    if not (is_line or instance.rules <= _HYBRID_RULES) or instance.batch_count < 2:
        return None
    recipes = [[instance.tasks[task] for task in instance.recipes[product]] for product in instance.ordered_products]
    stages = [sorted(task.times) for task in recipes[0]]
    units = [unit for stage in stages for unit in stage]
    alike = all([sorted(task.times) for task in tasks] == stages for tasks in recipes)
    plain = all(task.storage == "UIS" and len(set(task.times.values())) == 1 for tasks in recipes for task in tasks)
    return stages if alike and plain and len(set(units)) == len(units) else None
