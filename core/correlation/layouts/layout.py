"""What the engine asks of a set of lags."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable

import numpy as np

from core.correlation.layouts.equispaced import MomentGrid, hemisphere
from core.correlation.layouts.terms import Mixtures
from core.correlation.series.bessel import order_for
from core.numerics.arrays import Complexes, Floats
from core.power.sphere_nodes import Rings
from core.tables import TableCache
from core.work import Work

_LEAST_SHARING, _LARGEST_KERNEL = 8, 4_000_000
"""The inputs that repay a kernel, and the entries beyond which it no longer stays in the processor's cache."""

_MOST_ROWS, _ENTRIES_AT_ONCE = 2048, 1_000_000
"""Spectra, and their lags, in a chunk that hides Python's overhead and bounds the memory."""


class Layout(ABC):
    """The distinct differences between positions, in the level frame. Sums have shape (channels, *shape)."""

    shape: tuple[int, ...]
    origin = 0
    """Where the lag of zero stands, once the lags are flattened."""
    aperture: float
    is_cut = False
    """Whether its sums are a series that the caller has cut short."""
    prefers_moments = False
    """Whether the nodes of a quadrature are cheaper summed through their moments than one by one."""

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def rows_at_once(self) -> int:
        return max(1, min(_MOST_ROWS, _ENTRIES_AT_ONCE // self.size))

    @property
    def wavenumber(self) -> float:
        """How fast a wave across the aperture turns, in radians for each radian of direction."""
        return math.tau * self.aperture

    @property
    def wavenumbers(self) -> tuple[float, float]:
        """The same in zenith, and in azimuth."""
        return self.wavenumber, math.tau * self.horizontal_aperture

    @property
    def order(self) -> int:
        """The highest order of moments that matters."""
        return order_for(self.wavenumber)

    @abstractmethod
    def sum_rays(self, directions: Floats, weights: Floats, tables: TableCache) -> Complexes:
        """Σ weights exp(i 2π lag·v), for unit vectors of shape (3, ..., rays) and weights (..., channels, rays).

        The axes `...` count bundles of rays, and also lead the result.
        """

    @property
    @abstractmethod
    def lags(self) -> Floats:
        """In wavelengths, of shape (*shape, 3)."""

    @property
    def horizontal_aperture(self) -> float:
        """A bound on the lags as seen from above, which sets the orders in azimuth."""
        return self.aperture

    def _sum_hemisphere(self, directions: Floats, upper: Floats, lower: Floats, tables: TableCache) -> Complexes:
        """`sum_rays` over directions with the weights `upper`, and over their opposites with `lower`."""
        both = self.sum_rays(directions, np.concatenate([upper, lower]), tables)
        return both[: len(upper)] + both[len(upper) :].conj()

    def sum_mixtures(self, mixtures: Mixtures, tables: TableCache) -> Complexes:
        """The same from the moments of products, with a channel for each mixture."""
        return np.asarray(sum(self._sum_hemisphere(*part, tables) for part in hemisphere(mixtures, self.order)))

    def sum_moments(self, moments: Complexes, tables: TableCache) -> Complexes:
        """The same from any moments, as `MomentGrid` has them, with a channel for each input. Many share a kernel."""
        inputs, _, orders, pairs = moments.shape
        size = 4 * orders * pairs * self.size
        if inputs < _LEAST_SHARING or size > _LARGEST_KERNEL:
            return self._sum_hemisphere(*MomentGrid(orders, pairs).hemisphere(moments), tables)
        lags, work = self.lags.reshape(-1, 3), Work(functions=size, flops=8 * orders * size)
        key = b"%d %d " % (orders, pairs) + lags.tobytes()
        kernel = tables.table("kernel", key, work, lambda: MomentGrid(orders, pairs).kernel(lags))
        even, odd = (moments[:, :, k::2].view(float).reshape(inputs, -1) for k in (0, 1))
        sums = even @ kernel[: even.shape[1]] + 1j * (odd @ kernel[even.shape[1] :])
        return np.asarray(sums.reshape(inputs, *self.shape))

    def moments_work(self, orders: int, pairs: int) -> Work:
        """Of one input of `sum_moments`, among many."""
        size = 4 * orders * pairs * self.size
        if size <= _LARGEST_KERNEL:
            return Work(flops=2 * size)
        return self.ray_work.repeated(4 * orders * pairs) + Work(flops=8 * orders * pairs * (orders + 4 * pairs))

    def sum_rings(self, batches: Iterable[Rings], tables: TableCache) -> Complexes:
        """The same from the nodes of a quadrature."""
        return np.asarray(sum(self.sum_rays(*rings.rays(), tables) for rings in batches))

    @property
    @abstractmethod
    def ray_work(self) -> Work:
        """Of one ray and one channel in `sum_rays`."""

    def mixture_work(self, products: int) -> Work:
        """Of one channel of `sum_mixtures`."""
        return self.ray_work.repeated(2 * self.order**2) + Work(steps=30, entries=products * self.order**2)

    def rings_work(self, nodes: float) -> Work:
        """Of one channel of `sum_rings`."""
        return self.ray_work.repeated(nodes)

    @property
    def table_size(self) -> int:
        """Numbers in the largest table that the sums need."""
        return 0
