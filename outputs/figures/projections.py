"""What-ifs beside their baseline, over time."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .. import words
from ..draws import quantiles
from ..observed import Observed
from ..projection import SCENARIOS, Projected
from . import canvas
from .panels import series_title

_MOST = 12  # panels in one figure
_AVERTED = ("infections", "deaths")
Line = tuple[np.ndarray, np.ndarray, dict[str, Any]]  # dates, BAND quantiles and style


def draw_projections(folders: Mapping[str, Path], path: Path) -> bool:
    """`folders` holds each projection by its label."""
    colours = canvas.COLOURS if len(folders) <= 6 else canvas.ordered_colours(len(folders))
    panels: dict[tuple[str, str], list[Line]] = {}  # by kind and series
    baselines = []
    for index, (label, folder) in enumerate(folders.items()):
        baseline, what_if = (Projected(folder, which) for which in SCENARIOS)
        named = index % (1 + len(folders) // 12) == 0
        style = {"color": colours[index], "label": " " + words.printable(label, 60) if named else ""}
        changed, own = what_if.metadata["first_change"], (baseline.metadata["run"], baseline.scenario)
        for kind, name in _chosen(what_if):
            lines = panels.setdefault((kind, name), [])
            if kind == "averted":
                band = quantiles((baseline.draws(name) - what_if.draws(name)).cumsum(axis=1))
            else:
                band = what_if.band(name)
            if kind != "averted" and (changed or len(folders) > 1) and own not in baselines:
                lines.append(
                    (baseline.dates, baseline.band(name), {"color": canvas.QUIET, "label": "Baseline"})
                )
            lines.append((what_if.dates, band, style))
        baselines.append(own)
    shown = {key: lines for key, lines in panels.items() if any(np.isfinite(x[1]).any() for x in lines)}
    if not shown:
        return False
    with canvas.grid(path, min(len(shown), _MOST), height=2.6) as axes:
        for ax, ((kind, name), lines) in zip(axes, shown.items(), strict=False):
            extent = []
            for dates, band, style in lines:
                ax.plot(canvas.days(dates), band[2], **style)
                if len(folders) <= 6:
                    ax.fill_between(
                        canvas.days(dates), band[0], band[4], color=style["color"], alpha=0.13, lw=0
                    )
                extent.append(band if len(folders) <= 6 else band[2])
            title = f"{name.capitalize()} averted so far" if kind == "averted" else series_title(name)
            if kind == "expected" and (series := name.removeprefix("reported_")) in baseline.observations:
                data, title = Observed.of(baseline, series), f"Reported {series}"
                extent.append(data.used / data.span)
                canvas.draw_points(ax, canvas.days(baseline.dates), extent[-1], "Data", size=2.2, alpha=0.5)
            if name == "rt":
                canvas.draw_threshold(ax)
            canvas.title(ax, title)
            canvas.value_axis(ax, *canvas.extent(*extent), percent=name in words.PERCENTAGES)
            canvas.date_axis(ax, min(x[0][0] for x in lines), max(x[0][-1] for x in lines))
            canvas.shade_forecast(ax, baseline.forecast_from)
    return True


def _chosen(what_if: Projected) -> list[tuple[str, str]]:
    outputs = what_if.series("output")
    daily = [name for name in _AVERTED if name in outputs]
    chosen = [("output", name) for name in daily]
    chosen += [("averted", name) for name in daily if what_if.metadata["first_change"]]
    chosen += [("expected", name) for name in what_if.series("expected")[:4]]
    rest = dict.fromkeys(["rt", "attack_rate", *what_if.scenario["model"].get("outputs", {})])
    return chosen + [
        ("output", x) for x in rest if x in outputs and x not in (*daily, "ifr", "case_undercount")
    ]
