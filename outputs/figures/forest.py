"""A forest plot: a row for each region, with one or more sets of intervals in each panel."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from .. import words
from . import canvas

Panel = Mapping[str, np.ndarray]  # by legend entry, on (value or lower or upper, row); NaN is left out
MOST_ROWS, MOST_PANELS = 120, 5


def draw_forest(
    path: Path,
    labels: Sequence[str],
    panels: Mapping[str, Panel],
    percent: Sequence[str] = (),
    log: bool = False,
) -> bool:
    """`percent` names the panels that show fractions. With `log` they are ratios, and share one scale."""
    if not panels or not 0 < len(labels) <= MOST_ROWS:
        return False
    labels = [words.printable(label, 40) for label in labels]
    shown = list(panels.items())[:MOST_PANELS]
    left, tall = 0.35 + 0.07 * max(map(len, labels)), 0.24 * len(labels) + 1.2
    wide = (canvas.WIDTH - left) / len(shown)
    with canvas.figure(path, canvas.WIDTH, tall) as page:
        for column, (title, panel) in enumerate(shown):
            x = (left + column * wide) / canvas.WIDTH
            ax = page.add_axes((x, 0.4 / tall, (wide - 0.35) / canvas.WIDTH, 1 - 1.1 / tall))
            _draw_panel(ax, panel, len(labels))
            ticks = labels if column == 0 else []
            ax.set_yticks(range(len(ticks)), ticks)
            canvas.title(ax, title)
            if log:
                _ratio_axis(ax, canvas.extent(*(v for _, other in shown for v in other.values()))[0])
            else:
                scale, sign = (100, "%") if title in percent else (1, "")
                ax.set_xlim(left=canvas.extent(*panel.values())[1])
                ax.xaxis.set_major_locator(MaxNLocator(max(2, int(1.7 * wide)), steps=[1, 2, 5, 10]))
                ax.xaxis.set_major_formatter(
                    FuncFormatter(lambda x, _, k=scale, s=sign: canvas.short(k * x) + s)
                )
        marks, names = ax.get_legend_handles_labels()
        if len(names) > 1:
            page.legend(
                marks, names, loc="upper left", bbox_to_anchor=(left / canvas.WIDTH, 1), ncols=len(names)
            )
    return True


def _draw_panel(ax: Axes, panel: Panel, rows: int) -> None:
    for row in range(0, rows, 2):
        ax.axhspan(row - 0.5, row + 0.5, color=canvas.WASH, linewidth=0, zorder=0)
    for index, (name, (value, lower, upper)) in enumerate(panel.items()):
        y, colour = np.arange(rows) + 0.36 * (index - (len(panel) - 1) / 2), canvas.COLOURS[index]
        ax.hlines(y, lower, upper, color=colour, linewidth=1.6, label=name)
        canvas.draw_points(ax, value, y, "", colour, size=5)
    ax.set_ylim(rows - 0.5, -0.5)
    ax.grid(axis="x")


def _ratio_axis(ax: Axes, top: float) -> None:
    ax.set_xscale("log")
    ax.set_xlim(0.9, 1.1 * max(top, 2))
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if top < 200 else (1,)))
    ax.xaxis.set_minor_locator(NullLocator())
    ax.xaxis.set_major_formatter(FuncFormatter(lambda x, _: canvas.short(x)))
    ax.axvline(1, color=canvas.QUIET, linewidth=0.8, linestyle=(0, (4, 3)))
