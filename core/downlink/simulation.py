"""Monte Carlo estimates of the rates under regularised zero forcing."""

import math
from collections.abc import Iterator

import numpy as np

from core.chunks import chunks
from core.downlink.users import Downlink
from core.numerics.arrays import Complexes, Floats
from core.numerics.sampling import ENTRIES_AT_ONCE, Estimate, Simulation, complex_normal, estimate, generator


def rzf_precoder(known: Complexes, loading: float) -> Complexes:
    """(Ĥ Ĥᴴ + loading I)⁻¹ Ĥ for Ĥ of shape (realizations, ports, users)."""
    adjoint = known.conj().transpose(0, 2, 1)
    gram = adjoint @ known
    if np.abs(gram).max() < 1e9 * loading:
        return known @ np.linalg.inv(gram + loading * np.eye(gram.shape[1]))
    left, values, right = np.linalg.svd(known, full_matrices=False)
    return np.asarray((left * (values / (values**2 + loading))[:, None]) @ right)


def simulate_rzf(link: Downlink, regularization: float, simulation: Simulation) -> Estimate:
    """Rates in bits under the actual precoder (the paper's eqs. 47 and 51): each user's, then their mean."""
    factors = link.factors.scaled(link.snr)
    users, rank, ports = factors.shape
    error, rng = link.csi_error[:, None, None], generator(simulation.seed)

    def rates() -> Iterator[Floats]:
        for part in chunks(simulation.realizations, ENTRIES_AT_ONCE / (users * max(ports, users))):
            channel = known = complex_normal(rng, users, part.stop - part.start, rank) @ factors
            if error.any():
                other = complex_normal(rng, users, part.stop - part.start, rank) @ factors
                known = np.sqrt(1 - error**2) * channel + error * other
            precoder = rzf_precoder(np.ascontiguousarray(known.transpose(1, 2, 0)), regularization * ports)
            precoder *= np.sqrt(link.power / link.power.max())
            precoder /= np.maximum(np.linalg.norm(precoder, axis=(1, 2), keepdims=True), 1e-300)
            received = np.abs(np.ascontiguousarray(channel.conj().transpose(1, 0, 2)) @ precoder) ** 2
            signal = received.diagonal(axis1=1, axis2=2).copy()
            received[:, range(users), range(users)] = 0
            bits = np.log1p(signal / (received.sum(axis=2) + 1)) / math.log(2)
            yield np.column_stack([bits, bits.mean(axis=1)])

    return estimate(rates())
