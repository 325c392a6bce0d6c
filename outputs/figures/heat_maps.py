"""A sweep's estimates over its two weightiest keys."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes

from .. import words
from ..listing import DONE, Axis, Listing, short_keys
from . import canvas
from .quantities import Quantity, quantities

_MOST_ROWS = 40  # that get a label


def draw_heat_maps(listing: Listing, keys: Sequence[Axis], path: Path) -> bool:
    """Over the first two keys, or along the only one. A square may stand for several cells."""
    shown, short, cells = quantities(listing), short_keys(listing), listing["cells"]
    if not shown or not keys:
        return False
    no_key = Axis("", [""], [0] * len(cells))
    # Names are easier to read down the side, and otherwise the longer axis goes across.
    across, up = sorted([*keys, no_key][:2], key=lambda axis: (_is_wordy(axis), -len(axis.values)))
    side = _ticks(up, _MOST_ROWS, 30)
    left = 0.45 + 0.068 * max(map(len, side[1]))
    height = 1.25 + max(min(0.6 * len(up.values), 2.6), 0.19 * len(side[1]))
    places = zip(up.places, across.places, strict=True)
    statuses = {
        place: cell["status"] for place, cell in zip(places, cells, strict=True) if cell["status"] != DONE
    }
    columns = canvas.columns_for(len(shown)) if len(across.values) <= 6 and left < 1.3 else 2
    with canvas.grid(path, len(shown), columns, height, left=left, bottom=0.85) as axes:
        for ax, quantity in zip(axes, shown, strict=True):
            _draw_map(ax, quantity, across, up, statuses)
            _key_axis(ax, across, short.get(across.key, ""))
            ax.set_yticks(*side)
            ax.yaxis.set_inverted(_is_wordy(up))
            ax.set_ylabel(words.printable(short.get(up.key, ""), int(13 * height - 6)))
            ax.spines["bottom"].set_visible(False)
            ax.tick_params(length=0)
    return True


def _is_wordy(axis: Axis) -> bool:
    return any(isinstance(value, str) and len(value) > 7 for value in axis.values)


def _draw_map(
    ax: Axes, quantity: Quantity, across: Axis, up: Axis, statuses: dict[tuple[int, int], str]
) -> None:
    shape, at = (len(up.values), len(across.values)), (up.places, across.places)
    median, lower, upper = quantity.values
    total, count = np.zeros(shape), np.zeros(shape)
    np.add.at(total, at, np.nan_to_num(median))
    np.add.at(count, at, np.isfinite(median))
    values = np.divide(total, count, out=np.full(shape, np.nan), where=count > 0)
    if not quantity.name:  # an average of evidences would hide the best cell
        (np.fmin if quantity.title.startswith("AICc") else np.fmax).at(values, at, median)
    low, high = np.nanmin(values), np.nanmax(values)
    if quantity.name:
        # The scale is at least one interval wide, so that differences within the noise stay pale.
        depth = (values - low) / (max(high - low, np.nanmedian(upper - lower), 1e-6 * abs(high)) or 1)
    else:  # gaps of 5 and 5,000 must both show
        depth = 1 - np.log1p(np.abs(values)) / np.log1p(max(high - low, 10))
    colours = mpl.colormaps["Blues" if quantity.name else "Greens"].with_extremes(bad=canvas.WASH)
    edges = [np.arange(size + 1) - 0.5 for size in reversed(shape)]
    gap = 1.5 if max(shape) <= 20 else 0.5 if max(shape) <= 60 else 0
    ax.pcolormesh(*edges, depth, cmap=colours, vmin=-0.2, vmax=1.15, edgecolors="white", linewidth=gap)
    texts = {place: quantity.text(value) for place, value in np.ndenumerate(values) if count[place]}
    inches = ax.get_position().width * canvas.WIDTH / shape[1]
    size = min(9.5 if shape[0] <= 12 else 8, 105 * inches / max(map(len, texts.values())))
    if size < 6 or shape[0] > _MOST_ROWS:
        canvas.title(ax, f"{quantity.title}: {quantity.text(low)} to {quantity.text(high)}")
        return
    canvas.title(ax, quantity.title)
    for (row, column), text in (statuses | texts).items():
        ink = canvas.INK if count[row, column] else canvas.RED
        ink = "white" if depth[row, column] > 0.6 else ink
        ax.text(column, row, text, ha="center", va="center", size=size, color=ink)


def _ticks(axis: Axis, most: int, longest: int) -> tuple[Sequence[int], list[str]]:
    places = range(0, len(axis.values), math.ceil(len(axis.values) / most))
    return places, [words.printable(words.setting(axis.values[place]), longest) for place in places]


def _key_axis(ax: Axes, axis: Axis, name: str) -> None:
    places, labels = _ticks(axis, 10, 12)
    crowded = len(labels) * (max(map(len, labels)) + 1) > 13 * ax.get_position().width * canvas.WIDTH
    slant: dict[str, Any] = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    ax.set_xticks(places, labels, **slant)
    ax.set_xlabel(words.printable(name, 40))
