"""Any link as a mean and a sum of products: H = A + W, with E[W[u, s] conj(W[u′, s′])] = Σ_l M_l[u, u′] B_l[s, s′]."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from core.errors import InputError
from core.numerics.arrays import Complexes, Integers, diagonal_means
from core.warnings import ResultWarning

NO_POWER = 1e-280
"""A power below this counts as none, since underflow takes its digits."""


@dataclass(frozen=True, eq=False)
class LinkStatistics:
    mean: Complexes
    """The mean A has the shape (MS ports, BS ports)."""
    ms: Complexes
    """The M_l have the shape (terms, MS ports, MS ports). They hold a cluster's power and any scaling of the link."""
    bs: Complexes
    """The B_l have the shape (terms, BS ports, BS ports)."""
    error: float = 0.0
    """This bounds the error of any entry of the covariance."""
    warnings: tuple[ResultWarning, ...] = ()
    term_indices: Integers | None = None
    """A term's index is twice its cluster, plus 1 for the MS's field along φ̂. With None the terms count from 0."""

    @classmethod
    def fading(cls, ms: Complexes, bs: Complexes, error: float = 0.0, warnings: tuple[ResultWarning, ...] = ()) -> Self:
        """Return the link with these terms and a mean of zero."""
        return cls(np.zeros((ms.shape[1], bs.shape[1]), complex), ms, bs, error, warnings)

    @property
    def entry_power(self) -> float:
        """The mean of |H[u, s]|² over the draws and the ports."""
        return float(diagonal_means(self.ms) @ diagonal_means(self.bs) + np.mean(np.abs(self.mean) ** 2))

    def clusters_and_components(self) -> tuple[Integers, Integers]:
        """Return each term's cluster and its component, which is 0 for θ̂ and 1 for φ̂."""
        return np.divmod(np.arange(len(self.ms)) if self.term_indices is None else self.term_indices, 2)

    def covariance(self) -> Complexes:
        """Return Σ B_l ⊗ M_l, the covariance of W stacked column by column."""
        return np.tensordot(self.bs, self.ms, axes=(0, 0)).transpose(0, 2, 1, 3).reshape(self.mean.size, -1)

    def normalized(self, entry_power: float, field: str) -> Self:
        """Return the link scaled to this `entry_power`. A link without power is refused at the `field`."""
        if not self.entry_power > max(2 * self.error, 1e-250):
            raise InputError(
                "no measurable power passes both patterns, so the link cannot be normalised; "
                "turn the arrays towards the clusters, or leave out normalize",
                field,
            )
        scale = entry_power / self.entry_power
        return replace(self, mean=math.sqrt(scale) * self.mean, ms=scale * self.ms, error=2 * scale * self.error)
