"""PostgreSQL and a broker on loopback ports, as an administrator would run them, with no worker."""

import socket
from contextlib import contextmanager
from dataclasses import dataclass, replace
from uuid import uuid4

import psycopg
from psycopg import pq
from redis import Redis

from batchwright.cli.embedded import postgres, valkey
from batchwright.cli.embedded.folder import DataFolder


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@dataclass
class Servers:
    postgres_url: str
    broker_url: str

    def empty_database(self):
        name = f"test_{uuid4().hex}"
        with psycopg.connect(f"{self.postgres_url}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"{self.postgres_url}/{name}"

    def empty_broker(self):
        with Redis.from_url(self.broker_url) as redis:
            redis.flushall()
        return self.broker_url


@contextmanager
def running_servers(path):
    folder = DataFolder(path)
    with folder.taken() as supervisor:
        database, port = postgres.program(folder), free_port()
        postgres_url = f"postgresql://postgres@127.0.0.1:{port}"
        supervisor.start(
            replace(
                database,
                command=[*database.command, "-h", "127.0.0.1", "-p", str(port), "-F"],
                answers=lambda: pq.PGconn.ping(postgres_url.encode()) == pq.Ping.OK,
            )
        )
        broker, port, password = valkey.program(folder), free_port(), uuid4().hex
        listening = ["--bind", "127.0.0.1", "--port", str(port), "--requirepass", password]
        supervisor.start(replace(broker, command=[*broker.command, *listening]))
        yield Servers(postgres_url, f"redis://:{password}@127.0.0.1:{port}/1")
