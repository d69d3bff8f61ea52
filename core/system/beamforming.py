"""Beamformers, which form a sector's precoding vectors v from its channel estimates ĥ."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.numerics.arrays import Complexes, adjoint
from core.system.network import Beamformer, ServingSector

_WORST_GRAM = 1e9
"""If the Gram matrix exceeds the diagonal loading by more than this, its inverse loses too many digits."""


def rzf_vectors(estimates: Complexes, loading: float) -> Complexes:
    """Return (Ĥ Ĥᴴ + loading · I)⁻¹ Ĥ for `estimates` Ĥ of shape (draws, ports, beams)."""
    gram = adjoint(estimates) @ estimates
    if np.abs(gram).max() < _WORST_GRAM * loading:
        return estimates @ np.linalg.inv(gram + loading * np.eye(gram.shape[1]))
    left, values, right = np.linalg.svd(estimates, full_matrices=False)
    return np.asarray((left * (values / (values**2 + loading))[:, None]) @ right)


class MaximumRatio:
    """Maximum ratio transmission (MR) sends along the estimate: v_k = ĥ_k."""

    def vectors(self, estimates: Complexes, sector: ServingSector) -> Complexes:
        return estimates


@dataclass(frozen=True)
class RegularizedZeroForcing:
    """Regularised zero forcing (RZF) has v_k = (Ĥ Ĥᴴ + ζ N I)⁻¹ ĥ_k, where the sector has N ports."""

    regularization: float | None = None
    """The regularisation ζ is by default the number of the sector's users over N."""

    def regularization_in(self, sector: ServingSector) -> float:
        return self.regularization or len(sector.served_users) / sector.links.ports

    def vectors(self, estimates: Complexes, sector: ServingSector) -> Complexes:
        return rzf_vectors(estimates, self.regularization_in(sector) * sector.links.ports)


BEAMFORMERS: dict[str, Callable[[float | None], Beamformer]] = {
    "mr": lambda regularization: MaximumRatio(),
    "rzf": RegularizedZeroForcing,
}
"""Each name of a `precoder` in the API has a function that makes its beamformer from the request's ζ."""
