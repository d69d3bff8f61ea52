"""Monte Carlo estimates of the rates under regularised zero forcing."""

import math

import numpy as np

from core.chunks import chunks
from core.numerics.arrays import TINY, Complexes, Floats, adjoint
from core.numerics.eigen import clipped_roots
from core.numerics.sampling import (
    ENTRIES_AT_ONCE,
    FixedDraws,
    SampleStatistics,
    complex_normal,
    estimate,
    generator,
    uniform_phases,
)
from core.system.evaluate.rzf_traces import Factors
from core.system.evaluate.rzf_users import Downlink


def rzf_precoder(known: Complexes, loading: float) -> Complexes:
    """(Ĥ Ĥᴴ + loading I)⁻¹ Ĥ for Ĥ of shape (realizations, ports, users)."""
    gram = adjoint(known) @ known
    if np.abs(gram).max() < 1e9 * loading:
        return known @ np.linalg.inv(gram + loading * np.eye(gram.shape[1]))
    left, values, right = np.linalg.svd(known, full_matrices=False)
    return np.asarray((left * (values / (values**2 + loading))[:, None]) @ right)


class RzfDraws:
    """Rates in bits under the actual precoder (the paper's eqs. 47 and 51). `factors` are those of the users' R."""

    def __init__(self, link: Downlink, factors: Factors, regularization: float) -> None:
        self.link, self.regularization = link, regularization
        self.whole = self.fading = factors.scaled(link.snr)  # (users, rank, ports)
        self.direct = None if link.direct is None else (np.sqrt(link.snr)[:, None] * link.direct)[:, None]
        if self.direct is not None:
            self.fading = clipped_roots(adjoint(self.whole) @ self.whole - adjoint(self.direct) @ self.direct)

    def _rates(self, rng: np.random.Generator, count: int) -> Floats:
        """Of shape (count, users + 1)."""
        (users, rank, ports), error, power = self.fading.shape, self.link.csi_error[:, None, None], self.link.power
        channel = complex_normal(rng, users, count, rank) @ self.fading
        if self.direct is not None:
            channel += uniform_phases(rng, users, count, 1) * self.direct
        known = channel
        if error.any():
            other = complex_normal(rng, users, count, self.whole.shape[1]) @ self.whole
            known = np.sqrt(1 - error**2) * channel + error * other
        precoder = rzf_precoder(np.ascontiguousarray(known.transpose(1, 2, 0)), self.regularization * ports)
        precoder *= np.sqrt(power / power.max())
        precoder /= np.maximum(np.linalg.norm(precoder, axis=(1, 2), keepdims=True), TINY)
        received = np.abs(np.ascontiguousarray(channel.conj().transpose(1, 0, 2)) @ precoder) ** 2
        signal = received.diagonal(axis1=1, axis2=2).copy()
        received[:, range(users), range(users)] = 0
        bits = np.log1p(signal / (received.sum(axis=2) + 1)) / math.log(2)
        return np.column_stack([bits, bits.mean(axis=1)])

    def estimate(self, simulation: FixedDraws, nested: bool = False) -> SampleStatistics:
        """Of each user's rate, and then of their mean. If `nested`, a longer run begins with a shorter one's draws."""
        (users, _, ports), rng = self.whole.shape, generator(simulation.seed)
        at_once = max(1, ENTRIES_AT_ONCE // (users * max(ports, users)))
        counts = (part.stop - part.start for part in chunks(simulation.realizations, at_once))
        return estimate(self._rates(rng, at_once if nested else count)[:count] for count in counts)
