"""The two forms in which pattern times spectrum reaches a layout: moments of a product, and rings of rays."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.numerics.angles import unit_vectors
from core.numerics.arrays import Complexes, Floats, Integers
from core.numerics.phasors import fourier_sums, phasor


class Product(NamedTuple):
    """W(k, m) = E[g exp(ikθ) exp(imφ)] = zenith[k] · azimuth[m]. Orders left off the end are zero."""

    zenith: Complexes
    azimuth: Complexes


Mixture = Sequence[Product]
"""Products whose moments add."""


def stacked(rows: Sequence[Complexes], length: int | None = None) -> Complexes:
    """Moments as the rows of a matrix, cut or padded with zeros to `length`: by default, to the longest."""
    if length is None:
        length = max(map(len, rows))
    matrix = np.zeros((len(rows), length), complex)
    for target, row in zip(matrix, rows, strict=True):
        target[: len(row)] = row[:length]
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

    def products(self, order: int, power: float) -> list[list[Product]]:
        """For each channel, a product for each ring, times `power`."""
        mixtures: list[list[Product]] = [[] for _ in self.weights]
        by_ring = np.argsort(self.ring, kind="stable")
        for panels in np.split(by_ring, np.flatnonzero(np.diff(self.ring[by_ring])) + 1):
            zenith = power * phasor(self.zenith[self.ring[panels[0]]] * np.arange(order + 1))
            sums = fourier_sums(self.azimuth[panels].ravel(), self.weights[:, panels].reshape(len(mixtures), -1), order)
            for mixture, azimuth in zip(mixtures, sums, strict=True):
                mixture.append(Product(zenith, azimuth))
        return mixtures
