"""What the service knows of a stored schedule today: whether it counts, and what the floor has done of it."""

from sqlalchemy.orm import Session

from batchwright.handouts.excerpt import Edition
from batchwright.handouts.stamp import Stamp
from batchwright.model.batch_names import BatchNames
from batchwright.model.execution.dispatch import Lister, Progress
from batchwright.model.recipes import RecipeProblem
from batchwright.model.result import Result
from batchwright.model.validation import Problem
from batchwright.store import progress, publications
from batchwright.store.database import now
from batchwright.store.paging import Window
from batchwright.store.tables import Job, Publication


def edition_of(session: Session, source: Job | Publication, problem: Problem, result: Result) -> Edition:
    """A job that was published more than once goes by its latest publication."""
    present = now(session)
    job = source if isinstance(source, Job) else session.get(Job, source.job_id)
    stamp = _stamp(session, source)
    notes = job.notes if job else ()
    known = progress.of(session, source, problem)
    if known is None:
        return Edition(stamp, source.origins, notes, present)
    assert isinstance(problem, RecipeProblem)
    lister = Lister(problem)
    finished = [
        entry.write()
        for course in known.finished
        for entry in lister.entries_of(course, known.now, known.attributes.get(course.record.order))
    ]
    states = _states(known, BatchNames(problem, source.origins), result)
    return Edition(stamp, source.origins, notes, present, states, finished)


def _stamp(session: Session, source: Job | Publication) -> Stamp:
    if isinstance(source, Job):
        own = publications.listed(session, Window(1, 0), None, source.id).items
        return _stamp(session, own[0]) if own else Stamp(source.ended_at or now(session))
    current = publications.current(session, source.plant_id).number
    return Stamp(source.created_at, source.number, current if current > source.number else None)


def _states(known: Progress, names: BatchNames, result: Result) -> dict[tuple[str, str], str]:
    states: dict[tuple[str, str], str] = {}
    for operation in result.recipe_operations:
        name = names.of(operation.product, operation.batch)
        today, task = known.renamed((name, operation.task))
        course = known.courses.get(today)
        if course and (state := course.state_of(task, known.now)) != "planned":
            states[str(name), operation.task] = state
    return states
