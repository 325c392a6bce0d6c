"""The death undercount of each region: its serosurvey over the attack rate that its reported deaths imply."""

import math
import zlib
from pathlib import Path

import numpy as np
from pydantic import ValidationError

from ....outputs import words
from ....outputs.page import Picture, Table
from ....schemas.base import Section
from ....schemas.errors import Fault, InputError
from ....schemas.surveys import SurveyResult
from ..intervals import Interval, grouped, in_words, interval_of, short
from ..tables import Row, need_column
from . import Finding, Step
from .select import Columns

DRAWS = 20_000
QUANTILES = (0.5, 0.025, 0.975)


class Settings(Section):
    region: str = "region"
    """The column that names the region."""
    survey: str = "survey"
    """The column of the share ever infected. Its interval is in NAME_margin, or NAME_lower and NAME_upper."""
    estimate: str = "attack_rate"
    """The fit's estimate of the same share."""
    by: Columns = []
    """The swept keys, such as assumptions.ifr."""
    pooled: bool = False
    """Whether to give the regions' mean, weighted by population, in place of a row for each."""


def run(step: Step, settings: Settings) -> Finding:
    for column in (settings.region, settings.survey, "cell", *settings.by):
        need_column(step.rows, column)
    groups = {
        label: _Group(step.folder, rows, settings) for label, rows in grouped(step.rows, settings.by).items()
    }
    if not any(group.draws for group in groups.values()):
        raise InputError(Fault("E407", "no region has both a fit and a survey", hint="See the stage before."))
    return _pooled(groups) if settings.pooled else _by_region(step, groups, settings.region)


class _Group:
    """The regions, under one choice of the swept values."""

    def __init__(self, folder: Path, rows: list[Row], settings: Settings) -> None:
        self.swept = {short(column): rows[0].get(column) for column in settings.by}
        self.rows: dict[str, Row] = {}
        self.draws: dict[str, np.ndarray] = {}  # of the undercount, for the regions that have one
        for row in rows:
            name = str(row[settings.region])
            if name in self.rows:
                hint = "List the swept keys under `by`, or choose among them with `where`."
                raise InputError(Fault("E205", f"there are several fits of {name}", hint=hint))
            self.rows[name] = {settings.region: row[settings.region]} | self.swept
            self.rows[name] |= self._figures(folder, name, row, settings)

    def _figures(self, folder: Path, name: str, row: Row, settings: Settings) -> Row:
        from ....outputs.result import Result

        survey, infected, ratio, population = interval_of(row, settings.survey), [math.nan], [math.nan], None
        note = "" if row.get("status") == "done" else row.get("error") or str(row.get("status"))
        note = note or ("it has no survey" if math.isnan(survey[0]) else "")
        if not note:
            need_column([row], settings.estimate)
            result = Result(folder / row["cell"])
            positive, tested = _sample(name, survey)
            rng = np.random.default_rng(zlib.crc32(name.encode()))  # whichever other regions there are
            found = rng.beta(positive + 0.5, tested - positive + 0.5, DRAWS)
            infected = result.group("estimates")[settings.estimate].values.ravel().tolist()
            ratio, population = list(found / np.resize(infected, DRAWS)), result.metadata["population"]
            self.draws[name] = np.maximum(ratio, 1)
        fitted, limits = np.quantile(infected, QUANTILES), np.maximum(np.quantile(ratio, QUANTILES[1:]), 1)
        return {
            "attack_rate": fitted[0],
            "undercount": np.maximum(survey[0] / fitted[0], 1),
            "lower": limits[0],
            "upper": limits[1],
            "ratio": survey[0] / fitted[0],
            "attack_rate_lower": fitted[1],
            "attack_rate_upper": fitted[2],
            **dict(zip(("survey", "survey_lower", "survey_upper"), survey, strict=True)),
            "population": population,
            "note": note,
        }

    def mean(self) -> Interval:
        """The regions' errors are taken as independent."""
        if not self.draws:
            return math.nan, math.nan, math.nan
        rows = [self.rows[name] for name in self.draws]
        weights = [row["population"] for row in rows]
        lower, upper = np.quantile(np.average([*self.draws.values()], axis=0, weights=weights), QUANTILES[1:])
        return np.average([row["undercount"] for row in rows], weights=weights), lower, upper

    def left_out(self) -> list[str]:
        return [f"{name} ({row['note']})" for name, row in self.rows.items() if row["note"]]


def _sample(name: str, survey: Interval) -> tuple[float, float]:
    # A margin may reach past 0 or 1. Only its width matters.
    shift = max(-survey[1], 0) - max(survey[2] - 1, 0)
    try:
        return SurveyResult(estimate=survey[0], lower=survey[1] + shift, upper=survey[2] + shift).sample
    except ValidationError:
        message = f"the survey of {name}, {in_words(survey)}, is not a share with its interval"
        hint = "Give fractions between 0 and 1, with the columns NAME_margin, or NAME_lower and NAME_upper."
        raise InputError(Fault("E307", message, hint=hint)) from None


def _pooled(groups: dict[str, _Group]) -> Finding:
    rows, said = [], []
    for label, group in groups.items():
        mean, counted = group.mean(), len(group.draws)
        figures = dict(zip(("undercount", "lower", "upper"), mean, strict=True))
        rows.append(group.swept | figures | {"regions": counted})
        part = f", from {counted} of {len(group.rows)} regions" if counted < len(group.rows) else ""
        said.append(f"{in_words(mean) or words.MISSING}{f' at {label}' if label else ''}{part}")
    return Finding(rows, text=f"Weighted by population, the undercount is {'; '.join(said)}.")


def _by_region(step: Step, groups: dict[str, _Group], region: str) -> Finding:
    from ....outputs.figures.forest import draw_forest

    first = max(groups.values(), key=lambda group: len(group.draws))
    names = sorted(first.draws, key=lambda name: -first.rows[name]["ratio"])
    intervals = {
        f"Undercount, {label}".rstrip(", "): [
            tuple(group.rows.get(name, {}).get(key, math.nan) for key in ("undercount", "lower", "upper"))
            for name in names
        ]
        + [group.mean()]
        for label, group in groups.items()
    }
    labels = [*names, "All, by population"]
    panels = {title: {"": np.array(column).T} for title, column in intervals.items()}
    caption = "True deaths for each reported death, with 95% intervals from both the survey and the fit."
    body = [
        [label, *(in_words(column[k]) for column in intervals.values())] for k, label in enumerate(labels)
    ]
    blocks = [
        draw_forest(step.figure(), labels, panels, log=True) and Picture(step.figure(), caption),
        Table([region, *intervals], body),
    ]
    missing = list(dict.fromkeys(text for group in groups.values() for text in group.left_out()))
    text = f"An undercount for {len(names)} of {words.count(len(first.rows), 'region')}."
    text += f" None for {words.listed(missing)}." if missing else ""
    return Finding([row for group in groups.values() for row in group.rows.values()], blocks, text)
