"""The JSON Schemas of the documents."""

from typing import Any, Literal

from pydantic import TypeAdapter

from batchwright.model.result import Result
from batchwright.model.validation import Problem


def json_schema(document: Literal["problem", "result"]) -> dict[str, Any]:
    schema = TypeAdapter(Problem).json_schema() if document == "problem" else Result.model_json_schema()
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema, "title": f"Batchwright {document}"}
