"""Correlation matrices of one array, kept as their distinct lags. Sums and traces never form the matrices."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from core.antenna.port_map import PortMap
from core.correlation.layouts.arrangements import Arrangement, Dense
from core.correlation.layouts.mapped import Mapped
from core.errors import InputError
from core.lazy import lazy
from core.numerics.arrays import TINY, Bools, Complexes, Floats, Rows, diagonal_means
from core.numerics.eigen import Eigen, decompose
from core.warnings import ResultWarning

ALL = slice(None)


@dataclass(frozen=True, eq=False)
class Stack:
    """A *row* is one matrix R. Arrays without a stated shape have the shape (rows,)."""

    arrangement: Arrangement | Mapped
    lags: Complexes
    """(rows, blocks, *arrangement.shape). They are always those of the elements."""
    powers: Floats
    """The mean of each diagonal, before any normalising."""
    errors: Floats
    """A bound on the error of any entry."""
    from_series: Bools
    """Which come from a series that may have been cut, and so need not be positive semidefinite."""
    warnings: Mapping[int, tuple[ResultWarning, ...]] = field(default_factory=dict)
    name: Callable[[int], str] = str
    """Of each row's spectrum."""
    near: Bools | None = None
    """Which have a source in the near field, and so none of the array's structure. None if none has."""

    @classmethod
    def of_matrices(cls, matrices: Complexes, warnings: Mapping[int, tuple[ResultWarning, ...]]) -> "Stack":
        """From positive semidefinite matrices of shape (rows, ports, ports)."""
        zeros, dense = np.zeros(len(matrices)), Dense.at_one_point(matrices.shape[1])
        return cls(dense, matrices[:, None], diagonal_means(matrices), zeros, zeros > 0, warnings)

    def __len__(self) -> int:
        return len(self.lags)

    @property
    def ports(self) -> int:
        return self.arrangement.ports(self.lags.shape[1])

    @property
    def all_warnings(self) -> tuple[ResultWarning, ...]:
        return tuple(warning for each in self.warnings.values() for warning in each)

    def matrices(self, rows: Rows = ALL) -> Complexes:
        """Of shape (rows, ports, ports)."""
        return self.arrangement.matrices(self.lags[rows])

    def matrix(self, row: int = 0) -> Complexes:
        return np.asarray(self.matrices(slice(row, row + 1))[0])

    def first_columns(self) -> Complexes:
        """Each R[:, 0], of shape (rows, ports)."""
        return self.arrangement.first_columns(self.lags).reshape(len(self), -1)

    def sum(self, weights: Floats) -> Complexes:
        """Σ_k weights[j, k] R_k, of shape (sums, ports, ports)."""
        lags = (weights @ self.lags.reshape(len(self), -1).view(float)).view(complex)
        return self.arrangement.matrices(lags.reshape(len(weights), *self.lags.shape[1:]))

    @lazy
    def _fold(self) -> Callable[[Complexes], Complexes]:
        return self.arrangement.folding(self.lags.shape[1])

    def inner(self, probes: Complexes) -> Complexes:
        """tr(R_k P_j), of shape (rows, probes), for `probes` of shape (probes, ports, ports)."""
        return np.asarray(self.lags.reshape(len(self), -1) @ self._fold(probes))

    def traces(self) -> Floats:
        return self.inner(np.eye(self.ports, dtype=complex)[None])[:, 0].real

    def envelope(self, row: int) -> Floats:
        """|R[s, t]|² / (R[s, s] R[t, t]), and 0 for a port whose power cannot be told from none."""
        size = np.abs(self.matrix(row))
        scale = np.where(size.diagonal() > self.errors[row], np.maximum(size.diagonal(), TINY), np.inf)
        return np.asarray(np.minimum(size / scale * (size / scale[:, None]), 1))

    def eigen(self, row: int = 0, with_vectors: bool = True) -> Eigen:
        """A cut series may leave small negative eigenvalues, which are set to zero with a warning."""
        slack = math.inf if self.from_series[row] else self.ports * float(self.errors[row])
        try:
            eigen = decompose(self.matrix(row), slack, with_vectors)
        except InputError as error:
            raise InputError(f"{error}; send more series_terms or more Fourier coefficients", self.name(row)) from None
        repairs = eigen.repair_warnings(f"the matrix of {self.name(row)}") if self.from_series[row] else ()
        return replace(eigen, warnings=self.warnings.get(row, ()) + repairs)

    def sound(self, row: int = 0) -> tuple[Complexes, float, tuple[ResultWarning, ...]]:
        """One matrix, repaired if it may not be positive semidefinite, with its error and its warnings."""
        if not self.from_series[row]:
            return self.matrix(row), float(self.errors[row]), self.warnings.get(row, ())
        eigen = self.eigen(row)
        return eigen.matrix(), float(self.errors[row]) + eigen.repair, eigen.warnings

    def mapped(self, port_map: PortMap, keep_faint: bool) -> "Stack":
        """Of the ports that the map makes. A row whose power is below its error is zero, unless it is to be kept."""
        assert isinstance(self.arrangement, Arrangement)
        powers, errors = self.inner(port_map.gram[None])[:, 0].real, port_map.errors(self.errors, self.powers)
        lost = ~port_map.measurable(powers, 0 * errors if keep_faint else errors) & (self.powers != 0)
        warnings = dict(self.warnings)
        for row in np.flatnonzero(lost).tolist():
            message = f"no measurable power of {self.name(row)} passes {port_map.name}, so R is zero"
            warnings[row] = (ResultWarning("no_power", message),)
        return replace(
            self,
            arrangement=Mapped(self.arrangement, port_map),
            lags=np.where(lost[:, None, None, None], 0, self.lags) if lost.any() else self.lags,
            powers=np.where(lost, 0, powers),
            errors=errors + lost * np.abs(powers),
            warnings=warnings,
        )

    def normalized(self, which: Bools, exact_power: bool = False) -> "Stack":
        """Some rows scaled to a mean diagonal of 1. With `exact_power`, their errors are off the diagonal."""
        if (faint := which & (self.powers <= (0 if exact_power else 2 * self.errors))).any():
            through = f" and {self.arrangement.port_map.name}" if isinstance(self.arrangement, Mapped) else ""
            raise InputError(
                f"no measurable power passes the pattern{through}, so R cannot be normalised; "
                "widen the beam or the spread, give the pattern a max_attenuation_db, or leave out normalize",
                self.name(int(faint.argmax())),
            )
        divisors = np.where(which, self.powers, 1)
        lags = self.lags.reshape(len(self), -1).view(float) / divisors[:, None]  # a real division keeps 1 exactly 1
        return replace(self, lags=lags.view(complex).reshape(self.lags.shape), errors=2 * self.errors / divisors)
