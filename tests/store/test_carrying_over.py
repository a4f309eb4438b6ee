"""Actual times and publications as the first tables held them."""

import json
from contextlib import closing
from uuid import uuid4

from sqlalchemy import text

from batchwright.store import actuals, log, plans, present
from batchwright.store.database import Database, upgrade
from batchwright.store.paging import Window

PLANT = uuid4()
SETTINGS = {"name": "Paints", "time_unit": "h", "time_zone": "Europe/Berlin"}
TASKS = [{"name": "mix", "units": {"Mixer": 2}}, {"name": "fill", "units": {"Filler": 1}}]
PARTS = {"units": [{"name": "Mixer"}, {"name": "Filler"}], "products": [{"name": "White", "tasks": TASKS}]}


def insert(connection, table, **values):
    names = ", ".join(f'"{name}"' for name in values)
    statement = text(f"INSERT INTO {table} ({names}) VALUES ({', '.join(f':{name}' for name in values)})")
    connection.execute(
        statement, {key: json.dumps(each) if isinstance(each, dict) else each for key, each in values.items()}
    )


def add_plan(connection, start, orders, reports):
    plan_id = uuid4()
    insert(connection, "plans", id=plan_id, plant_id=PLANT, version=1, document={"start": start, "orders": orders})
    for order, task, unit, begun, ended in reports:
        step = {"order": order, "batch": 1, "task": task}
        document = {**step, "product": "White", "unit": unit, "start": begun, "end": ended}
        insert(connection, "actual_times", plan_id=plan_id, **step, document=document)
    return plan_id


def publish(connection, plan_id, start, orders):
    operations = [
        {"product": "White", "batch": batch, "task": task, "unit": unit, "start": begun, "end": ended, "release": ended}
        for batch in (1, 2)
        for task, unit, begun, ended in [
            ("mix", "Mixer", 2 * batch - 2, 2 * batch),
            ("fill", "Filler", 2 * batch, 2 * batch + 1),
        ]
    ]
    named = dict.fromkeys(["plant_name", "published_by", "comment", "name"], "")
    insert(
        connection,
        "publications",
        **{"id": uuid4(), "plant_id": PLANT, "plan_id": plan_id, "job_id": uuid4(), "number": 1, **named},
        kind="recipes",
        status="optimal",
        objective=5,
        origins={},
        result={"operations": operations},
        problem={**SETTINGS, **PARTS, "start": start, "orders": orders},
    )


def test_two_weeks_of_one_plant_become_one_log(servers):
    orders = [{"product": "White", "batches": 2}]
    with closing(Database(servers.empty_database())) as database:
        with database.engine.begin() as connection:
            upgrade(connection, "0001")
            insert(connection, "plants", id=PLANT, version=1, document=SETTINGS)
            for section, parts in PARTS.items():
                for position, part in enumerate(parts):
                    insert(
                        connection,
                        "parts",
                        id=uuid4(),
                        plant_id=PLANT,
                        version=1,
                        section=section,
                        position=position,
                        document=part,
                    )
            earlier = [("White#1", "mix", "Mixer", 0, 2), ("Gone", "stir", "Mixer", 3, 3.333333)]
            last_week = add_plan(connection, "2027-03-21T00:00", orders, earlier)
            # The clocks go forward two hours into this plan.
            this_week = add_plan(
                connection, "2027-03-28T00:00", orders, [("White#1", "mix", "Mixer", "2027-03-28T00:30", 2.5)]
            )
            publish(connection, this_week, "2027-03-28T00:00", orders)
        database.migrate()
        with database.transaction() as session:

            def reported(plan_id):
                return [
                    (each.order, each.task, each.start, each.end)
                    for each in actuals.listed(session, PLANT, plan_id, Window(9, 0)).items
                ]

            assert reported(last_week) == [("Gone", "stir", 3, 3.333333), ("White#2", "mix", 0, 2)]
            assert reported(this_week) == [("White#1", "mix", "2027-03-28T00:30", 2.5)]
            records = {(each.order, each.batch): each for each in log.log_of(session, PLANT).batches}
            assert records["Gone", 1].reported["stir"].end == "2027-03-21T03:20:00+01:00"
            assert records["White#1", 1].reported["mix"].end == "2027-03-28T03:30:00+02:00"
            assert records["White#1", 2].planned["fill"].start == "2027-03-28T05:00:00+02:00"
            plan = plans.get(session, PLANT, this_week)
            assert (plan.version, plan.document["orders"]) == (1, orders)
            problem = present.situation_of(present.RunningPlan(session, plan), 2.5).problem
            assert [(order["id"], order["batches"]) for order in problem["orders"]] == [("White#1", 2)]
