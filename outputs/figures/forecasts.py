"""Forecasts against what was then reported."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .. import words
from ..contest import ENSEMBLE, Scored
from . import canvas

_MOST = 12  # panels in one figure


def _panels(scored: Sequence[Scored]) -> dict[str, list[Scored]]:
    regions = len({one.row["region"] for one in scored}) > 1
    panels: dict[str, list[Scored]] = {}
    for one in scored:
        panels.setdefault(one.row["series"] + f", {one.row['region']}" * regions, []).append(one)
    return dict(list(panels.items())[:_MOST])


def _styles(scored: Sequence[Scored]) -> dict[str, dict[str, Any]]:
    models = list({one.row["model"]: None for one in scored if one.row["model"] != ENSEMBLE})
    distinct = [colour for colour in canvas.COLOURS if colour != "#000000"]  # black is the reports'
    colours = distinct if len(models) <= len(distinct) else canvas.ordered_colours(len(models))
    styles = {model: {"color": colour} for model, colour in zip(models, colours, strict=False)}
    for model in models[:: 1 + len(models) // 12]:
        styles[model]["label"] = " " + words.printable(model, 45)  # a leading _ would hide it
    return styles | {ENSEMBLE: {"color": canvas.PURPLE, "linestyle": (0, (4, 1.5)), "label": ENSEMBLE}}


def draw_forecasts(scored: Sequence[Scored], path: Path) -> None:
    panels, styles = _panels(scored), _styles(scored)
    with canvas.grid(path, len(panels), height=2.9) as axes:
        for ax, (title, entries) in zip(axes, panels.items(), strict=True):
            reports = {d: y for one in entries for d, y in zip(one.dates, one.reports, strict=True)}
            data = np.array(list(reports.values()))
            means, limits = [data], [data]
            for one in entries:
                style, x = styles[one.row["model"]], canvas.days(one.days["date"])
                mean, lower, upper = (one.days[name] / one.span for name in ("mean", "lower", "upper"))
                ax.plot(x, mean, marker="." if len(x) == 1 else "", **style)
                if one.row["model"] != ENSEMBLE:
                    shade = 0.2 if len(entries) == 1 else 0.1
                    ax.fill_between(x, lower, upper, color=style["color"], alpha=shade, linewidth=0)
                means.append(mean)
                limits += [lower, upper]
            canvas.draw_points(ax, canvas.days(list(reports)), data, "Reported", alpha=0.8)
            (low, high), (lowest, highest) = _range(means), _range(limits)
            # A very wide interval must not flatten the lines.
            top, bottom = min(highest, high + (high - low) / 2), max(lowest, low - (high - low) / 2)
            canvas.title(ax, title + ", per day" * any((one.span > 1).any() for one in entries))
            canvas.value_axis(ax, top, 0 if 0 <= bottom < top / 8 else bottom - 0.03 * (top - bottom))
            canvas.date_axis(ax, min(reports), max(reports))
            for origin in {one.row["origin"] for one in entries}:
                ax.axvline(canvas.days(origin) + 0.5, color=canvas.QUIET, linewidth=0.7, linestyle=":")


def _range(arrays: Sequence[np.ndarray]) -> tuple[float, float]:
    values = np.concatenate(arrays)
    return float(np.nanmin(values)), float(np.nanmax(values))


def draw_by_horizon(scored: Sequence[Scored], path: Path) -> None:
    """Each model's weighted interval score at each horizon, averaged over the origins."""
    panels, styles = _panels(scored), _styles(scored)
    with canvas.grid(path, len(panels), height=2.6) as axes:
        for ax, (title, entries) in zip(axes, panels.items(), strict=True):
            shown = []
            for model, style in styles.items():
                if own := [one.days for one in entries if one.row["model"] == model]:
                    horizons, which = np.unique(
                        np.concatenate([x["horizon"] for x in own]), return_inverse=True
                    )
                    shown.append(
                        np.bincount(which, np.concatenate([x["wis"] for x in own])) / np.bincount(which)
                    )
                    ax.plot(horizons, shown[-1], **style)
            canvas.title(ax, title)
            canvas.value_axis(ax, *canvas.extent(*shown))
            ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
            ax.set_xlabel("Days ahead")
