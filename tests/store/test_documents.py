from batchwright import load
from batchwright.model.recipes import RecipeProblem
from batchwright.store import plans, plants
from tests.support.cases import EXAMPLES
from tests.support.service_problems import problem_with_every_key


def stored_and_read(database, problem):
    with database.transaction() as session:
        plant, plan = plants.import_problem(session, problem)
    with database.transaction() as session:
        return plans.problem(session, plant.id, plan.id)


def test_every_key_survives_the_store(database):
    assert problem_with_every_key().keys() == RecipeProblem.model_fields.keys()
    problem = load(problem_with_every_key())
    document = stored_and_read(database, problem)
    assert document == problem.document()
    assert list(document["products"][0]["tasks"][0]["units"]) == ["R2", "R1"]


def test_every_example_survives_the_store(database):
    problems = [load(file) for file in EXAMPLES.glob("*.json") if file.stem != "credits"]
    assert {problem.kind for problem in problems} == {"recipes", "mix"}
    for problem in problems:
        assert stored_and_read(database, problem) == problem.document()
