import re
from datetime import UTC, datetime
from xml.etree.ElementTree import fromstring

import pytest

from batchwright import BadInput, load, solve
from batchwright.formats.b2mml.reading import read_orders
from batchwright.formats.b2mml.writing import work_schedule
from batchwright.model.execution.dispatch import Dispatch
from tests.support.cases import ROOT, SHARED, example, needs_shared
from tests.support.problems import plant

MESSAGE = re.search(r"<OperationsSchedule.*</OperationsSchedule>", (ROOT / "docs/mes.md").read_text(), re.DOTALL)[0]
ORDER = {"id": "PO-3", "product": "Acrylic", "quantity": 800, "due": "2027-03-02T18:00:00+01:00", "weight": 1}
START = datetime(2027, 3, 1, tzinfo=UTC)
AWKWARD = plant(
    {"<A> & \uffff": [("U1", 1), ("U2", 5)]},
    [{"id": "]]>", "product": "<A> & \uffff", "batches": 3, "deadline": 16}],
    storage="FIS",
    tanks=[{"name": "T"}],
    U1={"downtime": [{"start": 7, "end": 99}]},
)


def read(text, encoding="utf-8"):
    requested = read_orders(text.encode(encoding), ["Acrylic", "Crème"])
    return [order.document() for order in requested.orders], requested.remove


def exported(problem):
    problem = load(problem)
    result = solve(problem, method="cp-sat", threads=1)
    return result, work_schedule(Dispatch(problem, result, {}, START), "1", START)


@pytest.fixture(scope="module")
def schema():
    from xmlschema import XMLSchema

    names = ("WorkSchedule", "OperationsSchedule")
    return XMLSchema([SHARED / "b2mml" / f"B2MML-{name}.xsd" for name in names], allow="local")


def test_an_operations_schedule_gives_orders():
    assert read(MESSAGE) == ([ORDER], [])
    assert read(MESSAGE.replace("KGM", "Batch"))[0][0]["batches"] == 800
    assert read(MESSAGE.replace("</EndTime>", "</EndTime><RequestState>Cancelled</RequestState>")) == ([], ["PO-3"])
    assert read(f"<CancelOperationsSchedule>{MESSAGE}</CancelOperationsSchedule>") == ([], ["PO-3"])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "windows-1252", "gbk"])
def test_the_declared_encoding_is_honoured(encoding):
    text = f'<?xml version="1.0" encoding="{encoding}"?>{MESSAGE.replace("Acrylic", "Crème")}'
    assert read(text, encoding) == ([ORDER | {"product": "Crème"}], [])


@needs_shared
def test_the_older_production_schedule_gives_orders():
    content = (SHARED / "b2mml" / "courbon-v0401-production-schedule.xml").read_bytes()
    [order] = read_orders(content, ["SO1215", "CRBN0001"]).orders
    assert (order.id, order.product, order.quantity) == ("258456", "SO1215", 1)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ('<!DOCTYPE a [<!ENTITY id "PO-3">]>' + MESSAGE.replace("PO-3", "&id;"), "entities are never expanded"),
        (MESSAGE[:-5], r"line \d+, column \d+: broken XML"),
        ("", "broken XML"),
        ("<Invoice/>", "holds no OperationsSchedule"),
        (MESSAGE.replace("<ID>PO-3</ID>", ""), "OperationsRequest 1: ID is missing"),
        (MESSAGE.replace("Produced", "Consumed"), "no MaterialRequirement"),
        (MESSAGE.replace("Acrylic", "Acrilic"), 'MaterialDefinitionID: unknown product "Acrilic"; did you mean'),
        (MESSAGE.replace(">800<", ">1,500<"), '"PO-3", Quantity: "1,500" is not a number'),
        (MESSAGE.replace(">800<", ">-1<"), "Quantity: must be 0 or more"),
        (MESSAGE.replace("2027-03-02", "02/03/2027"), "EndTime: .* is not a date"),
    ],
    ids=range(10),
)
def test_a_bad_message_is_refused_with_its_place_and_cause(text, reason):
    with pytest.raises(BadInput, match=reason):
        read(text)


def test_a_work_schedule_has_each_operation_with_its_unit_and_times():
    result, content = exported(AWKWARD)
    jobs = {job.findtext("{*}ID"): job for job in fromstring(content).iterfind(".//{*}JobOrder")}
    assert len(jobs) == 6
    assert any(operation.tank for operation in result.operations)
    for operation in result.operations:
        job = jobs[f"]]>/{operation.batch}/{operation.task}"]
        hours = [
            (datetime.fromisoformat(job.findtext(f"{{*}}{tag}")) - START).seconds / 3600
            for tag in ("StartTime", "EndTime")
        ]
        assert hours == [operation.start, operation.end]
        assert [each.text for each in job.iterfind(".//{*}EquipmentID")] == [
            operation.unit,
            *["T"] * bool(operation.tank),
        ]


@needs_shared
def test_the_export_and_the_guides_message_meet_the_schemas(schema):
    schema.validate(MESSAGE)
    for problem in (AWKWARD, example("swanson-1")):
        content = exported(problem)[1].decode()
        schema.validate(content)
    assert not schema.is_valid(content.replace("EndTime", "FinishTime"))
