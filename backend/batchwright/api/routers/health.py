"""Whether the service works: open routes for load balancers and scripts, and notices for those who are signed in."""

from fastapi import APIRouter, Response

from batchwright.api.access import Authenticated
from batchwright.api.condition import Notice, notices, troubles
from batchwright.api.dependencies import Servers
from batchwright.api.schemas import Health, Readiness

router = APIRouter(tags=["health"])
notices_router = APIRouter(tags=["health"])


@router.get("/healthz")
async def get_health() -> Health:
    return Health(alive=True)


@router.get("/readyz", responses={503: {"model": Readiness, "description": "Something is not ready."}})
def get_readiness(servers: Servers, response: Response) -> Readiness:
    """Whether the database and the broker answer, a worker takes jobs, and the disk has room."""
    found = set(troubles(servers.database, servers.broker, servers.site))
    response.status_code = 503 if found & {"database", "broker", "worker", "disk"} else 200
    return Readiness(
        database="database" not in found,
        broker="broker" not in found,
        worker=not found & {"database", "worker"},
        disk=False if "disk" in found else None,
    )


@notices_router.get("/notices")
def list_notices(servers: Servers, caller: Authenticated) -> list[Notice]:
    """What is wrong with the service, with advice for the caller's role. The list is empty if all is well."""
    found = troubles(servers.database, servers.broker, servers.site)
    return notices(found, servers.site, for_administrator=caller.role == "administrator")
