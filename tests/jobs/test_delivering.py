"""The outbox, against a receiver on loopback. The rule on addresses is tested by itself, with nothing sent."""

import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime, timedelta

import pytest
from sqlalchemy import func, select, update
from standardwebhooks import Webhook as Verifier
from standardwebhooks import WebhookVerificationError

from batchwright.jobs import targets
from batchwright.jobs.delivering import deliver_due
from batchwright.jobs.events import record
from batchwright.jobs.redelivery import RETRY_DELAYS
from batchwright.jobs.submitting import stop
from batchwright.jobs.targets import RefusedTarget, checked_url, refuse_address
from batchwright.store import jobs, webhooks
from batchwright.store.tables import Delivery
from tests.support.cases import example
from tests.support.receiver import receiver


@pytest.fixture
def job_id(intake):
    return intake.submit({"problem": example("swap-nis")}, "tester").id


def subscribe(database, url, topics=("job.ended",), enabled=True):
    with database.transaction() as session:
        return webhooks.create(session, {"url": url, "topics": list(topics), "enabled": enabled})


def outbox(database):
    with database.transaction() as session:
        return session.scalars(select(Delivery)).all()


def deliver_early(database):
    with database.transaction() as session:
        session.execute(update(Delivery).where(Delivery.state == "pending").values(due_at=func.now()))
    return deliver_due(database)


def test_a_message_is_signed_and_retried_under_one_id_and_no_redirect_is_followed(database, broker, job_id):
    with receiver(500, 307) as mes:
        secret = subscribe(database, mes.url).secret
        stop(database, broker, job_id)
        assert deliver_due(database)
        assert outbox(database)[0].due_at > outbox(database)[0].created_at + RETRY_DELAYS[0]
        assert [deliver_early(database) for _ in range(3)] == [True, True, False]
    assert [request.path for request in mes.requests] == ["/hook"] * 3
    assert len({request.headers["webhook-id"] for request in mes.requests}) == 1
    last = mes.requests[-1]
    message = Verifier(secret).verify(last.body, last.headers)
    assert (message["type"], message["data"]["id"], message["data"]["state"]) == ("job.ended", str(job_id), "stopped")
    with pytest.raises(WebhookVerificationError):
        Verifier(secret).verify(last.body + b" ", last.headers)
    [delivery] = outbox(database)
    assert (delivery.state, [attempt["status"] for attempt in delivery.attempts]) == ("delivered", [500, 307, 204])


def test_a_message_is_given_up_in_the_end_and_can_be_sent_again(database, broker, job_id):
    with receiver(*[503] * (len(RETRY_DELAYS) + 1)) as mes:
        webhook = subscribe(database, mes.url)
        stop(database, broker, job_id)
        while deliver_early(database):
            pass
        assert outbox(database)[0].state == "failed"
        with database.transaction() as session:
            webhooks.send_again(session, webhook.id, outbox(database)[0].id)
        deliver_due(database)
    assert outbox(database)[0].state == "delivered"


def send_now(database, delivery):
    with database.transaction() as session:
        webhooks.send_again(session, delivery.webhook_id, delivery.id)
    assert deliver_due(database)


def failing(database):
    with database.transaction() as session:
        return [(each.retrying, each.given_up, each.error) for each in webhooks.failing(session)]


def test_sending_by_hand_spends_no_automatic_try_and_moves_none(database, broker, job_id):
    with receiver(*[500] * 99) as mes:
        subscribe(database, mes.url)
        stop(database, broker, job_id)
        deliver_due(database)
        [before] = outbox(database)
        for _ in range(12):
            send_now(database, before)
        assert (outbox(database)[0].state, outbox(database)[0].due_at) == ("pending", before.due_at)
        assert failing(database) == [(1, 0, "The receiver answered 500.")]
        while deliver_early(database):
            pass
        assert len(mes.requests) == 12 + len(RETRY_DELAYS) + 1
        send_now(database, before)
    assert failing(database) == [(0, 1, "The receiver answered 500.")]


@pytest.mark.parametrize(
    ("retry_after", "least"),
    [("600", 600), ("Fri, 01 Jan 2100 00:00:00 GMT", 86400), ("9" * 400, 86400), ("soon", 5), ("-1", 5)],
)
def test_retry_after_pauses_the_whole_webhook(database, broker, job_id, retry_after, least):
    with receiver((429, retry_after)) as mes:
        subscribe(database, mes.url)
        stop(database, broker, job_id)
        deliver_due(database)
        [delivery] = outbox(database)
        delay = delivery.due_at - datetime.fromisoformat(delivery.attempts[0]["at"])
        assert least < delay.total_seconds() <= least * 1.2
        assert deliver_early(database) == (least == 5)


