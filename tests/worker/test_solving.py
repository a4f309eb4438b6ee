import signal
import subprocess
import sys
from datetime import timedelta

from sqlalchemy import update

from batchwright import solve
from batchwright.jobs.attempts import Attempt
from batchwright.jobs.queueing import Host
from batchwright.jobs.recovery import hand_back
from batchwright.store import jobs
from batchwright.store.tables import Job
from batchwright_worker.solving import carry_out
from tests.support.cases import example

LEASE = timedelta(hours=1)
MEMORY_MB = 2**20


def test_the_next_attempt_keeps_the_stored_schedule_and_bound(database, broker, intake):
    problem = example("sanmarti-3-04")
    best = solve(problem, method="sgraph")
    job_id = intake.submit({"problem": problem, "method": "sgraph", "time_limit": 1e-6}, "tester").id
    Attempt.claim(database, broker, Host("first"), LEASE).report(best, schedule_changed=True)
    hand_back(database, broker, "first")
    carry_out(Attempt.claim(database, broker, Host("second"), LEASE), MEMORY_MB)
    with database.transaction() as session:
        result = jobs.result(session, job_id)
        assert jobs.get(session, job_id).state == "finished"
    assert (result["status"], result["objective"], result["bound"]) == ("optimal", best.objective, best.objective)


def test_an_error_fails_the_job_and_says_why(database, broker, intake):
    job_id = intake.submit({"problem": example("swap-nis")}, "tester").id
    with database.transaction() as session:
        session.execute(update(Job).values(method="withdrawn"))
    carry_out(Attempt.claim(database, broker, Host("worker"), LEASE), MEMORY_MB)
    with database.transaction() as session:
        job = jobs.get(session, job_id)
    assert job.state == "failed"
    assert 'unknown method "withdrawn"' in job.error


def test_a_solver_that_never_returns_is_cut_off(database, broker, intake):
    job_id = intake.submit({"problem": example("swap-nis"), "time_limit": 0.1}, "tester").id
    program = """
import sys, threading
from datetime import timedelta
from batchwright.jobs.attempts import Attempt
from batchwright.jobs.broker import Broker
from batchwright.jobs.queueing import Host
from batchwright.store.database import Database
from batchwright_worker import solving

solving.solve = lambda *_, **__: threading.Event().wait()
attempt = Attempt.claim(Database(sys.argv[1]), Broker(sys.argv[2]), Host("here"), timedelta(seconds=0.02))
solving.carry_out(attempt, 1000)
"""
    url = database.engine.url.render_as_string(hide_password=False)
    assert subprocess.run([sys.executable, "-c", program, url, broker.url], timeout=120).returncode == -signal.SIGKILL
    with database.transaction() as session:
        assert jobs.get(session, job_id).error.startswith("The solver did not come to an end")
