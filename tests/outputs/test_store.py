import numpy as np
import pytest
import xarray as xr
import zarr

from episweep.outputs.store import Writer, metadata, open_result
from episweep.schemas.errors import InputError

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")


def test_zarr_and_xarray_read_back_what_was_written(tmp_path):
    dates = np.datetime64("2020-02-27") + np.arange(4)
    values = {
        "counts": np.array([1.5, np.nan, -np.inf, 0]),
        "flags": np.array([0, 1, 2, 0], dtype=np.int8),
        "fitted": np.array([True, False, True, True]),
        "größe": np.array(["a", "", "मुंबई", "=1"]),
    }
    paths = np.random.default_rng(0).random((2, 7, 4)).astype(np.float32)
    writer = Writer(tmp_path / "posterior.zarr")
    writer.group("data", date=dates, nothing=np.arange(0))
    writer.group("empty")
    writer.group("other", draw=np.arange(2))
    for name, array in values.items():
        writer.add("data", name, ["date"], array)
    array = writer.reserve(
        "data", "paths", ["chain", "draw", "date"], paths.shape, (1, 3, 4), np.float32, role="x"
    )
    for chain, first in np.ndindex(2, 3):
        array.write(np.asfortranarray(paths[chain, 3 * first : 3 * first + 3]), chain, 3 * first)
    with pytest.raises(ValueError, match="not a chunk"):
        array.write(paths[0, 1:4], 0, 1)
    with pytest.raises(InputError, match="E502"):
        open_result(tmp_path)
    writer.finish({"value": np.float64("nan")})

    tree = xr.open_datatree(tmp_path / "posterior.zarr")
    assert set(tree.children) == {"data", "empty", "other"}
    unindexed = zarr.open_group(tmp_path / "posterior.zarr", mode="r", use_consolidated=False)["data"]
    for name, expected in (values | {"paths": paths}).items():
        for found in (tree["data"][name].values, unindexed[name][...]):
            np.testing.assert_array_equal(found.tolist(), expected.tolist())
    np.testing.assert_array_equal(tree["data"]["date"], dates)
    assert (tree["data"]["paths"].attrs, metadata(tree)) == ({"role": "x"}, {"value": None})
