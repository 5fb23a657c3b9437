"""What we write is what zarr reads."""

import numpy as np
import pytest
import xarray as xr

from worker.blobs import Folder
from worker.zarr_format import StoredArray, decode_array, encode_group


@pytest.mark.parametrize("shape", [(2, 1, 1), (2, 65, 721), (2, 401, 1000)])
def test_zarr_reads_back_every_value_also_where_the_last_chunk_is_not_full(tmp_path, shape):
    values = np.random.default_rng(0).normal(size=shape).astype(np.float32)
    arrays = {
        "spin": StoredArray(np.array(["up", "down"]), ("spin",), {}),
        "p": StoredArray(np.arange(shape[1]) / 3, ("p",), {}),
        "map": StoredArray(values, ("spin", "p", "omega"), {"units": "1/T"}),
    }
    files = encode_group({"id": "größe"}, arrays)
    Folder(tmp_path).add(files)
    expected = xr.Dataset(
        {name: (it.dims, it.values, it.attributes) for name, it in arrays.items()}, attrs={"id": "größe"}
    )
    for consolidated in (True, False):
        xr.testing.assert_identical(xr.open_zarr(tmp_path, chunks=None, consolidated=consolidated), expected)
    np.testing.assert_array_equal(decode_array(files, "map"), values, strict=True)
