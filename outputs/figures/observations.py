"""One panel: a reported series, and what the model makes of it."""

import numpy as np
from matplotlib.axes import Axes

from ..draws import quantiles
from ..observed import Observed
from ..result import Result
from . import canvas
from .canvas import INK, ORANGE, RED, days, draw_points


def needs_log_scale(data: Observed) -> bool:
    """Whether a linear axis hides the fit to the small counts."""
    counts = data.used[data.used > 0]
    return len(counts) > 10 and counts.max() > 50 * np.quantile(counts, 0.05)


def draw_observation(ax: Axes, result: Result, data: Observed, log: bool = False) -> None:
    """Totals over several days stand at the middle of their days, scaled to the usual number of days."""
    usual, name = data.usual_span, data.name
    x = days(result.dates) - (data.span - 1) / 2
    used, raw = data.used * usual / data.span, data.raw * usual / data.span
    shown = [used]
    if name in result.group("posterior_predictive"):
        at, band = _predictive_band(result, data)
        canvas.draw_band(ax, days(result.dates[0]) + at, band, line=False)
        shown.append(band)
    if f"reported_{name}" in result.group("trajectories"):
        expected = usual * result.band(f"reported_{name}")[2]
        ax.plot(days(result.dates), expected, color=canvas.BLUE, label="Model")
        shown.append(expected)
    size = (2.6 if np.isfinite(used).sum() > 90 else 4) * (0.8 if log else 1)
    unused = ~data.fitted & ~data.held_out
    draw_points(ax, x[data.fitted], used[data.fitted], "Data", INK, size=size, alpha=0.75)
    draw_points(ax, x[unused], used[unused], "Data, not fitted", "#a3adb8", size=size)
    draw_points(ax, x[data.held_out], used[data.held_out], "Data, held out", ORANGE, size=size + 0.4)
    top, bottom = canvas.extent(*shown)
    # A runaway forecast must not flatten the data that it is to be judged by.
    top = min(top, 5 * canvas.extent(used)[0]) or top
    if log:
        canvas.value_axis(ax, top, 0.6 * used[used > 0].min(), log=True)
    else:
        canvas.value_axis(ax, top, bottom)
        _mark_cleaning(ax, x, raw, data)
    per = {1: "", 7: " per week"}.get(usual, f" per {usual} days") + ", log scale" * log
    plain_count = "observed" not in result.scenario["observations"][name]
    canvas.title(ax, f"Reported {name}{per}" if plain_count else name + per)


def _predictive_band(result: Result, data: Observed) -> tuple[np.ndarray, np.ndarray]:
    """Days since the start, and there the quantiles of a report that covers the usual number of days."""
    draws, usual = result.draws(data.name, "posterior_predictive"), data.usual_span
    day, reported = np.arange(len(data.span)), np.isfinite(data.raw) | np.isfinite(data.used)
    keep = reported | (data.span > 1) if usual > 1 else np.ones_like(reported)
    for last in np.flatnonzero(data.span > 1):
        keep[max(last - data.span[last] + 1, 0) : last] = False
    at, values = (day - (data.span - 1) / 2)[keep], (draws * usual / data.span)[:, keep]
    if usual > 1:  # past the last total the draws are daily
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
