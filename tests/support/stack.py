"""The real stack, as `batchwright serve` runs it."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import httpx
import psutil

from batchwright.cli.embedded.watchdog import is_alive

COMMAND = [sys.executable, "-c", "from batchwright.cli.main import app; app()"]
ENDED = ("finished", "stopped", "failed")


def eventually(look, seconds=120):
    """Return the first true value that `look` gives."""
    deadline = time.monotonic() + seconds
    while not (value := look()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return value


@contextmanager
def scratch_folder():
    """Not pytest's, which it closes to other users at every run: under root, PostgreSQL runs as one."""
    folder = Path(tempfile.mkdtemp(prefix="batchwright-test-"))
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def without_settings():
    """The environment, less any real database that whoever runs the tests may have in their settings."""
    return {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("BATCHWRIGHT_") or name == "BATCHWRIGHT_CACHE_DIR"
    }


class Service:
    """What tests do with a service that has a `url`, and a client `api`."""

    def client(self, key=None):
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        return httpx.Client(base_url=f"{self.url}/api/v1", headers=headers, timeout=120, trust_env=False)

    def submit(self, **request):
        response = self.api.post("/jobs", json=request)
        assert response.status_code == 202, response.text
        return response.json()["id"]

    def job(self, job_id):
        return self.api.get(f"/jobs/{job_id}").json()

    def events(self, job_id, **headers):
        """The job's events as they come, to the end of the stream."""
        with self.api.stream("GET", f"/jobs/{job_id}/events", headers=headers) as response:
            response.raise_for_status()
            yield from (json.loads(line[5:]) for line in response.iter_lines() if line.startswith("data:"))

    def ended(self, job_id):
        return eventually(lambda: (job := self.job(job_id))["state"] in ENDED and job)


class Stack(Service):
    """`start` gives `url`, `setup_link` (while there is no administrator), and the clients `api` and `admin`."""

    def __init__(self, folder, data_dir="data", command=COMMAND, **environment):
        self.folder, self.data_dir, self.command = folder, folder / data_dir, command
        self.environment = {**without_settings(), **environment}
        self.process = self.key = self.admin_key = self.api = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    def run(self, *arguments):
        command = [*self.command, *arguments, "--data-dir", self.data_dir]
        return subprocess.run(command, env=self.environment, cwd=self.folder, capture_output=True, text=True)

    def create_key(self, role="planner"):
        if self.api:
            return self.admin.post("/keys", json={"name": role, "role": role}).raise_for_status().json()["key"]
        done = self.run("keys", "create", role, "--role", role)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def start(self, *, wait_for_worker=True):
        with (self.folder / "serve.log").open("w") as log:
            self.process = subprocess.Popen(
                [*self.command, "serve", "--data-dir", self.data_dir, "--port", "0"],
                env=self.environment,
                cwd=self.folder,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        self.url = self._printed(r"running at (\S+)")[1]
        self.admin_key = self.admin_key or self.create_key("administrator")
        self.api = self.admin = self.client(self.admin_key)
        self.key = self.key or self.create_key()
        self.api = self.client(self.key)
        if wait_for_worker:
            self._printed("The worker is ready")
        return self

    def stop(self):
        """Press Ctrl-C, and return the exit code."""
        if self.process and self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGINT)
        return self.process and self.process.wait(90)

    @property
    def output(self):
        return (self.folder / "serve.log").read_text()

    @property
    def setup_link(self):
        return self._printed(r"\S+/setup#\S+")[0]

    def children(self):
        return [child for child in psutil.Process(self.process.pid).children(recursive=True) if is_alive(child)]

    def _printed(self, pattern):
        def look():
            assert self.process.poll() is None and "The worker ended" not in self.output, self.output
            return re.search(pattern, self.output)

        # The first start compiles the search.
        return eventually(look, 280)
