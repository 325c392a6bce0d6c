"""A sweep's trajectories, laid over each other."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection

from .. import words
from ..dataset import Trajectories
from ..draws import STATISTICS
from ..listing import Axis, Listing, cell_label, short_keys
from . import canvas
from .panels import HEADLINE, series_title
from .quantities import MOST, by_influence, is_constant

_BAND = [STATISTICS.index(key) for key in ("median", "lower", "upper")]
_DASHES = ("solid", (0, (4, 2)), (0, (1, 1.5)), (0, (5, 1.5, 1, 1.5)))


def draw_trajectories(listing: Listing, trajectories: Trajectories, path: Path) -> bool:
    """Every cell's median over time, coloured by the key that matters most and dashed by the next."""
    values = {
        name: series for name, series in trajectories.values.items() if not is_constant(series[..., _BAND])
    }
    reports = [name for name in values if name.startswith("reported_")]
    order = dict.fromkeys([*reports, "infections", "deaths", *HEADLINE, *values])
    names = [name for name in order if name in values][:MOST]
    if not names:
        return False
    colours, dashes, legend = _line_styles(listing)
    x, cells = canvas.days(trajectories.dates), len(listing["cells"])
    median, lower, upper = _BAND
    with canvas.grid(path, len(names), height=2.6) as axes:
        for label, style in legend.items():
            axes[0].plot([], [], label=label, **style)
        for ax, name in zip(axes, names, strict=True):
            series, shown = values[name], [values[name][..., median]]
            if cells <= 12:
                shown.append(series[..., upper])
                for one, colour in zip(series, colours, strict=True):
                    ax.fill_between(x, one[:, lower], one[:, upper], color=colour, alpha=0.07, linewidth=0)
            lines = np.stack(np.broadcast_arrays(x, series[..., median]), axis=-1)
            thick = 1.5 if cells <= 12 else 0.7
            ax.add_collection(
                LineCollection(list(lines), colors=colours, linestyles=dashes, linewidths=thick)
            )
            if (data := trajectories.observed.get(name)) is not None:
                canvas.draw_points(ax, x, data, "Data", size=2.2, alpha=0.45, zorder=1.5)
                shown.append(data)
            if name == "rt":
                canvas.draw_threshold(ax)
            canvas.title(ax, f"Reported {name[9:]}" if name in reports else series_title(name))
            canvas.value_axis(ax, *canvas.extent(*shown), percent=name in words.PERCENTAGES)
            canvas.date_axis(ax, trajectories.dates[0], trajectories.dates[-1])
    return True


def _line_styles(listing: Listing) -> tuple[list[Any], list[Any], Mapping[str, dict[str, Any]]]:
    """Each cell's colour and dashes, and the legend that explains them."""
    cells, short, axes = listing["cells"], short_keys(listing), by_influence(listing)
    if not axes or (len(axes) > 2 and len(cells) <= len(canvas.COLOURS)):
        axes = [Axis("", [cell_label(cell, short) for cell in cells], list(range(len(cells))))]
    if len(axes) > 1 and len(axes[0].values) < len(axes[1].values) > 2:
        axes[:2] = axes[1], axes[0]  # there are more colours than dashes
    levels = len(axes[0].values)
    ordered = not isinstance(axes[0].values[0], str) or levels > len(canvas.COLOURS)
    palette = canvas.ordered_colours(levels) if ordered else canvas.COLOURS

    def name(axis: Axis, place: int) -> str:
        value = words.setting(axis.values[place])
        return " " + words.printable(f"{short[axis.key]} = {value}" if axis.key else value, 45)

    legend = {
        name(axes[0], i): {"color": palette[i]}
        for i in np.unique(np.linspace(0, levels - 1, 8).round().astype(int))
    }
    dashes: list[Any] = ["solid"] * len(cells)
    if len(axes) > 1 and len(axes[1].values) <= len(_DASHES):
        dashes = [_DASHES[place] for place in axes[1].places]
        legend |= {
            name(axes[1], i): {"color": canvas.QUIET, "linestyle": _DASHES[i]}
            for i in range(len(axes[1].values))
        }
    return [palette[place] for place in axes[0].places], dashes, legend
