"""This module defines a lag set: the differences between an array's positions, and the sums that it offers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from core.correlation.lag_sets.equispaced import MomentGrid, hemisphere
from core.correlation.lag_sets.terms import Mixtures
from core.correlation.series.bessel import order_for
from core.numerics.arrays import Complexes, Floats, adjoint
from core.numerics.phasors import plane_waves
from core.power.sphere_nodes import NodeBatch
from core.tables import TableCache
from core.work import Work

_MIN_INPUTS_TO_SHARE = 8
"""This many inputs repay the work of a shared kernel."""

_MAX_KERNEL_ENTRIES = 4_000_000
"""A kernel with more entries than this no longer stays in the processor's cache."""

_MAX_ROWS = 2048
"""A chunk of this many spectra is enough to hide Python's overhead."""

_ENTRIES_AT_ONCE = 1_000_000
"""The most lags in a chunk of spectra, which bounds the memory."""


class LagLattice(NamedTuple):
    """The lags r · `up` + c · `across` of `rows` × `columns` elements. The steps are vectors in wavelengths."""

    up: Floats
    across: Floats
    rows: int
    columns: int


class LagSet(ABC):
    """The distinct differences between an array's positions, in the level frame.

    Every sum is E[g exp(i 2π lag·v)] at each lag, and has the shape (channels, *shape). The sums differ in the form in
    which the pattern times the spectrum is given.
    """

    shape: tuple[int, ...]
    origin = 0
    """The index of the zero lag, once the lags are flattened."""
    aperture: float
    """A bound on the length of any lag, in wavelengths."""
    is_truncated = False
    """Whether the sums are a series that the caller has truncated."""
    has_plane_waves = True
    """Whether each sum is that of a plane wave at one of the `lags`, so that a method may form the `waves` itself."""
    lattice: LagLattice | None = None
    """The lattice of a uniform line or panel."""
    prefers_moments = False
    """Whether it is cheaper to sum the nodes of a quadrature through their moments than one by one."""

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def rows_at_once(self) -> int:
        """The number of spectra to sum in one chunk."""
        return max(1, min(_MAX_ROWS, _ENTRIES_AT_ONCE // self.size))

    @property
    def wavenumber(self) -> float:
        """The fastest rate at which the phase across the aperture turns, in radians per radian of direction."""
        return math.tau * self.aperture

    @property
    def wavenumbers(self) -> tuple[float, float]:
        """The `wavenumber` for a change of zenith, and for a change of azimuth."""
        return self.wavenumber, math.tau * self.horizontal_aperture

    @property
    def order(self) -> int:
        """The highest order of moments that affects the sums."""
        return order_for(self.wavenumber)

    @abstractmethod
    def sum_rays(self, directions: Floats, weights: Floats, tables: TableCache) -> Complexes:
        """Return Σ weights · exp(i 2π lag·v), of shape (..., channels, *shape).

        Args:
            directions: The unit vectors v, of shape (3, ..., rays). The axes `...` count separate sets of rays.
            weights: The weights, of shape (..., channels, rays).
            tables: The cache of tables.
        """

    @property
    @abstractmethod
    def lags(self) -> Floats:
        """The lags in wavelengths, of shape (*shape, 3)."""

    def waves(self, directions: Floats) -> Complexes:
        """Return exp(i 2π lag·v) for unit vectors v of shape (3, ...), in the shape (..., size)."""
        return plane_waves(self.lags.reshape(-1, 3), directions)

    @property
    def horizontal_aperture(self) -> float:
        """A bound on the length of any lag as seen from above, which sets the orders in azimuth."""
        return self.aperture

    def _sum_hemisphere(self, directions: Floats, upper: Floats, lower: Floats, tables: TableCache) -> Complexes:
        """Return `sum_rays` over `directions` with the weights `upper`, plus their opposites with `lower`."""
        both = self.sum_rays(directions, np.concatenate([upper, lower]), tables)
        return both[: len(upper)] + both[len(upper) :].conj()

    def sum_mixtures(self, mixtures: Mixtures, tables: TableCache) -> Complexes:
        """Return the sums from separable moments, with one channel for each mixture."""
        return np.asarray(sum(self._sum_hemisphere(*chunk, tables) for chunk in hemisphere(mixtures, self.order)))

    def sum_moments(self, moments: Complexes, tables: TableCache) -> Complexes:
        """Return the sums from `moments` as `MomentGrid` defines them, with one channel for each input."""
        inputs, _, orders, pairs = moments.shape
        size = 4 * orders * pairs * self.size
        if inputs < _MIN_INPUTS_TO_SHARE or size > _MAX_KERNEL_ENTRIES:
            return self._sum_hemisphere(*MomentGrid(orders, pairs).hemisphere(moments), tables)
        lags = self.lags.reshape(-1, 3)
        work = Work(functions=size, flops=8 * orders * size)
        key = b"%d %d " % (orders, pairs) + lags.tobytes()
        kernel = tables.table("kernel", key, work, lambda: MomentGrid(orders, pairs).kernel(lags))
        even, odd = (moments[:, :, k::2].view(float).reshape(inputs, -1) for k in (0, 1))
        sums = even @ kernel[: even.shape[1]] + 1j * (odd @ kernel[even.shape[1] :])
        return np.asarray(sums.reshape(inputs, *self.shape))

    def moments_work(self, orders: int, pairs: int) -> Work:
        """Return the work of one input of `sum_moments`, when there are many."""
        size = 4 * orders * pairs * self.size
        if size <= _MAX_KERNEL_ENTRIES:
            return Work(flops=2 * size)
        return self.ray_work.repeated(4 * orders * pairs) + Work(flops=8 * orders * pairs * (orders + 4 * pairs))

    def sum_fields(self, fields: Complexes, directions: Floats, weights: Floats, tables: TableCache) -> Complexes:
        """Return Σ weights · F Fᴴ over both field components, for ports with fields of their own: (rows, *shape).

        Args:
            fields: The fields F with the phases of the ports' positions, of shape (2, ports, rays).
            directions: The unit vectors, of shape (3, rays).
            weights: The weights, of shape (rows, rays).
            tables: The cache of tables.
        """
        return np.array([((fields * row) @ adjoint(fields)).sum(axis=0) for row in weights])

    def fields_work(self, ports: int) -> Work:
        """Return the work of one ray and one row in `sum_fields`."""
        return Work(entries=6 * ports, flops=16 * ports**2)

    def sum_nodes(self, batches: Iterable[NodeBatch], tables: TableCache) -> Complexes:
        """Return the sums from the nodes of a quadrature."""
        return np.asarray(sum(self.sum_rays(*batch.rays(), tables) for batch in batches))

    @property
    @abstractmethod
    def ray_work(self) -> Work:
        """The work of one ray and one channel in `sum_rays`."""

    def mixture_work(self, terms: int) -> Work:
        """Return the work of one channel of `sum_mixtures`, if that mixture has this many separable `terms`."""
        return self.ray_work.repeated(2 * self.order**2) + Work(steps=30, entries=terms * self.order**2)

    def nodes_work(self, nodes: float) -> Work:
        """Return the work of one channel of `sum_nodes`."""
        return self.ray_work.repeated(nodes)

    @property
    def table_size(self) -> int:
        """The number of entries in the largest table that the sums need."""
        return 0
