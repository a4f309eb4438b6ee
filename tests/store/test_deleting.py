from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import text

from batchwright import load
from batchwright.store import jobs, plans, plants
from tests.support.cases import example
from tests.support.stack import eventually

WAITING = text("SELECT count(*) FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY (pg_blocking_pids(pid))")


@pytest.mark.parametrize("whole_plant", [True, False])
def test_deleting_waits_for_a_worker_that_writes_a_job_twice(database, intake, whole_plant):
    with database.transaction() as session:
        plant_id, plan_id = (row.id for row in plants.import_problem(session, load(example("swap-nis"))))
    job_id = intake.submit({"plan_id": str(plan_id)}, "ada").id

    def delete():
        with database.transaction() as session:
            plants.delete(session, plant_id, None) if whole_plant else plans.delete(session, plant_id, plan_id, None)

    with ThreadPoolExecutor(1) as pool:
        with database.transaction() as worker:
            job = jobs.get(worker, job_id, lock=True)
            job.priority = 1
            worker.flush()
            deleting = pool.submit(delete)
            eventually(lambda: worker.scalar(WAITING))
            # PostgreSQL checks the foreign keys again at a second write.
            job.priority = 2
        deleting.result()
    with database.transaction() as session:
        job = jobs.get(session, job_id)
        assert (job.priority, job.plan_id, job.plant_id) == (2, None, None if whole_plant else plant_id)
