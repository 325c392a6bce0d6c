"""Under-reporting worked out directly from a serosurvey."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ..models.back_calculation import back_calculate
from ..schemas.back_calculation import BackCalculation
from ..schemas.errors import Fault, InputError
from ..schemas.validate import validate_section

Figures = float | Sequence[float] | None


def backcalc(
    *,
    tested: Figures = None,
    positive: Figures = None,
    estimate: Figures = None,
    lower: Figures = None,
    upper: Figures = None,
    sensitivity: Figures = None,
    specificity: Figures = None,
    population: Figures = None,
    ifr: Figures = None,
    cases: float | None = None,
    deaths: float | None = None,
    death_undercount: Figures = None,
) -> pd.DataFrame:
    """A row for each quantity that the figures allow, with its `estimate` and 95% `lower` and `upper`.

    The figures up to `ifr` may each be a list, with a value for each part of the population. `cases` and
    `deaths` are the reported totals. For each `death_undercount` there is an IFR.
    """
    by_group = {
        **{"tested": tested, "positive": positive, "estimate": estimate, "lower": lower, "upper": upper},
        **{"sensitivity": sensitivity, "specificity": specificity, "population": population, "ifr": ifr},
    }
    lists = {name: np.ravel(value).tolist() for name, value in by_group.items() if value is not None}
    count = max(map(len, lists.values()), default=0)
    # One test or IFR may serve all groups. One population or result for all would be a slip.
    shared = [name for name in ("sensitivity", "specificity", "ifr") if len(lists.get(name, [])) == 1]
    lists |= {name: lists[name] * count for name in shared}
    if short := [name for name, values in lists.items() if len(values) != count]:
        message = f"there are {count} groups, and not as many values"
        raise InputError(Fault("E305", message, name, "Give one for each group.") for name in short)
    given = {
        "groups": [dict(zip(lists, values, strict=True)) for values in zip(*lists.values(), strict=True)],
        "cases": cases,
        "deaths": deaths,
        "death_undercount": [] if death_undercount is None else np.ravel(death_undercount).tolist(),
    }
    try:
        found = back_calculate(validate_section(BackCalculation, given))
    except InputError as error:
        raise InputError(_as_given(fault, count) for fault in error.faults) from None
    table = pd.DataFrame.from_dict(found, orient="index", columns=["estimate", "lower", "upper"])
    return table.rename_axis("quantity")


def _as_given(fault: Fault, groups: int) -> Fault:
    """Under the name of the argument."""
    if not (match := re.fullmatch(r"groups\.(\d+)\.?(.*)", fault.key)):
        return fault
    return replace(fault, key=match[2], place=f"group {int(match[1]) + 1}" if groups > 1 else "")
