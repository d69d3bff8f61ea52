"""This module stores correlation matrices of one array as their distinct lags.

Sums and traces never form the matrices.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from core.antenna.port_map import PortMap
from core.chunks import chunks
from core.correlation.lag_sets.arrangements import Arrangement, Dense
from core.correlation.lag_sets.mapped import Mapped
from core.errors import InputError
from core.lazy import lazy
from core.numerics.arrays import TINY, Bools, Complexes, Floats, Rows, diagonal_means
from core.numerics.eigen import Eigen, decompose
from core.parallel import in_parallel
from core.warnings import ResultWarning

ALL = slice(None)

_ENTRIES_AT_ONCE = 200_000
"""The matrices of a chunk have this many entries, or else it has one matrix."""


@dataclass(frozen=True, eq=False)
class Stack:
    """Some matrices R of one array, each of which is called a *row*. Arrays have the shape (rows,) unless stated."""

    arrangement: Arrangement | Mapped
    lags: Complexes
    """The lags, of shape (rows, blocks, *arrangement.shape). They are those of the elements, even under a port map."""
    powers: Floats
    """The mean of each diagonal, before any normalising."""
    errors: Floats
    """A bound on the error of any entry."""
    from_series: Bools
    """Whether each row comes from a series that may be truncated, and so need not be positive semidefinite."""
    warnings: Mapping[int, tuple[ResultWarning, ...]] = field(default_factory=dict)
    """The warnings of the rows that have any."""
    name: Callable[[int], str] = str
    """The function that gives the name of a row's spectrum, for warnings and errors."""
    near: Bools | None = None
    """Whether each row has a source in the near field, and so lacks the array's structure. It is None if no row has."""

    @classmethod
    def of_matrices(cls, matrices: Complexes, warnings: Mapping[int, tuple[ResultWarning, ...]]) -> "Stack":
        """Return a stack of positive semidefinite `matrices` of shape (rows, ports, ports), with their `warnings`."""
        zeros = np.zeros(len(matrices))
        dense = Dense.at_one_point(matrices.shape[1])
        return cls(dense, matrices[:, None], diagonal_means(matrices), zeros, zeros > 0, warnings)

    def __len__(self) -> int:
        return len(self.lags)

    def __getitem__(self, rows: slice) -> "Stack":
        """Return the stack of a range of `rows`, which begins at `rows.start`."""
        first = rows.start
        name = self.name
        warnings = {row - first: each for row, each in self.warnings.items() if first <= row < rows.stop}
        near = None if self.near is None else self.near[rows]
        columns = self.lags[rows], self.powers[rows], self.errors[rows], self.from_series[rows]
        return Stack(self.arrangement, *columns, warnings, lambda row: name(first + row), near)

    @property
    def ports(self) -> int:
        return self.arrangement.ports(self.lags.shape[1])

    @property
    def all_warnings(self) -> tuple[ResultWarning, ...]:
        return tuple(warning for of_row in self.warnings.values() for warning in of_row)

    def matrices(self, rows: Rows = ALL) -> Complexes:
        """Return the matrices of some `rows`, of shape (rows, ports, ports)."""
        return self.arrangement.matrices(self.lags[rows])

    def row_chunks(self) -> Iterator[slice]:
        """Return ranges that cover the rows, and whose matrices take little memory."""
        return chunks(len(self), _ENTRIES_AT_ONCE / self.ports**2)

    def matrix(self, row: int = 0) -> Complexes:
        return np.asarray(self.matrices(slice(row, row + 1))[0])

    def first_columns(self) -> Complexes:
        """Return R[:, 0] of each row, of shape (rows, ports)."""
        return self.arrangement.first_columns(self.lags).reshape(len(self), -1)

    def sum(self, weights: Floats) -> Complexes:
        """Return Σ_k `weights`[j, k] R_k for each j, of shape (sums, ports, ports)."""
        lags = (weights @ self.lags.reshape(len(self), -1).view(float)).view(complex)
        return self.arrangement.matrices(lags.reshape(len(weights), *self.lags.shape[1:]))

    @lazy
    def _fold(self) -> Callable[[Complexes], Complexes]:
        return self.arrangement.folding(self.lags.shape[1])

    def inner(self, probes: Complexes) -> Complexes:
        """Return tr(R_k P_j), of shape (rows, probes), for `probes` P of shape (probes, ports, ports)."""
        return np.asarray(self.lags.reshape(len(self), -1) @ self._fold(probes))

    def real_inner(self, probes: Complexes) -> Floats:
        """Return the real part of `inner` with half the work. For Hermitian `probes` that is all of it."""
        conjugates = np.conjugate(self._fold(probes).T, order="C")
        return np.asarray(self.lags.reshape(len(self), -1).view(float) @ conjugates.view(float).T)

    def traces(self) -> Floats:
        return self.real_inner(np.eye(self.ports, dtype=complex)[None])[:, 0]

    def envelope(self, row: int) -> Floats:
        """Return the envelope correlation |R[s, t]|² / (R[s, s] R[t, t]) of one `row`.

        It is 0 for a port whose power is below the error bound.
        """
        magnitude = np.abs(self.matrix(row))
        scale = np.where(magnitude.diagonal() > self.errors[row], np.maximum(magnitude.diagonal(), TINY), np.inf)
        return np.asarray(np.minimum(magnitude / scale * (magnitude / scale[:, None]), 1))

    def eigenvalues(self) -> Floats:
        """Return each row's eigenvalues in decreasing order, of shape (rows, ports).

        They are as computed, so rounding may leave those that are zero slightly negative.
        """
        by_chunk = in_parallel(lambda rows: np.linalg.eigvalsh(self.matrices(rows))[:, ::-1], self.row_chunks())
        return np.ascontiguousarray(np.concatenate(list(by_chunk)))

    def eigen(self, row: int = 0, with_vectors: bool = True) -> Eigen:
        """Return the eigenvalues of one `row`, and its eigenvectors if `with_vectors` is set.

        A truncated series may leave small negative eigenvalues, which are set to zero with a warning.
        """
        slack = math.inf if self.from_series[row] else self.ports * float(self.errors[row])
        try:
            eigen = decompose(self.matrix(row), slack, with_vectors)
        except InputError as error:
            raise InputError(f"{error}; send more series_terms or more Fourier coefficients", self.name(row)) from None
        repairs = eigen.repair_warnings(f"the matrix of {self.name(row)}") if self.from_series[row] else ()
        return replace(eigen, warnings=self.warnings.get(row, ()) + repairs)

    def repaired_matrix(self, row: int = 0) -> tuple[Complexes, float, tuple[ResultWarning, ...]]:
        """Return the matrix of one `row`, its error bound and its warnings.

        A matrix that may not be positive semidefinite is repaired first.
        """
        if not self.from_series[row]:
            return self.matrix(row), float(self.errors[row]), self.warnings.get(row, ())
        eigen = self.eigen(row)
        return eigen.matrix(), float(self.errors[row]) + eigen.repair, eigen.warnings

    def mapped(self, port_map: PortMap, keep_negligible: bool) -> "Stack":
        """Return the stack of the ports of `port_map`.

        A row whose power is below its error bound is set to zero with a warning, unless `keep_negligible` is set.
        """
        assert isinstance(self.arrangement, Arrangement)
        powers = self.inner(port_map.gram[None])[:, 0].real
        errors = port_map.errors(self.errors, self.powers)
        negligible = ~port_map.measurable(powers, 0 * errors if keep_negligible else errors) & (self.powers != 0)
        warnings = dict(self.warnings)
        for row in np.flatnonzero(negligible).tolist():
            message = f"no measurable power of {self.name(row)} passes {port_map.name}, so R is zero"
            warnings[row] = (ResultWarning("no_power", message),)
        return replace(
            self,
            arrangement=Mapped(self.arrangement, port_map),
            lags=np.where(negligible[:, None, None, None], 0, self.lags) if negligible.any() else self.lags,
            powers=np.where(negligible, 0, powers),
            errors=errors + negligible * np.abs(powers),
            warnings=warnings,
        )

    def normalized(self, which: Bools, exact_power: bool = False) -> "Stack":
        """Return the stack with some rows scaled to a mean diagonal of 1.

        Args:
            which: Whether to scale each row.
            exact_power: Whether the errors lie only off the diagonal, so that any positive power can be divided by.
        """
        if (negligible := which & (self.powers <= (0 if exact_power else 2 * self.errors))).any():
            through = f" and {self.arrangement.port_map.name}" if isinstance(self.arrangement, Mapped) else ""
            raise InputError(
                f"no measurable power passes the pattern{through}, so R cannot be normalised; "
                "widen the beam or the spread, give the pattern a max_attenuation_db, or leave out normalize",
                self.name(int(negligible.argmax())),
            )
        divisors = np.where(which, self.powers, 1)
        lags = self.lags.reshape(len(self), -1).view(float) / divisors[:, None]  # a real division keeps 1 exactly 1
        return replace(self, lags=lags.view(complex).reshape(self.lags.shape), errors=2 * self.errors / divisors)
