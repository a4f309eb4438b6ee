"""Costly requests take turns. A lock on the table of jobs holds them at their work, so nothing here is timed."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from socket import create_connection

import httpx
import psycopg
import pytest
from prometheus_client.parser import text_string_to_metric_families

from batchwright.api.gates import Gate
from batchwright.store.errors import TooMany
from tests.support.cases import example
from tests.support.stack import eventually


def metric(stack, name, *labels):
    families = text_string_to_metric_families(stack.admin.get("/metrics").text)
    samples = {(each.name, *each.labels.values()): each.value for family in families for each in family.samples}
    return samples.get((f"batchwright_{name}", *labels), 0)


@contextmanager
def locked(stack, table):
    with psycopg.connect(host=str((stack.data_dir / "sockets").resolve()), port=5432, user="postgres") as connection:
        connection.execute(f"LOCK TABLE {table}")
        yield


def sent(stack, request):
    address = httpx.URL(stack.url)
    connection = create_connection((address.host, address.port))
    connection.sendall(request.encode())
    return connection


def test_a_burst_leaves_room_for_others_and_what_is_abandoned_is_dropped(stack):
    plant = stack.api.post("/examples/swap-nis/open").json()["plant"]
    key = stack.create_key("viewer")
    request = f"GET /api/v1/plants/{plant['id']}/tables HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {key}\r\n\r\n"
    before = metric(stack, "request_seconds_count", "get_plant_tables", "499")
    with locked(stack, "parts"):
        with ExitStack() as connections:
            for _ in range(45):
                connections.enter_context(sent(stack, request))
            eventually(lambda: metric(stack, "requests_waiting", "work") == 43)
            assert metric(stack, "requests_at_work", "work") == 2
            assert stack.client(key).get("/plants").is_success
            assert stack.api.post("/methods", json=example("swap-nis")).is_success
        eventually(lambda: metric(stack, "request_seconds_count", "get_plant_tables", "499") == before + 43)
    eventually(lambda: metric(stack, "requests_at_work", "work") == 0)


def test_slow_senders_hold_no_place(stack):
    key = stack.create_key("viewer")
    request = f"POST /api/v1/methods HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {key}\r\nContent-Length: 99\r\n\r\n{{"
    with ExitStack() as connections:
        for _ in range(5):
            connections.enter_context(sent(stack, request))
        assert stack.client(key).post("/methods", json=example("swap-nis")).is_success
    assert "ClientDisconnect" not in stack.output


def test_one_address_has_one_password_checked_at_a_time(stack):
    def guess(number):
        return stack.client().post("/session", json={"name": f"Nobody {number}", "password": "a guess"}).status_code

    with ThreadPoolExecutor(4) as pool:
        with locked(stack, "sign_in_tries"):
            answers = pool.map(guess, range(4))
            eventually(lambda: metric(stack, "requests_waiting", "passwords") == 3)
            assert metric(stack, "requests_at_work", "passwords") == 1
        assert list(answers) == [401] * 4


def test_a_flood_of_errors_gets_the_first_two_hundred(stack):
    job = stack.ended(stack.submit(problem=example("swap-nis")))
    errors = stack.api.post(f"/jobs/{job['id']}/draft/move", json={"operations": [{}] * 50_000}).json()["errors"]
    assert len(errors) == 201
    errors = stack.api.post(f"/jobs/{job['id']}/draft/move", json={"operations": [{}] * 200_000}).json()["errors"]
    assert errors[0]["detail"] == "has more than the limit of 50,000 entries"


def test_callers_who_wait_take_turns():
    async def story():
        gate, served = Gate(places=1, places_each=1, most_waiting_each=3), []

        async def visit(caller):
            async with gate.passed(caller):
                served.append(caller)
                await asyncio.sleep(0)

        async with gate.passed("first"):
            visits = [asyncio.create_task(visit(caller)) for caller in "aaabbcd"]
            await asyncio.sleep(0)
            with pytest.raises(TooMany):
                await visit("a")
            visits.pop().cancel()
        await asyncio.gather(*visits)
        assert (gate.inside, gate.waiting) == (0, 0)
        return "".join(served)

    assert asyncio.run(story()) == "abcaba"
