"""`serve` and `keys create` as processes. A start is costly, so each test walks a whole story."""

import os
import signal
import socket

import psutil

from batchwright.cli.embedded.watchdog import is_alive
from tests.support.following import Follower
from tests.support.service_problems import endless_problem
from tests.support.stack import Stack, eventually


def start_endless_job(stack):
    job_id = stack.submit(problem=endless_problem(), method="sgraph", time_limit=3600, threads=1)
    return job_id, eventually(lambda: stack.job(job_id)["objective"])


def wait_for_attempt(stack, job_id, attempt):
    eventually(lambda: stack.job(job_id)["attempt"] >= attempt)


def test_first_start_then_ctrl_c_then_restart(folder):
    with Stack(folder, data_dir="Données, très longues %s/" + "x" * 120) as stack:
        stack.key = stack.create_key()
        stack.start()
        browser = stack.client()
        account = {"name": "Ada", "password": "a long password"}
        setup = {"token": stack.setup_link.partition("#")[2], **account}
        assert browser.get("/setup").json() == {"administrator_exists": False}
        assert browser.post("/setup", json=setup | {"token": "guess"}).status_code == 403
        assert browser.post("/setup", json=setup | {"password": "short"}).status_code == 422
        assert "HttpOnly" in browser.post("/setup", json=setup).headers["set-cookie"]
        assert browser.post("/setup", json=setup | {"name": "Eve"}).status_code == 403
        assert browser.get("/session").json() == {"name": "Ada", "role": "administrator"}
        cookies = dict(browser.cookies)
        assert browser.delete("/session").status_code == 204
        browser.cookies = cookies
        assert browser.get("/session").status_code == 401

        second = stack.run("serve", "--port", "0")
        assert second.returncode == 1
        assert "already running" in second.stderr

        job_id, found = start_endless_job(stack)
        children, sockets = stack.children(), (stack.data_dir / "sockets").resolve()
        assert stack.stop() == 0
        assert not any(map(is_alive, children))
        assert not sockets.exists()
        assert "Traceback" not in stack.output

        stack.start()
        assert "/setup#" not in stack.output
        browser = stack.client()
        for wrong in ({"password": "another one"}, {"name": "Eve"}):
            assert browser.post("/session", json=account | wrong).status_code == 401
        assert browser.post("/session", json=account).status_code == 200
        while stack.client().post("/session", json=account | {"password": "forgotten"}).status_code == 401:
            pass
        recovered = account | {"password": stack.run("users", "recover", "ada").stdout.strip()}
        assert browser.get("/session").status_code == 401
        assert browser.post("/session", json=recovered).json() == {"name": "Ada", "role": "administrator"}
        wait_for_attempt(stack, job_id, 2)
        assert browser.post(f"/jobs/{job_id}/stop").status_code == 200
        assert stack.ended(job_id)["objective"] <= found


def test_data_and_jobs_outlive_kills(folder):
    with Stack(folder) as stack:
        stack.start()
        plant = stack.api.post("/examples/sanmarti-case/open").json()["plant"]
        job_id, found = start_endless_job(stack)
        follower = Follower(stack, job_id)

        orphans = stack.children()
        os.killpg(stack.process.pid, signal.SIGKILL)
        stack.process.wait()
        eventually(lambda: not any(map(is_alive, orphans)))
        stack.start(wait_for_worker=False)

        # Without the watchdog, it falls to the next start to end the orphans. PostgreSQL has to recover, too.
        orphans = stack.children()
        for child in psutil.Process(stack.process.pid).children():
            if child.name() == "postgres" or child.cmdline()[-1].endswith("watchdog.py"):
                child.kill()
        stack.process.kill()
        stack.process.wait()
        stack.start()
        assert not any(map(is_alive, orphans))

        assert stack.api.get(f"/plants/{plant['id']}").json() == plant
        wait_for_attempt(stack, job_id, 2)
        stack.api.post(f"/jobs/{job_id}/stop")
        follower.assert_ended_once("stopped")
        assert stack.job(job_id)["objective"] <= found


def test_a_taken_port_gets_a_plain_message(folder):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = Stack(folder).run("serve", "--port", str(port))
    assert done.returncode == 1
    assert done.stderr == f"Port {port} is already in use. Stop what uses it, or choose another with --port.\n"


def test_a_wrong_setting_gets_a_plain_message(folder):
    done = Stack(folder, BATCHWRIGHT_DATABASE_URL="sqlite://").run("serve")
    assert done.returncode == 2
    assert "BATCHWRIGHT_DATABASE_URL: must begin with postgresql://" in done.stderr
    done = Stack(folder, BATCHWRIGHT_DATABASE_URL=f"postgresql://ada:secret@/plant?host={folder}").run(
        "serve", "--port", "0"
    )
    assert done.returncode == 1
    assert done.stderr.startswith("Cannot use the database:")
    assert "secret" not in done.stderr
