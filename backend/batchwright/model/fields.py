"""The building blocks of every document."""

import re
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetCoreSchemaHandler,
    PlainSerializer,
    ValidatorFunctionWrapHandler,
    WithJsonSchema,
    WrapValidator,
)
from pydantic_core import CoreSchema

from batchwright.model import limits
from batchwright.model.bounded_lists import bound_lists
from batchwright.model.dates import parse_date, parse_datetime, parse_time_of_day, parse_zone
from batchwright.model.ticks import millionths

Format = Literal["batchwright/1"]
TimeUnit = Literal["s", "min", "h", "d"]


class Document(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, serialize_by_alias=True, defer_build=True)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: type[BaseModel], handler: GetCoreSchemaHandler, /) -> CoreSchema:
        schema = handler(source)
        bound_lists(handler.resolve_ref_schema(schema))
        return schema

    def document(self) -> dict[str, Any]:
        """This as plain JSON data."""
        return self.model_dump(mode="json")


def absent(value: object) -> bool:
    """For `exclude_if`: an optional key that has no value is left out, not written as null."""
    return value is None


def _printable(text: str) -> str:
    if not text.isprintable() and any(letter < " " or "\x7f" <= letter <= "\x9f" for letter in text):
        raise ValueError("must not hold control characters, such as a line break")
    return text


def _not_blank(text: str) -> str:
    if not text.strip():
        raise ValueError("must not be empty")
    return text


def _colour(text: str) -> str:
    if not re.fullmatch(r"#[0-9a-fA-F]{6}", text):
        raise ValueError("must be a colour such as #1f77b4")
    return text


def _survives_rounding(number: float) -> float:
    if millionths(number) == 0:
        raise ValueError("must be at least 0.000001")
    return number


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _without_needless_point(number: float) -> float:
    return int(number) if number == int(number) else number


def _number_or_date(value: object, as_number: ValidatorFunctionWrapHandler) -> object:
    if isinstance(value, str):
        parse_datetime(value)
        return value
    return as_number(value)


def _readable_by(parse: Any) -> AfterValidator:
    def validate(text: str) -> str:
        parse(text)
        return text

    return AfterValidator(validate)


_Text = Annotated[str, Field(strict=True, max_length=limits.NAME_LENGTH)]
Title = Annotated[_Text, AfterValidator(_printable)]
Name = Annotated[Title, AfterValidator(_not_blank)]
Colour = Annotated[_Text, AfterValidator(_colour)]
Names = Annotated[list[Name], Field(max_length=limits.NAMES_IN_A_LIST)]

Number = Annotated[
    float,
    Field(strict=True, allow_inf_nan=False),
    PlainSerializer(_without_needless_point, return_type=Any),
    WithJsonSchema({"type": "number"}, mode="serialization"),
]
Amount = Annotated[Number, Field(ge=0, le=limits.NUMBER)]
Positive = Annotated[Number, Field(gt=0, le=limits.NUMBER), AfterValidator(_survives_rounding)]
Count = Annotated[int, Field(strict=True, ge=0, le=limits.BATCHES), BeforeValidator(_whole)]
Flag = Annotated[bool, Field(strict=True)]

DateText = Annotated[_Text, _readable_by(parse_date)]
DateTimeText = Annotated[_Text, _readable_by(parse_datetime)]
TimeOfDayText = Annotated[_Text, _readable_by(parse_time_of_day)]
ZoneText = Annotated[_Text, _readable_by(parse_zone)]

_MOMENT_SCHEMA = {"anyOf": [{"type": "number", "minimum": 0, "maximum": limits.NUMBER}, {"type": "string"}]}


class _NumberOrDate:
    """Validates as a time or as a date, by the value's type, so that a bad value gets one error and not two."""

    def __get_pydantic_core_schema__(self, _source: Any, handler: Any) -> Any:
        return handler.generate_schema(
            Annotated[
                Amount,
                WrapValidator(_number_or_date),
                PlainSerializer(lambda value: value if isinstance(value, str) else _without_needless_point(value)),
            ]
        )


Moment = Annotated[float | str, _NumberOrDate(), WithJsonSchema(_MOMENT_SCHEMA)]
