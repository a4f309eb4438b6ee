"""Seeded random tables, written as some ERP or planner would, read back as what they were made from."""

import random
from datetime import date, datetime, time, timedelta
from pathlib import Path

import pytest

from batchwright import load
from tests.support.containers import CONTAINERS, WORKBOOKS, delimited
from tests.support.sheets import read, reading

PLANT = load(Path(__file__).with_name("exports") / "plant.json").document()
PLANT["products"] = [product | {"unit_of_measure": "kg"} for product in PLANT["products"]]
NAMES = [product["name"] for product in PLANT["products"]]
# Order, product, quantity, unit, due date, status, two columns of no concern; then statuses, a total and months.
LANGUAGES = [
    (
        "Prod. Order No.|Item No.|Order Qty|UoM|Due Date|State|Unit price|Created on",
        "Released|Cancelled|Grand total",
        "Jan Feb March Apr May June Jul Aug Sept Oct Nov December",
    ),
    (
        "Auftragsnummer|Material|Sollmenge|ME|Eckendtermin|Systemstatus|Ausschussmenge|Eckstarttermin",
        "FREI VOKL|TABG FREI|Summe",
        "Januar Feb. März April Mai Juni Juli Aug. Sep. Okt. Nov. Dez.",
    ),
    (
        "N° OF|Code article|Quantité|Unité|Échéance|Statut|Prix|Date de commande",
        "Confirmé|Annulé|Total général",
        "janvier févr. mars avr. mai juin juil. août sept. oct. nov. décembre",
    ),
    (
        "Orden|Artículo|Cantidad|Unidad|Fecha de entrega|Estado|Importe|Fecha de inicio",
        "Abierta|Cancelada|Total",
        "enero feb. marzo abril mayo junio julio ago. sept. oct. nov. dic.",
    ),
]


def seeds(container):
    """Each workbook costs a process."""
    return range(3 if container in WORKBOOKS else 25)


def spelt_number(number, has_comma):
    text = f"{number:,.2f}"
    return text.translate(str.maketrans(",.", ".,")) if has_comma else text


def spelt_day(day, style, months):
    year, week, _ = day.isocalendar()
    return [
        day.isoformat(),
        f"{day:%d.%m.%Y}",
        f"{day:%Y%m%d}",
        f"{day.day} {months[day.month - 1]} {day.year}",
        f"{day.day} {months[day.month - 1]}",
        f"{year}-W{week:02}",
        day,
    ][style]


def order_export(rng, is_typed):
    """The rows of an export, and the orders in it."""
    headings, words, months = rng.choice(LANGUAGES)
    released, cancelled, total = words.split("|")
    style, has_comma = rng.randrange(7 if is_typed else 6), rng.random() < 0.5
    rows, orders = [], []
    for number in range(rng.randint(1, 12)):
        product, kilos = rng.choice(NAMES), rng.randrange(10, 90_000, 10)
        day = date(2027, 3, 1) + timedelta(rng.randrange(250))
        unit, amount = rng.choice([("KG", kilos), ("TO", kilos / 1000)])
        status = cancelled if number and rng.random() < 0.2 else released
        written = rng.choice([product, product.upper(), f"[C{number}] {product}"])
        amount = amount if is_typed else spelt_number(amount, has_comma)
        due = spelt_day(day, style, months.split())
        rows.append([f"M-{number}", written, amount, unit, due, status, rng.randint(1, 99), "2027-01-15"])
        end = day + timedelta(7 - day.weekday() if style == 5 else 1)
        if status == released:
            orders.append({"id": f"M-{number}", "product": product, "quantity": kilos, "due": f"{end}T00:00"})
    columns = rng.sample(range(8), 8)
    table = [[cells[at] for at in columns] for cells in [headings.split("|"), *rows]]
    above = rng.choice([[], [["Orders of plant 1000"]], [["Plant", "1000"], ["User", "JS"]]])
    below = rng.choice([[], [[total if at == 0 else 12345 if at == 2 else "" for at in columns]]])
    return above + table + below, [order | {"weight": 1} for order in orders]


@pytest.mark.parametrize("container", CONTAINERS)
def test_order_lists(container):
    for seed in seeds(container):
        rows, orders = order_export(random.Random(f"{container} {seed}"), container in WORKBOOKS)
        assert read(CONTAINERS[container](rows), PLANT) == PLANT | {"orders": orders}, rows


