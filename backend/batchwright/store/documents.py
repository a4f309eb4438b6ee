"""How a problem document divides into a plant and a plan, and how the two join again."""

from collections.abc import Collection
from typing import Any, get_args

from pydantic import create_model

from batchwright.model.fields import Document
from batchwright.model.mix import MixProblem
from batchwright.model.recipes import RecipeProblem, Vessel
from batchwright.model.validation.raw import entries, names
from batchwright.store.tables import Json, Section

SECTIONS: tuple[Section, ...] = get_args(Section)
_PLANT_KEYS = {
    "recipes": {"format", "time_unit", "time_zone", *SECTIONS},
    # The changeovers of a mix name its processes, so they stay with them in the plan.
    "mix": {"format", "time_unit", "units"},
}


def _plan_model(name: str, problem: type[Document], without: Collection[str], summary: str) -> type[Document]:
    """A plan has every key of its problem that is not the plant's, so no new key of the format can be lost."""
    fields: dict[str, Any] = {
        key: (field.annotation, field) for key, field in problem.model_fields.items() if key not in without
    }
    return create_model(name, __base__=Document, __doc__=summary, **fields)


RecipePlan = _plan_model("RecipePlan", RecipeProblem, _PLANT_KEYS["recipes"], "Orders, and the rules to keep.")
MixPlan = _plan_model("MixPlan", MixProblem, _PLANT_KEYS["mix"], "A product mix on the plant's units.")


def kind(plan: Json) -> str:
    return "mix" if plan.get("kind") == "mix" else "recipes"


def plan_in(problem: Json) -> Json:
    return {key: value for key, value in problem.items() if key not in _PLANT_KEYS[kind(problem)]}


def plant_in(problem: Json) -> Json:
    return {key: value for key, value in problem.items() if key in _PLANT_KEYS[kind(problem)]}


def joined(plant: Json, plan: Json) -> Json:
    """The problem of a plan. `plant` holds the plant's settings and all its sections."""
    problem = {
        "format": "batchwright/1",
        **{key: plant[key] for key in plant if key in _PLANT_KEYS[kind(plan)]},
        **plan,
    }
    if kind(plan) == "mix":
        # A mix cannot honour a calendar. It is refused on a unit that the mix uses, and of no concern on another.
        used = {name for _, name in names(entries(plan, "processes"), "unit")}
        problem["units"] = [
            _for_a_mix(unit) if unit["name"] in used else {"name": unit["name"]} for unit in plant["units"]
        ]
    return problem


def problem_model(plan: Json) -> type[Document]:
    """The model of which a plan holds some keys."""
    return MixProblem if kind(plan) == "mix" else RecipeProblem


def _for_a_mix(unit: Json) -> Json:
    """What a unit last held is a product of the recipes, of which a mix knows nothing."""
    return {key: value for key, value in unit.items() if key == "name" or key not in Vessel.model_fields}
