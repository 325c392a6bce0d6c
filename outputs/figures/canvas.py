"""The style of every figure, and the pieces that figures are built from.

Margins and ticks are set outright, because Matplotlib's own layout draws each figure twice.
"""

import contextlib
import math
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator
from PIL import Image

from .. import words
from ..files import replacing

INK, QUIET, RULE, WASH = "#1d2733", "#5c6875", "#e3e7ec", "#f1f3f6"
BLUE, MID_BLUE, PALE_BLUE = "#1f6aa5", "#9cc3e2", "#d6e6f3"
ORANGE, RED, GREEN, PURPLE = "#e08214", "#c0362c", "#1b8a66", "#8557ab"
# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#000000", "#999999")
WIDTH = 11.5  # inches: the width of a report

_STYLE: dict[Any, Any] = {
    "figure.dpi": 130,
    "font.size": 9,
    "text.color": INK,
    "text.parse_math": False,  # a $ in a user's name is a dollar sign
    "axes.edgecolor": QUIET,
    "axes.labelcolor": QUIET,
    "axes.linewidth": 0.7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "axes.axisbelow": True,
    "axes.titlesize": 10.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "grid.color": RULE,
    "xtick.color": QUIET,
    "ytick.color": QUIET,
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
    "ytick.major.size": 0,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "legend.handlelength": 1.5,
    "legend.columnspacing": 1.5,
    "lines.linewidth": 1.6,
}


@contextlib.contextmanager
def figure(path: Path, width: float, height: float) -> Iterator[Figure]:
    """A figure of so many inches in our style, whatever the user's settings, saved as PNG at the end."""
    defaults = {key: value for key, value in mpl.rcParamsDefault.items() if not key.startswith("backend")}
    with mpl.rc_context(defaults | _STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        canvas = FigureCanvasAgg(Figure((width, height)))
        yield canvas.figure
        canvas.draw()
        with replacing(path) as draft:
            Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").save(
                draft, "PNG", compress_level=3
            )


@contextlib.contextmanager
def grid(
    path: Path, panels: int, columns: int = 2, height: float = 2.75, left: float = 0.62, bottom: float = 0.5
) -> Iterator[list[Axes]]:
    """Panels of `height` inches with their margins, under a legend of everything in them that has a label."""
    columns = min(columns, panels)
    rows, wide = math.ceil(panels / columns), WIDTH / columns
    height *= 1.4 if panels == 1 else 1

    def box(index: int, tall: float) -> tuple[float, float, float, float]:
        row, column = divmod(index, columns)
        x, y = column * wide + left, (rows - 1 - row) * height + bottom
        return x / WIDTH, y / tall, (wide - left - 0.25) / WIDTH, (height - bottom - 0.35) / tall

    with figure(path, WIDTH, rows * height) as page:
        axes = [page.add_axes(box(index, rows * height)) for index in range(panels)]
        yield axes
        named = {
            text: mark for ax in axes for mark, text in zip(*ax.get_legend_handles_labels(), strict=True)
        }
        if named:
            across = _legend_columns(list(named))
            anchor = (left / WIDTH - 0.01, 1)
            page.legend(named.values(), named, loc="upper left", bbox_to_anchor=anchor, ncols=across)
            page.set_figheight(tall := rows * height + 0.17 + 0.18 * math.ceil(len(named) / across))
            for index, ax in enumerate(axes):
                ax.set_position(box(index, tall))


def _legend_columns(labels: list[str]) -> int:
    """As few rows as fit the width, which holds about 165 letters."""
    for rows in range(1, len(labels)):
        columns = np.array_split([len(label) + 6 for label in labels], math.ceil(len(labels) / rows))
        if sum(map(max, columns)) <= 165:
            return len(columns)
    return 1


def columns_for(panels: int) -> int:
    """For small panels."""
    return 2 if panels in (2, 4) else 3


def title(ax: Axes, text: str) -> None:
    inches = ax.get_position().width * WIDTH
    ax.set_title(words.printable(text, int(11.5 * inches)), pad=8)


def short(value: float) -> str:
    """A tick's label, as 0.25, 800, 40k or 1.5M."""
    for size, letter in ((1e9, "B"), (1e6, "M"), (1e3, "k")):
        if size <= abs(value) < 1e12:
            return f"{value / size:.6g}{letter}"
    return f"{value:.6g}"


