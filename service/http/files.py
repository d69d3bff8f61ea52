"""This module writes results as .npy, .npz and .mat files.

A stack of matrices is written into one buffer as the matrices arrive. `scipy.io.savemat` would need the whole stack
first and then copy it twice. So the level 5 MAT-file, which is only a few tagged fields, is written here.
"""

import io
import struct
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.io import savemat

from core.numerics.arrays import Complexes
from service.http.encoding import Body

Shape = tuple[int, int, int]
"""The shape of a stack is (matrices, rows, columns)."""

_MAT_HEADER = b"MATLAB 5.0 MAT-file, written by mimocorr".ljust(116) + bytes(8) + b"\x00\x01IM"
# These are the codes of the MAT-file format for its data types.
_INT8, _INT32, _UINT32, _DOUBLE, _MATRIX = 1, 5, 6, 9, 14
_COMPLEX_DOUBLE_CLASS = 0x0806


def npy_file(shape: Shape, matrices: Iterable[Complexes]) -> Body:
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(header, {"descr": "<c16", "fortran_order": False, "shape": shape})
    stack = np.empty(shape, "<c16")
    for target, matrix in zip(stack, matrices, strict=True):
        target[...] = matrix
    return [header.getvalue(), stack.reshape(-1).view(np.uint8).data]


def npz_file(matrices: Mapping[str, NDArray[Any]]) -> Body:
    file = io.BytesIO()
    np.savez(file, allow_pickle=False, **matrices)
    return [file.getbuffer()]


def _element(kind: int, data: bytes) -> bytes:
    return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)


def mat_variable(name: str, shape: Shape, matrices: Iterable[Complexes], stacked: bool = True) -> Body:
    """Return a MAT-file variable of shape (rows, columns, matrices), or a single matrix if `stacked` is false."""
    count, rows, columns = shape
    real, imag = parts = np.empty((2, count, columns, rows), "<f8")
    for index, matrix in enumerate(matrices):
        real[index], imag[index] = matrix.real.T, matrix.imag.T
    sizes = (rows, columns, count) if stacked else (rows, columns)
    head = (
        _element(_UINT32, struct.pack("<II", _COMPLEX_DOUBLE_CLASS, 0))
        + _element(_INT32, struct.pack(f"<{len(sizes)}i", *sizes))
        + _element(_INT8, name.encode())
    )
    tag = struct.pack("<II", _DOUBLE, real.nbytes)
    start = struct.pack("<II", _MATRIX, len(head) + 2 * len(tag) + parts.nbytes) + head + tag
    return [start, real.reshape(-1).view(np.uint8).data, tag, imag.reshape(-1).view(np.uint8).data]


def mat_file(*variables: Body) -> Body:
    return [_MAT_HEADER, *(piece for variable in variables for piece in variable)]


def _mat_matrix(name: str, matrix: Complexes) -> Body:
    return mat_variable(name, (1, len(matrix), matrix.shape[1]), [matrix], stacked=False)


def _mat_array(name: str, array: NDArray[Any]) -> Body:
    """Return a variable of any shape as SciPy writes it, but without SciPy's header, which holds the time."""
    savemat(file := io.BytesIO(), {name: array})  # type: ignore[arg-type]  # the stubs know only paths
    return [file.getbuffer()[len(_MAT_HEADER) :]]


def mat_arrays(arrays: Mapping[str, NDArray[Any]]) -> Body:
    """Return a .mat file that holds arrays of any shape, all in double precision.

    MATLAB rounds the quotient of an integer type to the nearest, so `floor(sector / 3)` would be wrong for one.
    """
    variables = []
    for name, array in arrays.items():
        doubles = np.asarray(array, np.result_type(array, float))
        is_complex_matrix = doubles.ndim == 2 and np.iscomplexobj(doubles)
        variables.append(_mat_matrix(name, doubles) if is_complex_matrix else _mat_array(name, doubles))
    return mat_file(*variables)


def stack_file(file_format: str, name: str, shape: Shape, matrices: Iterable[Complexes]) -> Body:
    """Return a stack of `matrices` in the format "npy", or in the format "mat" as the variable `name`."""
    return npy_file(shape, matrices) if file_format == "npy" else mat_file(mat_variable(name, shape, matrices))
