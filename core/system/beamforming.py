"""Beamformers, which form a sector's precoding vectors v from its channel estimates ĥ."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.kernels.precoding import rzf_solutions
from core.numerics.arrays import Complexes, adjoint
from core.system.network import Beamformer, ServingSector

_WORST_GRAM = 1e9
"""If the Gram matrix exceeds the diagonal loading by more than this, its inverse loses too many digits."""

_MIN_COMPILED_USERS = 200
_MIN_COMPILED_DRAWS = 32
"""A network with fewer users or draws than these takes NumPy less time than it takes to load the kernel."""

_MAX_COMPILED_BEAMS = 32
"""For more beams than this, the kernel is less than twice as fast as LAPACK."""


def rzf_vectors(estimates: Complexes, loading: float) -> Complexes:
    """Return (Ĥ Ĥᴴ + loading · I)⁻¹ Ĥ for `estimates` Ĥ of shape (draws, ports, beams)."""
    gram = adjoint(estimates) @ estimates
    if np.abs(gram).max() < _WORST_GRAM * loading:
        return estimates @ np.linalg.inv(gram + loading * np.eye(gram.shape[1]))
    left, values, right = np.linalg.svd(estimates, full_matrices=False)
    return np.asarray((left * (values / (values**2 + loading))[:, None]) @ right)


def _suits_kernel(estimates: Complexes, loading: float, network_users: int) -> bool:
    """Return whether the kernel is worth loading for these draws of a network, and keeps enough digits."""
    draws, _, beams = estimates.shape
    if network_users < _MIN_COMPILED_USERS or draws < _MIN_COMPILED_DRAWS or beams > _MAX_COMPILED_BEAMS:
        return False
    by_draw = estimates.reshape(draws, -1)
    return bool(np.vecdot(by_draw, by_draw).real.max() < _WORST_GRAM * loading)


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
        loading = self.regularization_in(sector) * sector.links.ports
        if _suits_kernel(estimates, loading, len(sector.pilot)):
            return rzf_solutions(np.ascontiguousarray(estimates).view(float), loading).view(complex)
        return rzf_vectors(estimates, loading)


BEAMFORMERS: dict[str, Callable[[float | None], Beamformer]] = {
    "mr": lambda regularization: MaximumRatio(),
    "rzf": RegularizedZeroForcing,
}
"""Each name of a `precoder` in the API has a function that makes its beamformer from the request's ζ."""
