"""This module holds separable moments, the form in which a separable pattern times spectrum reaches a lag set."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.numerics.arrays import Complexes
from core.power.sphere_nodes import NodeBatch


@dataclass(frozen=True)
class Mixtures:
    """Sums of separable terms W(k, m) = E[g exp(ikθ) exp(imφ)] = Θ(k) Φ(m). Orders left off the end are zero."""

    zenith: Complexes
    """The moments Θ, of shape (terms, orders)."""
    azimuth: Complexes
    """The moments Φ, of shape (terms, orders)."""
    starts: Sequence[int]
    """The index of each mixture's first term. Its other terms follow that one."""

    @classmethod
    def of_nodes(cls, batches: Iterable[NodeBatch], order: int) -> "Mixtures":
        """Return the moments of a quadrature up to `order`: a mixture for each channel, with a term for each zenith."""
        zenith, azimuth = map(np.concatenate, zip(*(batch.moments(order) for batch in batches), strict=True))
        zeniths, channels, _ = azimuth.shape
        by_channel = np.concatenate(azimuth.swapaxes(0, 1))
        return cls(np.tile(zenith, (channels, 1)), by_channel, range(0, zeniths * channels, zeniths))

    def __len__(self) -> int:
        return len(self.starts)

    def __iter__(self) -> Iterator[tuple[Complexes, Complexes]]:
        for start, stop in pairwise([*self.starts, len(self.zenith)]):
            yield self.zenith[start:stop], self.azimuth[start:stop]

    def added(self, values: NDArray[Any]) -> NDArray[Any]:
        """Return the sum of `values` over each mixture, given one value for each term."""
        return values if len(values) == len(self) else np.add.reduceat(values, self.starts)


def padded(moments: Complexes, length: int) -> Complexes:
    """Return the rows of `moments`, truncated or padded with zeros to `length`."""
    if moments.shape[1] >= length:
        return moments[:, :length]
    matrix = np.zeros((len(moments), length), complex)
    matrix[:, : moments.shape[1]] = moments
    return matrix
