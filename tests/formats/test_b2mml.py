import random
import re
from datetime import UTC, datetime, timedelta
from xml.etree.ElementTree import fromstring
from xml.sax.saxutils import escape

import pytest

from batchwright import BadInput, load, solve
from batchwright.formats.b2mml.reading import Receiver, read_orders
from batchwright.formats.b2mml.writing import work_schedule
from batchwright.model.execution.dispatch import Dispatch
from tests.support.b2mml import request, segment, sent, tag
from tests.support.cases import ROOT, SHARED, example, needs_shared
from tests.support.problems import plant

GUIDE = (ROOT / "docs/b2mml.md").read_text()
MESSAGE = re.search(r"<OperationsSchedule.*</OperationsSchedule>", GUIDE, re.DOTALL)[0]
ORDER = {"id": "PO-3", "product": "Acrylic", "quantity": 800, "due": "2027-03-02T18:00:00+01:00", "weight": 1}
START = datetime(2027, 3, 1, tzinfo=UTC)
AWKWARD = plant(
    {"<A> & \uffff": [("U1", 1), ("U2", 5)]},
    [{"id": "]]>", "product": "<A> & \uffff", "batches": 3, "deadline": 16, "attributes": {"Lot": "<7>", "x": ""}}],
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

    names = ("WorkSchedule", "OperationsSchedule", "WorkPerformance", "OperationsPerformance")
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


def taken(text, **receiver):
    return read_orders(text.encode(), ["Acrylic", "Alkyd"], {"Acrylic": "kg"}, Receiver(**receiver))


def order_in(text, **receiver):
    [order] = taken(text, **receiver).orders
    return order.document()


STORED = {
    "A": {"id": "A", "product": "Alkyd", "batches": 2, "due": 9, "deadline": 20, "weight": 5, "attributes": {"x": "y"}}
}
SPAN = "<EarliestStartTime>2027-03-02T06:00:00Z</EarliestStartTime><LatestEndTime>2027-03-04T24:00:00Z</LatestEndTime>"


@pytest.mark.parametrize(
    ("text", "status"),
    [
        (sent(request()), None),
        (sent(request(), action="Delete"), "cancelled"),
        (sent(request(), verb="Process", action="Delete"), "cancelled"),
        (sent(request(), verb="Cancel"), "cancelled"),
        (f"<Envelope><Body>{sent(request(), verb='Cancel')}</Body></Envelope>", "cancelled"),
        (sent(request(state="Completed"), action="Delete"), "complete"),
        (sent(request(), state="Cancelled"), "cancelled"),
        (sent(request(state="Released"), state="Closed"), "complete"),
        (sent(request(state="Released"), state="Held"), "on_hold"),
        (sent(request(state="Held"), state="Released"), "on_hold"),
        (sent(request(state="Other")).replace("<RequestState>", '<RequestState OtherValue="On hold">'), "on_hold"),
        (sent(request(state="Other")).replace("<RequestState>", '<RequestState OtherValue="Canceled">'), "cancelled"),
        (sent(request(state="Other")).replace("<RequestState>", '<RequestState OtherValue="Z7">'), None),
        (
            sent(request()).replace("<MaterialRequirement>", "<SegmentState>Held</SegmentState><MaterialRequirement>"),
            "on_hold",
        ),
        (sent(request(state="Running")), "open"),
    ],
    ids=range(15),
)
def test_an_orders_status(text, status):
    requested = taken(text)
    is_over = status in ("cancelled", "complete")
    assert (requested.statuses.get("A"), requested.remove, len(requested.orders)) == (
        status,
        ["A"] * is_over,
        not is_over,
    )


@pytest.mark.parametrize(
    "path",
    [
        "//OperationsRequest[ID='B']",
        '/b:SyncOperationsSchedule/b:DataArea/b:OperationsSchedule/b:OperationsRequest[b:ID="B"]',
        "/SyncOperationsSchedule/DataArea/OperationsSchedule/OperationsRequest[2]",
        "B",
    ],
)
def test_a_delete_may_choose_its_requests(path):
    requested = taken(sent(request(), request("B"), action="Delete", path=path))
    assert ([order.id for order in requested.orders], requested.remove) == (["A"], ["B"])


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        *((sent(request(), verb=verb), "nothing is taken") for verb in ("Get", "Acknowledge", "Respond")),
        (sent(request(), action="Rejected"), "is not Add, Change"),
        (sent(request(), action="Delete", path="//OperationsRequest[ID='Z']"), "selects nothing"),
        (sent(request(), action="Delete", path="//OperationsRequest[ID="), "selects nothing"),
        (sent(request(), action="Delete", path="//SegmentRequirement"), "cannot be deleted alone"),
        (sent(request(), request("B"), verb="Cancel", action="Delete", path="B"), "only some"),
        (sent(request(more=segment())), "2 times, which may be parts"),
        (sent(request(more=segment("Alkyd"))), "several products"),
        (sent(request(), request(state="Cancelled")), "given twice"),
        (sent(request(unit="LTR")), "cannot be converted"),
        (sent(request(limits=SPAN.replace("24:00", "24:01"))), "LatestEndTime: .* is not a date"),
        ("<WorkPerformance/>", "actuals/b2mml"),
        ("<a>" * 99 + "</a>" * 99, "nested"),
    ],
    ids=range(15),
)
def test_what_asks_for_nothing_or_is_unclear_is_refused(text, reason):
    with pytest.raises(BadInput, match=reason):
        taken(text)


