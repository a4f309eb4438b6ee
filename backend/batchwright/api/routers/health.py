"""Open routes for load balancers and scripts."""

from fastapi import APIRouter, Response
from sqlalchemy.exc import SQLAlchemyError

from batchwright.api.dependencies import Servers
from batchwright.api.schemas import Health, Readiness
from batchwright.store import workers

router = APIRouter(tags=["health"])


@router.get("/healthz")
async def get_health() -> Health:
    return Health(alive=True)


@router.get("/readyz", responses={503: {"model": Readiness, "description": "Something is not ready."}})
def get_readiness(servers: Servers, response: Response) -> Readiness:
    """Whether the database and the broker answer, and a worker takes jobs."""
    try:
        with servers.database.transaction() as session:
            database, worker = True, workers.any_alive(session)
    except SQLAlchemyError:
        database = worker = False
    broker = servers.broker.answers()
    response.status_code = 200 if database and broker and worker else 503
    return Readiness(database=database, broker=broker, worker=worker)
