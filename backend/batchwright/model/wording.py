"""A result's figures in plain words."""

from batchwright.model.mix import MixProblem
from batchwright.model.result import Result
from batchwright.model.ticks import shown
from batchwright.model.validation import Problem

_OBJECTIVES = {"makespan": "Makespan", "tardiness": "Weighted tardiness", "cycle_time": "Cycle time"}


def figure(problem: Problem, value: float) -> str:
    return shown(value) if isinstance(problem, MixProblem) else f"{shown(value)} {problem.time_unit}"


def standing(problem: Problem, result: Result) -> str:
    """One sentence on how good the result is."""
    if result.status == "infeasible":
        return "No schedule exists: the problem is proved infeasible."
    limit = "" if result.bound is None else f" No schedule beats {figure(problem, result.bound)}"
    if result.objective is None:
        return f"No schedule found.{limit}{'.' * bool(limit)}"
    name = "Profit" if isinstance(problem, MixProblem) else _OBJECTIVES[problem.objective]
    reached = f"{name} {figure(problem, result.objective)}"
    if result.status == "optimal":
        return f"{reached}, proved optimal."
    if result.bound is None or not result.objective:
        return f"{reached}.{limit}{'.' * bool(limit)}"
    gap = abs((result.objective - result.bound) / result.objective)
    return f"{reached}.{limit}, so the best is at most {max(gap, 0.0001):.2%} better."
