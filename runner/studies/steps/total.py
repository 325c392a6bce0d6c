"""Estimates added up over runs that were fitted apart, such as two waves or a state's districts."""

from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from ....schemas.base import Identifier, Section, one_or_many, refuse
from ....schemas.errors import Fault, InputError, suggest
from ..tables import Row, need_column
from . import Finding, Step

Columns = Annotated[list[str], BeforeValidator(one_or_many)]


class Settings(Section):
    of: Annotated[Columns, Field(min_length=1)]
    """The estimates to add up."""
    ratios: dict[Identifier, Annotated[list[str], Field(min_length=2, max_length=2)]] = {}
    """Names for one total over another."""
    by: Columns = []
    """There is a total for each value of these columns."""

    @model_validator(mode="after")
    def _ratios_of_totals(self) -> Self:
        for name, pair in self.ratios.items():
            if missing := [part for part in pair if part not in self.of]:
                raise refuse("E204", f"{name} needs the total of '{missing[0]}'", "List it under `of`.")
        return self


def run(step: Step, settings: Settings) -> Finding:
    for column in ("cell", *settings.by):
        need_column(step.rows, column)
    groups: dict[str, list[Row]] = {}
    for row in step.rows:
        groups.setdefault(repr([row.get(name) for name in settings.by]), []).append(row)
    table, short = [], 0
    for rows in groups.values():
        table.append({name: rows[0].get(name) for name in settings.by} | {"runs": len(rows)})
        if any(row.get("status") != "done" for row in rows):
            short += 1
            continue
        for name, draws in _totals(step, rows, settings).items():
            median, lower, upper = np.quantile(draws, [0.5, 0.025, 0.975]).tolist()
            table[-1] |= {name: median, f"{name}_lower": lower, f"{name}_upper": upper}
    text = f"Added up {len(step.rows)} runs into the {len(table)} row(s) of {step.name}.csv."
    if short:
        text += f" {short} of them are empty, because a part has no result."
    return Finding(table, text=text)


def _totals(step: Step, rows: list[Row], settings: Settings) -> dict[str, np.ndarray]:
    from ....outputs.result import Result

    parts = []
    for row in rows:
        estimates = Result(step.folder / row["cell"]).group("estimates")
        for name in settings.of:
            if name not in estimates:
                hint = suggest(name, map(str, estimates.data_vars), "Declare it under model.estimates.")
                raise InputError(Fault("E404", f"{row['cell']} has no estimate '{name}'", hint=hint))
        parts.append(np.array([estimates[name].values.ravel() for name in settings.of]))
    # The fits are independent, so their draws are paired at random. A run's own estimates stay together.
    rng, count = np.random.default_rng(0), max(part.shape[1] for part in parts)
    summed = np.sum([part[:, rng.permutation(count) % part.shape[1]] for part in parts], axis=0)
    totals = dict(zip(settings.of, summed, strict=True))
    with np.errstate(all="ignore"):
        return totals | {name: totals[a] / totals[b] for name, (a, b) in settings.ratios.items()}
