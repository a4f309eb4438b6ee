"""Seeded generators of dated plants, in which changeovers, shifts and due dates decide the result."""

import random
from dataclasses import dataclass
from typing import Any

Document = dict[str, Any]

_WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
_TRANSFER = 0.25


@dataclass(frozen=True)
class Stage:
    """Units of one kind. Each product takes `hours` within a range on some of them, unless it is one that skips."""

    name: str
    units: int
    hours: tuple[float, float]
    eligible: int = 2
    skipped_share: float = 0
    # The shift on weekdays, or None for a stage that never closes.
    shift: tuple[str, str] | None = None
    storage: str = "NIS"

    @property
    def open_share(self) -> float:
        if self.shift is None:
            return 1
        return 5 * (int(self.shift[1][:2]) - int(self.shift[0][:2])) / 168


@dataclass(frozen=True)
class Shape:
    """A kind of plant. A changeover takes `wash` hours for each step down between families, and half that up."""

    stages: tuple[Stage, ...]
    products: int
    tanks: int
    wash: float
    # Orders come in this many hours before they are due; None if all are known from the start.
    notice: int | None = None


SHAPES = {
    "make-and-pack": Shape(
        (
            Stage("Premixer", 2, (1, 3), skipped_share=0.4),
            Stage("Mixer", 4, (3, 8)),
            Stage("Finisher", 3, (2, 5), skipped_share=0.2, storage="FIS"),
            Stage("Packer", 4, (2, 5), shift=("06:00", "22:00")),
        ),
        products=14,
        tanks=3,
        wash=0.75,
    ),
    "paint": Shape(
        (
            Stage("Disperser", 3, (1, 3), shift=("06:00", "22:00"), storage="UIS"),
            Stage("Let-down", 6, (3, 7), eligible=3, storage="FIS"),
            Stage("Filler", 3, (1, 4), shift=("06:00", "18:00")),
        ),
        products=24,
        tanks=2,
        wash=0.5,
    ),
    "round-the-clock": Shape(
        (
            Stage("Reactor", 5, (6, 14), eligible=3),
            Stage("Crystalliser", 3, (3, 8), skipped_share=0.3, storage="ZW"),
            Stage("Filter", 2, (1, 4)),
            Stage("Dryer", 4, (4, 10)),
        ),
        products=10,
        tanks=0,
        wash=1.5,
        notice=240,
    ),
}


def dated_plant(shape_name: str, orders: int, load: float = 1, seed: int = 0) -> Document:
    """Orders of one to three batches, due at the ends of days. At a `load` of 1 the busiest stage is just full."""
    shape = SHAPES[shape_name]
    rng = random.Random(f"{shape_name} {orders} {seed}")
    products = [{"name": f"P{number}", "tasks": _tasks(rng, shape)} for number in range(1, shape.products + 1)]
    names = [str(product["name"]) for product in products]
    tanks = [f"Tank {number}" for number in range(1, shape.tanks + 1)]
    demand = [(rng.choice(products), rng.choice((1, 1, 2, 3))) for _ in range(orders)]
    days = max(_hours_needed(stage, demand, shape.wash) for stage in shape.stages) / load / 24
    return {
        "format": "batchwright/1",
        "name": f"{shape_name}-{orders}-{load:g}-{seed}",
        "start": "2027-01-04T06:00",
        "objective": "tardiness",
        "units": [unit for stage in shape.stages for unit in _units(stage)],
        "tanks": [{"name": name} for name in tanks],
        "changeovers": [{"units": tanks, "time": 1}] * bool(tanks) + _changeovers(rng, names, shape.wash),
        "products": products,
        "orders": [_order(rng, shape, product, batches, days) for product, batches in demand],
    }


def _unit_names(stage: Stage) -> list[str]:
    return [f"{stage.name} {number}" for number in range(1, stage.units + 1)]


def _units(stage: Stage) -> list[Document]:
    shifts = {"shifts": [{"days": _WEEKDAYS, "start": stage.shift[0], "end": stage.shift[1]}]} if stage.shift else {}
    return [{"name": name, **shifts} for name in _unit_names(stage)]


def _tasks(rng: random.Random, shape: Shape) -> list[Document]:
    tasks: list[Document] = []
    for stage in shape.stages:
        if rng.random() >= stage.skipped_share:
            eligible = sorted(rng.sample(_unit_names(stage), stage.eligible))
            hours = {unit: round(4 * rng.uniform(*stage.hours)) / 4 for unit in eligible}
            tasks.append({"name": stage.name, "units": hours, "transfer": _TRANSFER, "storage": stage.storage})
    return tasks


def _changeovers(rng: random.Random, names: list[str], wash: float) -> list[Document]:
    family = {name: rng.randrange(5) for name in names}
    steps = {(first, second): family[first] - family[second] for first in names for second in names if first != second}
    return [
        {"from": first, "to": second, "time": 0.5 + wash * (down if down > 0 else -down // 2)}
        for (first, second), down in steps.items()
    ]


def _hours_needed(stage: Stage, demand: list[tuple[Document, int]], wash: float) -> float:
    """The calendar time in which a stage gets through the demand, on the quickest units and with a wash an order."""
    work = sum(
        batches * (min(task["units"].values()) + 2 * _TRANSFER) + 0.5 + wash
        for product, batches in demand
        for task in product["tasks"]
        if task["name"] == stage.name
    )
    return float(work / stage.units / stage.open_share)


def _order(rng: random.Random, shape: Shape, product: Document, batches: int, days: float) -> Document:
    due = 16 + 24 * (1 + int(rng.uniform(0, days)))
    release = {} if shape.notice is None else {"release": max(0, due - shape.notice)}
    return {"product": product["name"], "batches": batches, "due": due, "weight": rng.choice((1, 1, 3)), **release}
