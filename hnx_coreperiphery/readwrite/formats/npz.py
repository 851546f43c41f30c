"""SciPy's sparse matrices (.npz), and NumPy's dense ones. Nothing is ever unpickled."""

import io
import math
import zipfile
from typing import IO

import numpy as np
from scipy import sparse

from ...errors import InputError
from ...tables.arrays import from_matrix
from ..limits import check_declared, check_size, checked_matrix
from ..options import Contents
from ..source import Source


def looks_right(source: Source) -> bool:
    entries = source.zip_entries
    return bool(entries) and all(name.endswith(".npy") for name in entries or ())


def read(source: Source) -> Contents:
    try:
        matrix = _load(source)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged file fails in the zip, NumPy or SciPy layer alike
        raise InputError(f"this is no readable NumPy file: {error}") from error
    return Contents(*from_matrix(checked_matrix(matrix, source.options), source.options))


def _load(source: Source) -> object:
    if source.zip_entries is None:
        check_size(_declared_bytes(io.BytesIO(source.data)), source.options)
        return np.load(io.BytesIO(source.data), allow_pickle=False)
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        sizes = (_declared_bytes(archive.open(name)) for name in archive.namelist())
        check_size(sum(sizes), source.options)
    with np.load(io.BytesIO(source.data), allow_pickle=False) as arrays:
        if len(arrays.files) == 1:
            return arrays[arrays.files[0]]
        if "format" not in arrays.files:
            raise InputError(
                f"it holds the arrays {arrays.files}: save one matrix, as scipy.sparse.save_npz "
                "does"
            )
        check_declared(sum(arrays["shape"].tolist()), source.options)
    matrix = sparse.load_npz(io.BytesIO(source.data))
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)  # SciPy trusts the indices, and could crash on them
    return matrix


def _declared_bytes(file: IO[bytes]) -> int:
    """NumPy sets aside what the header asks for, before it reads any data."""
    npy = np.lib.format
    old = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
    return math.prod(shape) * max(dtype.itemsize, 1)
