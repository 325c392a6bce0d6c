"""A stored result, read one group at a time."""

import functools
import json
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ..schemas.errors import Fault, InputError
from .draws import pooled, quantiles
from .store import NAME

_ENOUGH = 2000  # draws for a band in a figure


def read_metadata(folder: Path, store: str = NAME) -> dict[str, Any]:
    """Without opening the store, which takes a hundred times as long."""
    try:
        return json.loads(json.loads((folder / store / "zarr.json").read_bytes())["attributes"]["episweep"])
    except (OSError, ValueError, KeyError, TypeError):
        hint = "Copy the run's whole folder, or run its scenario.yaml again."
        raise InputError(Fault("E502", f"{store} is missing or damaged", "", hint, str(folder))) from None


class Result:
    store = NAME

    def __init__(self, folder: Path | str) -> None:
        self.folder = Path(folder)
        self.metadata = read_metadata(self.folder, self.store)
        self.scenario: dict[str, Any] = self.metadata["scenario"]
        self._groups: dict[str, xr.Dataset] = {}
        self._bands: dict[str, np.ndarray] = {}

    def group(self, name: str) -> xr.Dataset:
        """Empty if the run has no such group."""
        if name not in self._groups:
            path, group = self.folder / self.store / name, xr.Dataset()
            if path.is_dir():
                group = xr.open_zarr(path, chunks=None, consolidated=False, zarr_format=3)
            # The store renames the second of two names that differ only in case.
            names = {key: variable.attrs.get("name", key) for key, variable in group.variables.items()}
            self._groups[name] = group.rename({k: true for k, true in names.items() if true not in names})
        return self._groups[name]

    @functools.cached_property
    def dates(self) -> np.ndarray:
        return self.group("trajectories")["date"].values.astype("datetime64[D]")

    @property
    def forecast_from(self) -> np.datetime64 | None:
        """The first day that the fit did not see, if the period has one."""
        last = self.metadata["fit_until"]
        return np.datetime64(last, "D") + 1 if last and np.datetime64(last, "D") < self.dates[-1] else None

    @property
    def observations(self) -> list[str]:
        return [name for name in self.scenario["observations"] if name in self.group("observed_data")]

    def series(self, *roles: str) -> list[str]:
        """The names of the trajectories that have one of these roles, by role."""
        variables = self.group("trajectories").data_vars
        return [
            name
            for role in roles
            for name in sorted(map(str, variables))
            if variables[name].attrs.get("role") == role
        ]

    def draws(self, name: str, group: str = "trajectories") -> np.ndarray:
        """Enough of them for a figure, on (draw, date)."""
        return pooled(self.group(group)[name], _ENOUGH)

    def band(self, name: str) -> np.ndarray:
        """A trajectory's BAND quantiles, on (quantile, date)."""
        if name not in self._bands:
            self._bands[name] = quantiles(self.draws(name))
        return self._bands[name]
