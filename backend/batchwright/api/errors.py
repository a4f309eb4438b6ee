"""Every refusal is an RFC 9457 problem detail."""

from collections.abc import Iterable, Mapping
from http import HTTPStatus

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, Response
from pydantic import BaseModel, Field
from sqlalchemy.exc import OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeout
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from batchwright.api.condition import DISK_FULL, failed_for_the_disk
from batchwright.model.faults import BadInput, Fault
from batchwright.store.errors import Conflict, NotAdmitted, NotFound, StaleVersion, TooMany, Unconfirmed

MEDIA_TYPE = "application/problem+json"
# The `type` of a refusal that `"confirm": true` overcomes.
UNCONFIRMED = "urn:batchwright:unconfirmed"
# Nobody reads this answer, but the metrics count it. The number is the one that proxies log.
_CLIENT_LEFT = 499


class FieldError(BaseModel):
    pointer: str = Field(description="A JSON Pointer into the request's body; with 409, into the plant's problem.")
    place: str = Field(description="The same place in words, with names or a line number.")
    detail: str


class ProblemDetail(BaseModel):
    type: str
    title: str
    status: int
    detail: str
    errors: list[FieldError]


def refusal(
    status: int,
    detail: str,
    faults: Iterable[Fault] = (),
    headers: Mapping[str, str] | None = None,
    kind: str = "about:blank",
) -> JSONResponse:
    errors = [FieldError(pointer=fault.pointer, place=fault.place, detail=fault.message) for fault in faults]
    body = ProblemDetail(type=kind, title=HTTPStatus(status).phrase, status=status, detail=detail, errors=errors)
    return JSONResponse(body.model_dump(), status, headers, MEDIA_TYPE)


def answer_errors(app: FastAPI) -> None:
    expected = (HTTPException, BadInput, RequestValidationError, NotFound, StaleVersion, Conflict, TooMany)
    for error in (*expected, NotAdmitted, ClientDisconnect, OperationalError, PoolTimeout, Exception):
        app.add_exception_handler(error, _answer)


async def _answer(request: Request, error: Exception) -> Response:
    services = request.app.state.services
    match error:
        case HTTPException():
            return refusal(error.status_code, error.detail, headers=error.headers)
        case BadInput():
            return _unprocessable(error.faults)
        case RequestValidationError():
            return _unprocessable([Fault((), bad["msg"], " ".join(map(str, bad["loc"]))) for bad in error.errors()])
        case NotAdmitted():
            return refusal(401, str(error), headers={"WWW-Authenticate": "Bearer"})
        case ClientDisconnect():
            return Response(status_code=_CLIENT_LEFT)
        case NotFound():
            return refusal(404, str(error))
        case StaleVersion():
            return refusal(412, str(error))
        case Unconfirmed():
            return refusal(409, str(error), error.faults, kind=UNCONFIRMED)
        case Conflict():
            return refusal(409, str(error), error.faults)
        case TooMany():
            return refusal(429, str(error), headers={"Retry-After": str(error.seconds)})
        case OperationalError() if failed_for_the_disk(services.database, services.site):
            advice = "Batchwright goes on by itself once an administrator has freed some space."
            return refusal(503, f"{DISK_FULL} {advice}", headers={"Retry-After": "30"})
        case OperationalError() | PoolTimeout():
            return refusal(503, "The database is not answering. Try again shortly.", headers={"Retry-After": "2"})
    return refusal(500, "Batchwright met an internal error. The server's log has the details.")


def _unprocessable(faults: list[Fault]) -> JSONResponse:
    return refusal(422, str(faults[0]) if len(faults) == 1 else f"The request has {len(faults)} errors.", faults)
