"""A forest plot of a sweep's cells."""

import textwrap
from pathlib import Path

import numpy as np
from matplotlib.ticker import FuncFormatter, MaxNLocator

from .. import words
from ..listing import DONE, Listing, cell_label, short_keys
from . import canvas
from .quantities import Quantity, quantities


def draw_intervals(listing: Listing, path: Path) -> bool:
    """A row for each cell, and a column for each estimate."""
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
            title = textwrap.fill(quantity.title, int(11.5 * wide), max_lines=2, placeholder="...")
            ax.set_title(title, size=9, pad=6)
    return True


def _tick(quantity: Quantity, value: float) -> str:
    if quantity.name in quantity.units.dates:
        return quantity.text(value)[:-5]
    return f"{100 * value:.6g}%" if quantity.name in quantity.units.percentages else canvas.short(value)
