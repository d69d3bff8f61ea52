"""What the engine asks of a set of lags."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from core.correlation.bessel import order_for
from core.correlation.equispaced import hemisphere
from core.correlation.terms import Mixture, Product, Rings
from core.numerics.arrays import Complexes, Floats
from core.tables import TableCache
from core.work import Work


class Layout(ABC):
    """The distinct differences between positions, in the level frame. Sums have shape (channels, *shape)."""

    shape: tuple[int, ...]
    origin: tuple[int, ...]
    """Where the lag of zero stands."""
    aperture: float

    @property
    def order(self) -> int:
        """The highest order of moments that matters."""
        return order_for(math.tau * self.aperture)

    @abstractmethod
    def sum_rays(self, directions: Floats, weights: Floats, tables: TableCache) -> Complexes:
        """Σ weights exp(i 2π lag·v), for unit vectors of shape (3, rays) and weights of shape (channels, rays)."""

    def sum_mixtures(self, mixtures: Sequence[Mixture], tables: TableCache) -> Complexes:
        """The same from moments, with a channel for each mixture."""
        total = np.zeros((len(mixtures), *self.shape), complex)
        for directions, upper, lower in hemisphere(mixtures, self.order):
            both = self.sum_rays(directions, np.concatenate([upper, lower]), tables)
            total += both[: len(upper)] + both[len(upper) :].conj()
        return total

    def sum_rings(self, batches: Iterable[Rings], tables: TableCache) -> Complexes:
        """The same from the nodes of a quadrature."""
        return np.asarray(sum(self.sum_rays(*rings.rays(), tables) for rings in batches))

    @property
    def prefers_moments(self) -> bool:
        """Whether the nodes of a quadrature are cheaper summed through their moments than one by one."""
        return False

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


class MatrixLayout(Layout):
    """The lags of an array, which fill a matrix."""

    @abstractmethod
    def matrix(self, lags: Complexes) -> Complexes:
        """R[s, t] from one channel of a sum."""

    def first_column(self, lags: Complexes) -> Complexes:
        """R[s, 0]."""
        return self.matrix(lags)[:, 0]


def add_by_mixture(mixtures: Sequence[Mixture], evaluate: Callable[[list[Product]], Complexes]) -> Complexes:
    """Evaluate the products of all mixtures in one go, then add up those of each mixture."""
    values = evaluate([product for mixture in mixtures for product in mixture])
    if len(values) == len(mixtures):
        return values
    return np.add.reduceat(values, np.cumsum([0, *map(len, mixtures)])[:-1])
