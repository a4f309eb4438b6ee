"""A schedule as a WorkSchedule of B2MML version 7: a WorkRequest for each batch, and a JobOrder for each operation."""

import re
from collections import defaultdict
from datetime import datetime
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from batchwright.model.execution.dispatch import Dispatch, Dispatched

NAMESPACE = "http://www.mesa.org/xml/B2MML"
# A name may hold these two, and XML may not.
_NOT_XML = re.compile("[\ufffe\uffff]")
# An operation that has not begun has no status.
_STATUSES = {
    "running": "Running",
    "done": "Completed",
    "held": "Held",
    "scrapped": "Aborted",
    "given_up": "Aborted",
}


def work_schedule(dispatch: Dispatch, schedule_id: str, published: datetime | None = None) -> bytes:
    """The dispatch must be dated, and have an operation."""
    operations = dispatch.operations()
    root = Element("WorkSchedule", xmlns=NAMESPACE)
    _add(root, ID=schedule_id, Description=dispatch.problem.name, PublishedDate=published)
    _add_span(root, dispatch, operations)
    _add(root, ScheduleState="Released" if published else "Forecast")
    batches: dict[tuple[str, int], list[Dispatched]] = defaultdict(list)
    for operation in operations:
        batches[operation.order, operation.batch].append(operation)
    for (order, batch), theirs in batches.items():
        request = _add(SubElement(root, "WorkRequest"), ID=f"{order}/{batch}", Description=theirs[0].product)
        _add_span(request, dispatch, theirs)
        _add(request, OperationsRequestID=order)
        for operation in theirs:
            _add_job_order(request, dispatch, operation, is_last=operation is theirs[-1])
    indent(root, " ")
    document: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return document


def _add_job_order(request: Element, dispatch: Dispatch, operation: Dispatched, *, is_last: bool) -> None:
    job = _add(
        SubElement(request, "JobOrder"),
        ID=f"{operation.order}/{operation.batch}/{operation.task}",
        Description=operation.task,
        StartTime=operation.starts_at,
        EndTime=operation.ends_at,
        WorkMasterID=operation.product,
        DispatchStatus=_STATUSES.get(operation.state),
    )
    parameters = {"Batch": str(operation.batch), "Task": operation.task, "UnitReleaseTime": operation.releases_at}
    if operation.size is not None:
        parameters["BatchSize"] = f"{operation.size:.6f}".rstrip("0").rstrip(".")
    if tank := operation.tank:
        parameters |= {"TankStartTime": dispatch.date(tank.start), "TankReleaseTime": dispatch.date(tank.release)}
    parameters |= {f"Attribute.{name}": text for name, text in (operation.attributes or {}).items() if text}
    for name, value in parameters.items():
        parameter = _add(SubElement(job, "JobOrderParameter"), ID=name)
        _add(SubElement(parameter, "Value"), ValueString=value)
    _add(SubElement(job, "EquipmentRequirement"), ID="Unit", EquipmentID=operation.unit)
    if tank:
        _add(SubElement(job, "EquipmentRequirement"), ID="Tank", EquipmentID=tank.name)
    if is_last:
        material = SubElement(job, "MaterialRequirement")
        lot = (operation.attributes or {}).get("Lot")
        _add(material, ID="Product", MaterialDefinitionID=operation.product, MaterialLotID=lot, MaterialUse="Produced")


def _add_span(parent: Element, dispatch: Dispatch, operations: list[Dispatched]) -> None:
    start, end = min(each.start for each in operations), max(each.release for each in operations)
    _add(parent, StartTime=dispatch.date(start), EndTime=dispatch.date(end))


def _add(parent: Element, **children: str | datetime | None) -> Element:
    """The schema fixes the order of elements, so the order of the arguments matters."""
    for tag, value in children.items():
        if value:
            text = value.isoformat(timespec="seconds") if isinstance(value, datetime) else _NOT_XML.sub("\ufffd", value)
            SubElement(parent, tag).text = text
    return parent
