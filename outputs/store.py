"""posterior.zarr: written array by array, so that draws can stream in, and opened as an xarray DataTree."""

import json
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..schemas.errors import Fault, InputError

if TYPE_CHECKING:
    import xarray as xr

FORMAT = 1
NAME = "posterior.zarr"


class Writer:
    def __init__(self, path: Path) -> None:
        import zarr

        self.root = zarr.open_group(str(path), mode="w-", zarr_format=3)
        self.groups: dict[str, Any] = {}
        self.taken: dict[str, set[str]] = {}

    def group(self, name: str, **coordinates: Any) -> None:
        self.groups[name] = self.root.create_group(name)
        self.taken[name] = set()
        for dimension, labels in coordinates.items():
            self.add(name, dimension, [dimension], np.asarray(labels))

    def add(self, group: str, name: str, dims: Sequence[str], values: np.ndarray, **attrs: Any) -> None:
        dtype: Any = values.dtype
        if values.dtype.kind == "M":
            values, dtype = values.astype("datetime64[D]").astype(np.int64), np.int64
            attrs |= {"units": "days since 1970-01-01", "calendar": "proleptic_gregorian"}
        elif values.dtype.kind in "UO":
            values, dtype = values.astype(object), str
        self.reserve(group, name, dims, values.shape, values.shape, dtype, **attrs)[...] = values

    def reserve(
        self,
        group: str,
        name: str,
        dims: Sequence[str],
        shape: tuple[int, ...],
        chunks: tuple[int, ...],
        dtype: Any,
        **attrs: Any,
    ) -> Any:
        """An empty array, to be filled chunk by chunk."""
        from zarr.codecs import BloscCodec

        # Each array is a folder, and R and r are one folder on Windows and macOS.
        while name.casefold() in self.taken[group]:
            attrs.setdefault("name", name)
            name += "_"
        self.taken[group].add(name.casefold())
        return self.groups[group].create_array(
            name,
            shape=shape,
            chunks=tuple(max(size, 1) for size in chunks),
            dtype=dtype,
            dimension_names=list(dims),
            attributes=attrs,
            compressors=None if dtype is str else BloscCodec(cname="lz4", clevel=3, shuffle="shuffle"),
            config={"write_empty_chunks": True},
        )

    def finish(self, metadata: dict[str, Any]) -> None:
        import zarr

        self.root.attrs.update({"format": FORMAT, "episweep": json.dumps(finite(metadata), allow_nan=False)})
        with warnings.catch_warnings():
            # zarr warns that this index is not in its specification; xarray warns when it is missing.
            warnings.simplefilter("ignore")
            zarr.consolidate_metadata(self.root.store)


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
