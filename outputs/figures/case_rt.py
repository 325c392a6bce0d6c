"""R(t) from cases alone: a panel for each region."""

from pathlib import Path

import numpy as np
import pandas as pd

from . import canvas

MOST = 36  # panels


def draw_case_rt(table: pd.DataFrame, path: Path) -> None:
    regions = list(table.groupby("region", sort=False))[:MOST]
    with canvas.grid(path, len(regions), canvas.columns_for(len(regions))) as axes:
        for ax, (name, rows) in zip(axes, regions, strict=True):
            rows = rows.set_index("date").asfreq("D")  # days with no estimate leave a gap
            x = canvas.days(rows.index.values)
            for end, colour, level in (("", canvas.PALE_BLUE, 90), ("_50", canvas.MID_BLUE, 50)):
                limits = rows[f"lower{end}"], rows[f"upper{end}"]
                ax.fill_between(x, *limits, color=colour, linewidth=0, label=f"{level}% interval")
            canvas.draw_points(ax, x, rows["mode"].to_numpy(), "Most likely R(t)", canvas.PURPLE)
            canvas.draw_threshold(ax)
            canvas.title(ax, str(name))
            canvas.value_axis(ax, max(np.nanmax(rows["upper"]), 1))
            canvas.date_axis(ax, rows.index.values[0], rows.index.values[-1])
