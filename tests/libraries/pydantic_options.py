import enum
from datetime import date
from typing import Self, assert_type

import pydantic
from pydantic import BaseModel, ConfigDict, field_validator, model_validator, v1, validate_call

IS_SECOND_VERSION = pydantic.VERSION.startswith("2.")


class Colour(enum.Enum):
    RED = "red"


class Pen(BaseModel):
    colour: Colour

    if IS_SECOND_VERSION:
        model_config = ConfigDict(extra="forbid")
    else:
        __root__: str

        class Config:
            extra = "forbid"

    @model_validator(mode="after")
    def checked(self) -> Self:
        return self

    @field_validator("colour")
    def silent(cls, value):  # classwise: ignore[validator-returns-nothing]
        assert value


class PlainPen(Pen, use_enum_values=True): ...


class Old(v1.BaseModel):
    name: v1.constr(min_length=1)


@validate_call
def year(day: date) -> int:
    return day.year


def uses(pen: Pen, plain: PlainPen) -> None:
    assert_type(pen.checked().colour, Colour)
    assert_type(plain.colour, str)
    assert_type(year("2020-01-01") + year.raw_function(date.min), int)
    Pen.silent(Colour.RED)
    Pen(colour="red", ink=1)  # classwise: ignore[unknown-field]
