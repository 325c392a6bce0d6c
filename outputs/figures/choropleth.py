"""A map of regions coloured by a value."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline
from matplotlib.patheffects import withStroke

from .. import words
from . import canvas

MOST_LABELS = 80


@dataclass(frozen=True)
class Shape:
    name: str
    polygons: Sequence[Sequence[np.ndarray]]  # each an outer ring and then its holes, on (point, x or y)
    value: float | None


def draw_choropleth(path: Path, shapes: Sequence[Shape], title: str, percent: bool = False) -> None:
    points = np.concatenate([polygon[0] for shape in shapes for polygon in shape.polygons])
    (west, south), (east, north) = points.min(axis=0), points.max(axis=0)
    in_degrees = max(-south, north) <= 90 and max(-west, east) <= 360
    stretch = 1 / max(math.cos(math.radians((south + north) / 2)), 0.1) if in_degrees else 1
    tall = float(np.clip(9 * stretch * (north - south) / max(east - west, 1e-12), 4, 11))
    values = [shape.value for shape in shapes if shape.value is not None]
    colours = ScalarMappable(Normalize(min(values), max(values)), mpl.colormaps["YlOrRd"])
    write = words.percent if percent else words.number
    with canvas.figure(path, canvas.WIDTH, tall) as page:
        bar = page.add_axes((0.9, 0.3, 0.015, 0.4))
        page.colorbar(colours, bar, format=lambda x, _: write(x))  # first: it widens a scale of one value
        ax = page.add_axes((0.02, 0.02, 0.85, 0.96 - 0.4 / tall), xlim=(west, east), ylim=(south, north))
        ax.set_aspect(stretch)
        ax.set_axis_off()
        canvas.title(ax, title)
        for shape in shapes:
            fill: Any = canvas.RULE if shape.value is None else colours.to_rgba(np.array(shape.value))
            ax.add_artist(PathPatch(_outline(shape), fc=fill, ec=canvas.QUIET, linewidth=0.5, clip_on=False))
            if shape.value is not None and len(values) <= MOST_LABELS:
                x, y = _centre(max((polygon[0] for polygon in shape.polygons), key=lambda r: abs(_area(r))))
                text = f"{words.printable(shape.name, 24)}\n{write(shape.value, 2)}"
                ink = "white" if sum(mpl.colors.to_rgb(fill)) < 1.2 else canvas.INK
                halo = [withStroke(linewidth=2, foreground=fill)]  # where a label crosses a border
                ax.text(x, y, text, ha="center", va="center", size=7, c=ink, path_effects=halo)


def _outline(shape: Shape) -> Outline:
    """A hole is left empty only if it winds against its outer ring, and files do not always see to that."""
    rings = [
        ring if (_area(ring) > 0) == (index == 0) else ring[::-1]
        for polygon in shape.polygons
        for index, ring in enumerate(polygon)
    ]
    return Outline.make_compound_path(*(Outline(np.vstack([ring, ring[:1]]), closed=True) for ring in rings))


def _crossed(ring: np.ndarray) -> np.ndarray:
    after = np.roll(ring, -1, axis=0)
    return ring[:, 0] * after[:, 1] - after[:, 0] * ring[:, 1]


def _area(ring: np.ndarray) -> float:
    return float(_crossed(ring).sum() / 2)


def _centre(ring: np.ndarray) -> np.ndarray:
    area = _area(ring)
    return _crossed(ring) @ (ring + np.roll(ring, -1, axis=0)) / (6 * area) if area else ring.mean(axis=0)
