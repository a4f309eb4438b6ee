"""The examples, and the reference material that may lie in a folder `shared` beside the checkout."""

import importlib.util
import json
from functools import cache
from pathlib import Path

import pytest

from batchwright import check

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
SHARED = ROOT.parent / "shared"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference material is absent")


def example(name):
    return json.loads((EXAMPLES / f"{name}.json").read_text(encoding="utf-8"))


def small_cases(kind="recipes"):
    """The (problem, optimum) pairs of the reference set, as parameters. An optimum of None means infeasible."""
    path = SHARED / "cases" / "small.jsonl"
    cases = map(json.loads, path.read_text(encoding="utf-8").splitlines()) if path.exists() else []
    return [
        pytest.param(case["problem"], case["optimum"], id=case["problem"]["name"])
        for case in cases
        if case["problem"].get("kind", "recipes") == kind
    ]


@cache
def referee():
    """The independent referee, or None if it is absent."""
    if not (SHARED / "referee.py").exists():
        return None
    spec = importlib.util.spec_from_file_location("referee", SHARED / "referee.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def referee_knows(problem):
    """The referee has no rules for feeds, dates, quantities or rescheduling."""
    tasks = [task for product in problem.get("products", []) for task in product["tasks"]]
    return not (
        "start" in problem
        or "reschedule" in problem
        or any("emptied" in vessel for vessel in problem["units"] + problem.get("tanks", []))
        or any("feeds" in task for task in tasks)
        or any("quantity" in order for order in problem.get("orders", []))
    )


def assert_valid(problem, result):
    """The result passes the checker as a document, and the referee where that knows the rules."""
    document = json.loads(json.dumps(result.document()))
    assert check(problem, document) == []
    if referee() and referee_knows(problem):
        referee().judge(problem, document)
