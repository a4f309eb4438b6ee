"""From the tables of a mix problem to its document."""

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.named import Named
from batchwright.formats.sheets.recipe_document import entry_named
from batchwright.formats.sheets.rows import Json, Reader
from batchwright.model.faults import quoted


def add_mix_tables(reader: Reader, document: Json, plant: Json) -> None:
    units = Named(reader, tables.UNITS, "unit", plant.get("units", []))
    for table in (tables.MATERIALS, tables.SHIPMENTS, tables.CHANGEOVERS):
        if table in reader:
            document[table.name.lower()] = [reader.entry(row) for row in reader.rows(table)]
    if tables.PROCESSES in reader:
        document["processes"] = []
    for row in reader.rows(tables.PROCESSES):
        units.get(row, "unit")
        document["processes"].append(reader.entry(row))
    document["units"] = units.entries
    processes = {process["name"]: process for process in document.get("processes", ()) if "name" in process}
    for row in reader.rows(tables.FLOWS, carried=("process",)):
        process, material = entry_named(reader, row, "process", processes), row.values.get("material")
        for key in ("consumes", "produces", "ready"):
            if process and material and key in row.values:
                amounts = process.setdefault(key, {})
                if material in amounts:
                    does = "has a time for" if key == "ready" else key
                    reader.complain(row.cell(key), f"this process {does} {quoted(material)} on an earlier row")
                amounts[material] = row.values[key]
                reader.came_from(amounts, material, row.cell(key), row.cell("material"))
