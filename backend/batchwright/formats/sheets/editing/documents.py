"""From an editor's tables to a plant or a plan, or to all that is wrong in them, each error at its cell."""

from collections import defaultdict, deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.editing.columns import LISTS, RESCHEDULE, SETTINGS, Subject, unshown_keys
from batchwright.formats.sheets.editing.typed import Spelling, Typed, read_typed, spellings
from batchwright.formats.sheets.grid import Cell
from batchwright.formats.sheets.mix_document import add_mix_tables
from batchwright.formats.sheets.named import Named
from batchwright.formats.sheets.order_rows import read_orders
from batchwright.formats.sheets.quantities import Quantities
from batchwright.formats.sheets.recipe_document import add_recipe_tables
from batchwright.formats.sheets.rows import Json, Reader
from batchwright.formats.sheets.tables import ATTRIBUTE, Table
from batchwright.model.calendars import SECONDS
from batchwright.model.faults import BadInput, Fault
from batchwright.model.validation import parse_problem
from batchwright.model.validation.references import reference_faults

# It lets units have calendars, as a plan's start will.
_ANY_START = "2000-01-01"


@dataclass
class Reading:
    """`problem` is what could be read, whatever the `faults`, which may be questions."""

    problem: Json
    faults: list[Fault]
    spellings: list[Spelling] = field(default_factory=list)


def read_plant(typed: Typed, answers: Mapping[str, str], stored: Json, start: str | None = None) -> Reading:
    """A plant, as a problem with no orders. `start` is that of its plan, near which its dates lie.

    The keys that no table shows stay as they are in `stored`, which must have the new names.
    """

    def read(reader: Reader) -> Json:
        document = _settings(reader, "plant", typed)
        reader.values.moments.set_clock(start, document.get("time_zone"))
        add_recipe_tables(reader, document, {})
        _keep_unshown("plant", document, stored)
        document.update(start=_ANY_START, orders=[])
        return document

    time_unit = _setting_texts(typed).get("time_unit", "h")
    return _checked(
        "plant", read, typed, answers, {"time_unit": time_unit if time_unit in SECONDS else "h", "start": start}
    )


def read_plan(
    typed: Typed, answers: Mapping[str, str], plant: Json, plan: Json, join: Callable[[Json], Json]
) -> Reading:
    """The problem that `join` makes of the edited plan. The keys that no table shows stay as they are in `plan`."""
    subject: Subject = "mix" if plan.get("kind") == "mix" else "recipes"
    shown = {column.key for column in SETTINGS[subject].columns}

    def read(reader: Reader) -> Json:
        settings = _settings(reader, subject, typed)
        document = {key: value for key, value in plan.items() if key not in shown} | settings
        if document.pop(RESCHEDULE.key, False) and RESCHEDULE.key in plan:
            document[RESCHEDULE.key] = plan[RESCHEDULE.key]
        reader.values.moments.set_clock(document.get("start"), plant.get("time_zone"))
        if subject == "mix":
            add_mix_tables(reader, document, plant)
            del document["units"]
        else:
            document["orders"] = _orders(reader, typed, plant)
        _keep_unshown(subject, document, plan)
        problem = join(document)
        for key in shown:
            reader.moved(settings, key, problem)
        return problem

    return _checked(subject, read, typed, answers, {"time_unit": plant.get("time_unit", "h")})


def needs_start(plant: Json) -> bool:
    """Whether a plant has dates, shifts or holidays, which mean nothing to a plan without a start."""
    return any(map(_is_undated, reference_faults({**plant, "start": None})))


def _keep_unshown(subject: Subject, document: Json, stored: Json) -> None:
    def identity(entry: Json) -> tuple[object, ...]:
        return tuple(entry.get(key) for key in ("name", "id", "product", "batches", "quantity"))

    for section in {table.name.lower() for table in LISTS[subject]} & document.keys() & stored.keys():
        if keys := unshown_keys(subject, section):
            earlier: dict[object, deque[Json]] = defaultdict(deque)
            for entry in stored[section]:
                earlier[identity(entry)].append(entry)
            for entry in document[section]:
                if same := earlier[identity(entry)]:
                    entry.update({key: value for key, value in same.popleft().items() if key in keys})


def _is_undated(fault: Fault) -> bool:
    return fault.message.endswith('"start" date')


def _checked(
    subject: Subject,
    read: Callable[[Reader], Json],
    typed: Typed,
    answers: Mapping[str, str],
    clock: Json,
) -> Reading:
    shown = (SETTINGS[subject], *LISTS[subject])
    try:
        reader, problem = read_typed(read, shown, typed, clock["time_unit"], answers)
    except BadInput as too_many:
        return Reading({}, too_many.faults)
    unplaced = []
    try:
        problem = parse_problem(problem).document()
    except BadInput as refusal:
        try:
            unplaced = [fault for fault in refusal.faults if not _place(reader, fault, problem, SETTINGS[subject])]
        except BadInput as too_many:
            return Reading(problem, too_many.faults)
    faults = [*reader.values.conventions.questions.values(), *reader.faults, *unplaced]
    return Reading(problem, faults, spellings(reader, shown, typed, problem | clock))


def _place(reader: Reader, fault: Fault, problem: Json, settings: Table) -> bool:
    if not _is_undated(fault):
        return reader.place(fault, problem)
    needing = "The plant's calendars need" if fault.path[0] == "units" else "Dates need"
    reader.complain(_setting_cell(settings, "start"), f"{needing} a start.")
    return True


def _setting_texts(typed: Typed) -> Mapping[str, str]:
    return next((row.cells for row in typed.get(tables.SETTINGS.name, ())), {})


def _setting_cell(settings: Table, key: str) -> Cell:
    position = [column.key for column in settings.columns].index(key)
    return Cell(settings.name, 0, position, settings.columns[position].heading)


def _settings(reader: Reader, subject: Subject, typed: Typed) -> Json:
    table = SETTINGS[subject]
    settings = dict(next((row.values for row in reader.rows(table)), {}))
    for column in table.columns:
        # Quotation marks are part of this name, and the reader takes a time unit for that of its own row.
        if column.key in ("name", "time_unit") and (text := _setting_texts(typed).get(column.key, "").strip()):
            settings[column.key] = text
        reader.came_from(settings, column.key, _setting_cell(table, column.key))
        if column.required and column.key not in settings:
            reader.complain(_setting_cell(table, column.key), "must not be empty")
    return settings


def _orders(reader: Reader, typed: Typed, plant: Json) -> list[Json]:
    quantities = Quantities(reader, assumes=False)
    orders = read_orders(reader, Named(reader, tables.PRODUCTS, "product", plant["products"]), quantities, plant)
    quantities.convert(plant["products"])
    [header] = reader.headers_of(tables.ORDERS)
    order_in = dict(zip(header.body, orders, strict=True))
    for number, row in enumerate(typed.get(tables.ORDERS.name, ())):
        cells = ((key, text.strip()) for key, text in row.cells.items() if key.startswith(ATTRIBUTE))
        attributes = {key.removeprefix(ATTRIBUTE): text for key, text in cells if text}
        if attributes and number in order_in:
            order_in[number]["attributes"] = attributes
            for name in attributes:
                position = len(tables.ORDERS.columns) + list(attributes).index(name)
                reader.came_from(attributes, name, Cell(tables.ORDERS.name, number, position, ATTRIBUTE + name))
        elif attributes:
            reader.complain(Cell(tables.ORDERS.name, number), "this row needs a product")
    return orders
