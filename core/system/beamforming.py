"""Beamformers, which form the precoding or combining vectors v from the channel estimates ĥ.

The same vectors serve both directions. U is the set of users whom the processor's sectors serve, p is a user's uplink
power, and C is the covariance of an estimate's error. See Björnson, Hoydis and Sanguinetti, "Massive MIMO Networks".
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.linalg import block_diag

from core.kernels.precoding import rzf_solutions
from core.numerics.arrays import Complexes, adjoint, summed_outer_products
from core.system.network import Beamformer, ServingSector
from core.system.processors import Processor

_WORST_GRAM = 1e9
"""If the Gram matrix exceeds the diagonal loading by more than this, its inverse loses too many digits."""

_MIN_COMPILED_USERS = 200
_MIN_COMPILED_DRAWS = 32
"""A network with fewer users or draws than these takes NumPy less time than it takes to load the kernel."""

_MAX_COMPILED_BEAMS = 32
"""For more beams than this, the kernel is less than twice as fast as LAPACK."""


def _keeps_digits(gram: Complexes, loading: float) -> bool:
    return bool(gram.diagonal(axis1=1, axis2=2).real.max() < _WORST_GRAM * loading)


def rzf_vectors(estimates: Complexes, loading: float, beams: int | None = None) -> Complexes:
    """Return (Ĥ Ĥᴴ + loading · I)⁻¹ ĥ_k for the first `beams` users k, or for all of them.

    The `estimates` Ĥ have the shape (draws, ports, users). The inverse is taken in the smaller of the two dimensions.
    """
    _, ports, users = estimates.shape
    gram = summed_outer_products(estimates.mT) if ports < users else adjoint(estimates) @ estimates
    if not _keeps_digits(gram, loading):
        left, values, right = np.linalg.svd(estimates, full_matrices=False)
        return np.asarray((left * (values / (values**2 + loading))[:, None]) @ right[..., :beams])
    gram += loading * np.eye(gram.shape[1])
    if ports < users:
        return np.asarray(np.linalg.solve(gram, estimates[..., :beams]))
    return estimates @ np.linalg.solve(gram, np.eye(users)[:, :beams])


def _times_blocks(blocks: Complexes, vectors: Complexes) -> Complexes:
    """Return the block-diagonal matrix of `blocks` times each column of `vectors`, of shape (draws, ports, columns)."""
    sectors, ports, _ = blocks.shape
    rows = vectors.mT.reshape(-1, sectors, ports)
    products = np.empty(rows.shape, complex)
    np.matmul(rows.swapaxes(0, 1), blocks.mT, out=products.swapaxes(0, 1))
    return products.reshape(vectors.mT.shape).mT


def _suits_kernel(estimates: Complexes, loading: float, network_users: int) -> bool:
    """Return whether the kernel is worth loading for these draws of a network, and keeps enough digits."""
    draws, _, beams = estimates.shape
    if network_users < _MIN_COMPILED_USERS or draws < _MIN_COMPILED_DRAWS or beams > _MAX_COMPILED_BEAMS:
        return False
    by_draw = estimates.reshape(draws, -1)
    return bool(np.vecdot(by_draw, by_draw).real.max() < _WORST_GRAM * loading)


class MaximumRatio:
    """Maximum ratio (MR) sends or receives along the estimate: v_k = ĥ_k."""

    known_users: Literal["own"] = "own"

    def vectors(self, estimates: Complexes, processor: Processor) -> Complexes:
        return estimates


@dataclass(frozen=True)
class RegularizedZeroForcing:
    """Regularised zero forcing (RZF) has v_k ∝ (Σ_U a_i ĥ_i ĥ_iᴴ + I)⁻¹ ĥ_k.

    With a regularisation ζ and N ports in a sector, a_i = 1 / (ζ N). Without one, a_i = p_i.
    """

    regularization: float | None = None
    """If ζ is None, a downlink without cooperation takes the number of the sector's users over N."""
    known_users: Literal["served"] = "served"

    def regularization_in(self, sector: ServingSector) -> float | None:
        if self.regularization is None and sector.transmission.is_cellular_downlink:
            return len(sector.served_users) / sector.links.ports
        return self.regularization

    def vectors(self, estimates: Complexes, processor: Processor) -> Complexes:
        sector, beams = processor.first_sector, len(processor.beam_users)
        if (regularization := self.regularization_in(sector)) is None:
            estimates, loading = estimates * np.sqrt(processor.uplink_power), 1.0
        else:
            loading = regularization * sector.links.ports
        if beams == len(processor.users) and _suits_kernel(estimates, loading, len(sector.pilot)):
            return rzf_solutions(np.ascontiguousarray(estimates).view(float), loading).view(complex)
        return rzf_vectors(estimates, loading, beams)


@dataclass(frozen=True)
class MinimumMeanSquareError:
    """The MMSE beam is v_k ∝ (Σ_i p_i (ĥ_i ĥ_iᴴ + C_i) + I)⁻¹ ĥ_k. The sum is over all users, or over U if partial.

    With Z = Σ_i p_i C_i + I = L Lᴴ, this is L⁻ᴴ times RZF on the whitened estimates √p L⁻¹ ĥ.
    """

    known_users: Literal["served", "all"]

    def vectors(self, estimates: Complexes, processor: Processor) -> Complexes:
        _, ports, users = estimates.shape
        beams = len(processor.beam_users)
        weighted = estimates * np.sqrt(processor.uplink_power)
        if ports < users and _keeps_digits(gram := summed_outer_products(weighted.mT), 1):  # no need to whiten
            gram += block_diag(*processor.noise_covariances)
            return np.asarray(np.linalg.solve(gram, weighted[..., :beams]))
        whiteners = processor.noise_whiteners
        return _times_blocks(adjoint(whiteners), rzf_vectors(_times_blocks(whiteners, weighted), 1, beams))


BEAMFORMERS: dict[str, Callable[[float | None], Beamformer]] = {
    "mr": lambda regularization: MaximumRatio(),
    "rzf": RegularizedZeroForcing,
    "partial_mmse": lambda regularization: MinimumMeanSquareError("served"),
    "mmse": lambda regularization: MinimumMeanSquareError("all"),
}
"""Each name of a `precoder` in the API has a function that makes its beamformer from the request's ζ."""
