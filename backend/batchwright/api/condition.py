"""What is wrong with the service, and what to do about it, in words that fit how it was started."""

import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from sqlalchemy.exc import SQLAlchemyError

from batchwright.jobs.broker import Broker
from batchwright.machine import TOO_LITTLE_ROOM
from batchwright.settings import Launcher
from batchwright.store import workers
from batchwright.store.database import Database

Trouble = Literal["disk", "disk_low", "database", "broker", "worker", "sweep"]

_FULL_BYTES = 2**20
_LOW_BYTES = 200 * 2**20
DISK_FULL = "The disk that holds the database is full."

_EFFECTS: dict[Trouble, tuple[str, str]] = {
    "disk": ("The disk is full", f"{DISK_FULL} Nothing more can be saved, and nothing that was saved is lost."),
    "disk_low": ("The disk is nearly full", "Once it is full, nothing more can be saved."),
    "database": ("The database is not answering", "Nothing can be read or saved until it is back."),
    "broker": ("The broker is not answering", "Jobs are accepted and none is lost, but none starts until it is back."),
    "worker": ("No worker is listening", "Jobs are accepted, but wait until one is."),
    "sweep": ("The sweep is not running", "Lost jobs are not started again, and webhooks are not sent."),
}
_COMPILING = "After installing or upgrading, a worker first compiles the search, which takes a few minutes."
_TERMINAL = "If this stays, read what “batchwright serve” has printed, and restart it."
_ADVICE: dict[Launcher, dict[Trouble, str]] = {
    "serve": {
        "database": _TERMINAL,
        "broker": _TERMINAL,
        "worker": f"It starts by itself. {_COMPILING} {_TERMINAL}",
        "sweep": _TERMINAL,
    },
    "compose": {
        "disk": "Free some space on the disk of the volume “database”.",
        "database": "Read “docker compose logs postgres”, and start it with “docker compose up -d postgres”.",
        "broker": "Read “docker compose logs redis”, and start it with “docker compose up -d redis”.",
        "worker": f"Read “docker compose logs worker”, and start one with “docker compose up -d worker”. {_COMPILING}",
        "sweep": "Read “docker compose logs sweep”, and start it with “docker compose up -d sweep”.",
    },
    "run": {
        "worker": f"Start one with “batchwright run worker”. {_COMPILING}",
        "sweep": "Start it with “batchwright run sweep”.",
    },
}
_OUTSIDE_ADVICE: dict[Trouble, str] = {
    "disk": "Free some space on the database server.",
    "database": "Check the server at BATCHWRIGHT_DATABASE_URL.",
    "broker": "Check the server at BATCHWRIGHT_BROKER_URL.",
}


@dataclass(frozen=True)
class Site:
    """How the service was started. `database_folder` and `has_own_broker` tell of the embedded servers."""

    launcher: Launcher = "run"
    database_folder: Path | None = None
    has_own_broker: bool = False

    def has_less_room_than(self, size: int) -> bool:
        """Whether the embedded database's disk has fewer bytes free. Nothing is known of another's."""
        try:
            return self.database_folder is not None and shutil.disk_usage(self.database_folder).free < size
        except OSError:
            return False


@dataclass(frozen=True)
class Notice:
    """`effect` is what the trouble means to a planner, and `advice` is for whoever can mend it."""

    trouble: Trouble
    title: str
    effect: str
    advice: str


def troubles(database: Database, broker: Broker, site: Site) -> list[Trouble]:
    """All that is wrong now, the gravest first. Without the database, nothing is known of workers and the sweep."""
    found: list[Trouble] = []
    try:
        with database.transaction() as session:
            if not workers.any_alive(session):
                found.append("worker")
            if not workers.sweeping_hosts(session):
                found.append("sweep")
        is_full = site.has_less_room_than(_FULL_BYTES) or database.is_still_out_of_space()
    except SQLAlchemyError:
        found = ["database"]
        is_full = failed_for_the_disk(database, site)
    if not broker.answers():
        found.insert(0, "broker")
    if is_full:
        return ["disk", *found]
    return [*found, "disk_low"] if site.has_less_room_than(_LOW_BYTES) else found


def failed_for_the_disk(database: Database, site: Site) -> bool:
    """Whether a full disk explains that the database has failed."""
    return database.ran_out_of_space or site.has_less_room_than(TOO_LITTLE_ROOM)


def notices(found: list[Trouble], site: Site, *, for_administrator: bool) -> list[Notice]:
    """A full disk or a silent broker also stops the heartbeats, so then only the cause is told."""
    told: list[Trouble] = ["disk"] if "disk" in found else found
    if "broker" in told:
        told = [trouble for trouble in told if trouble != "worker"]
    if for_administrator:
        return [Notice(trouble, *_EFFECTS[trouble], _advice(trouble, site)) for trouble in told]
    starts_alone = f"It starts by itself. {_COMPILING} If this stays, tell an administrator."
    return [
        Notice(
            trouble,
            *_EFFECTS[trouble],
            starts_alone if (trouble, site.launcher) == ("worker", "serve") else "Tell an administrator.",
        )
        for trouble in told
        if trouble != "disk_low"
    ]


def _advice(trouble: Trouble, site: Site) -> str:
    if trouble in ("disk", "disk_low") and site.database_folder:
        return f"Free some space on the disk of {site.database_folder}. Batchwright then goes on by itself."
    is_embedded = site.has_own_broker if trouble == "broker" else site.database_folder is not None
    if site.launcher == "serve" and trouble in _OUTSIDE_ADVICE and not is_embedded:
        return _OUTSIDE_ADVICE[trouble]
    return _ADVICE[site.launcher].get(trouble) or _OUTSIDE_ADVICE[trouble]
