"""The OpenAPI document. Routes read their own bodies, so the schemas of those are added here."""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from batchwright.api.errors import MEDIA_TYPE, ProblemDetail
from batchwright.api.samples import SAMPLES

_INTRODUCTION = (
    "Send a key as `Authorization: Bearer KEY`. A viewer may read, an operator may also report from the floor, a "
    "planner may also write, solve and publish, and an administrator may also manage users, keys, webhooks and the "
    "queue. Errors are RFC 9457 problem details. "
    "Operation ids do not change between versions."
)
_REFERENCE = "#/components/schemas/{model}"
_referenced: dict[type[BaseModel], None] = {}


def schema_of(*models: type[BaseModel]) -> dict[str, Any]:
    """A schema that any of these models meets."""
    _referenced.update(dict.fromkeys(models))
    references = [{"$ref": _REFERENCE.format(model=model.__name__)} for model in models]
    return references[0] if len(references) == 1 else {"anyOf": references}


def accepts(*models: type[BaseModel]) -> dict[str, Any]:
    """The `openapi_extra` of a route that takes a `Body`."""
    body: dict[str, Any] = {"schema": schema_of(*models)}
    if sample := SAMPLES.get(models[0].__name__):
        body["example"] = sample
    return {"requestBody": {"required": True, "content": {"application/json": body}}}


REFUSALS: dict[int | str, dict[str, Any]] = {
    status: {"description": description, "content": {MEDIA_TYPE: {"schema": schema_of(ProblemDetail)}}}
    for status, description in (("4XX", "The request was refused."), ("5XX", "The service could not answer."))
}


def describe(app: FastAPI) -> dict[str, Any]:
    if app.openapi_schema is None:
        document = get_openapi(
            title=app.title,
            version=app.version,
            description=_INTRODUCTION,
            routes=app.routes,
            separate_input_output_schemas=False,
        )
        _, bodies = models_json_schema([(model, "validation") for model in _referenced], ref_template=_REFERENCE)
        schemas = {**bodies["$defs"], **document["components"]["schemas"]}
        document["components"]["schemas"] = dict(sorted(schemas.items()))
        app.openapi_schema = document
    return app.openapi_schema
