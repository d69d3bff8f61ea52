"""The channel of a link with a mean or with several products: its mutual information, and its draws."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.chunks import chunks
from core.errors import BeyondPrecision
from core.lazy import lazy
from core.link.bias import next_order
from core.link.equivalent import Iterate, Terms, fixed_point
from core.link.kronecker import KroneckerChannel
from core.link.model import Channel
from core.link.mutual_information import TOLERANCE, TOO_HIGH, Information, water_fill
from core.link.statistics import LinkStatistics
from core.numerics.arrays import Complexes
from core.numerics.eigen import decompose, hermitian_root
from core.numerics.sampling import ENTRIES_AT_ONCE, FixedDraws, complex_normal, generator
from core.warnings import ResultWarning

_FILLING_STEPS = 300
"""Water-filling is repeated at most this many times."""


def covariance_is_small(terms: int, bs_ports: int, ms_ports: int) -> bool:
    """Return whether the whole covariance takes no more memory than the terms. Its root then also draws quicker."""
    return (bs_ports * ms_ports) ** 2 <= terms * (bs_ports**2 + ms_ports**2)


def _filled(point: Iterate, terms: Terms, power: float) -> tuple[Complexes, Complexes]:
    """Return the gains Σ δ_l D_l + Aᴴ P⁻¹ A that the transmitter sees, and the covariance water-filled on them."""
    whitened = point.sides[0].whitener @ terms.mean
    gains = Iterate(terms, point.guess).loads[1] + whitened.conj().T @ whitened
    values, vectors = np.linalg.eigh(gains)
    usable = np.flatnonzero(values > 1e-15 * values[-1])[::-1]
    return gains, (vectors[:, usable] * water_fill(values[usable], power)) @ vectors[:, usable].conj().T


def _best_precoder(terms: Terms, point: Iterate) -> tuple[Iterate, Complexes]:
    """Return the best precoder by repeated water-filling. The mean is concave, so a poor step is shortened."""
    ports = terms.mean.shape[1]
    covariance = precoder = np.eye(ports, dtype=complex)
    for _ in range(_FILLING_STEPS):
        gains, target = _filled(point, terms, ports)
        try:
            gradient = np.linalg.solve(np.eye(ports) + gains @ covariance, gains)
        except np.linalg.LinAlgError:
            raise BeyondPrecision(TOO_HIGH) from None
        slope = float((gradient @ (target - covariance)).trace().real)
        if slope <= 1e-11 * point.mean + 10 * point.rounding:
            return point, precoder
        for share in 0.5 ** np.arange(12):
            mixed = covariance + share * (target - covariance)
            factor = hermitian_root(mixed)
            moved = fixed_point(terms.precoded(factor), point.guess)
            if moved.mean - point.mean > 0.1 * share * slope:
                point, covariance, precoder = moved, mixed, factor
                break
        else:
            break
    if slope > TOLERANCE * point.mean:
        raise BeyondPrecision("water-filling did not converge; send an SNR nearer 0 dB, or equal power")
    return point, precoder


@dataclass(frozen=True, eq=False)
class SumChannel:
    link: LinkStatistics

    @property
    def warnings(self) -> tuple[ResultWarning, ...]:
        return self.link.warnings

    @lazy
    def _transposed(self) -> Complexes:
        return self.link.bs.conj()

    def information(self, snr: float, waterfilling: bool) -> Information:
        ports = self.link.mean.shape[1]
        load = snr / ports
        terms = Terms(math.sqrt(load) * self.link.mean, load * self.link.ms, self._transposed)
        point = fixed_point(terms)
        precoder: Complexes = np.zeros((0, 0), complex)
        if waterfilling:
            point, precoder = _best_precoder(terms, point) if point.mean > 1e-200 else (point, np.eye(ports) + 0j)
        modes = np.array(np.linalg.eigvals(point.jacobian) if len(terms.ms) else [], complex)
        slack = float(np.abs(1 - modes).min(initial=1))
        if not point.rounding <= min(TOLERANCE * point.mean, 1e-4 * slack) or slack < 1e-8:
            raise BeyondPrecision(TOO_HIGH)
        variance = max(0.0, _variance(point, modes))
        kappa, kappa_bar = point.guess.sum(axis=1) / ports
        bias = next_order(point, variance)
        return Information(point.mean, math.sqrt(variance), float(kappa / load), float(kappa_bar), precoder, *bias)

    def precoder(self, information: Information) -> Complexes:
        return np.asarray(information.allocation, complex)

    def draws(self, draws: FixedDraws) -> Iterator[Complexes]:
        link = self.link
        rng = generator(draws.seed)
        ms_ports, bs_ports = link.mean.shape
        if covariance_is_small(len(link.ms), bs_ports, ms_ports):
            root = hermitian_root(link.covariance()).T
            for chunk in chunks(draws.realizations, ENTRIES_AT_ONCE / len(root)):
                stacked = complex_normal(rng, chunk.stop - chunk.start, len(root)) @ root
                yield link.mean + stacked.reshape(-1, bs_ports, ms_ports).transpose(0, 2, 1)
            return
        roots = [[hermitian_root(each) for each in pair] for pair in zip(link.ms, link.bs, strict=True)]
        for chunk in chunks(draws.realizations, ENTRIES_AT_ONCE / link.mean.size):
            channels = np.tile(link.mean, (chunk.stop - chunk.start, 1, 1))
            for ms, bs in roots:
                channels += ms @ np.tensordot(complex_normal(rng, *channels.shape), bs.T, axes=1)
            yield channels


def _variance(point: Iterate, modes: Complexes) -> float:
    """Return -ln det(I - J) from J's eigenvalues or, where those would cancel, from the series in its traces."""
    if np.abs(modes).max(initial=0) > 1e-3:
        return -float(np.log(np.abs(1 - modes)).sum())
    return float(point.jacobian.trace() + (modes**2 / 2 + modes**3 / 3 + modes**4 / 4).sum().real) if len(modes) else 0


def channel_of(link: LinkStatistics, with_draws: bool) -> Channel:
    """Return the channel of a `link`. One product with no mean has a quicker equivalent, which keeps more digits."""
    if len(link.ms) > 1 or link.mean.any():
        return SumChannel(link)
    bs, ms = (decompose(stack.sum(axis=0), math.inf, with_draws) for stack in (link.bs, link.ms))
    return KroneckerChannel(bs, ms, other_warnings=link.warnings)
