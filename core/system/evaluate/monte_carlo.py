"""Three rates of a network from a fixed number of draws of every link, one sector at a time.

A sector's estimates are drawn first, to find each beam's mean power. They are then drawn again from the same seed,
and each user's channel is drawn given the estimate that contains it.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from core.chunks import chunks
from core.numerics.arrays import TINY, Complexes, Floats, Integers, squared
from core.numerics.eigen import clipped_roots
from core.numerics.sampling import ENTRIES_AT_ONCE, FixedDraws, complex_normal, generator, uniform_phases
from core.system.gains import rate_bits
from core.system.network import ServingSector
from core.system.sampler import ChannelSampler, sampler_of

_FEWEST_AT_ONCE = 64
_MOST_ENTRIES_AT_ONCE = 2e6
"""A chunk has at least 64 draws, which keeps the matrix products efficient, unless it would outgrow this."""


def _precoder_draws(sampler: ChannelSampler, draws: FixedDraws) -> Iterator[tuple[slice, Complexes, Complexes]]:
    """Yield chunks of draws with their variates x and their precoding vectors v. Every call gives the same."""
    links = sampler.sector.links
    rng = generator(draws.seed, 2 * links.sector + 2)
    entries = len(links.users) * max(links.ports, len(sampler.sector.beam_users))
    at_once = max(ENTRIES_AT_ONCE / entries, min(_FEWEST_AT_ONCE, _MOST_ENTRIES_AT_ONCE / entries))
    for chunk in chunks(draws.realizations, at_once):
        variates = sampler.variates(rng, chunk.stop - chunk.start)
        yield chunk, variates, sampler.precoding_vectors(variates)


def _gain_draws(sampler: ChannelSampler, draws: FixedDraws) -> Iterator[tuple[slice, Complexes]]:
    """Yield chunks of draws with their effective gains hᴴ v, of shape (draws, links, beams)."""
    links = sampler.sector.links
    beam = sampler.estimation.beam_of_link
    maps = np.empty((len(beam), *sampler.estimate_maps.shape[1:]), complex)
    residual_roots = np.empty((len(beam), links.ports, links.ports), complex)
    for some in chunks(len(beam), ENTRIES_AT_ONCE / links.ports**2):
        maps[some], residuals = sampler.conditional_channels(np.arange(some.start, some.stop))
        residual_roots[some] = clipped_roots(residuals)
    apart = np.flatnonzero(links.has_los & (beam < 0))  # their LOS components are in no estimate
    rng = generator(draws.seed, 2 * links.sector + 3)
    for chunk, variates, vectors in _precoder_draws(sampler, draws):
        channels = maps @ variates[beam] + residual_roots @ complex_normal(rng, len(beam), links.ports, len(vectors))
        channels[apart] += links.los_components(apart)[..., None] * uniform_phases(rng, len(apart), 1, len(vectors))
        yield chunk, np.conjugate(channels.transpose(2, 0, 1), order="C") @ vectors


def _with_mean(values: Floats) -> Floats:
    """Return the users' values, along the last axis, followed by their mean."""
    return np.concatenate([values, values.mean(axis=-1, keepdims=True)], axis=-1)


class SectorDraws(NamedTuple):
    """What the users receive from one sector in each draw. The *unit* beams have their share of power in every draw."""

    served_users: Integers
    gain: Complexes
    """Each served user's own gain √q hᴴ v. Shape (draws, beams)."""
    unit_gain: Complexes
    scale_errors: Floats
    """The scales q come from the draws too, so each draw moves each of them by this share. Shape (draws, beams)."""
    users: Integers
    interference: Floats
    """The power that each of `users` receives from the beams of other users. Shape (draws, links)."""
    unit_interference: Floats
    """The same from the unit beams, summed over the draws. Shape (links,)."""
    mean_powers: Floats
    """The mean interference from each beam. Shape (links, beams)."""


