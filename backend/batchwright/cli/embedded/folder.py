"""The data folder: its locks, and a private place for the servers' sockets."""

import fcntl
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from batchwright.cli.embedded import CannotStart
from batchwright.cli.embedded.processes import Supervisor

# A socket's whole path may have about 100 bytes, and it passes through settings and URLs.
_FIT_FOR_SOCKETS = re.compile(r"[A-Za-z0-9_./-]{1,80}")


class DataFolder:
    def __init__(self, path: Path) -> None:
        self.path = path.expanduser().resolve()
        self._sockets = self.path / "sockets"
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            (self.path / "start.lock").touch(0o600)
        except OSError as error:
            raise CannotStart(f"Cannot use {self.path} as the data folder: {error.strerror}.") from None

    @property
    def sockets(self) -> Path:
        return self._sockets.resolve()

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Wait until no other command is starting the database or visiting it."""
        with (self.path / "start.lock").open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    @contextmanager
    def taken(self) -> Iterator[Supervisor | None]:
        """The right to run servers in this folder, or None if another process has it."""
        with (self.path / "serve.lock").open("a") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                free = True
            except BlockingIOError:
                free = False
            if not free:
                yield None
                return
            try:
                with Supervisor(self.path / "processes") as supervisor:
                    self._make_sockets()
                    yield supervisor
            finally:
                self._remove_sockets()

    def _make_sockets(self) -> None:
        self._remove_sockets()
        if self._sockets.exists():
            raise CannotStart(f"{self._sockets} holds files that are not Batchwright's. Choose another data folder.")
        if _FIT_FOR_SOCKETS.fullmatch(str(self._sockets)):
            self._sockets.mkdir(mode=0o700)
        else:
            self._sockets.symlink_to(tempfile.mkdtemp(prefix="batchwright-sockets-", dir="/tmp"))

    def _remove_sockets(self) -> None:
        """By name, because the data folder may be one that holds other things."""
        with suppress(OSError):
            for path in [*self.sockets.glob(".s.PGSQL.*"), *self.sockets.glob("valkey.sock")]:
                path.unlink()
            self.sockets.rmdir()
        if self._sockets.is_symlink():
            self._sockets.unlink()
