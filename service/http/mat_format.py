"""This module writes the variables of a level 5 MAT-file.

`scipy.io.savemat` copies an array twice. So large complex arrays, which need only a few tags, are written here.
"""

import io
import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.io import savemat

from core.numerics.arrays import Floats
from service.http.encoding import Body, bytes_of

MAT_HEADER = b"MATLAB 5.0 MAT-file, written by mimocorr".ljust(116) + bytes(8) + b"\x00\x01IM"

# These are the format's codes for its data types, and for its classes of complex arrays.
_INT8, _INT32, _UINT32, _MATRIX = 1, 5, 6, 14
_DATA_TYPES = {"float32": 7, "float64": 9}
_COMPLEX_CLASSES = {"float32": 0x0807, "float64": 0x0806}


def _element(data_type: int, content: Body) -> Body:
    """Return a data element, which is a tag and its `content`, padded to a multiple of 8 bytes."""
    size = sum(map(len, content))
    return [struct.pack("<II", data_type, size), *content, bytes(-size % 8)]


def complex_variable(name: str, real: Floats, imag: Floats) -> Body:
    """Return a complex variable without copying its two parts. MATLAB sees their axes in the reverse order."""
    return _element(
        _MATRIX,
        _element(_UINT32, [struct.pack("<II", _COMPLEX_CLASSES[real.dtype.name], 0)])
        + _element(_INT32, [struct.pack(f"<{real.ndim}i", *reversed(real.shape))])
        + _element(_INT8, [name.encode()])
        + _element(_DATA_TYPES[real.dtype.name], [bytes_of(real)])
        + _element(_DATA_TYPES[imag.dtype.name], [bytes_of(imag)]),
    )


def small_variable(name: str, array: NDArray[Any]) -> Body:
    """Return a variable with the axes of the `array`, as SciPy writes it. Integers become doubles.

    MATLAB rounds the quotient of an integer type to the nearest, so `floor(sector / 3)` would be wrong for one.
    """
    floating = array if np.issubdtype(array.dtype, np.inexact) else array.astype(float)
    savemat(file := io.BytesIO(), {name: floating})  # type: ignore[arg-type]  # the stubs know only paths
    return [file.getbuffer()[len(MAT_HEADER) :]]  # SciPy's own header holds the time
