"""This module stores many spectra as columns, so that they can be summed together.

A spectrum is a mixture. All the terms of one kind, from any of the spectra, form one *component*, which has an array
for each parameter and a *row* for each term. So one spectrum may have several rows, in one component or in many.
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
class Component(ABC):
    """The terms of one kind, from any number of spectra."""

    spectrum_indices: Integers
    """The index of the spectrum that each row belongs to, in increasing order, of shape (rows,)."""
    shares: Floats
    """Each row's share of its spectrum's power, of shape (rows,)."""
    cross_polar: float
    """The power along φ̂ divided by the power along θ̂, unless the array's polarisation states its own."""

    def __len__(self) -> int:
        return len(self.spectrum_indices)


@dataclass(frozen=True, eq=False)
class RaySets(Component):
    """A component whose rows are sets of plane waves. Angles are in radians.

    The three arrays broadcast to the shape (rows, ...), and the powers of each row then sum to 1, unless a gain
    has been applied to them.
    """

    power: Floats
    azimuth: Floats
    zenith: Floats
    depolarised: bool = True
    """This is false for an LOS component, whose field lies entirely along θ̂."""
    vectors: Floats | None = None
    """The rays' unit vectors, of shape (rows, 3, rays), if they have been computed once for several arrays."""

    @lazy
    def rays(self) -> int:
        """The number of rays in each row."""
        return np.broadcast(self.power[0], self.azimuth[0], self.zenith[0]).size

    def flat(self, rows: Integers, *columns: Floats) -> list[Floats]:
        """Return these `rows` of some `columns`, such as `power`, with a value for each ray: shape (rows, rays)."""
        shape = len(rows), *np.broadcast_shapes(self.power.shape, self.azimuth.shape, self.zenith.shape)[1:]
        return [np.broadcast_to(column[rows], shape).reshape(len(rows), -1) for column in columns]


@dataclass(frozen=True, eq=False)
class Densities(Component):
    """A component whose rows are power densities over the sphere."""

    @abstractmethod
    def density(self, row: int) -> Density: ...


@dataclass(frozen=True, eq=False)
class SeparableSpectra(Densities):
    """A component whose rows have independent azimuth and zenith."""

    azimuth: Angles
    zenith: Angles

    def density(self, row: int) -> Cluster:
        return Cluster(self.azimuth.distribution(row), self.zenith.distribution(row))

    @property
    def point_angles(self) -> int:
        """The number of the two angles that have no spread."""
        return self.azimuth.kind.is_point + self.zenith.kind.is_point

    @property
    def from_series(self) -> bool:
        """Whether either angle is given by Fourier coefficients, whose series need not be a true density."""
        return isinstance(self.azimuth.kind, FourierAzimuth) or isinstance(self.zenith.kind, FourierAzimuth)


@dataclass(frozen=True, eq=False)
class JointDensities(Densities):
    """A component whose rows are densities that are not separable."""

    densities: Objects

    def density(self, row: int) -> Density:
        density: Density = self.densities[row]
        return density


@dataclass(frozen=True, eq=False)
class NearSources(Component):
    """A component whose rows are each a density or some rays, at one distance or one range of distances."""

    sources: Objects

    def source(self, row: int) -> tuple[Density | Rays, Distance]:
        """Return the directions and the distance of one `row`."""
        return self.sources[row].source, self.sources[row].distance


def _with_polar_ray(term: Density | Rays) -> Density | Rays:
    """Return a cluster that is one plane wave along a pole as a ray, and any other term as it is."""
    if isinstance(term, Rays) or not term.is_polar_ray:
        return term
    return Rays(np.ones(1), np.array([term.azimuth.mean]), np.array([term.zenith.mean]))


def _kind(term: Density | Rays | Near) -> Hashable:
    """Return a key that is equal for terms that can be rows of one component."""
    if isinstance(term, Cluster):
        return kind_of(term.azimuth), kind_of(term.zenith)
    if isinstance(term, Rays):
        return term.power.shape, term.azimuth.shape, term.zenith.shape, term.depolarised
    return isinstance(term, Near), isinstance(term, Near) and isinstance(term.source, Rays)


