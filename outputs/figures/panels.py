"""A run over time: the fit to each observed series, and the model's outputs and curves."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from .. import words
from ..draws import quantiles
from ..observed import Observed
from ..result import Result
from . import canvas
from .canvas import GREEN, INK, ORANGE, PURPLE, QUIET, RED, days, draw_points

HEADLINE = ("attack_rate", "case_undercount", "ifr", "rt")
_TITLES = {
    "attack_rate": "Cumulative infected, share of the population",
    "case_undercount": "Case undercount: infections per reported case",
    "rt": "Reproduction number R(t)",
    "infections": "Infections per day",
    "deaths": "True deaths per day",
}
_MOST = 24  # panels in one figure


def series_title(name: str) -> str:
    return _TITLES.get(name, words.label(name))


def draw_panels(result: Result, path: Path) -> bool:
    """The observations against their data, then those of the headline series that the model has."""
    observations = result.observations[:_MOST]
    outputs = [name for name in HEADLINE if name in result.group("trajectories")]
    bands = {name: band for name in outputs if np.isfinite(band := result.band(name)).any()}
    own_survey_panel = "survey" in result.group("surveys").sizes and "attack_rate" not in bands
    panels = len(observations) + len(bands) + own_survey_panel
    if not panels:
        return False
    with canvas.grid(path, panels) as axes:
        for ax, name in zip(axes, observations, strict=False):
            _draw_observation(ax, result, Observed.of(result, name))
        for ax, (name, band) in zip(axes[len(observations) :], bands.items(), strict=False):
            _draw_series(ax, result, name, band)
        if own_survey_panel:
            canvas.title(axes[-1], "Share with antibodies")
            canvas.value_axis(axes[-1], *canvas.extent(_draw_surveys(axes[-1], result)), percent=True)
            _finish(axes[-1], result)
    return True


def draw_other_series(result: Result, path: Path) -> bool:
    """The remaining outputs, and the curves that vary. A series that repeats another is left out."""
    bands: dict[str, np.ndarray] = {}
    variables = result.group("trajectories")
    names = [name for name in (*HEADLINE, "infections", "deaths") if name in variables]
    for name in dict.fromkeys([*names, *result.series("output", "curve")]):
        curve = variables[name].attrs.get("role") == "curve"
        if curve and "age" in variables[name].dims:
            continue
        band = result.band(name)
        repeats = any(np.array_equal(band, other, equal_nan=True) for other in bands.values())
        if np.isfinite(band).any() and not (curve and (repeats or (band == band[:, :1]).all())):
            bands[name] = band
    shown = [name for name in bands if name not in HEADLINE][:_MOST]
    if shown:
        with canvas.grid(path, len(shown), columns=2 if len(shown) in (2, 4) else 3, height=2.4) as axes:
            for ax, name in zip(axes, shown, strict=True):
                _draw_series(ax, result, name, bands[name])
    return bool(shown)


def _finish(ax: Axes, result: Result) -> None:
    canvas.date_axis(ax, result.dates[0], result.dates[-1])
    canvas.shade_forecast(ax, result.forecast_from)


def _draw_series(ax: Axes, result: Result, name: str, band: np.ndarray) -> None:
    canvas.draw_band(ax, days(result.dates), band)
    beside = np.zeros(1)
    if name == "attack_rate" and "survey" in result.group("surveys").sizes:
        beside = _draw_surveys(ax, result)
    if name == "rt":
        ax.axhline(1, color=QUIET, linewidth=0.8, linestyle=(0, (4, 3)))
        beside = np.append(_draw_case_rt(ax, result), 1)
    canvas.title(ax, series_title(name))
    canvas.value_axis(ax, *canvas.extent(band, beside), percent=name in words.PERCENTAGES)
    _finish(ax, result)


def _draw_case_rt(ax: Axes, result: Result) -> np.ndarray:
    """Returns how high the axis should reach: the few wild values from small counts would flatten the rest."""
    from_cases = result.group("case_rt")
    if "mode" not in from_cases:
        return np.zeros(1)
    mode = from_cases["mode"].values
    draw_points(ax, days(from_cases["date"].values), mode, "R(t) from cases alone", PURPLE, alpha=0.7)
    return quantiles(mode, [0.98])


def _draw_surveys(ax: Axes, result: Result) -> np.ndarray:
    """Each survey, and what the model expects it to find given its ages, test and waning."""
    surveys = result.group("surveys")
    start, end = days(surveys["start"].values), days(surveys["end"].values)
    x, fitted = (start + end) / 2, surveys["fitted"].values.astype(bool)
    found, lower, upper = (surveys[name].values for name in ("observed", "lower", "upper"))
    ax.vlines(x, lower, upper, color=GREEN, linewidth=1.2, zorder=3)
    ax.hlines(found, start, end, color=GREEN, linewidth=1.2, zorder=3)
    draw_points(ax, x[fitted], found[fitted], "Survey, fitted", GREEN, "s", 6)
    hollow = {"markerfacecolor": "white", "markeredgewidth": 1.2}
    draw_points(ax, x[~fitted], found[~fitted], "Survey, only a check", GREEN, "s", 5.5, **hollow)
    expected = quantiles(result.draws("expected", "surveys"))
    ax.vlines(x, expected[0], expected[4], color=canvas.BLUE, linewidth=1, zorder=3)
    draw_points(ax, x, expected[2], "Model's survey result", canvas.BLUE, "D", 4.5, **hollow)
    return np.concatenate([upper, expected[4]])


def _draw_observation(ax: Axes, result: Result, data: Observed) -> None:
    """Totals over several days stand at the middle of their days, scaled to the usual number of days."""
    usual, name = data.usual_span, data.name
    x = days(result.dates) - (data.span - 1) / 2
    used, raw = data.used * usual / data.span, data.raw * usual / data.span
    shown = [used]
    if name in result.group("posterior_predictive"):
        at, band = _predictive_band(result, data)
        if (band[4] > band[0]).any():
            at = days(result.dates[0]) + at
            ax.fill_between(at, band[0], band[4], color=canvas.PALE_BLUE, linewidth=0, label="95% interval")
            ax.fill_between(at, band[1], band[3], color=canvas.MID_BLUE, linewidth=0, label="50% interval")
            shown.append(band)
    if f"reported_{name}" in result.group("trajectories"):
        expected = usual * result.band(f"reported_{name}")[2]
        ax.plot(days(result.dates), expected, color=canvas.BLUE, label="Model")
        shown.append(expected)
    size = 2.6 if np.isfinite(used).sum() > 90 else 4
    unused = ~data.fitted & ~data.held_out
    draw_points(ax, x[data.fitted], used[data.fitted], "Data", INK, size=size, alpha=0.75)
    draw_points(ax, x[unused], used[unused], "Data, not fitted", "#a3adb8", size=size)
    draw_points(ax, x[data.held_out], used[data.held_out], "Data, held out", ORANGE, size=size + 0.4)
    top, bottom = canvas.extent(*shown)
    # A runaway forecast must not flatten the data that it is to be judged by.
    top = min(top, 5 * canvas.extent(used)[0]) or top
    canvas.value_axis(ax, top, bottom)
    _mark_cleaning(ax, x, raw, data)
    per = {1: "", 7: " per week"}.get(usual, f" per {usual} days")
    plain_count = "observed" not in result.scenario["observations"][name]
    canvas.title(ax, f"Reported {name}{per}" if plain_count else name + per)
    _finish(ax, result)


def _predictive_band(result: Result, data: Observed) -> tuple[np.ndarray, np.ndarray]:
    """Days since the start, and there the quantiles of a report that covers the usual number of days."""
    draws, usual = result.draws(data.name, "posterior_predictive"), data.usual_span
    day, reported = np.arange(len(data.span)), np.isfinite(data.raw) | np.isfinite(data.used)
    keep = reported if usual > 1 else np.ones_like(reported)
    for last in np.flatnonzero(data.span > 1):
        keep[max(last - data.span[last] + 1, 0) : last] = False
    at, values = (day - (data.span - 1) / 2)[keep], (draws * usual / data.span)[:, keep]
    if usual > 1:  # past the last report the draws are daily
        first = day[keep].max() + 1
        totals = draws[:, first : len(day) - (len(day) - first) % usual]
        totals = totals.reshape(len(draws), totals.shape[1] // usual, usual).sum(axis=2)
        at = np.append(at, first + usual * np.arange(totals.shape[1]) + (usual - 1) / 2)
        values = np.hstack([values, totals])
    return at, quantiles(values)


def _mark_cleaning(ax: Axes, x: np.ndarray, raw: np.ndarray, data: Observed) -> None:
    """A tick under each day changed, and a cross on each odd report. One off the scale gets its number."""
    bottom, top = ax.get_ylim()
    ticks = np.full(data.changed.sum(), bottom)
    mark = {"markeredgewidth": 0.8, "clip_on": False}
    draw_points(ax, x[data.changed], ticks, "Changed by cleaning", RED, "|", 6, **mark)
    odd = (data.flag > 0) & np.isfinite(raw)
    mark["markeredgewidth"] = 1.3
    draw_points(ax, x[odd], raw[odd].clip(bottom, top), "Backlog or correction", RED, "x", 5, **mark)
    for day in np.flatnonzero(odd & (raw > top))[:5]:
        text = f"{data.raw[day]:,.0f}"
        ax.annotate(text, (x[day], top), (6, -3), textcoords="offset points", color=RED, fontsize=8)