def sector_draws(sector: ServingSector, draws: FixedDraws) -> SectorDraws:
    """Return the `draws` of what the users receive from a `sector`."""
    sampler = sampler_of(sector)
    beam_powers = np.concatenate([np.linalg.norm(v, axis=1) ** 2 for *_, v in _precoder_draws(sampler, draws)])
    scales = sector.beam_scales(beam_powers.mean(axis=0))
    unit_scales = scales * beam_powers.mean(axis=0) / np.maximum(beam_powers, TINY)
    users = sector.links.users
    own = (slice(None), sector.served_links, np.arange(len(scales)))
    own_gains = np.empty(beam_powers.shape, complex)
    interference = np.empty((draws.realizations, len(users)))
    unit_interference = np.zeros(len(users))
    mean_powers = np.zeros((len(users), len(scales)))
    for chunk, gains in _gain_draws(sampler, draws):
        own_gains[chunk] = gains[own]
        gains[own] = 0
        powers = squared(gains)
        mean_powers += powers.sum(axis=0) / draws.realizations
        interference[chunk] = powers @ scales
        unit_interference += np.einsum("dub,db->u", powers, unit_scales[chunk])
    return SectorDraws(
        served_users=sector.beam_users,
        gain=own_gains * np.sqrt(scales),
        unit_gain=own_gains * np.sqrt(unit_scales),
        scale_errors=sector.scale_errors(beam_powers),
        users=users,
        interference=interference,
        unit_interference=unit_interference,
        mean_powers=mean_powers * scales,
    )


class NetworkDraws:
    """What each user receives in each draw, summed over the sectors. The names are those of `SectorDraws`."""

    def __init__(self, users: int, realizations: int) -> None:
        self.realizations = realizations
        self._gain, self._unit_gain = np.zeros((2, realizations, users), complex)
        self._interference = np.zeros((realizations, users))
        self._unit_interference = np.zeros(users)
        self._scale_errors, self._interference_errors = np.zeros((2, realizations, users))

    def add_sector(self, drawn: SectorDraws) -> None:
        self._gain[:, drawn.served_users] += drawn.gain
        self._unit_gain[:, drawn.served_users] += drawn.unit_gain
        self._scale_errors[:, drawn.served_users] = drawn.scale_errors
        self._interference[:, drawn.users] += drawn.interference
        self._unit_interference[drawn.users] += drawn.unit_interference
        self._interference_errors[:, drawn.users] += drawn.scale_errors @ drawn.mean_powers.T

    def _hardening_bound(self) -> tuple[Floats, Floats]:
        """Return each user's SINR, and the standard error of each rate from the first-order effect of each draw."""
        mean = self._gain.mean(axis=0)
        signal = np.abs(mean) ** 2
        uncertainty = np.abs(self._gain - mean) ** 2
        noise = 1 + (uncertainty + self._interference).mean(axis=0)
        signal_change = 2 * (mean.conj() * self._gain).real + signal * self._scale_errors
        noise_change = uncertainty + self._interference + self._interference_errors
        noise_change += uncertainty.mean(axis=0) * self._scale_errors
        effect = (signal_change - signal / noise * noise_change) / (signal + noise) / math.log(2)
        return signal / noise, _with_mean(effect).std(axis=0, ddof=1) / math.sqrt(self.realizations)

    def rates(self) -> dict[str, Floats]:
        """Return the hardening bound, the ergodic rate, and the bound with every beam scaled in each draw."""
        sinr, standard_error = self._hardening_bound()
        ergodic = rate_bits(np.abs(self._gain) ** 2 / (1 + self._interference)).mean(axis=0)
        unit_noise = 1 + self._unit_gain.var(axis=0) + self._unit_interference / self.realizations
        return {
            "rate_bits": _with_mean(rate_bits(sinr)),
            "standard_error_bits": standard_error,
            "ergodic_rate_bits": _with_mean(ergodic),
            "unit_beam_rate_bits": _with_mean(rate_bits(np.abs(self._unit_gain.mean(axis=0)) ** 2 / unit_noise)),
        }
