"""This module writes .npy and .npz files without copying their arrays, which `numpy.savez` would do."""

import io
import zipfile
from collections.abc import Mapping
from typing import IO, Any, cast

import numpy as np
from numpy.typing import NDArray

from service.http.encoding import Body, bytes_of


class _PieceRecorder(io.RawIOBase):
    """A file that keeps a reference to each piece that is written. A piece replaces an earlier one at its position.

    That is enough for `zipfile`, which goes back only to write a member's whole header again.
    """

    def __init__(self) -> None:
        self.pieces: dict[int, bytes | memoryview] = {}
        self._position = 0

    def write(self, piece: Any) -> int:
        self.pieces[self._position] = piece
        self._position += len(piece)
        return len(piece)

    def tell(self) -> int:
        return self._position

    def seek(self, position: int, whence: int = io.SEEK_SET) -> int:
        assert whence == io.SEEK_SET
        self._position = position
        return position


def npy_file(array: NDArray[Any]) -> Body:
    """Return a .npy file of version 1.0 that holds the `array`."""
    layout = np.lib.format.header_data_from_array_1_0(array)
    np.lib.format.write_array_header_1_0(header := io.BytesIO(), layout)
    return [header.getvalue(), bytes_of(array.T if layout["fortran_order"] else array)]


def npz_file(arrays: Mapping[str, NDArray[Any]]) -> Body:
    """Return a .npz file, which is a zip archive with an uncompressed .npy file for each of the `arrays`."""
    file = _PieceRecorder()
    with zipfile.ZipFile(cast(IO[bytes], file), "w") as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                for piece in npy_file(array):
                    member.write(piece)
    return list(file.pieces.values())
