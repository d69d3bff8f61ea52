"""Many spectra as columns: for each kind of part, an array for each of its parameters.

A spectrum is a mixture, so it may own several rows, of one part or of many.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from core.chunks import checkpoint
from core.lazy import lazy
from core.numerics.arrays import Bools, Floats, Integers, Objects, objects
from core.power.angles import Angles, kind_of
from core.power.distance import Distance
from core.power.fourier import FourierAzimuth
from core.power.spectra import Cluster, Density, Near, Rays, Spectrum


@dataclass(frozen=True, eq=False)
class Part(ABC):
    """Rows of one kind."""

    owners: Integers
    """(rows,): the spectrum that each row belongs to, rising."""
    shares: Floats
    """(rows,): of its owner's power."""
    cross_polar: float
    """Power along φ̂ over power along θ̂, unless the array's polarisation states its own."""

    def __len__(self) -> int:
        return len(self.owners)


@dataclass(frozen=True, eq=False)
class Bundles(Part):
    """A row is some plane waves. The arrays broadcast to (rows, ...), and the powers of a row then sum to 1."""

    power: Floats
    azimuth: Floats
    zenith: Floats
    depolarised: bool = True
    """False for a line of sight, whose field has no part along φ̂."""

    @lazy
    def rays(self) -> int:
        """In each row."""
        return np.broadcast(self.power[0], self.azimuth[0], self.zenith[0]).size


@dataclass(frozen=True, eq=False)
class Densities(Part):
    """A row is power spread over the sphere."""

    @abstractmethod
    def density(self, row: int) -> Density: ...


@dataclass(frozen=True, eq=False)
class Products(Densities):
    """Azimuth and zenith are independent."""

    azimuth: Angles
    zenith: Angles

    def density(self, row: int) -> Cluster:
        return Cluster(self.azimuth.one(row), self.zenith.one(row))

    @property
    def points(self) -> int:
        """How many of the two angles have no spread."""
        return self.azimuth.kind.is_point + self.zenith.kind.is_point

    @property
    def from_series(self) -> bool:
        """Whether it has Fourier coefficients, whose sum need not be a true density."""
        return isinstance(self.azimuth.kind, FourierAzimuth) or isinstance(self.zenith.kind, FourierAzimuth)


@dataclass(frozen=True, eq=False)
class JointDensities(Densities):
    listed: Objects

    def density(self, row: int) -> Density:
        found: Density = self.listed[row]
        return found


@dataclass(frozen=True, eq=False)
class NearSources(Part):
    """A row is a cluster or some rays, at one distance or one range of them."""

    listed: Objects

    def source(self, row: int) -> tuple[Density | Rays, Distance]:
        return self.listed[row].source, self.listed[row].distance


def _plain(part: Density | Rays) -> Density | Rays:
    """A cluster that is one plane wave along a pole is a ray."""
    if isinstance(part, Rays) or not part.is_polar_ray:
        return part
    return Rays(np.ones(1), np.array([part.azimuth.mean]), np.array([part.zenith.mean]))


def _kind(part: Density | Rays | Near) -> Hashable:
    if isinstance(part, Cluster):
        return kind_of(part.azimuth), kind_of(part.zenith)
    if isinstance(part, Rays):
        return part.power.shape, part.azimuth.shape, part.zenith.shape, part.depolarised
    return isinstance(part, Near), isinstance(part, Near) and isinstance(part.source, Rays)


def _stacked(owners: Integers, shares: Floats, cross_polar: float, rows: Sequence[Any]) -> Part:
    """`rows` are of one kind."""
    first = rows[0]
    if isinstance(first, Cluster):
        azimuth, zenith = Angles.of([row.azimuth for row in rows]), Angles.of([row.zenith for row in rows])
        return Products(owners, shares, cross_polar, azimuth, zenith)
    if isinstance(first, Rays):
        columns = (np.array([getattr(row, name) for row in rows]) for name in ("power", "azimuth", "zenith"))
        power, azimuths, zeniths = columns
        return Bundles(owners, shares, cross_polar, power, azimuths, zeniths, first.depolarised)
    return (NearSources if isinstance(first, Near) else JointDensities)(owners, shares, cross_polar, objects(rows))


def _concatenated(parts: Sequence[Any]) -> Part:
    """Return the rows of several `Products`, or of several `NearSources`, as one part in the order of their owners."""
    owners = np.concatenate([part.owners for part in parts])
    order = np.argsort(owners, kind="stable")
    checkpoint()
    shared = owners[order], np.concatenate([part.shares for part in parts])[order], parts[0].cross_polar
    if isinstance(parts[0], NearSources):
        return NearSources(*shared, np.concatenate([part.listed for part in parts])[order])
    azimuth, zenith = (Angles.joined([getattr(part, name) for part in parts])[order] for name in ("azimuth", "zenith"))
    return Products(*shared, azimuth, zenith)


def joined(parts: Sequence[Part]) -> list[Part]:
    """Return the same rows in fewer parts: clusters of one kind become one part, and so do near sources of one kind."""
    others: list[Part] = []
    kinds: dict[Hashable, list[Part]] = defaultdict(list)
    for part in parts:
        if isinstance(part, Products):
            kinds[part.cross_polar, _kind(Cluster(part.azimuth.kind, part.zenith.kind))].append(part)
        elif isinstance(part, NearSources):
            kinds[part.cross_polar, _kind(part.listed[0])].append(part)
        else:
            others.append(part)
    return others + [_concatenated(each) for each in kinds.values()]


@dataclass(frozen=True, eq=False)
class Spectra:
    parts: Sequence[Part]
    power: Floats
    """(spectra,): what each mixture is multiplied by. It is 0 for a blocked user, who owns no rows."""
    name: Callable[[int], str]
    """What warnings and refusals call each spectrum."""
    background: Floats | None = None
    """(spectra,): power from elsewhere, in the units of R's diagonal, that a tolerance may count as well."""

    @classmethod
    def of(cls, spectra: Sequence[Spectrum]) -> "Spectra":
        kinds: dict[tuple[float, Hashable], list[tuple[int, float, Density | Rays | Near]]] = defaultdict(list)
        for owner, spectrum in enumerate(spectra):
            checkpoint()
            near = [(share, Near(_plain(each.source), each.distance)) for share, each in spectrum.near_parts]
            for share, part in (*((share, _plain(part)) for share, part in spectrum.parts), *near):
                kinds[spectrum.cross_polar, _kind(part)].append((owner, share, part))
        parts = []
        for (cross_polar, _), members in kinds.items():
            owners, shares, rows = zip(*members, strict=True)
            parts.append(_stacked(np.array(owners), np.array(shares), cross_polar, rows))
        return cls(parts, np.array([each.power for each in spectra]), [each.name for each in spectra].__getitem__)

    def __len__(self) -> int:
        return len(self.power)

    def beside(self, background: Floats) -> "Spectra":
        return replace(self, background=background)

    @lazy
    def near(self) -> Bools:
        """(spectra,): which have a source at a finite distance."""
        found = np.zeros(len(self), bool)
        for part in self.parts:
            if isinstance(part, NearSources):
                found[part.owners] = True
        return found

    @lazy
    def from_series(self) -> Bools:
        """(spectra,): which have Fourier coefficients."""
        found = np.zeros(len(self), bool)
        for part in self.parts:
            if isinstance(part, Products) and part.from_series:
                found[part.owners] = True
        return found
