"""How long a preview of an order list takes, and what files that are huge or nearly empty cost to read or refuse.

Each figure comes from a fresh process that has read one small file before. Memory is the peak of that process and,
added to it, of the one that unpacks a workbook. `--against` names the backend folder of another checkout.
"""

import argparse
import io
import json
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from pathlib import Path
from statistics import median
from typing import Any

import xlsxwriter

from benchmarks.harness import ROOT, Document, print_table

_PATIENCE = 15
Rows = list[list[Any]]

# It uses only what every release has, so that it runs against any checkout.
_MEASURE = """
import json, re, resource, sys, time
from pathlib import Path
from batchwright.api.previews import preview_of
from batchwright.formats.files import read_file
from batchwright.formats.joining import Target

file, plant = Path(sys.argv[1]), json.loads(Path(sys.argv[2]).read_text())
preview_of(read_file(b"Product,R,Batches\\nA,1,1", "small.csv", Target()), {})
content = file.read_bytes()
began = time.perf_counter()
preview = preview_of(read_file(content, file.name, Target(plant)), plant)
preview.model_dump_json()
seconds = time.perf_counter() - began
own = int(re.search(r"VmHWM:\\s+(\\d+)", Path("/proc/self/status").read_text())[1])
peak = own + int(Path(sys.argv[3]).read_text() or 0)
print(json.dumps([seconds, peak / 1024, "read" if preview.ready else "refused"]))
"""
# A child's `ru_maxrss` begins at its parent's, so the unpacking process reports its own peak as it ends.
_REPORT_PEAK = """
import atexit, os, re

def report():
    with open("/proc/self/status") as status, open(os.environ["PEAK_FILE"], "w") as file:
        file.write(re.search(r"VmHWM:\\s+(\\d+)", status.read())[1])

atexit.register(report)
"""


def plant(products: int) -> Document:
    return {
        "time_unit": "h",
        "start": "2027-03-01T06:00",
        "time_zone": "Europe/Berlin",
        "units": [{"name": "R1"}],
        "products": [
            {"name": f"Resin {number}", "batch_size": 500, "tasks": [{"name": "cook", "units": {"R1": 2}}]}
            for number in range(products)
        ],
        "orders": [{"id": f"PO-{number}", "product": "Resin 0", "batches": 1} for number in range(2500)],
    }


def orders(headings: str, day: Callable[[date], Any]) -> Rows:
    rng = random.Random(0)
    rows = [
        [f"PO-{number}", f"Resin {rng.randrange(200)}", rng.randrange(100, 999), day(due), "kg", "open", "Acme", 9]
        for number in range(2500)
        for due in [date(2027, 3, 13) + timedelta(rng.randrange(200))]
    ]
    return [headings.split(";"), *rows]


def delimited(rows: Rows) -> bytes:
    return "\n".join(";".join(map(str, cells)) for cells in rows).encode()


def workbook(rows: Rows, stray: str = "", *, on_hidden_sheet: bool = False) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_date_format": "dd.mm.yyyy"}) as book:
        page = book.add_worksheet()
        for row, cells in enumerate(rows):
            page.write_row(row, 0, cells)
        if on_hidden_sheet:
            page = book.add_worksheet("Scratch")
            page.hide()
        if stray:
            page.write_string(stray, "x" if on_hidden_sheet else " ")
    return file.getvalue()


def files() -> Iterator[tuple[str, str, Callable[[], bytes], Document]]:
    """What each is, its suffix, its content and its plant."""
    english = "Order;Product;Quantity;Due;UoM;State;Customer;Price"
    german = "Auftrag;Artikel;Menge;Liefertermin;ME;Status;Kunde;Preis"
    line = [["Product", "U", "V", "W"], ["A", 1, 1, 1]]
    many = [["Order", "Product", "Batches"], *([f"PO-{number}", "Resin 1", 1] for number in range(1_000_000))]
    small = plant(200)
    yield "2,500 orders, CSV", "csv", lambda: delimited(orders(english, date.isoformat)), small
    yield "2,500 orders, workbook", "xlsx", lambda: workbook(orders(english, lambda day: day)), small
    yield "2,500 orders, German CSV", "csv", lambda: delimited(orders(german, "{:%d.%m.%Y}".format)), small
    yield "A stray cell in row 999,001", "xlsx", lambda: workbook(line, "D999001"), {}
    yield "A space in A1048576", "xlsx", lambda: workbook(line, "A1048576"), {}
    yield "A hidden sheet with a far cell", "xlsx", lambda: workbook(line, "J1048576", on_hidden_sheet=True), {}
    yield "A million orders, CSV", "csv", lambda: delimited(many), small
    yield "A million orders, workbook", "xlsx", lambda: workbook(many), small
    yield "60 MB of empty orders, JSON", "json", lambda: b'{"orders":[' + b"{}," * 20_000_000 + b"{}]}", {}
    yield (
        "200,000 products, CSV",
        "csv",
        lambda: delimited([["Product", "U"], *([f"P{n}", 1] for n in range(200_000))]),
        {},
    )
    wrong_case = [["Product", "Batches"], *([f"RESIN {number}", 1] for number in range(2000))]
    yield "2,000 names in the wrong case", "csv", lambda: delimited(wrong_case), plant(2000)


def measured(backend: Path, file: Path, runs: int) -> tuple[float, int | None, str]:
    """The median time, the most memory, and the outcome."""
    peak = file.with_name("peak")
    environment = os.environ | {"PYTHONPATH": f"{backend}{os.pathsep}{file.parent}", "PEAK_FILE": str(peak)}
    command = [sys.executable, "-c", _MEASURE, str(file), str(file.with_name("plant.json")), str(peak)]
    found = []
    for _ in range(runs):
        peak.write_text("")
        try:
            found.append(json.loads(subprocess.check_output(command, env=environment, timeout=_PATIENCE)))
        except subprocess.TimeoutExpired:
            return _PATIENCE, None, "stopped"
    return round(median(run[0] for run in found), 2), round(max(run[1] for run in found)), found[0][2]


def rows(folder: Path, against: Path | None, only: str) -> Iterator[list[object]]:
    (folder / "sitecustomize.py").write_text(_REPORT_PEAK)
    for name, suffix, content, stored in (each for each in files() if only in each[0]):
        file = folder / f"{''.join(filter(str.isalnum, name))}.{suffix}"
        if not file.exists():
            file.write_bytes(content())
        (folder / "plant.json").write_text(json.dumps(stored))
        ours = measured(ROOT / "backend", file, 3)
        theirs = measured(against, file, 1) if against else None
        yield [name, *ours, *([*theirs, round(ours[0] / max(theirs[0], 0.01), 2)] if theirs else [])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path)
    parser.add_argument("--only", default="", help="only the files whose description holds this text")
    parser.add_argument("--keep", type=Path, help="a folder in which the files stay for the next run")
    given = parser.parse_args()
    other = ["Other: s", "MB", "Outcome", "Ratio of times"] if given.against else []
    with tempfile.TemporaryDirectory() as folder:
        print_table(["File", "s", "MB", "Outcome", *other], rows(given.keep or Path(folder), given.against, given.only))


if __name__ == "__main__":
    main()
