"""The moments of products, in which form a separable pattern times spectrum reaches a layout."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.numerics.arrays import Complexes
from core.power.sphere_nodes import Rings


@dataclass(frozen=True)
class Mixtures:
    """Rows of products W(k, m) = E[g exp(ikθ) exp(imφ)] = zenith[k] · azimuth[m]. Orders left off the end are zero.

    The products of one mixture follow one another from its entry in `starts`, and their moments add.
    """

    zenith: Complexes  # (products, orders)
    azimuth: Complexes  # (products, orders)
    starts: Sequence[int]

    @classmethod
    def of_rings(cls, batches: Iterable[Rings], order: int) -> "Mixtures":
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
