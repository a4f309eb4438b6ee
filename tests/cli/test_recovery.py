"""`serve` with spawned solving processes, as on macOS, and on a small disk of its own that fills up."""

import errno
import os
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress

import psutil
import pytest

from batchwright.cli.embedded import processes
from batchwright.cli.embedded.processes import Program, Supervisor
from batchwright.cli.embedded.watchdog import is_alive
from tests.support.cases import example
from tests.support.service_problems import endless_problem
from tests.support.stack import Stack, eventually

# Billiard's own default on macOS.
SPAWNING = "import billiard.context as c; c._default_context._default_context = c._concrete_contexts['spawn']"


@contextmanager
def small_disk(folder):
    folder.chmod(0o711)
    disk = folder / "disk"
    disk.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=120m", "tmpfs", disk], capture_output=True).returncode:
        pytest.skip("needs the right to mount a small file system")
    try:
        yield disk
    finally:
        subprocess.run(["umount", "--lazy", disk], check=True)


def fill(disk):
    assert os.path.ismount(disk)
    with suppress(OSError), (disk / "ballast").open("ab", buffering=0) as ballast:
        for _ in range(200):
            ballast.write(bytes(2**20))


def test_the_whole_service_works_with_spawned_solving_processes(folder):
    (folder / "sitecustomize.py").write_text(SPAWNING)
    path = os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
    settings = {"BATCHWRIGHT_CONCURRENCY": "1", "BATCHWRIGHT_LEASE_SECONDS": "4", "BATCHWRIGHT_LOG_FORMAT": "json"}
    with Stack(folder, PYTHONPATH=path, **settings) as stack:
        stack.start()
        for name, method in (("swap-nis", "auto"), ("swap-nis", "cp-sat"), ("swanson-1", "auto")):
            assert stack.ended(stack.submit(problem=example(name), method=method))["status"] == "optimal"
        job_id = stack.submit(problem=endless_problem(), method="sgraph", time_limit=3600, threads=1)
        eventually(lambda: stack.job(job_id)["objective"])
        [solver] = [child for child in stack.children() if "spawn_main" in " ".join(child.cmdline())]
        solver.kill()
        eventually(lambda: stack.job(job_id)["attempt"] == 2)
        assert f'"job_id": "{job_id}"' in next(line for line in stack.output.splitlines() if "attempt 2" in line)
        stack.api.post(f"/jobs/{job_id}/stop")
        assert stack.ended(job_id)["state"] == "stopped"
        children = stack.children()
        assert stack.stop() == 0
        eventually(lambda: not any(map(is_alive, children)))


def test_a_full_disk_is_named_and_the_service_recovers_from_it(folder):
    with small_disk(folder) as disk, Stack(folder, data_dir="disk/data") as stack:
        stack.start()

        def readiness():
            return stack.api.get(f"{stack.url}/readyz")

        kept = stack.api.post("/examples/swap-nis/open").json()
        fill(disk)
        refused = eventually(lambda: (answer := stack.api.post("/examples/kim-fis/open")).is_error and answer)
        assert refused.status_code == 503
        assert refused.json()["detail"].startswith("The disk that holds the database is full.")
        assert (readiness().status_code, readiness().json()["disk"]) == (503, False)
        [notice] = stack.admin.get("/notices").json()
        assert f"Free some space on the disk of {stack.data_dir}" in notice["advice"]

        for child in stack.children():
            if child.name() == "postgres":
                child.kill()
        eventually(lambda: f"The disk of {stack.data_dir} is full" in stack.output)
        fill(disk)
        assert "disk" in stack.api.post("/examples/kim-fis/open").json()["detail"]

        (disk / "ballast").unlink()
        eventually(lambda: readiness().is_success)
        assert readiness().json() == {"database": True, "broker": True, "worker": True}
        assert stack.ended(stack.submit(plan_id=kept["plan"]["id"]))["status"] == "optimal"


def test_the_supervisor_lets_a_frozen_server_go_on(folder, monkeypatch):
    monkeypatch.setattr(processes, "_FROZEN_SECONDS", 0)
    stop, others = threading.Event(), psutil.Process().children()
    with Supervisor(folder / "processes") as supervisor:
        supervisor.start(Program("Sleeper", ["sleep", "600"]))
        [sleeper] = [child for child in psutil.Process().children() if child not in others and child.name() == "sleep"]
        sleeper.suspend()
        eventually(lambda: sleeper.status() == psutil.STATUS_STOPPED)
        tending = threading.Thread(target=supervisor.restart_until, args=(stop,))
        tending.start()
        try:
            eventually(lambda: sleeper.status() != psutil.STATUS_STOPPED, 30)
        finally:
            stop.set()
            tending.join()


def test_the_supervisor_outlasts_starts_that_fail(folder):
    starts, stop = [], threading.Event()

    def before_start():
        starts.append(len(starts))
        if len(starts) == 2:
            raise OSError(errno.ENOSPC, "No space left on device")

    with Supervisor(folder / "processes") as supervisor:
        supervisor.start(Program("Mayfly", [sys.executable, "-c", ""], before_start=before_start))
        tending = threading.Thread(target=supervisor.restart_until, args=(stop,))
        tending.start()
        try:
            eventually(lambda: len(starts) >= 3, 30)
        finally:
            stop.set()
            tending.join()
