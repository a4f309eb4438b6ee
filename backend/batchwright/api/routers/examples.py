"""The problems that ship with the product."""

import json
from functools import cache
from pathlib import Path

from fastapi import APIRouter

from batchwright.api.dependencies import Paging, Store
from batchwright.api.routers.plants import imported
from batchwright.api.schemas import Example, Imported, Page
from batchwright.api.turns import HEAVY
from batchwright.bundled import EXAMPLES
from batchwright.formats.files import load
from batchwright.model.recipes import RecipeProblem
from batchwright.store.errors import NotFound

router = APIRouter(prefix="/examples", tags=["examples"])
_CREDITS = EXAMPLES / "credits.json"


@router.get("")
def list_examples(window: Paging) -> Page[Example]:
    files = list(_files().values())
    return Page(items=[_described(file) for file in files[window.offset :][: window.limit]], total=len(files))


@router.post("/{example_id}/open", status_code=201, dependencies=[HEAVY])
def open_example(example_id: str, database: Store) -> Imported:
    """Copy an example into a new plant with one plan."""
    if example_id not in _files():
        raise NotFound("example")
    return imported(database, load(_files()[example_id]))


def _files() -> dict[str, Path]:
    return dict(sorted((file.stem, file) for file in EXAMPLES.glob("*.json") if file != _CREDITS))


@cache
def _described(file: Path) -> Example:
    problem = load(file)
    batches = operations = None
    if isinstance(problem, RecipeProblem):
        products = len(problem.products)
        ordered = [(problem.batch_count(order), problem.product_named[order.product]) for order in problem.orders]
        batches = sum(count for count, _ in ordered)
        operations = sum(count * len(product.tasks) for count, product in ordered)
    else:
        products = len(problem.processes)
    return Example(
        id=file.stem,
        name=problem.name or file.stem,
        kind=problem.kind,
        credit=_credit(file.name),
        units=len(problem.units),
        products=products,
        batches=batches,
        operations=operations,
    )


def _credit(file_name: str) -> str | None:
    """The credit under the longest prefix of the file's name."""
    credits: dict[str, str] = json.loads(_CREDITS.read_bytes()) if _CREDITS.exists() else {}
    return credits.get(max(filter(file_name.startswith, credits), key=len, default=""))
