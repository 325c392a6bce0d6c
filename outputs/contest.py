"""Several runs' forecasts, scored side by side."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..schemas.errors import Fault, InputError, suggest
from . import words
from .draws import statistics
from .forecast import Forecast, ensemble, forecasts
from .result import Result, read_metadata
from .scores import TITLES, daily_scores, rel_mspe, scores

ENSEMBLE = "ensemble"
_DAYS_BEFORE = 21  # of reports that a figure shows before an origin
_MOST_DRAWS = 50_000  # in an ensemble
_OWN = ("region", "origin", "series", *TITLES, "reference", "members")  # the columns after the swept keys
Row = dict[str, Any]


@dataclass(frozen=True)
class Entrant:
    model: str  # the same at every origin
    folder: Path
    about: Mapping[str, Any] = field(default_factory=dict)  # further columns, such as swept keys

    @property
    def columns(self) -> Row:
        about = {f"swept.{key}" if key in ("model", *_OWN) else key: x for key, x in self.about.items()}
        return {"model": self.model} | about


@dataclass(frozen=True)
class Scored:
    """One model's forecast of one series from one origin, without its draws."""

    row: Row
    days: dict[str, np.ndarray]  # for each day scored: date, horizon, observed, STATISTICS and proper scores
    dates: np.ndarray  # with the weeks before the origin, for a figure
    reports: np.ndarray  # on those dates, per day
    span: np.ndarray  # of each day scored
    folder: Path | None = None  # an ensemble has none

    @classmethod
    def of(cls, about: Row, whole: Forecast, horizon: int | None) -> "Scored":
        one = whole.held_out(horizon)
        mean, median, lower, upper, _ = statistics(one.draws)
        days = {"date": one.dates, "horizon": one.horizon, "observed": one.observed}
        days |= {"mean": mean, "median": median, "lower": lower, "upper": upper}
        row = about | {"origin": str(one.origin), "series": one.series} | dict.fromkeys(TITLES) | scores(one)
        shown = whole.on((whole.horizon > -_DAYS_BEFORE) & (whole.dates <= one.dates[-1]))
        days |= daily_scores(one.draws, one.observed)
        return cls(row, days, shown.dates, shown.observed / shown.span, one.span)


def hold_contest(
    entrants: Sequence[Entrant],
    series: Sequence[str] = (),
    horizon: int | None = None,
    members: Collection[str] = (),
    every_series: bool = True,
) -> list[Scored]:
    """Forecasts of the same reports from the same origin are rivals, and the first is their reference.

    Rivals that are among the `members` also enter as an equal-weight ensemble. Without `every_series`, it is
    enough that one of `series` can be scored.
    """
    rounds: dict[tuple[str, str], list[Entrant]] = {}
    for entrant in entrants:
        about = read_metadata(entrant.folder)
        rounds.setdefault((about["scenario"]["region"].get("name", ""), about["fit_until"]), []).append(
            entrant
        )
    scored: list[Scored] = []
    offered: dict[str, None] = {}
    for (region, _), runs in rounds.items():
        sets: list[list[tuple[Scored, Forecast]]] = []
        for entrant in runs:
            for one in forecasts(Result(entrant.folder)):
                if not len(one.held_out(horizon).dates):
                    continue
                offered[one.series] = None
                if series and one.series not in series:
                    continue
                own = Scored.of(entrant.columns | {"region": region}, one, horizon)
                # Only an ensemble needs the draws again, and a large sweep's would not fit in memory.
                step = 1 + len(one.draws) * len(runs) // _MOST_DRAWS
                kept = replace(one, draws=one.draws[::step] if entrant.model in members else one.draws[:0])
                if not (rivals := next((x for x in sets if _same_reports(x[0][0], own)), [])):
                    sets.append(rivals)
                rivals.append((replace(own, folder=entrant.folder), kept.on(one.horizon > -_DAYS_BEFORE)))
        for rivals in sets:
            scored += _against_the_first([*(own for own, _ in rivals), *_ensemble(rivals, horizon)])
    _need(series if every_series or not scored else (), offered, horizon)
    order = list(series or offered)
    return sorted(scored, key=lambda one: order.index(one.row["series"]))


def _need(series: Sequence[str], offered: Collection[str], horizon: int | None) -> None:
    if not offered:
        within = f"within {words.count(horizon, 'day')} of" if horizon else "after"
        message = f"no run has reports {within} its last day fitted, so there is nothing to score"
        raise InputError(Fault("E503", message, hint="Run with period.fit_until before the data's end."))
    if missing := [name for name in series if name not in offered]:
        raise InputError(
            Fault("E204", f"no run has a forecast of '{name}' to score", hint=suggest(name, offered))
            for name in missing
        )


def _shared_days(a: Scored, b: Scored) -> tuple[np.ndarray, np.ndarray]:
    return np.intersect1d(a.days["date"], b.days["date"], return_indices=True)[1:]


def _same_reports(a: Scored, b: Scored) -> bool:
    i, j = _shared_days(a, b)
    alike = np.allclose(a.days["observed"][i], b.days["observed"][j], rtol=1e-9, atol=0)
    return a.row["series"] == b.row["series"] and len(i) > 0 and alike


def _ensemble(rivals: Sequence[tuple[Scored, Forecast]], horizon: int | None) -> list[Scored]:
    members = [(own.row, one) for own, one in rivals if len(one.draws)]
    if len(members) < 2 or not len((together := ensemble([x for _, x in members])).held_out(horizon).dates):
        return []
    names = "; ".join(row["model"] for row, _ in members)
    return [
        Scored.of({"model": ENSEMBLE, "region": members[0][0]["region"], "members": names}, together, horizon)
    ]


def _against_the_first(rivals: list[Scored]) -> list[Scored]:
    for one in rivals if len(rivals) > 1 else []:
        i, j = _shared_days(one, rivals[0])
        ratio = rel_mspe(one.days["mean"][i], rivals[0].days["mean"][j], one.days["observed"][i])
        one.row.update(rel_mspe=ratio, reference=rivals[0].row["model"])
    return rivals


def score_rows(scored: Sequence[Scored]) -> list[Row]:
    """With the same columns in every row."""
    columns = [*{name: None for one in scored for name in one.row if name not in _OWN}, *_OWN]
    return [{name: one.row.get(name) for name in columns} for one in scored]


def day_rows(scored: Sequence[Scored]) -> Iterator[Row]:
    for one in scored:
        about = {name: one.row[name] for name in ("model", "region", "origin", "series")}
        for values in zip(*(column.tolist() for column in one.days.values()), strict=True):
            yield about | dict(zip(one.days, values, strict=True))


def over_origins(scored: Sequence[Scored]) -> list[Row]:
    """Each model's mean scores, with every origin counting alike. `days` is their sum."""
    groups: dict[tuple[str, str, str], list[Row]] = {}
    for one in scored:
        groups.setdefault((one.row["series"], one.row["region"], one.row["model"]), []).append(one.row)
    means = []
    for (series, region, model), rows in groups.items():
        mean: Row = {"model": model, "region": region, "series": series, "origins": len(rows)}
        for name in TITLES:
            values = [row[name] for row in rows if row[name] is not None and not np.isnan(row[name])]
            mean[name] = sum(values) / (1 if name == "days" else len(values)) if values else None
        means.append(mean)
    return means
