"""Steps 8 to 11 of TR 38.901's clause 7.5: from the rays of a link to its channel coefficients.

A ray of power P and cross-polarisation ratio κ adds this to its tap (eq. 7.5-22), with random phase factors Φ:

    √P · [F^θ_MS  F^φ_MS] · [[Φ, Φ / √κ], [Φ / √κ, Φ]] · [F^θ_BS  F^φ_BS]ᵀ · exp(i 2π ν t)

The fields F hold the phases of the elements' positions, and ν is the ray's Doppler shift. The LOS component has the
matrix Φ · [[1, 0], [0, -1]]. Its phase Φ is random here, where eq. 7.5-29 takes it from the distance.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Bools, Complexes, Floats, Integers
from core.numerics.keyed import Keys, keys_of, normals, uniforms
from core.numerics.phasors import phasor
from core.propagation.tr38901.clusters import RAYS_PER_CLUSTER, Directions, los_directions
from core.propagation.tr38901.scenario import LinkEnds, Stream
from core.propagation.tr38901.source import DrawnLinks
from core.propagation.tr38901.taps import Taps, taps_of

_LOS_POLARIZATION = np.diag([1.0, -1.0])
"""The two ends face each other, so their unit vectors φ̂ are opposite."""


class CoupledRays(NamedTuple):
    """Sets of rays that each have a departure and an arrival. All the rays of a set add to one tap of one link."""

    link: Integers
    """The index of each set's link. Shape (sets,)."""
    tap: Integers
    """The index of each set's tap. Shape (sets,)."""
    departure: Directions
    """The directions in which the rays leave the site. Those of `arrival` have the same shape, (sets, rays)."""
    arrival: Directions
    polarization: Complexes
    """√P times the matrix above. Shape (2 components at the MS, 2 components at the BS, sets, rays)."""

    def chosen(self, sets: Bools) -> "CoupledRays":
        """Return only some of the `sets`."""
        departure, arrival = self.departure.at(sets), self.arrival.at(sets)
        return CoupledRays(self.link[sets], self.tap[sets], departure, arrival, self.polarization[:, :, sets])


def _coupled_arrivals(arrival: Directions, is_member: Bools, keys: Keys) -> Directions:
    """Return the arrivals shuffled among the members of each tap, which couples them to the departures (step 8)."""
    members_first = np.argsort(~is_member, axis=1, kind="stable")
    random_order = uniforms(keys, RAYS_PER_CLUSTER)
    shuffled_members_first = np.argsort(np.where(is_member, random_order, 1 + random_order), axis=1)
    partner = np.empty_like(members_first)
    np.put_along_axis(partner, members_first, shuffled_members_first, axis=1)
    return Directions(*(np.take_along_axis(angle, partner, axis=1) for angle in arrival))


def _cross_polar_amplitudes(xpr_db: Floats, keys: Keys) -> Floats:
    """Return 1 / √κ for each ray (step 9). `xpr_db` has the mean and the deviation of κ, of shape (sets, 2)."""
    mean, deviation = xpr_db.T[..., None]
    return np.asarray(10 ** (-(mean + deviation * normals(keys, RAYS_PER_CLUSTER)) / 20))


def _initial_phases(keys: Keys, count: int) -> Complexes:
    """Return `count` uniform phase factors Φ for each key (step 10)."""
    return phasor(math.tau * uniforms(keys, count))


@dataclass(frozen=True, eq=False)
class SmallScale:
    """One realization of the small-scale fading of some links. Arrays begin with the axis of the links.

    A link's random numbers depend on the two seeds and on its ends alone, so the sectors of a site share them.
    """

    taps: Taps
    ends: LinkEnds
    los_share: Floats
    """The LOS component's share of the link's power, which may be 0."""
    xpr_db: Floats
    """The mean and the deviation of the rays' cross-polarisation ratio. Shape (links, 2)."""
    keys: Keys

    @classmethod
    def of(cls, links: DrawnLinks, channel_seed: int) -> "SmallScale":
        scenario = links.scenario
        xpr_db = np.array([scenario.parameters[condition].xpr for condition in links.large_scale.condition])
        keys = keys_of(links.ends.link_keys(scenario.seed, Stream.SMALL_SCALE), np.int64(channel_seed))
        return cls(taps_of(links), links.ends, links.power_shares[0], xpr_db, keys)

    def cluster_rays(self, links: slice) -> CoupledRays:
        """Return a set of rays for each used tap of some `links`."""
        link, tap = np.nonzero(self.taps.ray_powers[links].any(axis=2))
        link += links.start
        powers = self.taps.ray_powers[link, tap]
        coupling_keys, xpr_keys, phase_keys = keys_of(self.keys[link], tap, np.arange(3)[:, None])
        arrival = _coupled_arrivals(self.taps.arrival.at((link, tap)), powers > 0, coupling_keys)
        cross_polar = _cross_polar_amplitudes(self.xpr_db[link], xpr_keys)
        co_polar = np.ones_like(cross_polar)
        phases = _initial_phases(keys_of(phase_keys, np.arange(4).reshape(2, 2, 1)), RAYS_PER_CLUSTER)
        polarization = np.sqrt(powers) * np.array([[co_polar, cross_polar], [cross_polar, co_polar]]) * phases
        return CoupledRays(link, tap, self.taps.departure.at((link, tap)), arrival, polarization)

    def los_rays(self, links: slice) -> CoupledRays:
        """Return a set of one ray for each LOS component of some `links`. It belongs to the first tap."""
        link = links.start + np.flatnonzero(self.los_share[links])
        departure, arrival = (los_directions(self.ends[link], each).at(np.s_[:, None]) for each in (False, True))
        amplitudes = np.sqrt(self.los_share[link, None]) * _initial_phases(self.keys[link], 1)
        polarization = np.multiply.outer(_LOS_POLARIZATION, amplitudes)
        return CoupledRays(link, np.zeros_like(link), departure, arrival, polarization)


def tap_coefficients(
    polarization: Complexes, ms_fields: Complexes, bs_fields: Complexes, doppler: Complexes
) -> Complexes:
    """Return the sum over the rays of each set (step 11), of shape (sets, symbols, MS ports, BS ports).

    Args:
        polarization: The rays' matrices, as in `CoupledRays`.
        ms_fields: F^θ and F^φ towards the arrivals. Shape (2, sets, rays, MS ports).
        bs_fields: F^θ and F^φ towards the departures. Shape (2, sets, rays, BS ports).
        doppler: The factors exp(i 2π ν t). Shape (sets, symbols, rays).
    """
    sets, symbols, rays = doppler.shape
    received = (polarization[..., None] * ms_fields[:, None]).sum(axis=0)  # (2, sets, rays, MS ports)
    in_time = (received.mT[:, :, None] * doppler[:, :, None]).reshape(2, sets, -1, rays)
    coefficients = in_time[0] @ bs_fields[0]
    coefficients += in_time[1] @ bs_fields[1]
    return np.asarray(coefficients.reshape(sets, symbols, -1, bs_fields.shape[-1]))
