"""sweep.zarr: a whole sweep as one xarray Dataset, with the swept keys as its dimensions."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ..schemas.errors import Fault, InputError
from .draws import STATISTICS, pooled, statistics
from .files import FORMAT, replacing
from .listing import DONE, Axis, Listing, names_in
from .result import Result

_SPARSEST = 20  # places in the grid for each cell; an emptier grid is mostly waste


@dataclass(frozen=True)
class Trajectories:
    dates: np.ndarray  # every day that any cell covers
    values: dict[str, np.ndarray]  # by series, on (cell, date, statistic); NaN where a cell has none
    observed: dict[str, np.ndarray]  # by expected series: the daily data on `dates`, if all cells share them


def read_trajectories(folder: Path, listing: Listing) -> Trajectories:
    """The STATISTICS of the cells' outputs and expected reports. Only one cell's draws are held at a time."""
    cells = {index: cell for index, cell in enumerate(listing["cells"]) if cell["status"] == DONE}
    if not cells:
        return Trajectories(np.array([], dtype="datetime64[D]"), {}, {})
    first = np.datetime64(min(cell["period"]["start"] for cell in cells.values()), "D")
    dates = np.arange(first, np.datetime64(max(cell["period"]["end"] for cell in cells.values()), "D") + 1)
    values: dict[str, np.ndarray] = {}
    observed: dict[str, np.ndarray] = {}
    for index, cell in cells.items():
        result = Result((folder / cell["folder"]).resolve())
        days, found = _read_cell(result, first)
        for name, series in found.items():
            if name not in values:
                values[name] = np.full((len(listing["cells"]), len(dates), len(STATISTICS)), np.nan)
            values[name][index, days] = series
    if len({cell["data_fingerprint"] for cell in cells.values()}) == 1:
        data = result.group("observed_data")
        for name in result.observations:
            observed[f"reported_{name}"] = np.full(len(dates), np.nan)
            observed[f"reported_{name}"][days] = data[name].values / np.maximum(
                data[f"{name}_span"].values, 1
            )
    return Trajectories(dates, values, observed)


def _read_cell(result: Result, first: np.datetime64) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    try:
        group, names = result.group("trajectories"), result.series("output", "expected")
        return (result.dates - first).astype(int), {name: statistics(pooled(group[name])).T for name in names}
    except (KeyError, ValueError, RuntimeError, FileNotFoundError) as error:  # as zarr and its codecs raise
        hint = "Copy the run's whole folder, or delete it and run it again."
        message = f"its trajectories cannot be read: {error}"
        raise InputError(Fault("E502", message, "", hint, str(result.folder))) from None


def make_dataset(listing: Listing, columns: Mapping[str, str], trajectories: Trajectories) -> xr.Dataset:
    cells = listing["cells"]
    axes = [Axis.of(key, cells) for key in listing["keys"]]
    # A slash would make a folder, and the other names are those of our own variables and dimensions.
    own = ("cell", "date", "statistic", "status", "rank", "same_fit_as", "data_fingerprint")
    names = [f"swept.{axis.key}" if axis.key in own else axis.key.replace("/", ".") for axis in axes]
    shape = [len(axis.values) for axis in axes]
    places = list(zip(*(axis.places for axis in axes), strict=True))
    on_grid = bool(axes) and len(set(places)) == len(cells) and math.prod(shape) <= _SPARSEST * len(cells)
    coordinates: dict[str, Any] = {"statistic": _text(STATISTICS), "date": trajectories.dates.astype("M8[s]")}
    if on_grid:
        coordinates |= {name: _labels(axis) for name, axis in zip(names, axes, strict=True)}
    else:
        coordinates |= {name: ("cell", _labels(a)[a.places]) for name, a in zip(names, axes, strict=True)}

    def variable(by_cell: np.ndarray, *more: str) -> tuple:
        if not on_grid:
            return ("cell", *more), by_cell
        grid = np.full((*shape, *by_cell.shape[1:]), "" if by_cell.dtype == object else np.nan, by_cell.dtype)
        grid[tuple(axis.places for axis in axes)] = by_cell
        return (*names, *more), grid

    variables = {}
    for part in ("estimates", "parameters"):
        for name in names_in(listing, part):
            table = [[cell[part].get(name, {}).get(key) for key in STATISTICS] for cell in cells]
            column = columns[name] if part == "estimates" else f"parameters.{name}"
            variables[column] = variable(np.array(table, dtype=float), "statistic")
    for name, values in trajectories.values.items():
        variables[f"trajectories.{name}"] = variable(values, "date", "statistic")
    for name, key in (("log_evidence", "value"), ("log_evidence_error", "error")):
        variables[name] = variable(np.array([cell["log_evidence"][key] for cell in cells], dtype=float))
    for name in ("max_log_likelihood", "aicc", "rank"):
        variables[name] = variable(np.array([cell[name] for cell in cells], dtype=float))
    for name in ("status", "same_fit_as", "data_fingerprint"):
        variables[name] = variable(_text([cell[name] or "" for cell in cells]))
    coordinates["cell"] = variable(_text([cell["name"] for cell in cells]))
    return xr.Dataset(variables, coordinates, {"format": FORMAT, "title": listing["title"]})


def _text(values: Any) -> np.ndarray:
    return np.array(values, dtype=object)


def _labels(axis: Axis) -> np.ndarray:
    numbers = np.array(axis.values)
    return numbers if numbers.dtype.kind in "if" else _text([str(value) for value in axis.values])


def write_dataset(
    path: Path, listing: Listing, columns: Mapping[str, str], trajectories: Trajectories
) -> None:
    with replacing(path) as draft, warnings.catch_warnings():
        # zarr warns that this index is not in its specification; xarray warns when it is missing.
        warnings.filterwarnings("ignore", "Consolidated metadata")
        make_dataset(listing, columns, trajectories).to_zarr(
            draft, mode="w-", zarr_format=3, consolidated=True
        )
