"""A run over time: the fit to each observed series, and the model's outputs and curves."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from .. import words
from ..draws import quantiles
from ..observed import Observed
from ..result import Result
from . import canvas
from .canvas import GREEN, PURPLE, days, draw_points
from .observations import draw_observation, needs_log_scale

HEADLINE = ("attack_rate", "case_undercount", "ifr", "rt")
_TITLES = {
    "attack_rate": "Cumulative infected, share of the population",
    "case_undercount": "Case undercount: infections per reported case",
    "rt": "Reproduction number R(t)",
    "infections": "Infections per day",
    "deaths": "True deaths per day",
    "true_deaths": "Cumulative true deaths",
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
            draw_observation(ax, result, Observed.of(result, name))
            _finish(ax, result)
        for ax, (name, band) in zip(axes[len(observations) :], bands.items(), strict=False):
            _draw_series(ax, result, name, band)
        if own_survey_panel:
            canvas.title(axes[-1], "Share with antibodies")
            canvas.value_axis(axes[-1], *canvas.extent(_draw_surveys(axes[-1], result)), percent=True)
            _finish(axes[-1], result)
    return True


def draw_other_series(result: Result, path: Path) -> bool:
    """Wide-ranging data on a log scale, the remaining outputs, and curves that vary and repeat no output."""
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
    wide = [data for name in result.observations[:4] if needs_log_scale(data := Observed.of(result, name))]
    if not (panels := len(wide) + len(shown)):
        return False
    with canvas.grid(path, panels, canvas.columns_for(panels), height=2.4) as axes:
        for ax, data in zip(axes, wide, strict=False):
            draw_observation(ax, result, data, log=True)
            _finish(ax, result)
        for ax, name in zip(axes[len(wide) :], shown, strict=True):
            _draw_series(ax, result, name, bands[name])
    return True


def _finish(ax: Axes, result: Result) -> None:
    canvas.date_axis(ax, result.dates[0], result.dates[-1])
    canvas.shade_forecast(ax, result.forecast_from)


def _draw_series(ax: Axes, result: Result, name: str, band: np.ndarray) -> None:
    canvas.draw_band(ax, days(result.dates), band)
    beside = np.zeros(1)
    if name == "attack_rate" and "survey" in result.group("surveys").sizes:
        beside = _draw_surveys(ax, result)
    if name == "rt":
        canvas.draw_threshold(ax)
        beside = np.append(_draw_case_rt(ax, result), 1)
    canvas.title(ax, series_title(name))
    canvas.value_axis(ax, *canvas.extent(band, beside), percent=name in words.PERCENTAGES)
    _finish(ax, result)


def _draw_case_rt(ax: Axes, result: Result) -> np.ndarray:
    """Returns how high the axis should reach: a few wild values would flatten the rest."""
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
