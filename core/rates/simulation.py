"""Monte Carlo estimates of what the large-system formulas predict."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from typing import NamedTuple

import numpy as np

from core.chunks import checkpoint, chunks
from core.numerics.arrays import Complexes, Floats
from core.rates.channels import ENTRIES_AT_ONCE, complex_normal, generator
from core.rates.downlink import Downlink
from core.rates.eigen import Eigen
from core.rates.traces import stack_factors


class Estimate(NamedTuple):
    """Sample statistics of several quantities."""

    mean: Floats
    deviation: Floats
    standard_error: Floats


def estimate(batches: Iterable[Floats]) -> Estimate:
    """Statistics of batches of shape (realizations, quantities), merged so that none is kept."""
    count = 0
    mean: Floats = np.zeros(1)
    squares: Floats = np.zeros(1)
    for batch in batches:
        shift, share = batch.mean(axis=0) - mean, len(batch) / (count + len(batch))
        squares = squares + len(batch) * batch.var(axis=0) + count * share * shift**2
        mean, count = mean + share * shift, count + len(batch)
    deviation = np.sqrt(squares / (count - 1))
    return Estimate(mean, deviation, deviation / math.sqrt(count))


def simulate_information(
    channels: Iterable[Complexes], bs: Eigen, snrs: Sequence[float], allocations: Sequence[Floats] | None = None
) -> Estimate:
    """ln det(I + snr H Q Hᴴ / n) at each SNR, with Q the identity or `allocations` on the eigenvectors of R_BS."""

    def gains(channel: Complexes) -> Floats:
        return np.linalg.svd(channel, compute_uv=False) ** 2 / bs.ports

    def information(channel: Complexes) -> Floats:
        if allocations is None:
            each: Iterable[Floats] = repeat(gains(channel))
        else:  # E[Hᴴ H] is proportional to the conjugate of R_BS
            each = (gains(channel @ (bs.vectors.conj() * np.sqrt(allocation))) for allocation in allocations)
        nats = np.empty((len(channel), len(snrs)))
        for index, (snr, values) in enumerate(zip(snrs, each, strict=False)):
            checkpoint()
            nats[:, index] = np.log1p(snr * values).sum(axis=1)
        return nats

    return estimate(information(batch[part]) for batch in channels for part in chunks(len(batch), 4e6 / len(snrs)))


def _precoder(known: Complexes, loading: float) -> Complexes:
    """(Ĥ Ĥᴴ + loading I)⁻¹ Ĥ for Ĥ of shape (realizations, ports, users)."""
    adjoint = known.conj().transpose(0, 2, 1)
    gram = adjoint @ known
    if np.abs(gram).max() < 1e9 * loading:
        return known @ np.linalg.inv(gram + loading * np.eye(gram.shape[1]))
    left, values, right = np.linalg.svd(known, full_matrices=False)
    return np.asarray((left * (values / (values**2 + loading))[:, None]) @ right)


def simulate_rzf(link: Downlink, regularization: float, realizations: int, seed: int) -> Estimate:
    """Rates in bits under the actual precoder (the paper's eqs. 47 and 51): each user's, then their mean."""
    factors = stack_factors(link.eigen, link.snr)
    users, rank, ports = factors.shape
    error, rng = link.csi_error[:, None, None], generator(seed)

    def rates() -> Iterator[Floats]:
        for part in chunks(realizations, ENTRIES_AT_ONCE / (users * max(ports, users))):
            channel = known = complex_normal(rng, users, part.stop - part.start, rank) @ factors
            if error.any():
                other = complex_normal(rng, users, part.stop - part.start, rank) @ factors
                known = np.sqrt(1 - error**2) * channel + error * other
            precoder = _precoder(np.ascontiguousarray(known.transpose(1, 2, 0)), regularization * ports)
            precoder *= np.sqrt(link.power / link.power.max())
            precoder /= np.maximum(np.linalg.norm(precoder, axis=(1, 2), keepdims=True), 1e-300)
            received = np.abs(np.ascontiguousarray(channel.conj().transpose(1, 0, 2)) @ precoder) ** 2
            signal = received.diagonal(axis1=1, axis2=2).copy()
            received[:, range(users), range(users)] = 0
            bits = np.log1p(signal / (received.sum(axis=2) + 1)) / math.log(2)
            yield np.column_stack([bits, bits.mean(axis=1)])

    return estimate(rates())
