"""Correlation matrices of arrays, kept as their distinct lags until the whole matrix is wanted."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.geometry import Grid
from core.antenna.orientation import Orientation
from core.correlation.eigen import Eigen, decompose
from core.correlation.layouts.circle import LARGEST_TABLE, Circle
from core.correlation.layouts.lattice import Lattice
from core.correlation.layouts.layout import MatrixLayout
from core.correlation.layouts.pairs import PairLags
from core.errors import Unanswerable
from core.notices import Notice
from core.numerics.arrays import Complexes, Floats


@dataclass(frozen=True)
class Correlation:
    """R[s, t] = E[g exp(i 2π (p_s - p_t)·v)], to within `error`. `mean_power` is its mean diagonal before scaling."""

    layout: MatrixLayout
    lags: Complexes  # (blocks, *layout.shape)
    mean_power: float
    error: float
    name: str = ""
    """Of its spectrum."""
    from_series: bool = False
    """Whether it comes from a series that may have been cut, and so need not be positive semidefinite."""
    notices: tuple[Notice, ...] = ()

    @property
    def eigenvalue_error(self) -> float:
        """How far `error` can move an eigenvalue."""
        return self.error * len(self.first_column())

    def matrix(self) -> Complexes:
        blocks = [self.layout.matrix(block) for block in self.lags]
        return blocks[0] if len(blocks) == 1 else np.block([blocks[:2], blocks[1:]])

    def first_column(self) -> Complexes:
        upper = self.layout.first_column(self.lags[0])
        return upper if len(self.lags) == 1 else np.concatenate([upper, self.layout.first_column(self.lags[1])])

    def envelope(self) -> Floats:
        """|R[s, t]|² / (R[s, s] R[t, t]), and 0 for a port whose power cannot be told from none."""
        size = np.abs(self.matrix())
        scale = np.where(size.diagonal() > self.error, np.maximum(size.diagonal(), 1e-300), np.inf)
        return np.asarray(np.minimum(size / scale * (size / scale[:, None]), 1))

    def eigenvalues(self) -> Floats:
        """Falling, and as computed: rounding may leave those that are zero slightly negative."""
        return np.linalg.eigvalsh(self.matrix())[::-1].copy()

    def eigen(self, with_vectors: bool = True) -> Eigen:
        """A cut series may leave small negative eigenvalues, which are set to zero with a notice."""
        try:
            eigen = decompose(self.matrix(), math.inf if self.from_series else self.eigenvalue_error, with_vectors)
        except Unanswerable as error:
            raise Unanswerable(f"{error}; send more series_terms or more Fourier coefficients", self.name) from None
        repairs = eigen.repair_notices(f"the matrix of {self.name}") if self.from_series else ()
        return replace(eigen, notices=self.notices + repairs)

    def sound(self) -> "Correlation | Eigen":
        """Itself or, if it may not be positive semidefinite, its repaired decomposition."""
        return self.eigen() if self.from_series else self

    def normalized(self, exact_power: bool = False) -> "Correlation":
        """Scaled so that the trace is the number of ports. With `exact_power`, `error` is off the diagonal."""
        if self.mean_power <= (0 if exact_power else 2 * self.error):
            raise Unanswerable(
                "no measurable power passes the pattern, so R cannot be normalised; "
                "widen the beam or the spread, give the pattern a max_attenuation_db, or leave out normalize",
                self.name,
            )
        lags = (self.lags.view(float) / self.mean_power).view(complex)  # real division keeps the diagonal exactly 1
        return replace(self, lags=lags, error=2 * self.error / self.mean_power)


@lru_cache(maxsize=32)
def _lattice(grid: Grid, orientation: Orientation, series_terms: int | None) -> Lattice:
    return Lattice(grid, orientation.lean, series_terms)


def layout_of(array: AntennaArray, series_terms: int | None = None) -> MatrixLayout:
    """The cheapest layout for an array. With `series_terms`, an upright line along y is summed by Theorem 1."""
    geometry, lean = array.geometry, array.orientation.lean
    if geometry.grid is not None and not array.has_own_fields:
        return _lattice(geometry.grid, array.orientation, series_terms)
    if geometry.is_circle and array.fields is None and array.orientation.upright:
        circle = Circle(geometry.positions, geometry.aperture)
        if circle.table_size <= LARGEST_TABLE:
            return circle
    return PairLags(geometry.positions @ lean.T, geometry.aperture)