def routing(rng):
    """The rows of recipes in one of the three layouts, and each product's units and minutes."""
    units = rng.sample(["Mixer 1", "Dryer", "Filter", "Mill", "R2"], rng.randint(2, 5))
    recipes = {
        product: [(unit, rng.randint(1, 600)) for unit in units if unit == units[0] or rng.random() < 0.7]
        for product in rng.sample(["White", "Grün", "Total Care", "Base 7", "007"], rng.randint(1, 5))
    }
    matrix = [
        [name, *(dict(steps).get(unit, rng.choice(["", 0])) for unit in units)] for name, steps in recipes.items()
    ]
    layout = rng.randrange(4)
    if layout == 0:
        return [["Times in minutes"], ["Product", *units], *matrix], recipes
    if layout == 1:
        return [["Produkt", "Dauer (Minuten)", *[""] * (len(units) - 1)], ["", *units], *matrix], recipes
    if layout == 2:
        return [["Durées en minutes"], *map(list, zip(["Machine", *units], *matrix, strict=True))], recipes
    steps = [[name, 10 * at, *step, "MIN"] for name, listed in recipes.items() for at, step in enumerate(listed, 1)]
    return [["Material", "Operation", "Work center", "Duration", "Unit"], *rng.sample(steps, len(steps))], recipes


@pytest.mark.parametrize("container", CONTAINERS)
def test_recipes(container):
    for seed in seeds(container):
        rows, recipes = routing(random.Random(f"{container} {seed}"))
        document = read(CONTAINERS[container](rows))
        found = {each["name"]: [*(task["units"].popitem() for task in each["tasks"])] for each in document["products"]}
        assert (document["time_unit"], found) == ("min", recipes), rows


@pytest.mark.parametrize("container", CONTAINERS)
def test_changeovers(container):
    for seed in seeds(container):
        rng = random.Random(f"{container} {seed}")
        names = rng.sample(NAMES, 3)
        times = {(before, after): rng.randint(1, 9) for before in names for after in names if before != after}
        diagonal = rng.choice(["", "-", 0])
        matrix = [[before, *(times.get((before, after), diagonal) for after in names)] for before in names]
        listed = [[rng.choice(["Von", "Previous product"]), "To", "Durée"], *([*pair, times[pair]] for pair in times)]
        rows = rng.choice([[[rng.choice(["", "From \\ To", "Product"]), *names], *matrix], listed])
        rules = read(CONTAINERS[container](rows), PLANT)["changeovers"]
        assert {(rule["from"], rule["to"]): rule["time"] for rule in rules} == times, rows


@pytest.mark.parametrize("container", WORKBOOKS)
def test_hidden_rows_are_noted_and_can_be_left_out(container):
    content = WORKBOOKS[container]([["Product", "Batches"], ["Alkyd", 1], ["Epoxy", 2]], hidden=[1])
    found = reading(content, PLANT)
    assert len(found.accepted().orders) == 2 and "row 2" in found.notes[0]
    assert [order["product"] for order in read(content, PLANT, hidden="skip")["orders"]] == ["Epoxy"]


CELLS = [
    *(
        "",
        "",
        "",
        "-",
        '"',
        "Total",
        "Product",
        "Qty",
        "Due",
        "Due time",
        "Unit",
        "Time",
        "From",
        "To",
        "Step",
        "Batch",
    ),
    *("Alkyd", "Epoxy", "R1", "R1, R2", "kg", "MIN", "State", "done", "Order", "Start", "End", "Days", "Batch size"),
    *(0, 1, 2.5, -3, "1,500", "1e400", 20270305, "05.03", "KW 54", "9999-12-31", "0001-01-01", "31/12/9999 24:00"),
    *("2 t", "14:00", "²", "٣", "#N/A", "x" * 300, date(2027, 3, 5), datetime(2027, 3, 28, 2, 30), time(6), "Due week"),
]
HEADERS = [
    ["Order", "Product", "Qty", "Due", "Due time", "UoM"],
    ["Product", "Task", "Unit", "Time", "Sequence", "Quantity"],
    ["Product", "R1", "Mill", "Batches", "Deadline week", "Batch size"],
    ["", "Alkyd", "Epoxy"],
    ["Unit", "Start", "End"],
]
ANSWERS = [("table", name) for name in ("orders", "line", "transposed-line", "changeover-matrix", "settings", "feeds")]
ANSWERS += [("header", "0"), ("header", "2"), ("column:#B", "due"), ("column:#A", "times"), ("start", "today")]
ANSWERS += [("skip:#A", "Alkyd"), ("product:R1", "-"), ("measure", "l"), ("time_zone", "Nowhere"), ("times", "d")]


def test_any_table_is_read_or_refused_and_never_fails_otherwise():
    outcomes = set()
    for seed in range(1500):
        rng = random.Random(seed)
        header = rng.choice([*HEADERS, rng.choices(CELLS, k=4)])
        rows = [header, *(rng.choices(CELLS, k=len(header)) for _ in range(rng.randint(0, 3)))]
        found = reading(delimited(rows), rng.choice([PLANT, None]), **dict(rng.sample(ANSWERS, rng.randint(0, 2))))
        assert bool(found.problem) != bool(found.faults), seed
        outcomes.add(bool(found.problem))
    assert outcomes == {True, False}
