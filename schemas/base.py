"""The types that every part of a config is built from."""

import datetime as dt
import math
import numbers
import re
from typing import Annotated, Any

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainSerializer,
    PlainValidator,
    WithJsonSchema,
    model_validator,
)
from pydantic_core import PydanticCustomError

from .formula import NAME, FormulaError, parse


def refuse(code: str, message: str, hint: str = "") -> PydanticCustomError:
    """An error for a validator to raise, which keeps its code and hint on the way through pydantic."""
    return PydanticCustomError("episweep", "{text}", {"code": code, "text": message, "hint": hint})


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _drop_nulls(cls, given: Any) -> Any:
        """`null` asks for a key's default, and takes an entry out of a mapping of names."""
        if not isinstance(given, dict):
            return given
        fields = {field.alias or name: field.annotation for name, field in cls.model_fields.items()}
        kept = {}
        for key, value in given.items():
            # A section sees its own nulls, so that it can refuse a misspelt key.
            section = type(fields.get(key)) is type(BaseModel)
            if isinstance(value, dict) and not section and key not in ("assumptions", "columns"):
                value = {name: entry for name, entry in value.items() if entry is not None}
            if value is not None or key not in fields:
                kept[key] = value
        return kept


def _formula(value: Any) -> float | str:
    if isinstance(value, dt.date):
        return value.isoformat()[:10]
    if isinstance(value, bool) or not isinstance(value, numbers.Real | str):
        raise refuse("E203", f"expected a number or a formula, not {value!r}", "Write 0.5, say, or 1 / 2.")
    if not isinstance(value, str):
        if not abs(value) < 1e300 or math.isnan(value):  # type: ignore[operator]
            raise refuse("E203", f"{value} is not a finite number", "Write a finite number.")
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    try:
        parse(value)
    except FormulaError as error:
        raise refuse(error.code, str(error), error.hint) from None
    return value


def _name(value: Any) -> str:
    if isinstance(value, bool):
        raise refuse("E203", f"YAML read this name as {value}", "Put quotes round yes, no, on and off.")
    if not (isinstance(value, str) and re.fullmatch(NAME, value) and len(value) <= 64) or value[:2] == "__":
        hint = "A name is up to 64 letters, digits and underscores, and starts with a letter."
        raise refuse("E203", f"{value!r} cannot be a name", hint)
    return value


def _date(value: Any) -> dt.date:
    if isinstance(value, dt.date):
        return dt.date(value.year, value.month, value.day)
    try:
        return dt.datetime.strptime(value, "%Y-%m-%d").date()
    except (TypeError, ValueError):
        raise refuse("E203", f"{value!r} is not a date", "Write it as 2020-03-25.") from None


def one_or_many(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Formula = Annotated[
    float | str,
    PlainValidator(_formula),
    PlainSerializer(lambda value: value),
    WithJsonSchema({"type": ["number", "string"]}),
]
Identifier = Annotated[str, BeforeValidator(_name)]
Date = Annotated[dt.date, BeforeValidator(_date)]
