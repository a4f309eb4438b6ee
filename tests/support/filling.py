"""A database with some of everything. `python -m tests.support.filling FILE` backs one up, to keep as a fixture."""

import sys
from contextlib import closing
from datetime import timedelta
from pathlib import Path

from sqlalchemy import select

from batchwright import load, solve
from batchwright.cli.embedded.databases import migrated
from batchwright.jobs.attempts import Attempt
from batchwright.jobs.broker import Broker
from batchwright.jobs.queueing import Host
from batchwright.jobs.rescheduling import RescheduleRequest, reschedule
from batchwright.jobs.submitting import Intake
from batchwright.model.execution.actuals import ActualReport
from batchwright.store import (
    accounts,
    actuals,
    audit,
    backups,
    import_mappings,
    orders,
    parts,
    plans,
    plants,
    publications,
    users,
    vessels,
    webhooks,
)
from batchwright.store.running import RunningPlan
from batchwright.store.tables import Delivery, Part
from tests.support.cases import example
from tests.support.problems import plant as small_problem
from tests.support.servers import running_servers
from tests.support.service_problems import problem_with_every_key
from tests.support.stack import scratch_folder

PASSWORD = "a long password"
RESINS = small_problem(
    {"Crème\\": [("U1", 2), ("U2", 3)]},
    [{"id": "PO-1", "product": "Crème\\", "batches": 2}],
    name="Resins",
    start="2027-03-01T06:00",
    tanks=[{"name": "T"}],
    changeovers=[{"time": 0.5}],
)


def fill(database, broker_url):
    """Returns the id of one thing of each kind. No job is left queued, and the webhook is left switched off."""
    acted = audit.acting.set(audit.Act("user:Ada", "fill"))
    with closing(Broker(broker_url)) as broker:
        intake = Intake(database, broker)
        with database.transaction() as session:
            users.create(session, "Ada", "administrator", PASSWORD)
            user, (key, _) = (
                users.create(session, "Bob", "viewer", PASSWORD),
                accounts.create_key(session, "mes", "planner", 9),
            )
            mapped, _ = plants.import_problem(session, load(problem_with_every_key()))
            import_mappings.save(session, mapped.id, {"layouts": [], "products": {"W-1": "White"}})
            _, mix = plants.import_problem(session, load(example("swanson-1")))
            plant, plan = plants.import_problem(session, load(RESINS))
            plans.copy_as_scenario(session, plant.id, plan.id, "Scenario")
        _solved(intake, intake.submit({"plan_id": str(mix.id)}, "key:mes"))
        job = _solved(intake, intake.submit({"plan_id": str(plan.id)}, "key:mes", "first"))
        with database.transaction() as session:
            publications.publish(session, plant.id, job.id, "", "user:Ada")
            vessels.state(RunningPlan(session, plan), [vessels.VesselStatement(vessel="T")])
            report = ActualReport(order="PO-1", task="1", start="2027-03-01T06:30", end=4)
            actuals.report(session, orders.held_plan(session, plant.id, plan.id), [report])
        job = _solved(intake, reschedule(intake, plant.id, plan.id, RescheduleRequest(now=4), "key:mes", None))
    with database.transaction() as session:
        settings = {"url": "https://mes.invalid/hooks", "topics": ["schedule.published"], "enabled": True}
        webhook = webhooks.create(session, settings)
        publication = publications.publish(session, plant.id, job.id, "After the overrun", "user:Ada")
        webhook.enabled = False
        things = {"plant": plant, "plan": plan, "job": job, "publication": publication, "user": user, "key": key}
        things |= {"webhook": webhook, "delivery": session.scalar(select(Delivery))}
        things |= {
            parts.NOUNS[part.section]: part for part in session.scalars(select(Part).filter_by(plant_id=plant.id))
        }
    audit.acting.reset(acted)
    return {f"{name}_id": str(thing.id) for name, thing in things.items()}


def _solved(intake, job):
    attempt = Attempt.claim(intake.database, intake.broker, Host("worker"), timedelta(hours=1))
    attempt.finish(solve(attempt.job.problem, method="cp-sat", threads=1), schedule_changed=True)
    return job


if __name__ == "__main__":
    with scratch_folder() as folder, running_servers(folder) as servers, migrated(servers.empty_database()) as filled:
        fill(filled, servers.empty_broker())
        with Path(sys.argv[1]).open("wb") as file:
            backups.back_up(filled, file)
