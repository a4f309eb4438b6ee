"""The service among real neighbours: a TLS proxy, an HTTPS receiver, a broker with TLS, and a database of old."""

import json
import shutil
from contextlib import closing
from uuid import uuid4

import httpx
import psycopg
import pytest
from redis import Redis

from batchwright.jobs.broker import QUEUE, Broker
from batchwright.jobs.delivering import deliver_due
from batchwright.settings import Settings
from batchwright.store import webhooks
from batchwright.store.database import Database
from tests.support.deployment import GATEWAY, REDIS
from tests.support.network import NGINX, Authority, server_process, tls_proxy
from tests.support.receiver import receiver
from tests.support.servers import free_port
from tests.support.service_problems import endless_problem
from tests.support.stack import Stack


@pytest.fixture
def authority(folder):
    return Authority(folder)


@pytest.mark.skipif(not NGINX, reason="needs nginx")
def test_behind_a_tls_proxy_that_arrives_from_the_gateway(deployment, folder, authority):
    def client(address, url, **headers):
        transport = httpx.HTTPTransport(verify=authority.for_client(), local_address=address)
        return httpx.Client(base_url=f"{url}/api/v1", transport=transport, headers=headers, timeout=60, trust_env=False)

    account = {"name": f"User {uuid4()}", "password": "a long password"}
    deployment.admin.post("/users", json=account | {"role": "planner"}).raise_for_status()
    with tls_proxy(folder, authority, deployment.url, GATEWAY) as url:
        clumsy, careful = client("127.0.0.11", url), client("127.0.0.12", url, Origin=url)
        wrong = [clumsy.post("/session", json=account | {"password": "a guess"}).status_code for _ in range(6)]
        assert wrong == [401] * 5 + [429]
        assert clumsy.post("/session", json=account, headers={"X-Forwarded-For": "127.0.0.13"}).status_code == 429
        assert "Secure" in careful.post("/session", json=account).raise_for_status().headers["set-cookie"]

        request = {"problem": endless_problem(), "method": "sgraph", "time_limit": 3600, "threads": 1}
        job = f"/jobs/{careful.post('/jobs', json=request).raise_for_status().json()['id']}"
        with careful.stream("GET", f"{job}/events") as stream:
            events = (json.loads(line[5:]) for line in stream.iter_lines() if line.startswith("data:"))
            # The job never ends by itself, so this event has come through unbuffered.
            next(event for event in events if event["objective"])
            careful.post(f"{job}/stop").raise_for_status()
            assert list(events)[-1]["state"] == "stopped"

    stranger = client("127.0.0.14", deployment.url, **{"X-Forwarded-Proto": "https"})
    assert "Secure" not in stranger.post("/session", json=account).raise_for_status().headers["set-cookie"]


def test_an_https_receiver_must_have_a_trusted_certificate_for_its_name(database, authority, monkeypatch):
    def error_of_a_test(url):
        with database.transaction() as session:
            webhook = webhooks.create(session, {"url": url, "topics": ["job.ended"], "enabled": True})
            delivery = webhooks.send_test(session, webhook.id)
        deliver_due(database)
        with database.transaction() as session:
            return session.get(type(delivery), delivery.id).attempts[0]["error"]

    with receiver(tls=authority.for_server()) as mes:
        assert "certificate verify failed" in error_of_a_test(mes.url)
        monkeypatch.setenv("SSL_CERT_FILE", str(authority.file))
        assert "mismatch" in error_of_a_test(mes.url.replace("127.0.0.1", "localhost"))
        assert error_of_a_test(mes.url) is None
    assert len(mes.requests) == 1


@pytest.mark.skipif(not shutil.which("redis-server"), reason="needs a Redis with TLS")
def test_a_broker_with_tls_is_verified_and_its_database_is_the_one_named(deployment, authority):
    port = free_port()
    files = ["--tls-cert-file", authority.certificate, "--tls-key-file", authority.certificate]
    command = [REDIS, "--bind", "127.0.0.1", "--port", "0", "--tls-port", str(port), "--tls-auth-clients", "no", *files]
    trusted = f"rediss://127.0.0.1:{port}?db=5&ssl_ca_certs={authority.file}"
    with server_process([*command, "--save", ""], port), Redis.from_url(trusted) as redis:
        # Kombu pools connections by host and database, so each URL here differs in one of them.
        for url in (f"rediss://127.0.0.1:{port}/4", trusted.replace("127.0.0.1", "localhost")):
            with closing(Broker(url)) as broker:
                assert "certificate verify failed" in broker.why_silent()
                broker.wake_worker()
        assert redis.info("keyspace") == {}
        with closing(Broker(trusted)) as broker:
            broker.wake_worker()
        assert redis.llen(QUEUE) == 1
        deployment.start("worker-2", BATCHWRIGHT_BROKER_URL=trusted, BATCHWRIGHT_CONCURRENCY="1")
        try:
            deployment.wait_for_workers(2)
            assert redis.llen(QUEUE) == 0
        finally:
            deployment.stop("worker-2")


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("redis://:secret@broker?db=five", "whole number"),
        ("redis://:secret@broker/0?colour=red", "unknown option 'colour'"),
        ("redis://:secret@broker/0?ssl_cert_reqs=none", "must begin with rediss://"),
        ("rediss://:secret@broker/0?ssl_cert_reqs=maybe", "required, optional or none"),
        ("rediss://:secret@broker/0?ssl_ca_certs=missing.pem", "no file missing.pem"),
        ("redis://:sec/ret@broker/0", "no valid host and port"),
    ],
)
def test_a_wrong_broker_url_is_refused_with_its_cause(url, cause):
    with pytest.raises(ValueError, match=cause):
        Settings(broker_url=url)


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "LATIN1"])
def test_a_database_that_is_not_utf8_is_refused_and_its_data_can_be_moved(servers, folder, encoding):
    name = f"old_{uuid4().hex}"
    with psycopg.connect(f"{servers.postgres_url}/postgres", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name} ENCODING '{encoding}' TEMPLATE template0")
    stack = Stack(folder, BATCHWRIGHT_DATABASE_URL=f"{servers.postgres_url}/{name}")
    refused = stack.run("database", "migrate")
    assert refused.returncode == 1
    assert refused.stderr.startswith(f"The database's encoding is {encoding}, and Batchwright needs UTF8.")
    if encoding == "LATIN1":
        with closing(Database(f"{servers.postgres_url}/{name}")) as database:
            database.migrate()
        stack.run("database", "backup", folder / "old.zip").check_returncode()
