"""Draws of one sector's channels h, and of its estimates ĥ.

A channel is h = F x, where F Fᴴ = Θ. The variates x are white Gaussian entries, followed by a uniform phase if there is
a LOS component. A link whose channel is not drawn still contaminates the pilots, as a part of their noise.
"""

from contextlib import suppress
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import DTypeLike

from core.numerics.arrays import TINY, Complexes, Integers, adjoint, diagonal_means
from core.numerics.eigen import clipped_roots
from core.numerics.sampling import single_precision_variates
from core.system.association import index_within_group
from core.system.estimator import SectorEstimator
from core.system.network import ServingSector

_STRONGEST_IN_SINGLE, _WEAKEST_IN_SINGLE = 1e10, 1e-12
"""Single precision adds white noise of about 1e-14 of a channel's power. Up to this tr Θ, that is far below the
receiver's noise. Below the lower bound, a served user's estimate could underflow."""

_DIAGONAL_LOADING = 1e-13
"""This share of the mean diagonal lets Cholesky's method pass a singular matrix, and is lost in single precision."""


def precision_of(sector: ServingSector) -> DTypeLike:
    """Return the type in which a `sector`'s channels are drawn. Beams are always formed in double precision."""
    traces, transmission = sector.links.traces, sector.transmission
    gains = [1, transmission.uplink_gain, transmission.pilot_gain or 1]
    weakest = traces[sector.served_links].min(initial=1) * min(gains)
    suits_single = weakest > _WEAKEST_IN_SINGLE and traces.max() * max(gains) < _STRONGEST_IN_SINGLE
    return np.complex64 if suits_single else np.complex128


def _square_roots(covariances: Complexes, dtype: DTypeLike) -> Complexes:
    """Return F with F Fᴴ = each of the `covariances`. Cholesky's method is ten times as fast as eigenvalues."""
    if dtype == np.complex64:
        loading = _DIAGONAL_LOADING * diagonal_means(covariances) + TINY
        with suppress(np.linalg.LinAlgError):
            return np.asarray(np.linalg.cholesky(covariances + loading[:, None, None] * np.eye(covariances.shape[1])))
    return clipped_roots(covariances)


class _RiceanVectors:
    """Independent vectors, each with a Gaussian part and some LOS components of uniform phase.

    The `covariances` have the shape (vectors, ports, ports), and the components `los` (vectors, ports, phases).
    """

    def __init__(self, covariances: Complexes, los: Complexes, dtype: DTypeLike) -> None:
        self._maps: Complexes = np.concatenate([_square_roots(covariances, dtype), los], axis=2).astype(dtype).mT
        vectors, variates, ports = self._maps.shape
        self._is_gaussian = np.broadcast_to(np.arange(variates) < ports, (vectors, variates))

    def draw(self, rng: np.random.Generator, draws: int) -> Complexes:
        """Return the vectors in the shape (vectors, draws, ports)."""
        return single_precision_variates(rng, draws, self._is_gaussian).swapaxes(0, 1) @ self._maps


class SectorChannels(NamedTuple):
    """Each array has the shape (links or pilots, draws, ports)."""

    channels: Complexes
    estimates: Complexes
    whitened_pilots: Complexes
    """These are the signals u = W y. The array is empty if there are no pilots."""


class _Estimates(Protocol):
    def draw(self, rng: np.random.Generator, channels: Complexes) -> SectorChannels:
        """Return the drawn links' `channels` together with the estimates."""


class _PilotEstimates:
    """The sector receives y = Σ h + noise on each pilot, and estimates ĥ = Θ Q⁻¹ y."""

    def __init__(self, estimator: SectorEstimator, drawn_links: Integers, dtype: DTypeLike) -> None:
        links, pilot = estimator.sector.links, estimator.pilot_of_link
        is_undrawn = np.ones(len(pilot))
        is_undrawn[drawn_links] = 0
        with_los = np.flatnonzero(is_undrawn * links.has_los * (pilot >= 0))
        phase = index_within_group(pilot[with_los])
        los = np.zeros((len(estimator.on_pilot), links.ports, phase.max(initial=-1) + 1), complex)
        los[pilot[with_los], :, phase] = links.los_components(with_los)
        self._undrawn = _RiceanVectors(estimator.pilot_covariances(is_undrawn) - los @ adjoint(los), los, dtype)
        self._on_pilot = estimator.on_pilot[:, drawn_links].astype(dtype)
        self._whiteners = estimator.whiteners.astype(dtype).mT
        self._estimate_maps = estimator.estimate_maps.astype(dtype)
        self._pilot = pilot[estimator.estimated_links]

    def draw(self, rng: np.random.Generator, channels: Complexes) -> SectorChannels:
        received = self._undrawn.draw(rng, channels.shape[1])
        received += np.tensordot(self._on_pilot, channels, axes=1)
        whitened = received @ self._whiteners
        return SectorChannels(channels, whitened[self._pilot] @ self._estimate_maps, whitened)


class _ImperfectEstimates:
    """Without pilots, ĥ = √(1 - τ²) h + τ · an independent Gaussian vector with the covariance Θ."""

    def __init__(self, estimator: SectorEstimator, drawn_links: Integers, dtype: DTypeLike) -> None:
        links, estimated = estimator.sector.links, estimator.estimated_links
        error = estimator.sector.transmission.csi_error[links.users[estimated], None, None]
        self._rows = np.searchsorted(drawn_links, estimated)
        self._quality = np.sqrt(1 - error**2).astype(dtype)
        no_los = np.zeros((len(estimated), links.ports, 0), complex)
        self._errors = _RiceanVectors(error**2 * links.covariances(estimated), no_los, dtype) if error.any() else None

    def draw(self, rng: np.random.Generator, channels: Complexes) -> SectorChannels:
        estimates = channels[self._rows]
        if self._errors is not None:
            estimates = self._quality * estimates + self._errors.draw(rng, channels.shape[1])
        return SectorChannels(channels, estimates, channels[:0])


class SectorSampler:
    """This sampler draws the estimates of an `estimator`, and the channels of these `users`."""

    def __init__(self, estimator: SectorEstimator, users: Integers) -> None:
        links, dtype = estimator.sector.links, precision_of(estimator.sector)
        has_pilots = estimator.sector.transmission.pilot_gain is not None
        drawn = np.flatnonzero(np.isin(links.users, users))
        if not has_pilots:
            drawn = np.union1d(drawn, estimator.estimated_links)
        self.drawn_users = links.users[drawn]
        self.estimated_users = links.users[estimator.estimated_links]
        los = links.los_components(drawn)[..., None]
        self._channels = _RiceanVectors(links.nlos_covariances(drawn), los if los.any() else los[..., :0], dtype)
        self._estimates: _Estimates = (_PilotEstimates if has_pilots else _ImperfectEstimates)(estimator, drawn, dtype)

    def draw(self, rng: np.random.Generator, draws: int) -> SectorChannels:
        return self._estimates.draw(rng, self._channels.draw(rng, draws))
