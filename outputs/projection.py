"""A stored projection: reading projection.zarr, and the summaries made from it."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from . import words
from .draws import STATISTICS, pooled, statistics
from .files import FORMAT, read_json, write_json
from .result import Result
from .sweep import SUFFIXES
from .tables import write_csv

STORE, PROJECTION, PROJECTIONS = "projection.zarr", "projection.json", "projections.json"
SCENARIOS = ("baseline", "what_if")
Summary = Mapping[str, Any]
Cells = Sequence[tuple[Path, Mapping[str, Any]]]  # of a sweep: each projection's folder and swept values


class Projected(Result):
    """One of a projection's two scenarios, which reads as a run does."""

    store = STORE

    def __init__(self, folder: Path | str, which: str) -> None:
        super().__init__(folder)
        self.which = which
        self.scenario = self.metadata["baseline" if which == SCENARIOS[0] else "scenario"]

    def group(self, name: str) -> xr.Dataset:
        group = super().group(name)
        return group.sel(scenario=self.which, drop=True) if "scenario" in group.dims else group

    def numbers(self, group: str) -> dict[str, np.ndarray]:
        """The draws of a group that has one number for each, with the standard names first."""
        found = {str(name): pooled(x) for name, x in self.group(group).data_vars.items()}
        order = dict.fromkeys(["infections", "deaths", *words.STANDARD, *sorted(found)])
        return {name: found[name] for name in order if name in found}


def _described(draws: Mapping[str, np.ndarray]) -> dict[str, dict[str, float]]:
    return {name: dict(zip(STATISTICS, statistics(x), strict=True)) for name, x in draws.items()}


def write_summary(folder: Path, overrides: Sequence[str]) -> None:
    """Writes projection.json."""
    baseline, what_if = (Projected(folder, which) for which in SCENARIOS)
    about, averted, totals = what_if.metadata, what_if.numbers("averted"), baseline.numbers("totals")
    before, after = baseline.numbers("estimates"), what_if.numbers("estimates")
    with np.errstate(all="ignore"):
        summary = {
            "format": FORMAT,
            "id": about["id"],
            "name": what_if.scenario["name"],
            "region": what_if.scenario["region"].get("name", ""),
            "run": about["run"],
            "overrides": overrides,
            "period": {
                "start": about["start"],
                "end": str(what_if.dates[-1]),
                "fit_until": about["fit_until"],
            },
            "first_change": about["first_change"],
            "averted": _described(averted),
            "share_averted": _described({name: x / totals[name] for name, x in averted.items()}),
            "baseline": {"totals": _described(totals), "estimates": _described(before)},
            "what_if": {"totals": _described(what_if.numbers("totals")), "estimates": _described(after)},
            "difference": _described({name: x - before[name] for name, x in after.items()}),
            "dates": about["dates"],
            "warnings": about["warnings"],
            "versions": about["versions"],
        }
    write_json(folder / PROJECTION, summary)


def read_projection(folder: Path | str) -> dict[str, Any]:
    needs = dict.fromkeys(("period", "averted", "share_averted", "difference", *SCENARIOS), dict)
    return read_json(Path(folder) / PROJECTION, {"id": str, **needs})


def read_projections(folder: Path) -> list[tuple[Path, Mapping[str, Any]]]:
    cells = read_json(folder / PROJECTIONS, {"cells": list})["cells"]
    return [(folder / cell["folder"], cell["swept"]) for cell in cells]


def write_projections(folder: Path, cells: Cells) -> None:
    """A sweep's listing, and its sweep.csv."""
    rows = []
    for place, swept in cells:
        summary = read_projection(place)
        row = {key: x if type(x) in (int, float) else words.setting(x) for key, x in swept.items()}
        parts = {part: summary[part] for part in ("averted", "share_averted", "difference")}
        parts |= {f"{which}.{part}": x for which in SCENARIOS for part, x in summary[which].items()}
        for part, entries in parts.items():
            row |= {
                f"{part}.{name}{end}": x[key] for name, x in entries.items() for key, end in SUFFIXES.items()
            }
        codes = " ".join(dict.fromkeys(warning["code"] for warning in summary["warnings"]))
        rows.append(row | {"first_change": summary["first_change"], "warnings": codes, "cell": place.name})
    listed = [{"folder": place.name, "swept": swept} for place, swept in cells]
    write_json(folder / PROJECTIONS, {"format": FORMAT, "cells": listed})
    write_csv(folder / "sweep.csv", list({column: None for row in rows for column in row}), rows)