def value_axis(ax: Axes, top: float, bottom: float = 0, percent: bool = False, log: bool = False) -> None:
    """The vertical axis, from `bottom` to a little over `top`."""
    if log:
        ax.set_yscale("log")
        ax.set_ylim(bottom, top * 1.5)
        powers = range(math.ceil(math.log10(bottom)), math.floor(math.log10(top * 1.5)) + 1)
        ax.set_yticks([10.0**power for power in powers[:: 1 + len(powers) // 7]])
        ax.yaxis.set_minor_locator(NullLocator())
    else:
        ax.set_ylim(bottom, top + 0.06 * (top - bottom) if top > bottom + 1e-9 * abs(bottom) else bottom + 1)
        ax.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda y, _: f"{100 * y:.6g}%" if percent else short(y)))
    ax.grid(axis="y")


def extent(*arrays: Any) -> tuple[float, float]:
    """The largest and smallest finite values, with 0 between them: the `top` and `bottom` of an axis."""
    values = np.concatenate([np.ravel(array) for array in (*arrays, 0.0)])
    values = values[np.abs(values) < 1e150]
    return float(values.max()), float(values.min())


def days(dates: Any) -> np.ndarray:
    """Dates as places on a date axis."""
    return np.asarray(dates).astype("datetime64[D]").astype(float)


def date_axis(ax: Axes, first: Any, last: Any) -> None:
    low, high = float(days(first)), float(days(last))
    ax.set_xlim(low - 0.5 - 0.01 * (high - low), high + 0.5 + 0.01 * (high - low))
    _date_ticks(ax.xaxis, int(low), int(high), most=max(4, int(1.6 * ax.get_position().width * WIDTH)))


def _date_ticks(axis: Axis, low: int, high: int, most: int) -> None:
    every_day = np.arange(low, high + 1).astype("datetime64[D]").tolist()
    firsts = [date for date in every_day if date.day == 1]
    if by_month := len(firsts) >= 4:
        step = next((n for n in (1, 2, 3, 6, 12, 24, 60, 120) if len(firsts) <= most * n), 600)
        ticks = [date for date in firsts if (12 * date.year + date.month - 1) % step == 0]
    else:
        ticks = every_day[:: next(n for n in (1, 2, 7, 14, 28) if len(every_day) <= most * n)]
    labels = [
        (words.month(date) if by_month else f"{date.day} {words.month(date)}")
        + (f"\n{date.year}" if index == 0 or date.year != ticks[index - 1].year else "")
        for index, date in enumerate(ticks)
    ]
    axis.set_ticks(days(ticks), labels)


def draw_band(ax: Axes, x: np.ndarray, band: np.ndarray, line: bool = True) -> None:
    """A median line within its 50% and 95% intervals, from the BAND quantiles."""
    if (band[4] > band[0]).any():
        ax.fill_between(x, band[0], band[4], color=PALE_BLUE, linewidth=0, label="95% interval")
        ax.fill_between(x, band[1], band[3], color=MID_BLUE, linewidth=0, label="50% interval")
    if line:
        ax.plot(x, band[2], color=BLUE, label="Model")


def draw_points(
    ax: Axes,
    x: Any,
    y: Any,
    label: str,
    colour: str = INK,
    marker: str = "o",
    size: float = 2.6,
    **style: Any,
) -> None:
    """Nothing is drawn, and so nothing is in the legend, if there is no point."""
    if np.isfinite(y).any():
        style = {"markeredgewidth": 0, "markersize": size, "zorder": 3} | style
        ax.plot(x, y, linestyle="", marker=marker, color=colour, label=label, **style)


def shade_forecast(ax: Axes, first: np.datetime64 | None) -> None:
    if first is not None:
        edge = float(days(first)) - 0.5
        ax.axvspan(edge, ax.get_xlim()[1], color="#fdf3e3", linewidth=0, zorder=0, label="Forecast")


def draw_threshold(ax: Axes) -> None:
    """The line at R(t) = 1."""
    ax.axhline(1, color=QUIET, linewidth=0.8, linestyle=(0, (4, 3)))


def ordered_colours(count: int) -> Sequence[Any]:
    """For values that have an order, or are too many to tell apart."""
    return list(mpl.colormaps["viridis"](np.linspace(0.05, 0.82, count)))
