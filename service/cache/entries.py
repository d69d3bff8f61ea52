"""An entry in Redis is a checksum, a shape, and a plain array of float64 or of bytes. Nothing is ever unpickled."""

import struct
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

_HEADER = struct.Struct("<I4sQQ")  # CRC-32 of the key and all that follows, dtype, rows, columns (0 for a vector)
_TYPES = {b"<f8 ": "<f8", b"|u1 ": "|u1"}


def _checksum(key: str, *parts: bytes | memoryview) -> int:
    """Return the CRC-32 of the key and the `parts`. With the key in it, a valid entry under a wrong key is rejected."""
    value = zlib.crc32(key.encode())
    for part in parts:
        value = zlib.crc32(part, value)
    return value


def pack(key: str, array: NDArray[Any]) -> bytes:
    """Return the bytes that store a vector or a matrix under `key`."""
    data = np.ascontiguousarray(array).reshape(-1).view(np.uint8).data
    header = _HEADER.pack(0, array.dtype.str.ljust(4).encode(), *(*array.shape, 0)[:2])[4:]
    return b"".join([struct.pack("<I", _checksum(key, header, data)), header, data])


def unpack(key: str, entry: bytes) -> NDArray[Any] | None:
    """Return the read-only array in an `entry`, or None if the entry is damaged or was written by another program."""
    try:
        checksum, kind, rows, columns = _HEADER.unpack_from(entry)
        if checksum != _checksum(key, memoryview(entry)[4:]):
            return None
        return np.frombuffer(entry, _TYPES[kind], offset=_HEADER.size).reshape((rows, columns) if columns else rows)
    except (struct.error, KeyError, ValueError):
        return None
