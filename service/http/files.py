"""This module collects a result as a .npy, .npz or .mat file, in double or in single precision.

Matrices are stored in the file's own layout as they arrive, so a large result is in memory only once.
"""

from collections.abc import Callable, Iterable
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from core.numerics.arrays import Complexes
from core.work import Work
from service.http.encoding import Body
from service.http.mat_format import MAT_HEADER, complex_variable, small_variable
from service.http.numpy_format import npy_file, npz_file
from service.http.problems import Refusal

FileFormat = Literal["npy", "npz", "mat"]

_SINGLE = np.finfo(np.float32)

Rounding = Callable[[Complexes], Complexes]
"""Such a function returns matrices of shape (..., rows, columns) in the precision of a file."""


class NumpyStack:
    """A complex array of shape (..., rows, columns), which is filled with its matrices in row-major order."""

    def __init__(self, shape: tuple[int, ...], dtype: np.dtype[Any], rounded: Rounding) -> None:
        self.array = np.empty(shape, dtype)
        self._matrices = self.array.reshape(-1, *shape[-2:])
        self._rounded = rounded
        self._count = 0

    def extend(self, matrices: Complexes) -> None:
        """Store the next `matrices`, of shape (..., rows, columns)."""
        matrices = self._rounded(matrices).reshape(-1, *matrices.shape[-2:])
        self._store(slice(self._count, self._count + len(matrices)), matrices)
        self._count += len(matrices)

    def _store(self, positions: slice, matrices: Complexes) -> None:
        self._matrices[positions] = matrices

    @property
    def is_full(self) -> bool:
        return self._count == len(self._matrices)


class MatlabStack(NumpyStack):
    """The same array as MATLAB sees it: its axes are the rows, the columns, and then the others from last to first."""

    @property
    def parts(self) -> NDArray[Any]:
        """The array's memory as all the real parts and then all the imaginary parts. Shape (2, ..., columns, rows)."""
        *others, rows, columns = self.array.shape
        return self.array.view(self.array.real.dtype).reshape(2, *others, columns, rows)

    def _store(self, positions: slice, matrices: Complexes) -> None:
        real, imag = self.parts.reshape(2, -1, *matrices.mT.shape[1:])
        real[positions] = matrices.real.mT
        imag[positions] = matrices.imag.mT


class ResultFile:
    """The named arrays of one file. The `precision` applies to the complex ones, and real ones stay double.

    `warn` takes the code and the message of a warning for the answer.
    """

    def __init__(self, file_format: FileFormat, precision: str, warn: Callable[[str, str], None]) -> None:
        self._format = file_format
        self._dtype = np.dtype("<c8" if precision == "single" else "<c16")
        self._warn = warn
        self._variables: dict[str, NumpyStack | NDArray[Any]] = {}

    def work(self, entries: float) -> Work:
        """Return the work of writing this many complex numbers. One in single precision counts as a half."""
        return Work(file_entries=entries * self._dtype.itemsize / 16)

    def _rounded(self, matrices: Complexes) -> Complexes:
        """Return the `matrices` in the file's precision, after checking that it has the range for them."""
        try:
            with np.errstate(over="raise", under="raise"):
                return matrices.astype(self._dtype, copy=False)
        except FloatingPointError:
            peaks = np.abs(matrices).max(axis=(-2, -1))
        if peaks.max() > _SINGLE.max:
            message = f"the result reaches {peaks.max():.2g}, which single precision cannot hold; send double"
            raise Refusal("precision", message)
        if ((peaks > 0) & (peaks < _SINGLE.smallest_normal)).any():  # a tiny entry beside large ones does no harm
            self._warn(
                "accuracy_reduced",
                f"some matrices are below {_SINGLE.smallest_normal:.2g}, where single precision loses its digits or "
                "gives zeros; send the precision double",
            )
        return matrices.astype(self._dtype)

    def new_stack(self, name: str, shape: tuple[int, ...]) -> NumpyStack:
        """Add an array of matrices with the `shape` (..., rows, columns), and return it for the caller to fill."""
        stack = (MatlabStack if self._format == "mat" else NumpyStack)(shape, self._dtype, self._rounded)
        self._variables[name] = stack
        return stack

    def add_stack(self, name: str, shape: tuple[int, ...], chunks: Iterable[Complexes]) -> None:
        """Add an array of matrices with the `shape` (..., rows, columns), from consecutive `chunks` of them."""
        stack = self.new_stack(name, shape)
        for chunk in chunks:
            stack.extend(chunk)

    def add_matrix(self, name: str, matrix: Complexes) -> None:
        self.add_stack(name, matrix.shape, [matrix])

    def add_array(self, name: str, array: NDArray[Any]) -> None:
        """Add a small array of any type, which has the same order of axes in every format."""
        self._variables[name] = self._rounded(array[..., None])[..., 0] if np.iscomplexobj(array) else array

    def body(self) -> Body:
        """Return the bytes of the file, which then no longer holds its arrays. A .npy has one array, with no name."""
        variables, self._variables = self._variables, {}
        assert all(each.is_full for each in variables.values() if isinstance(each, NumpyStack))
        if self._format == "mat":
            return [MAT_HEADER, *(piece for item in variables.items() for piece in _mat_variable(*item))]
        arrays = {name: each.array if isinstance(each, NumpyStack) else each for name, each in variables.items()}
        return npz_file(arrays) if self._format == "npz" else npy_file(*arrays.values())


def encoding_work(entries: float, file: ResultFile | None) -> Work:
    """Return the work of writing this many complex numbers to a `file`, or as JSON if that is None."""
    return Work(json_numbers=2 * entries) if file is None else file.work(entries)


def _mat_variable(name: str, variable: NumpyStack | NDArray[Any]) -> Body:
    if isinstance(variable, MatlabStack):
        return complex_variable(name, *variable.parts)
    return small_variable(name, np.asarray(variable))
