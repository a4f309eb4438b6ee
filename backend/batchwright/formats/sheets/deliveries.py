"""What is still to be made of an order that is partly delivered."""

from math import ceil, inf

from batchwright.formats.joining import Target
from batchwright.formats.measures import converted
from batchwright.formats.sheets.recognition.vocabulary import speaks_of_batches, speaks_of_quantity
from batchwright.formats.sheets.rows import Json, Reader, Row
from batchwright.formats.sheets.values import Measured
from batchwright.model.faults import quoted
from batchwright.model.ticks import shown

_STATES = ("remaining", "delivered")


def take_deliveries(reader: Reader, row: Row, batch_size: float | None) -> bool:
    """Put what is open in place of the row's amount, and keep what is delivered. False if nothing is left to make."""
    stated = next((key for key in _STATES if key in row.values), None)
    if stated is None:
        if "remaining" in row.headings and row.values.keys() & {"quantity", "batches"}:
            opening = f"Rows with nothing under {quoted(row.cell('remaining').heading)} are planned in full"
            reader.notes.gather(opening, _named(row))
        return True
    heading = row.cell(stated).heading
    amounts = [key for key in ("quantity", "batches") if key in row.values]
    counted = "batches" if speaks_of_batches(heading) else "quantity"
    if not amounts:
        return _take_alone(reader, row, stated, counted)
    key = counted if counted in amounts else amounts[0]
    try:
        ordered, given, unit = _in_one_unit(row, key, stated)
        if key != counted and (counted == "batches" or speaks_of_quantity(heading)):
            given = _in_other_count(row, stated, given, batch_size, to_batches=key == "batches")
    except ValueError as error:
        reader.complain(row.cell(stated), str(error))
        return True
    left = round(given if stated == "remaining" else ordered - given, 6)
    left = float(ceil(left)) if key == "batches" else left
    if left == ordered:
        return True
    if left <= 0:
        return _leave_out(reader, row, stated)
    if key == "quantity" and "batches" in row.values and ordered > 0:
        row.values["batches"] = ceil(round(row.values["batches"] * left / ordered, 6))
    row.values[key] = Measured(left, unit) if unit else left
    reader.open_orders[row.values.get("id", "")] = ordered / left
    opening = f"Only what is still open is planned, going by {quoted(heading)}"
    reader.notes.gather(opening, f"{shown(left)} of {shown(ordered)} for {_named(row)}")
    return True


def add_what_is_begun(reader: Reader, orders: list[Json], target: Target) -> None:
    """The plant takes its own batches off an order, so those that the file has taken off already are put back.

    Deliveries from before the order was first imported are none of the plant's. So an order does not grow by this
    beyond what the plan has, unless more than that is open.
    """
    stored = {order.get("id"): order for order in target.problem.get("orders", ())}
    for order in orders:
        name = order.get("id", "")
        key = "batches" if "batches" in order else "quantity"
        if name not in reader.open_orders or name not in target.begun or key not in order:
            continue
        left = order[key]
        begun = target.begun[name].batches if key == "batches" else target.begun[name].quantity
        earlier = stored[name].get(key, 0)
        whole = min(left + begun, left * reader.open_orders[name], earlier if earlier >= left else inf)
        if whole > left:
            order[key] = round(whole) if key == "batches" else round(whole, 6)
            opening = "So that the plant's own batches are not taken off twice, these orders are stored with them"
            reader.notes.gather(opening, f"{shown(order[key])} for {quoted(name)}")


def _take_alone(reader: Reader, row: Row, stated: str, key: str) -> bool:
    """The row does not say how much was ordered."""
    if stated == "delivered":
        return True
    left = row.values[stated]
    if (left.amount if isinstance(left, Measured) else left) <= 0:
        return _leave_out(reader, row, stated)
    row.values[key] = left
    reader.open_orders[row.values.get("id", "")] = inf
    row.headings.setdefault(key, row.headings[stated])
    return True


def _leave_out(reader: Reader, row: Row, stated: str) -> bool:
    opening = f"Orders with nothing left to make, going by {quoted(row.cell(stated).heading)}, are left out"
    reader.notes.gather(opening, _named(row))
    return False


def _in_other_count(row: Row, stated: str, given: float, batch_size: float | None, *, to_batches: bool) -> float:
    """A quantity as batches, or the reverse. Only a plain number is surely in the unit of the batch size."""
    if not given:
        return given
    if not batch_size or _measured(row, stated if to_batches else "quantity")[1]:
        raise ValueError(
            "batches and a quantity cannot be compared here; give both in one way, or leave this column out"
        )
    return given / batch_size if to_batches else given * batch_size


def _in_one_unit(row: Row, key: str, stated: str) -> tuple[float, float, str | None]:
    """The amount ordered and the one stated, in the unit of the first."""
    ordered, unit = _measured(row, key)
    given, given_unit = _measured(row, stated)
    if given < 0 and stated == "delivered":
        raise ValueError("must not be negative")
    return ordered, converted(given, given_unit, unit) if unit and given_unit else given, unit


def _measured(row: Row, key: str) -> tuple[float, str | None]:
    value = row.values[key]
    if isinstance(value, Measured):
        return value
    return value, (row.values.get("unit_of_measure") or row.headings[key].measure) if key != "batches" else None


def _named(row: Row) -> str:
    return quoted(row.values["id"]) if "id" in row.values else f"row {row.number + 1}"