def test_a_receiver_that_is_gone_switches_its_webhook_off_and_a_test_still_reaches_it(database, broker, job_id):
    with receiver(410) as mes:
        webhook = subscribe(database, mes.url)
        stop(database, broker, job_id)
        deliver_due(database)
        assert failing(database) == [(0, 1, "The receiver answered 410.")]
        with database.transaction() as session:
            assert not webhooks.get(session, webhook.id).enabled
            webhooks.send_test(session, webhook.id)
        assert [deliver_due(database), deliver_due(database)] == [True, False]
    assert Verifier(webhook.secret).verify(mes.requests[1].body, mes.requests[1].headers)["type"] == "webhook.test"


def test_a_renewed_secret_overlaps_with_the_old_one_if_asked(database):
    def verifies(secret, request):
        with suppress(WebhookVerificationError):
            return bool(Verifier(secret).verify(request.body, request.headers))
        return False

    with receiver() as mes:
        webhook = subscribe(database, mes.url)
        secrets = [webhook.secret]
        for overlap in (timedelta(hours=1), timedelta()):
            with database.transaction() as session:
                secrets.append(webhooks.renew_secret(session, webhook.id, overlap).secret)
                webhooks.send_test(session, webhook.id)
            deliver_due(database)
    verdicts = [[verifies(secret, request) for secret in secrets] for request in mes.requests]
    assert verdicts == [[True, True, False], [False, False, True]]


def test_a_silent_receiver_holds_up_only_its_own_messages(database, broker, intake, job_id):
    with ThreadPoolExecutor(1) as pool, socket.create_server(("127.0.0.1", 0)) as silent, receiver() as mes:
        subscribe(database, f"http://127.0.0.1:{silent.getsockname()[1]}/")
        stop(database, broker, job_id)
        stuck = pool.submit(deliver_due, database)
        with silent.accept()[0]:
            subscribe(database, mes.url)
            stop(database, broker, intake.submit({"problem": example("swap-nis")}, "tester").id)
            assert [deliver_due(database), deliver_due(database), len(mes.requests)] == [True, False, 1]
        assert stuck.result()
    [error] = [attempt["error"] for each in outbox(database) for attempt in each.attempts if attempt["error"]]
    assert error.startswith("The receiver could not be reached")


def test_only_a_committed_change_makes_a_message_and_only_for_those_who_listen(database, broker, job_id):
    with receiver() as mes:
        subscribe(database, mes.url, topics=["schedule.published"])
        subscribe(database, mes.url, enabled=False)
        listening = subscribe(database, mes.url)
    with suppress(InterruptedError), database.transaction() as session:
        record(session, jobs.get(session, job_id), "failed")
        session.flush()
        raise InterruptedError
    assert outbox(database) == []
    stop(database, broker, job_id)
    assert [delivery.webhook_id for delivery in outbox(database)] == [listening.id]


def test_the_addresses_of_a_name_are_judged_before_anything_is_sent(database, broker, job_id, monkeypatch):
    def refuse_all(address):
        raise RefusedTarget(f"{address} is refused")

    monkeypatch.setattr(targets, "refuse_address", refuse_all)
    with receiver() as mes:
        subscribe(database, mes.url.replace("127.0.0.1", "localhost"))
        stop(database, broker, job_id)
        deliver_due(database)
    assert mes.requests == []
    assert outbox(database)[0].attempts[0]["error"].startswith("Not sent: ")


@pytest.mark.parametrize(
    "address", ["169.254.0.7", "fe80::7", "fe80::7%eth0", "::ffff:169.254.0.7", "64:ff9b::a9fe:7", "0.0.0.0", "ff02::1"]
)
def test_link_local_addresses_are_refused(address):
    with pytest.raises(RefusedTarget):
        refuse_address(address)
    with pytest.raises(RefusedTarget):
        checked_url(f"http://[{address}]/" if ":" in address else f"http://{address}/")


def test_only_a_plain_web_address_is_a_target():
    for url in ("https://mes.example/hooks?a=1", "http://10.0.0.7:8080", "http://[fd12::7]/"):
        assert checked_url(url) == url
    for url in ("", "mes.example", "ftp://mes.example", "http://a:b@mes.example", "http://a:99999", "http://a/\n"):
        with pytest.raises(RefusedTarget):
            checked_url(url)
