"""Where users stand, and the spectrum that a base station sees from each."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from core.chunks import chunks
from core.errors import InputError
from core.numerics.arrays import Bools, Complexes, Floats, objects
from core.numerics.sampling import generator
from core.power.angles import Angles
from core.power.cdl import CdlEnd
from core.power.columns import JointDensities, Part, Products, Spectra
from core.power.spectra import Density, Rays, Spectrum, VonMisesFisher

DROPPED_HEIGHT = 1.5
"""Metres: a handset, as both path-loss standards assume."""

_DRAWN_AT_ONCE, _MOST_ROUNDS = 4096, 200


@dataclass(frozen=True, eq=False)
class GroundUsers:
    """Positions in metres, each of shape (users,). `dropped` says that they are random, and not the caller's own."""

    x: Floats
    y: Floats
    height: Floats
    dropped: bool = False
    indoor: Bools | None = None

    @property
    def is_indoor(self) -> Bools:
        return np.zeros(len(self.x), bool) if self.indoor is None else self.indoor

    def name(self, user: int) -> str:
        """The field that a refusal blames."""
        return "drop" if self.dropped else f"users.{user}"


def drop_in_sector(count: int, min_radius: float, max_radius: float, sector: float, seed: int) -> GroundUsers:
    """Users spread evenly over the area of a ring's sector, which is centred on +x."""
    area, turn = generator(seed, stream=1).random((count, 2)).T
    radius, azimuth = np.sqrt(min_radius**2 + area * (max_radius**2 - min_radius**2)), sector * (turn - 0.5)
    return GroundUsers(radius * np.cos(azimuth), radius * np.sin(azimuth), np.full(count, DROPPED_HEIGHT), True)


def drop_around(
    count: int, propose: Callable[[np.random.Generator, int], Complexes], masts: Complexes, least: float, seed: int
) -> GroundUsers:
    """The first points x + iy that `propose` draws at `least` metres or more from every mast."""
    rng, tree, kept = generator(seed, stream=1), KDTree(np.column_stack([masts.real, masts.imag])), np.zeros(0, complex)
    for _ in chunks(_MOST_ROUNDS, 1):
        points = propose(rng, _DRAWN_AT_ONCE)
        kept = np.append(kept, points[tree.query(np.column_stack([points.real, points.imag]))[0] >= least])
        if len(kept) >= count:
            return GroundUsers(kept.real[:count], kept.imag[:count], np.full(count, DROPPED_HEIGHT), True)
        if not len(kept):
            break
    raise InputError("leaves next to no room for users; send a shorter distance", "drop.min_distance_m")


def in_disc(radius: float, rng: np.random.Generator, count: int) -> Complexes:
    return np.asarray(radius * np.sqrt(rng.random(count)) * np.exp(1j * math.tau * rng.random(count)))


UserSpectrum = Spectrum | CdlEnd
"""That of a user at azimuth 0 on the horizon. A CDL model that states no mean is centred on the user."""


def _lowered(own: float, zenith: Floats) -> Floats:
    return np.asarray(np.clip(own - math.pi / 2 + zenith, 0, math.pi))


def _moved(share: float, part: Density | Rays, cross_polar: float, zenith: Floats, azimuth: Floats) -> Part:
    assert isinstance(part, Density), "only a density with a mean can be moved"
    owners, shares = np.arange(len(zenith)), np.full(len(zenith), share)
    azimuth, zenith = part.azimuth.mean + azimuth, _lowered(part.zenith.mean, zenith)
    if isinstance(part, VonMisesFisher):
        cones = [VonMisesFisher(*each, part.kappa) for each in zip(azimuth.tolist(), zenith.tolist(), strict=True)]
        return JointDensities(owners, shares, cross_polar, objects(cones))
    return Products(
        owners, shares, cross_polar, Angles.of([part.azimuth]).at(azimuth), Angles.of([part.zenith]).at(zenith)
    )


def spectra_towards(spectrum: UserSpectrum, zenith: Floats, azimuth: Floats, name: Callable[[int], str]) -> Spectra:
    """With each mean moved to a user in each of these directions."""
    if isinstance(spectrum, CdlEnd):
        own = math.pi / 2 if spectrum.zenith_mean is None else spectrum.zenith_mean
        bundles = spectrum.centred_on(_lowered(own, zenith), (spectrum.azimuth_mean or 0) + azimuth)
        return Spectra(bundles, np.ones(len(zenith)), name)
    parts = [_moved(share, part, spectrum.cross_polar, zenith, azimuth) for share, part in spectrum.parts]
    return Spectra(parts, np.full(len(zenith), spectrum.power), name)


def held_by_spectra(spectrum: UserSpectrum, users: float) -> float:
    """Doubles in the spectra of that many users, and in their plan. A Python object is about 250."""
    if isinstance(spectrum, CdlEnd):
        return 1500 * users
    return users * (4 + sum(250 if isinstance(part, VonMisesFisher) else 12 for _, part in spectrum.parts))
