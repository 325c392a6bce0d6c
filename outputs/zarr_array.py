"""One array of a Zarr 3 store, written a whole chunk at a time.

The zarr package reads these. It does not write them, since it takes 10 ms for each array and 3 ms for
each chunk, which was most of the cost of a small run.
"""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

BLOSC = {"cname": "lz4", "clevel": 3, "blocksize": 0}


def write_node(folder: Path, node_type: str, **description: Any) -> dict[str, Any]:
    description = {"zarr_format": 3, "node_type": node_type, "attributes": {}, **description}
    (folder / "zarr.json").write_text(json.dumps(description, allow_nan=False), encoding="utf-8")
    return description


class ZarrArray:
    def __init__(
        self,
        folder: Path,
        dims: Sequence[str],
        shape: Sequence[int],
        chunks: Sequence[int],
        dtype: Any,
        attrs: dict,
    ) -> None:
        self.folder, self.shape, self.chunks = folder, shape, [max(size, 1) for size in chunks]
        self.dtype = np.dtype(object) if dtype is str else np.dtype(dtype).newbyteorder("<")
        codecs = {
            "bytes": {"endian": "little"},
            "blosc": BLOSC | {"shuffle": "shuffle", "typesize": self.dtype.itemsize},
        }
        folder.mkdir()
        self.description = write_node(
            folder,
            "array",
            shape=list(shape),
            data_type="string" if dtype is str else self.dtype.name,
            chunk_grid={"name": "regular", "configuration": {"chunk_shape": self.chunks}},
            chunk_key_encoding={"name": "default", "configuration": {"separator": "."}},
            fill_value="" if dtype is str else np.zeros((), self.dtype).item(),
            codecs=[
                {"name": name, "configuration": settings}
                for name, settings in ({"vlen-utf8": {}} if dtype is str else codecs).items()
            ],
            dimension_names=list(dims),
            attributes=attrs,
        )

    def write(self, values: np.ndarray, *start: int) -> None:
        """The chunk that begins at these indices, and at 0 on later axes. The last may be short."""
        from numcodecs import Blosc, VLenUTF8, blosc

        blosc.use_threads = False  # the cores are shared out already
        corner = [*start, *[0] * (len(self.chunks) - len(start))]
        values = np.array(values, dtype=self.dtype, order="C", copy=None, ndmin=len(self.chunks))
        extent = tuple(
            min(size, end - k) for size, end, k in zip(self.chunks, self.shape, corner, strict=True)
        )
        if values.shape != extent or any(k % size for k, size in zip(corner, self.chunks, strict=True)):
            raise ValueError(
                f"values of shape {values.shape} at {corner} are not a chunk of {self.folder.name}"
            )
        if not values.size:
            return
        if list(extent) != self.chunks:
            values = np.pad(values, [(0, size - k) for size, k in zip(self.chunks, extent, strict=True)])
        codec = VLenUTF8() if self.dtype == object else Blosc(shuffle=Blosc.SHUFFLE, **BLOSC)
        name = ".".join(["c", *(str(k // size) for k, size in zip(corner, self.chunks, strict=True))])
        (self.folder / name).write_bytes(codec.encode(values))
