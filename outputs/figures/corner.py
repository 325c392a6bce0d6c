"""The corner plot. All its squares share one Axes, because a hundred Axes take seconds to draw."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import contourpy
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.path import Path as Outline

from .. import words
from ..draws import density, smoother
from . import canvas

MOST = 16  # parameters; beyond this the squares are too small to read
_BINS, _SIDE = 28, 0.92  # a square's side, where 1 is the step from one to the next


def most_entangled(draws: Mapping[str, np.ndarray]) -> list[str]:
    """Up to MOST of the parameters that vary, keeping those most correlated with another."""
    names = [name for name, values in draws.items() if np.isfinite(values).all() and np.ptp(values) > 0]
    if len(names) <= MOST:
        return names
    correlation = np.abs(np.corrcoef([draws[name] for name in names]) - np.eye(len(names)))
    return [names[index] for index in np.sort(np.argsort(-correlation.max(axis=0), kind="stable")[:MOST])]


def draw_corner(draws: Mapping[str, np.ndarray], units: words.Units, path: Path) -> None:
    names, count = list(draws), len(draws)
    limits = [_limits(draws[name]) for name in names]
    scaled = [(draws[name] - low) / (high - low) for name, (low, high) in zip(names, limits, strict=True)]
    left = 0.7 + 0.075 * min(max(map(len, names)), 18)
    below, right = 1.3 if count > 7 else 0.85, 1.5
    step = min(1.7, (canvas.WIDTH - left - right) / count)
    with canvas.figure(path, left + step * count + right, below + step * count + 0.1) as page:
        ax = page.add_axes((0, 0, 1, 1))
        ax.set_axis_off()
        ax.set(xlim=(-left / step, count + right / step), ylim=(-below / step, count + 0.1 / step))
        squares, marginals = [], []
        regions: tuple[list[Outline], list[Outline]] = ([], [])
        outliers = [np.empty((0, 2))]
        for row in range(count):
            for column in range(row):
                corner = np.array([column, count - 1 - row])
                squares.append(corner + _SIDE * np.array([[0, 0], [1, 0], [1, 1], [0, 1]]))
                outlines, strays = _regions(scaled[column], scaled[row])
                outliers.append(corner + _SIDE * strays)
                for region, (points, codes) in zip(regions, outlines, strict=True):
                    if points is not None:
                        region.append(Outline(corner + _SIDE * points, codes))
            x = np.r_[0, np.linspace(0, 1, 40), 1]
            y = np.r_[0, 0.9 * density(scaled[row], 0, 1, 40, 1.5), 0]
            marginals.append([row, count - 1 - row] + _SIDE * np.column_stack([x, y]))
        ax.add_collection(PolyCollection(squares, facecolors=canvas.WASH, linewidths=0), autolim=False)
        dots = np.vstack(outliers).T
        ax.plot(*dots, ".", color=canvas.MID_BLUE, markersize=2.2, markeredgewidth=0, zorder=1)
        for region, colour in zip(regions, (canvas.MID_BLUE, canvas.BLUE), strict=True):
            ax.add_collection(PathCollection(region, facecolors=colour, linewidths=0), autolim=False)
        shapes = PolyCollection(
            marginals, facecolors=canvas.PALE_BLUE, edgecolors=canvas.BLUE, linewidths=0.9
        )
        ax.add_collection(shapes, autolim=False)
        _label(ax, names, limits, units, step, [units.value(n, float(np.median(draws[n]))) for n in names])


def _limits(values: np.ndarray) -> tuple[float, float]:
    low, high = np.quantile(values, [0.002, 0.998])
    return (low, high) if high > low else (values.min(), values.max())


def _regions(x: np.ndarray, y: np.ndarray) -> tuple[list[tuple], np.ndarray]:
    """In the unit square: outlines round the densest 95% and 50% of the draws, and some draws outside."""
    points = np.column_stack([x, y])
    points = points[((points >= 0) & (points <= 1)).all(axis=1)]
    across, up = np.minimum(points * _BINS, _BINS - 1).astype(int).T
    counts = np.bincount(up * _BINS + across, minlength=_BINS**2).reshape(_BINS, _BINS)
    # Scott's rule, narrowed for a pair that lies along a ridge.
    thinness = np.sqrt(max(1 - np.corrcoef(x, y)[0, 1] ** 2, 0))
    blur = smoother(_BINS, max(0.8, _BINS * min(x.std(), y.std()) * len(x) ** (-1 / 6) * thinness))
    heights = blur @ counts @ blur.T
    edges = np.linspace(0, 1, _BINS)
    contours = contourpy.contour_generator(edges, edges, heights, fill_type="ChunkCombinedCode")
    levels = np.quantile(heights[up, across], [0.05, 0.5])
    outlines = [tuple(part[0] for part in contours.filled(level, np.inf)) for level in levels]
    return outlines, points[heights[up, across] < levels[0]][:60]


def _label(
    ax: Axes, names: list[str], limits: list[tuple], units: words.Units, step: float, captions: list[str]
) -> None:
    count, inch, ticks = len(names), 1 / step, []
    size = 7.5 if count > 7 else 8.5
    for index, (name, (low, high)) in enumerate(zip(names, limits, strict=True)):
        y = count - 1 - index
        for share, text in _ticks(name, low, high, units):
            at = share * _SIDE
            ticks.append([(index + at, 0), (index + at, -0.04 * inch)])
            small: dict[str, Any] = {"size": size, "color": canvas.QUIET}
            ax.text(index + at, -0.07 * inch, text, rotation=90, ha="center", va="top", **small)
            if index:
                ticks.append([(0, y + at), (-0.04 * inch, y + at)])
                ax.text(-0.07 * inch, y + at, text, ha="right", va="center", **small)
        text = words.printable(name, 18)
        slant = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"} if count > 7 else {"ha": "center"}
        ax.text(index + 0.5 + 0.2 * (count > 7), -0.58 * inch, text, va="top", size=size + 1, **slant)
        if index:
            ax.text(-0.58 * inch, y + _SIDE / 2, text, ha="right", va="center", size=size + 1)
        ax.text(index + 1, y + 0.5, text, va="bottom", size=9.5, weight="bold")
        ax.text(index + 1, y + 0.5 - 0.03 * inch, captions[index], va="top", size=8.5, color=canvas.QUIET)
    ax.add_collection(LineCollection(ticks, colors=canvas.QUIET, linewidths=0.6), autolim=False)


def _ticks(name: str, low: float, high: float, units: words.Units) -> list[tuple[float, str]]:
    """Two round values, each with its share of the way from `low` to `high`."""
    unit = 10.0 ** np.floor(np.log10((high - low) / 4))
    unit *= max(factor for factor in (1, 2, 5) if factor * unit <= (high - low) / 3.99)
    ticks = []
    for share in (0.22, 0.78):
        value = round((low + share * (high - low)) / unit) * unit
        date = words.date_after(units.start, value) if name in units.dates else None
        text = f"{date.day} {words.month(date)}" if date else canvas.short(value)
        ticks.append(((value - low) / (high - low), text))
    return ticks
