"""Three rates of a network from a fixed number of draws of every link, a sector at a time.

A sector's estimates are drawn first, to find each beam's mean power. They are then drawn again from the same seed,
and each user's channel is drawn given the estimate that it shares a pilot with.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from core.chunks import chunks
from core.numerics.arrays import TINY, Complexes, Floats
from core.numerics.eigen import clipped_roots
from core.numerics.sampling import ENTRIES_AT_ONCE, FixedDraws, complex_normal, generator, uniform_phases
from core.system.evaluate.equivalent import Beams


class SimulatedRates(NamedTuple):
    """In bits: each user's, then their mean."""

    bound: Floats
    """The hardening bound."""
    standard_error: Floats
    ergodic: Floats
    """For a user who knows each draw."""
    unit_beam: Floats
    """The bound when each beam is scaled to its share in each draw."""


def _channel_factors(beams: Beams) -> tuple[Complexes, Complexes]:
    """For each place, K and L with h = K x + L z for white z."""
    links, places = beams.links, np.arange(len(beams.links.users))
    known = np.empty((len(places), *beams.sources.to_estimate.shape[1:]), complex)
    rest = np.empty((len(places), links.ports, links.ports), complex)
    for part in chunks(len(places), ENTRIES_AT_ONCE / links.ports**2):
        known[part], covariances = beams.sources.channels(places[part])
        rest[part] = clipped_roots(covariances)
    return known, rest


def _bits(signal: Floats, noise: Floats) -> Floats:
    return np.log1p(signal / noise) / math.log(2)


class NetworkDraws:
    """Gathers what each user receives in each draw, of shape (realizations, users)."""

    def __init__(self, users: int, simulation: FixedDraws) -> None:
        self.simulation, shape = simulation, (simulation.realizations, users)
        self.gain, self.interference = np.zeros(shape, complex), np.zeros(shape)
        self.unit_gain, self.unit_interference = np.zeros(shape, complex), np.zeros(users)
        # The beams' scales come from the draws too. This is how each draw moves the mean gain, in proportion, and
        # the mean of the rest of the power.
        self.gain_drift, self.noise_drift = np.zeros(shape), np.zeros(shape)

    def _precoders(self, beams: Beams) -> Iterator[tuple[slice, Complexes, Complexes]]:
        """Some draws, their x of shape (beams, sources, draws), and their beams of shape (draws, ports, beams)."""
        rng, links = generator(self.simulation.seed, 2 * beams.links.sector + 2), beams.links
        size = len(links.users) * max(links.ports, len(beams.power))
        for part in chunks(self.simulation.realizations, max(ENTRIES_AT_ONCE / size, min(64, 2e6 / size))):
            x = beams.sources.draw(rng, part.stop - part.start)
            yield part, x, beams.precoders(x)

    def add(self, beams: Beams) -> None:
        norms = np.concatenate([np.linalg.norm(each, axis=1) ** 2 for _, _, each in self._precoders(beams)])
        weights = beams.precoding.weights(beams.power, norms.mean(axis=0))
        shares = weights * norms.mean(axis=0)
        users, beam, (known, rest) = beams.links.users, beams.estimates.beam_of, _channel_factors(beams)
        apart = np.flatnonzero(beams.links.has_direct & (beam < 0))  # direct rays that enter no estimate
        places, own = beams.estimates.places, range(len(weights))
        rng, totals = generator(self.simulation.seed, 2 * beams.links.sector + 3), np.zeros((len(users), len(weights)))
        for part, x, precoder in self._precoders(beams):
            channels = known @ x[beam] + rest @ complex_normal(rng, len(users), beams.links.ports, x.shape[2])
            channels[apart] += beams.links.direct_rays(apart)[..., None] * uniform_phases(
                rng, len(apart), 1, x.shape[2]
            )
            gains = np.conjugate(channels.transpose(2, 0, 1), order="C") @ precoder
            unit_weights = shares / np.maximum(norms[part], TINY)
            self.gain[part, users[places]] = gains[:, places, own] * np.sqrt(weights)
            self.unit_gain[part, users[places]] = gains[:, places, own] * np.sqrt(unit_weights)
            gains[:, places, own] = 0
            powers = gains.real**2 + gains.imag**2
            totals += powers.sum(axis=0)
            self.interference[part, users] += powers @ weights
            self.unit_interference[users] += np.einsum("rub,rb->u", powers, unit_weights)
        drift = 1 - norms / norms.mean(axis=0)
        if beams.precoding.scaling == "total":
            drift[:] = (drift @ shares)[:, None]
        self.gain_drift[:, users[places]] = drift
        self.noise_drift[:, users] += drift @ (totals * weights).T / len(drift)

    def rates(self) -> SimulatedRates:
        count, mean = len(self.gain), self.gain.mean(axis=0)
        spread, signal = np.abs(self.gain - mean) ** 2, np.abs(mean) ** 2
        noise = 1 + (spread + self.interference).mean(axis=0)
        # The standard error, from the first-order effect of each draw on the bound.
        signal_change = 2 * (mean.conj() * self.gain).real + signal * self.gain_drift
        noise_change = spread + self.interference + self.noise_drift + spread.mean(axis=0) * self.gain_drift
        effect = (signal_change - signal / noise * noise_change) / (signal + noise) / math.log(2)
        error = np.column_stack([effect, effect.mean(axis=1)]).std(axis=0, ddof=1) / math.sqrt(count)
        unit_noise = 1 + self.unit_gain.var(axis=0) + self.unit_interference / count
        bound, ergodic, unit = (
            np.append(bits, bits.mean())
            for bits in (
                _bits(signal, noise),
                _bits(np.abs(self.gain) ** 2, 1 + self.interference).mean(axis=0),
                _bits(np.abs(self.unit_gain.mean(axis=0)) ** 2, unit_noise),
            )
        )
        return SimulatedRates(bound, error, ergodic, unit)