def test_several_producing_segments_count_as_the_sender_says():
    text = sent(request(more=segment(amount=300, unit="KGM")))
    assert [order_in(text, segments=way)["quantity"] for way in ("add", "last")] == [2300, 300]
    inner = segment().replace("SegmentRequirement", "SegmentRequirementChild")
    assert (
        order_in(sent(request()).replace("</SegmentRequirement>", f"{inner}</SegmentRequirement>"))["quantity"] == 2000
    )


def test_the_tighter_of_a_requests_dates_and_its_segments_holds():
    order = order_in(sent(request(limits=SPAN)))
    assert (order["release"], order["due"]) == ("2027-03-02T06:00:00Z", "2027-03-05T00:00:00Z")
    own = "<StartTime>2027-03-02T07:00:00+02:00</StartTime><EndTime>2027-03-05T00:30:00+01:00</EndTime>"
    requested = taken(sent(request(dates=own, limits=SPAN)))
    assert (requested.orders[0].release, requested.orders[0].due) == (order["release"], "2027-03-05T00:30:00+01:00")
    assert "OperationsRequest/StartTime is not used." in requested.ignored
    assert "due" not in order_in(sent(request(dates="<EndTime>0001-01-01T00:00:00</EndTime>")))


@pytest.mark.parametrize(
    ("priority", "way", "weight"),
    [(3, "weight", 3), (1, "rank", 9), (50, "rank", 1), (3, "ignore", 5), (0, "weight", 5)],
)
def test_a_priority_gives_the_weight(priority, way, weight):
    assert order_in(sent(request(priority=priority)), priority=way, orders=STORED)["weight"] == weight


def test_a_resend_keeps_what_it_cannot_or_need_not_say():
    kept = {"id": "A", "product": "Acrylic", "quantity": 2000, "deadline": 20, "weight": 5, "attributes": {"x": "y"}}
    assert order_in(sent(request()), orders=STORED) == kept
    assert order_in(sent(request(), verb="Change"), orders=STORED) == kept | {"due": 9}
    bare = "<OperationsRequest><ID>A</ID><RequestState>Held</RequestState></OperationsRequest>"
    assert order_in(sent(bare), orders=STORED) == STORED["A"]


def test_the_reply_lists_all_that_had_no_effect():
    consumed = segment("Oil").replace("Produced", "Consumed")
    upkeep = "<OperationsRequest><ID>M</ID><OperationsType>Maintenance</OperationsType></OperationsRequest>"
    text = sent(request(priority="high", more=consumed), upkeep).replace(
        "<MaterialUse>P", "<Description>x</Description><MaterialUse>P"
    )
    requested = taken(text)
    assert requested.notes == ['Quantities in "TNE" are converted to "kg": 2 to 2,000 for "A".']
    for words in (
        '"high" for "A"',
        'production are left out: "M"',
        "MaterialRequirement/Description",
        "/SegmentRequirement is",
    ):
        assert words in " ".join(requested.ignored)
    assert not any(word in " ".join(requested.ignored) for word in ("Quantity", "MaterialUse", "ApplicationArea"))


@pytest.mark.parametrize("seed", range(20))
def test_random_orders_survive(seed):
    rng = random.Random(seed)
    orders = []
    requests = []
    for number in range(rng.randint(1, 8)):
        name = rng.choice(["PO-", "a/1/", "<&>", "Ü "]) + str(number)
        kilos = rng.randrange(10, 90_000, 10)
        unit, amount = rng.choice([("KGM", kilos), ("TNE", kilos / 1000), ("GRM", f"{kilos}E3")])
        due = (START + timedelta(hours=rng.randrange(900))).isoformat()
        dates = rng.choice([{"dates": tag("EndTime", due)}, {"limits": tag("LatestEndTime", due)}])
        orders.append({"id": name, "product": "Acrylic", "quantity": kilos, "due": due, "weight": rng.randint(1, 9)})
        requests.append(request(escape(name), priority=orders[-1]["weight"], amount=amount, unit=unit, **dates))
    text = sent(*requests, verb=rng.choice(["Sync", "Process", "Change", "Show"]))
    assert [order.document() for order in taken(text).orders] == orders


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
    for message in re.findall(r"-d '(<.*?)'\n", GUIDE, re.DOTALL):
        schema.validate(message)
    schema.validate(sent(request(state="Other", priority=2, limits=SPAN), action="Delete"))
    for problem in (AWKWARD, example("swanson-1")):
        content = exported(problem)[1].decode()
        schema.validate(content)
    assert not schema.is_valid(content.replace("EndTime", "FinishTime"))
