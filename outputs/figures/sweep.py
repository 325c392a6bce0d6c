"""Figures that set a sweep's cells side by side."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import FuncFormatter, MaxNLocator

from .. import words
from ..dataset import Trajectories
from ..draws import STATISTICS
from ..listing import DONE, Axis, Listing, cell_label, comparable, names_in, same_data, short_keys, varying
from . import canvas
from .panels import HEADLINE, series_title

_MOST = 12  # panels in one figure
_DASHES = ("solid", (0, (4, 2)), (0, (1, 1.5)), (0, (5, 1.5, 1, 1.5)))


@dataclass(frozen=True)
class Quantity:
    name: str
    title: str
    values: np.ndarray  # median, lower and upper, on (3, cell)
    units: words.Units

    def text(self, value: float) -> str:
        if not self.name:
            return f"{value:,.1f}"
        return self.units.value(self.name, value).replace(" million", "M").replace(" billion", "B")


def quantities(listing: Listing) -> list[Quantity]:
    """The estimates, and then evidence or AICc if all cells saw the same data."""
    cells, found = listing["cells"], []
    dates = frozenset(name for cell in cells for name in cell["dates"])
    units = words.Units("1970-01-01", dates, frozenset(words.PERCENTAGES))
    for name in names_in(listing, "estimates")[: _MOST - 1]:
        values = [[comparable(cell, name, key) for cell in cells] for key in ("median", "lower", "upper")]
        found.append(Quantity(name, words.label(name), np.array(values), units))
    if len(same_data(listing)) == 1:
        value, error = (
            np.array([c["log_evidence"][key] for c in cells], float) for key in ("value", "error")
        )
        aicc = np.array([cell["aicc"] for cell in cells], float)
        if np.isfinite(value).any():
            gaps = value - np.nanmax(value) + np.outer([0, -1.96, 1.96], np.nan_to_num(error))
            found.append(Quantity("", "Log evidence, less the best", gaps, units))
        elif np.isfinite(aicc).any():
            found.append(Quantity("", "AICc, less the best", np.tile(aicc - np.nanmin(aicc), (3, 1)), units))
    return found


def by_influence(listing: Listing) -> list[Axis]:
    """The keys that vary, those that move the estimates most coming first."""
    shares = [spread["keys"] for spread in listing["spread"].values()]
    return sorted(varying(listing, listing["cells"]), key=lambda a: -sum(s.get(a.key, 0) for s in shares))


def _columns(panels: int) -> int:
    return 2 if panels in (2, 4) else 3


def _ticks(axis: Axis, most: int, longest: int) -> tuple[Sequence[int], list[str]]:
    places = range(0, len(axis.values), math.ceil(len(axis.values) / most))
    return places, [words.printable(words.setting(axis.values[place]), longest) for place in places]


def _key_axis(ax: Axes, axis: Axis, name: str) -> None:
    places, labels = _ticks(axis, 10, 12)
    crowded = len(labels) * (max(map(len, labels)) + 1) > 13 * ax.get_position().width * canvas.WIDTH
    slant: dict[str, Any] = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    ax.set_xticks(places, labels, **slant)
    ax.set_xlabel(words.printable(name, 40))


def draw_heat_maps(listing: Listing, first: Axis, second: Axis | None, path: Path) -> bool:
    """Each quantity over two keys, or along one. Cells that differ only in further keys are averaged."""
    shown, short = quantities(listing), short_keys(listing)
    if not shown:
        return False
    cells = listing["cells"]
    second = second or Axis("", [""], [0] * len(cells))
    across, up = sorted((first, second), key=lambda axis: -len(axis.values))
    shape, at = (len(up.values), len(across.values)), (up.places, across.places)
    height = 1.25 + min(0.6 * shape[0], 2.6)
    with canvas.grid(path, len(shown), _columns(len(shown)), height, left=0.95, bottom=0.8) as axes:
        for ax, quantity in zip(axes, shown, strict=True):
            total, count = np.zeros(shape), np.zeros(shape)
            np.add.at(total, at, np.nan_to_num(quantity.values[0]))
            np.add.at(count, at, np.isfinite(quantity.values[0]))
            medians = np.divide(total, count, out=np.full(shape, np.nan), where=count > 0)
            low, high = np.nanmin(medians), np.nanmax(medians)
            flat = quantity.text(low) == quantity.text(high)
            depth = 0 * medians + 0.3 if flat else (medians - low) / (high - low)
            depth = 1 - depth if quantity.title.startswith("AICc") else depth
            colours = mpl.colormaps["Blues" if quantity.name else "Greens"].with_extremes(bad=canvas.WASH)
            edges = (np.arange(size + 1) - 0.5 for size in reversed(shape))
            lines = 1.5 if max(shape) <= 20 else 0
            ax.pcolormesh(
                *edges, depth, cmap=colours, vmin=-0.15, vmax=1.15, edgecolors="white", linewidth=lines
            )
            texts = {place: quantity.text(value) for place, value in np.ndenumerate(medians) if count[place]}
            inches = ax.get_position().width * canvas.WIDTH / shape[1]
            size = min(9.5, 105 * inches / max(map(len, texts.values())))
            for cell, place in zip(cells, zip(*at, strict=True), strict=True):
                if cell["status"] != DONE:
                    texts.setdefault(place, cell["status"])
            if legible := size >= 6 and shape[0] <= 14:
                for (row, column), text in texts.items():
                    ink = (
                        "white"
                        if depth[row, column] > 0.6
                        else canvas.INK
                        if count[row, column]
                        else canvas.RED
                    )
                    ax.text(column, row, text, ha="center", va="center", size=size, color=ink)
            scale = "" if legible else f"\n{quantity.text(low)} to {quantity.text(high)}"
            canvas.title(ax, quantity.title)
            _key_axis(ax, across, short[across.key])
            if scale:
                ax.set_title(scale, loc="right", size=7.5, weight="normal", y=-0.02, va="top", pad=-28)
            ax.set_yticks(*_ticks(up, 12, 9))
            ax.set_ylabel(words.printable(short.get(up.key, ""), int(13 * height - 6)))
            ax.spines["bottom"].set_visible(False)
            ax.tick_params(length=0)
    return True


def draw_intervals(listing: Listing, path: Path) -> bool:
    """A forest plot: a row for each cell, and a column for each estimate."""
    shown, short = [quantity for quantity in quantities(listing) if quantity.name][:5], short_keys(listing)
    rows = [index for index, cell in enumerate(listing["cells"]) if cell["status"] == DONE]
    if not shown or len(rows) > 60:
        return False
    labels = [words.printable(cell_label(listing["cells"][index], short), 48) for index in rows]
    left, tall = 0.3 + 0.07 * max(map(len, labels)), 0.26 * len(rows) + 1.1
    wide = (canvas.WIDTH - left) / len(shown)
    with canvas.figure(path, canvas.WIDTH, tall) as page:
        for column, quantity in enumerate(shown):
            box = (
                (left + column * wide) / canvas.WIDTH,
                0.4 / tall,
                (wide - 0.3) / canvas.WIDTH,
                1 - 0.95 / tall,
            )
            ax, y = page.add_axes(box), np.arange(len(rows))
            median, lower, upper = quantity.values[:, rows]
            ax.hlines(
                y[::2], 0, 1, transform=ax.get_yaxis_transform(), color=canvas.WASH, linewidth=18, zorder=0
            )
            ax.hlines(y, lower, upper, color=canvas.BLUE, linewidth=1.6)
            canvas.draw_points(ax, median, y, "", canvas.BLUE, size=5.5)
            ax.set_ylim(len(rows) - 0.5, -0.5)
            ax.set_yticks(*((y, labels) if column == 0 else ([],)))
            is_date = quantity.name in quantity.units.dates
            ax.xaxis.set_major_locator(
                MaxNLocator(max(2, int(wide * (0.9 if is_date else 1.6))), integer=is_date)
            )
            ax.xaxis.set_major_formatter(FuncFormatter(lambda x, _, q=quantity: _tick(q, x)))
            ax.set_title(words.printable(quantity.title, 40), size=9, wrap=False, pad=6)
            if len(quantity.title) > 12 * wide:
                ax.set_title(_in_two_lines(words.printable(quantity.title, int(22 * wide))), size=9, pad=6)
    return True


def _in_two_lines(text: str) -> str:
    cut = text.find(" ", len(text) // 2 - 3)
    cut = cut if cut > 0 else len(text) // 2
    return f"{text[:cut]}\n{text[cut:].lstrip()}"


def _tick(quantity: Quantity, value: float) -> str:
    if quantity.name in quantity.units.dates:
        return quantity.text(value)[:-5]
    return f"{100 * value:.6g}%" if quantity.name in quantity.units.percentages else canvas.short(value)


def draw_trajectories(listing: Listing, trajectories: Trajectories, path: Path) -> bool:
    """Every cell's median over time, coloured by the key that matters most and dashed by the next."""
    values = {name: series for name, series in trajectories.values.items() if np.isfinite(series).any()}
    reports = [name for name in values if name.startswith("reported_")]
    order = dict.fromkeys([*reports, "infections", "deaths", *HEADLINE, *values])
    names = [name for name in order if name in values][:_MOST]
    if not names:
        return False
    colours, dashes, legend = _line_styles(listing)
    x, cells = canvas.days(trajectories.dates), len(listing["cells"])
    median, lower, upper = (STATISTICS.index(key) for key in ("median", "lower", "upper"))
    with canvas.grid(path, len(names), height=2.6) as axes:
        for label, style in legend.items():
            axes[0].plot([], [], label=label, **style)
        for ax, name in zip(axes, names, strict=True):
            series, shown = values[name], [values[name][..., median]]
            if cells <= 12:
                shown.append(series[..., upper])
                for one, colour in zip(series, colours, strict=True):
                    ax.fill_between(x, one[:, lower], one[:, upper], color=colour, alpha=0.1, linewidth=0)
            lines = np.stack(np.broadcast_arrays(x, series[..., median]), axis=-1)
            thick = 1.5 if cells <= 12 else 0.7
            ax.add_collection(
                LineCollection(list(lines), colors=colours, linestyles=dashes, linewidths=thick)
            )
            if (data := trajectories.observed.get(name)) is not None:
                canvas.draw_points(ax, x, data, "Data", size=2.2, alpha=0.45, zorder=1.5)
                shown.append(data)
            if name == "rt":
                ax.axhline(1, color=canvas.QUIET, linewidth=0.8, linestyle=(0, (4, 3)))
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