def _component_of(spectrum_indices: Integers, shares: Floats, cross_polar: float, rows: Sequence[Any]) -> Component:
    """Return the component that holds `rows`, which are terms of one kind."""
    first = rows[0]
    if isinstance(first, Cluster):
        azimuth, zenith = Angles.of([row.azimuth for row in rows]), Angles.of([row.zenith for row in rows])
        return SeparableSpectra(spectrum_indices, shares, cross_polar, azimuth, zenith)
    if isinstance(first, Rays):
        columns = (np.array([getattr(row, name) for row in rows]) for name in ("power", "azimuth", "zenith"))
        power, azimuths, zeniths = columns
        return RaySets(spectrum_indices, shares, cross_polar, power, azimuths, zeniths, first.depolarised)
    return (NearSources if isinstance(first, Near) else JointDensities)(
        spectrum_indices, shares, cross_polar, objects(rows)
    )


def _concatenated(components: Sequence[Any]) -> Component:
    """Return several separable or near components of one kind as one, in the order of their spectra."""
    spectrum_indices = np.concatenate([component.spectrum_indices for component in components])
    order = np.argsort(spectrum_indices, kind="stable")
    checkpoint()
    common_fields = (
        spectrum_indices[order],
        np.concatenate([component.shares for component in components])[order],
        components[0].cross_polar,
    )
    if isinstance(components[0], NearSources):
        return NearSources(*common_fields, np.concatenate([component.sources for component in components])[order])
    azimuth, zenith = (
        Angles.joined([getattr(component, name) for component in components])[order] for name in ("azimuth", "zenith")
    )
    return SeparableSpectra(*common_fields, azimuth, zenith)


def joined(components: Sequence[Component]) -> list[Component]:
    """Return the same rows in fewer `components`.

    Clusters of one kind are merged, and so are near sources of one kind.
    """
    others: list[Component] = []
    kinds: dict[Hashable, list[Component]] = defaultdict(list)
    for component in components:
        if isinstance(component, SeparableSpectra):
            kinds[component.cross_polar, _kind(Cluster(component.azimuth.kind, component.zenith.kind))].append(
                component
            )
        elif isinstance(component, NearSources):
            kinds[component.cross_polar, _kind(component.sources[0])].append(component)
        else:
            others.append(component)
    return others + [_concatenated(group) for group in kinds.values()]


@dataclass(frozen=True, eq=False)
class Spectra:
    """Many spectra, stored as their components."""

    components: Sequence[Component]
    power: Floats
    """The factor on each spectrum, of shape (spectra,). It is 0 for a blocked user, who has no rows."""
    name: Callable[[int], str]
    """The function that gives the name of the spectrum with an index, for warnings and errors."""
    background: Floats | None = None
    """The power from elsewhere that a tolerance also counts, of shape (spectra,), in the units of R's diagonal."""

    @classmethod
    def of(cls, spectra: Sequence[Spectrum]) -> "Spectra":
        """Return the columns of some `spectra`."""
        kinds: dict[tuple[float, Hashable], list[tuple[int, float, Density | Rays | Near]]] = defaultdict(list)
        for index, spectrum in enumerate(spectra):
            checkpoint()
            near = [
                (share, Near(_with_polar_ray(term.source), term.distance)) for share, term in spectrum.near_components
            ]
            far = [(share, _with_polar_ray(term)) for share, term in spectrum.components]
            for share, term in (*far, *near):
                kinds[spectrum.cross_polar, _kind(term)].append((index, share, term))
        components = []
        for (cross_polar, _), members in kinds.items():
            spectrum_indices, shares, rows = zip(*members, strict=True)
            components.append(_component_of(np.array(spectrum_indices), np.array(shares), cross_polar, rows))
        return cls(
            components,
            np.array([spectrum.power for spectrum in spectra]),
            [spectrum.name for spectrum in spectra].__getitem__,
        )

    def __len__(self) -> int:
        return len(self.power)

    def with_background(self, background: Floats) -> "Spectra":
        """Return the same spectra with this `background` power."""
        return replace(self, background=background)

    @lazy
    def near(self) -> Bools:
        """Whether each spectrum has a source at a finite distance, of shape (spectra,)."""
        is_near = np.zeros(len(self), bool)
        for component in self.components:
            if isinstance(component, NearSources):
                is_near[component.spectrum_indices] = True
        return is_near

    @lazy
    def from_series(self) -> Bools:
        """Whether each spectrum has Fourier coefficients, of shape (spectra,)."""
        has_series = np.zeros(len(self), bool)
        for component in self.components:
            if isinstance(component, SeparableSpectra) and component.from_series:
                has_series[component.spectrum_indices] = True
        return has_series
