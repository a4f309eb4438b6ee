"""The application: its routers, and which of them are open."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from fastapi import Depends, FastAPI

from batchwright.api.access import (
    authenticate,
    authorize,
    authorize_administrator,
    authorize_operator,
    refuse_other_sites,
)
from batchwright.api.condition import Site
from batchwright.api.dependencies import Services
from batchwright.api.errors import answer_errors
from batchwright.api.headers import with_safety_headers
from batchwright.api.metrics import timing_requests
from batchwright.api.openapi import REFUSALS, describe
from batchwright.api.pages import serve_browser_app, serve_reference
from batchwright.api.routers import (
    audit,
    b2mml,
    charts,
    comparing,
    dispatch,
    editing,
    examples,
    exports,
    floor,
    health,
    imports,
    jobs,
    methods,
    monitoring,
    operations,
    orders,
    parts,
    plans,
    plants,
    publications,
    revisions,
    sessions,
    sheets,
    state,
    tables,
    users,
    webhooks,
)
from batchwright.api.turns import Gates
from batchwright.bundled import FRONTEND
from batchwright.jobs.broker import Broker
from batchwright.jobs.listening import Listeners
from batchwright.jobs.submitting import Intake
from batchwright.settings import Limits
from batchwright.store.database import Database

PREFIX = "/api/v1"
# Anyone with a key or a sign-in may GET; other methods need a planner.
CLOSED = [
    examples.router,
    imports.router,
    exports.router,
    tables.router,
    sheets.router,
    plants.router,
    *parts.routers,
    plans.router,
    jobs.router,
    revisions.submitting_router,
    operations.router,
    publications.router,
    orders.router,
    b2mml.router,
    floor.router,
    state.router,
    dispatch.router,
    monitoring.router,
    audit.router,
    health.notices_router,
]
# These change nothing stored, whatever their method, so a viewer may use them.
HARMLESS = [
    sessions.router,
    methods.router,
    charts.router,
    editing.router,
    revisions.router,
    comparing.router,
    imports.preview_router,
    tables.checking_router,
    sheets.checking_router,
]
# An operator may use these too.
REPORTING = [floor.reporting_router]
ADMINISTRATION = [monitoring.administration_router, audit.administration_router, users.router, webhooks.router]
OPEN = [sessions.open_router]


class Application(FastAPI):
    def openapi(self) -> dict[str, Any]:
        return describe(self)


def create_app() -> FastAPI:
    """An application that can describe itself. To answer requests it needs `connected_app`."""
    app = Application(
        title="Batchwright",
        version="1",
        openapi_url=f"{PREFIX}/openapi.json",
        docs_url=None,
        redoc_url=None,
        lifespan=_relaying,
        generate_unique_id_function=lambda route: route.name,
        dependencies=[Depends(refuse_other_sites)],
    )
    for routers, guards in (
        (CLOSED, [Depends(authorize)]),
        (REPORTING, [Depends(authorize_operator)]),
        (HARMLESS, [Depends(authenticate)]),
        (ADMINISTRATION, [Depends(authorize_administrator)]),
        (OPEN, []),
    ):
        for router in routers:
            app.include_router(router, prefix=PREFIX, dependencies=guards, responses=REFUSALS)
    app.include_router(health.router)
    answer_errors(app)
    return app


def connected_app(database: Database, broker: Broker, limits: Limits, site: Site) -> FastAPI:
    app = create_app()
    app.state.services = Services(database, broker, Listeners(database, broker), Intake(database, broker, limits), site)
    app.state.gates = Gates()
    app.add_middleware(with_safety_headers)
    app.add_middleware(timing_requests)
    serve_reference(app, f"{PREFIX}/docs")
    serve_browser_app(app, FRONTEND)
    # FastAPI builds its routes on first use, which would otherwise be some caller's first request.
    app.openapi()
    return app


@asynccontextmanager
async def _relaying(app: FastAPI) -> AsyncIterator[None]:
    relay = asyncio.create_task(app.state.services.listeners.relay())
    yield
    relay.cancel()
