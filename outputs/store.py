"""posterior.zarr: written array by array, so that draws can stream in, and opened as an xarray DataTree."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..schemas.errors import Fault, InputError
from .zarr_array import ZarrArray, write_node

if TYPE_CHECKING:
    import xarray as xr

FORMAT = 1
NAME = "posterior.zarr"


class Writer:
    def __init__(self, path: Path) -> None:
        self.path = Path(path)
        self.path.mkdir(parents=True)
        self.contents: dict[str, dict[str, Any]] = {}

    def group(self, name: str, **coordinates: Any) -> None:
        (self.path / name).mkdir()
        self.contents[name] = write_node(self.path / name, "group")
        for dimension, labels in coordinates.items():
            self.add(name, dimension, [dimension], np.asarray(labels))

    def add(self, group: str, name: str, dims: Sequence[str], values: np.ndarray, **attrs: Any) -> None:
        if values.dtype.kind == "M":
            values = values.astype("datetime64[D]").astype(np.int64)
            attrs |= {"units": "days since 1970-01-01", "calendar": "proleptic_gregorian"}
        dtype = str if values.dtype.kind in "UO" else values.dtype
        self.reserve(group, name, dims, values.shape, values.shape, dtype, **attrs).write(values)

    def reserve(
        self,
        group: str,
        name: str,
        dims: Sequence[str],
        shape: tuple[int, ...],
        chunks: tuple[int, ...],
        dtype: Any,
        **attrs: Any,
    ) -> ZarrArray:
        """An empty array, to be filled chunk by chunk."""
        # Each array is a folder, and R and r are one folder on Windows and macOS.
        folder = re.sub(r"[/\\]", "_", name)
        while f"{group}/{folder}".casefold() in map(str.casefold, self.contents):
            folder += "_"
        attrs |= {} if folder == name else {"name": name}
        array = ZarrArray(self.path / group / folder, dims, shape, chunks, dtype, attrs)
        self.contents[f"{group}/{folder}"] = array.description
        return array

    def finish(self, metadata: dict[str, Any]) -> None:
        """Until this is written, nothing opens the store."""
        attributes = {"format": FORMAT, "episweep": json.dumps(finite(metadata), allow_nan=False)}
        # The index of all nodes spares a reader opening each, and xarray warns where there is none.
        # zarr needs each group's arrays to stand together in it.
        index = {"kind": "inline", "must_understand": False, "metadata": dict(sorted(self.contents.items()))}
        write_node(self.path, "group", attributes=attributes, consolidated_metadata=index)


def finite(value: Any) -> Any:
    """Plain values for strict JSON, with null for any number that is not finite."""
    if isinstance(value, dict):
        return {key: finite(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [finite(entry) for entry in value]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not np.isfinite(value) else value


def open_result(path: str | Path) -> "xr.DataTree":
    """A run's draws and trajectories, from its folder or its posterior.zarr. Values load when used."""
    import xarray as xr

    store = Path(path) / NAME if (Path(path) / NAME).is_dir() else Path(path)
    try:
        stated = json.loads((store / "zarr.json").read_text(encoding="utf-8"))["attributes"]["format"]
    except (OSError, ValueError, KeyError, TypeError):
        hint = f"Give a run's folder, which holds {NAME}."
        raise InputError(Fault("E502", "this is not a finished run", hint=hint, place=str(path))) from None
    if stated != FORMAT:
        message = f"the run is of format {stated}, and this version reads up to {FORMAT}"
        raise InputError(Fault("E107", message, hint="Upgrade episweep.", place=str(path)))
    return xr.open_datatree(store, engine="zarr", chunks=None)


def metadata(tree: "xr.DataTree") -> dict[str, Any]:
    return json.loads(tree.attrs["episweep"])
