"""The forms in which pattern times spectrum reaches a layout: moments of products, and rings of rays."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.numerics.angles import unit_vectors
from core.numerics.arrays import Complexes, Floats, Integers
from core.numerics.phasors import fourier_sums, harmonics


@dataclass(frozen=True)
class Mixtures:
    """Rows of products W(k, m) = E[g exp(ikθ) exp(imφ)] = zenith[k] · azimuth[m]. Orders left off the end are zero.

    The products of one mixture follow one another from its entry in `starts`, and their moments add.
    """

    zenith: Complexes  # (products, orders)
    azimuth: Complexes  # (products, orders)
    starts: Sequence[int]

    @classmethod
    def of_rings(cls, batches: Iterable["Rings"], order: int) -> "Mixtures":
        """A mixture for each channel, with a product for each ring."""
        zenith, azimuth = map(np.concatenate, zip(*(each.moments(order) for each in batches), strict=True))
        rings, channels, _ = azimuth.shape
        by_channel = np.concatenate(azimuth.swapaxes(0, 1))
        return cls(np.tile(zenith, (channels, 1)), by_channel, range(0, rings * channels, rings))

    def __len__(self) -> int:
        return len(self.starts)

    def __iter__(self) -> Iterator[tuple[Complexes, Complexes]]:
        for start, stop in pairwise([*self.starts, len(self.zenith)]):
            yield self.zenith[start:stop], self.azimuth[start:stop]

    def added(self, values: NDArray[Any]) -> NDArray[Any]:
        """From a value for each product, one for each mixture."""
        return values if len(values) == len(self) else np.add.reduceat(values, self.starts)


def padded(moments: Complexes, length: int) -> Complexes:
    """Rows of moments, cut or padded with zeros to `length`."""
    if moments.shape[1] >= length:
        return moments[:, :length]
    matrix = np.zeros((len(moments), length), complex)
    matrix[:, : moments.shape[1]] = moments
    return matrix


@dataclass(frozen=True)
class Rings:
    """Quadrature nodes on rings of constant zenith, in panels of equal length."""

    zenith: Floats  # (rings,)
    ring: Integers  # (panels,)
    azimuth: Floats  # (panels, points)
    weights: Floats  # (channels, panels, points)

    def rays(self) -> tuple[Floats, Floats]:
        """Unit vectors of shape (3, nodes) and weights of shape (channels, nodes)."""
        directions = unit_vectors(self.zenith[self.ring, None], self.azimuth)
        return directions.reshape(3, -1), self.weights.reshape(len(self.weights), -1)

    def moments(self, order: int) -> tuple[Complexes, Complexes]:
        """A product for each ring: of shape (rings, orders) in zenith, and (rings, channels, orders) in azimuth."""
        by_ring = np.argsort(self.ring, kind="stable")
        groups = np.split(by_ring, np.flatnonzero(np.diff(self.ring[by_ring])) + 1)
        azimuth = [
            fourier_sums(self.azimuth[panels].ravel(), self.weights[:, panels].reshape(len(self.weights), -1), order)
            for panels in groups
        ]
        return harmonics(self.zenith[[self.ring[panels[0]] for panels in groups]], order + 1), np.array(azimuth)
