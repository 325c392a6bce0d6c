"""A study: stages of sweeps and analysis steps, where a later stage takes values from an earlier one."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ConfigDict, Discriminator, Field, Tag, model_validator

from .base import Identifier, Section, one_or_many, refuse

FORMAT = 1  # of study files

Names = Annotated[list[Identifier], BeforeValidator(one_or_many, json_schema_input_type=str | list[str])]


class Table(Section):
    """A CSV, Excel or Parquet `file`; or `rows`, each a mapping, or a list in the order of `columns`."""

    file: str | None = None
    columns: list[str] = []
    rows: list[Any] = []

    @model_validator(mode="after")
    def _given_one_way(self) -> Self:
        if bool(self.file) == bool(self.rows) or (self.file and self.columns):
            raise refuse("E202", "a table needs either rows or a file", "Give one of the two.")
        if len(set(self.columns)) < len(self.columns):
            raise refuse("E205", "a column is named twice", "Give each its own name.")
        for number, row in enumerate(self.rows, 1):
            if isinstance(row, list) and len(row) != len(self.columns):
                message = f"row {number} has {len(row)} values for {len(self.columns)} columns"
                raise refuse("E305", message, "Write null where there is no value.")
            if not row or not isinstance(row, list | dict):
                raise refuse("E203", f"row {number} is not a list or a mapping", "Write {district: Udupi}.")
        return self


class _Stage(Section):
    description: str = ""
    where: dict[str, Any] = {}
    """Keeps the rows whose columns have these values, or one of a list of values."""


class SweepStage(_Stage):
    scenario: str | None = None
    """A scenario's name, or its file."""
    for_each: Names = []
    """A table or an earlier stage, or several to join. `${row.COLUMN}` is a value of the row in hand."""
    set: dict[str, Any] = {}
    """Overrides for every cell, by dotted key."""
    sweep: dict[str, Any] = {}
    """For each dotted key, the list of values to sweep."""

    @property
    def sources(self) -> list[str]:
        return self.for_each


class StepStage(_Stage):
    """An analysis step. Its other keys are the settings of its kind."""

    model_config = ConfigDict(extra="allow")

    step: str
    """The kind of step, such as select."""
    sources: Names = Field(alias="from", min_length=1)
    """A table or an earlier stage, or several to join."""


def _kind(stage: Any) -> str:
    is_step = isinstance(stage, StepStage) or (isinstance(stage, dict) and "step" in stage)
    return "<step>" if is_step else "<sweep>"


Stage = Annotated[
    Annotated[SweepStage, Tag("<sweep>")] | Annotated[StepStage, Tag("<step>")], Discriminator(_kind)
]


class Study(Section):
    format: Literal[1] = 1
    name: str = "study"
    description: str = ""
    tables: dict[Identifier, Table] = {}
    """Rows for the stages to run through, such as districts with their surveys."""
    stages: Annotated[dict[Identifier, Stage], Field(min_length=1)]
    """They run in this order, and each leaves a table under its name."""
