"""An antenna array: geometry, pattern, orientation and polarisation."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from core.antenna.cuts import Cut
from core.antenna.fields import PortFields
from core.antenna.geometry import Geometry, linear
from core.antenna.orientation import Orientation
from core.antenna.patterns import Pattern
from core.antenna.port_map import PortMap
from core.numerics.angles import unit_vectors
from core.numerics.arrays import Complexes, Floats
from core.numerics.phasors import phasor
from core.work import NO_WORK, Work


@dataclass(frozen=True)
class Polarization:
    """One or two slants, 0 being vertical. `cross_polar` is the field's power along φ̂ over its power along θ̂."""

    slants: tuple[float, ...]
    cross_polar: float | None = None


@dataclass(frozen=True)
class AntennaArray:
    """Port = slant index · elements + element, unless a `port_map` makes other ports of those.

    R has one block for each pair of slants. The pairs (0, 0), (0, 1) and (1, 1) are distinct, so block (a, b) is
    number a + b. Directions passed to the methods are in the level frame, unless they say otherwise.
    """

    geometry: Geometry
    pattern: Pattern = field(default_factory=Pattern)
    orientation: Orientation = field(default_factory=Orientation)
    polarization: Polarization | None = None
    fields: PortFields | None = None
    """In place of the pattern. The polarisation then has the one slant 0, and only its ratio counts."""
    port_map: PortMap | None = None
    """The engine never sees it: it sums the array `unmapped`."""

    @property
    def slant_count(self) -> int:
        return 1 if self.polarization is None else len(self.polarization.slants)

    @property
    def block_count(self) -> int:
        return 2 * self.slant_count - 1

    @property
    def ports(self) -> int:
        return self.slant_count * len(self.geometry.positions) if self.port_map is None else self.port_map.shape[0]

    def unmapped(self) -> "AntennaArray":
        """With the elements as its ports."""
        return self if self.port_map is None else replace(self, port_map=None)

    def mapping_work(self, matrices: float) -> Work:
        """Of turning that many matrices of the elements into those of the ports."""
        return NO_WORK if self.port_map is None else self.port_map.work(matrices)

    def mapped(self, fields: Complexes) -> Complexes:
        """The fields of the ports, from those of the elements along the last axis."""
        return fields if self.port_map is None else self.port_map.fields(fields)

    def port_positions(self) -> Floats:
        """Of the elements, once for each slant: of shape (unmapped ports, 3), in the global frame."""
        return np.tile(self.geometry.positions @ self.orientation.rotation.T, (self.slant_count, 1))

    def cross_polar(self, of_spectrum: float) -> float:
        """The ratio in force: the array's own if it states one."""
        stated = None if self.polarization is None else self.polarization.cross_polar
        return of_spectrum if stated is None else stated

    @property
    def polarized(self) -> bool:
        return self.polarization is not None

    @property
    def has_own_fields(self) -> bool:
        """Whether the ports differ in their fields, so that R depends on more than the lag."""
        return self.fields is not None and len(self.fields) > 1

    def collapsed(self) -> "AntennaArray":
        """With the same mean power, and all its ports at one point. That of mapped ports depends on the positions."""
        if self.port_map is not None:
            return self
        return replace(
            self,
            geometry=Geometry(np.zeros((len(self.fields), 3)), 0.0)
            if self.has_own_fields and self.fields
            else linear(1, 1.0),
        )

    def seeing(self, cross_polar: float) -> "AntennaArray":
        """The same polarised array under another ratio."""
        assert self.polarization is not None
        return replace(self, polarization=replace(self.polarization, cross_polar=cross_polar))

    def crossed(self) -> "AntennaArray":
        """With every port's field turned by 90° about the ray, which swaps its parts along θ̂ and φ̂."""
        if self.fields is not None:
            return replace(self, fields=self.fields.crossed())
        assert self.polarization is not None
        slants = tuple(slant - math.pi / 2 for slant in self.polarization.slants)
        return replace(self, polarization=replace(self.polarization, slants=slants))

    def weights_vary(self, cross_polar: float) -> bool:
        """Whether the polarisation weights depend on the direction."""
        if self.fields is not None:
            return True
        return self.polarization is not None and not self.orientation.upright and cross_polar != 1

    def channel_count(self, cross_polar: float) -> int:
        """How many channels `response` has."""
        return self.block_count if self.weights_vary(cross_polar) else 1

    def cuts(self, cross_polar: float) -> tuple[Cut | None, Cut | None] | None:
        """The horizontal and the vertical factor of the response, if it is their product in the level frame."""
        turned = self.pattern.all_cuts and not self.orientation.upright
        return None if turned or self.weights_vary(cross_polar) else self.pattern.cuts

    def relative_gain(self, zenith: Floats, azimuth: Floats) -> Floats:
        """The pattern towards each direction, without its constant gain. Of fields, their mean power."""
        if self.fields is not None:
            return np.asarray(self.response(zenith, azimuth, 1.0)[0])
        return self.pattern.relative_gain(*self.orientation.local_angles(zenith, azimuth))

    def response(self, zenith: Floats, azimuth: Floats, cross_polar: float) -> Floats:
        """What a direction is weighted by, of shape (channels, ...). `mixing` turns channels into blocks."""
        if self.fields is not None:
            zenith, azimuth = np.broadcast_arrays(zenith, azimuth)
            theta, phi = (np.abs(self.fields_towards(zenith.ravel(), azimuth.ravel())) ** 2).mean(axis=1)
            return np.asarray(theta + cross_polar * phi).reshape(1, *zenith.shape)
        gain = self.relative_gain(zenith, azimuth)
        if self.polarization is None or not self.weights_vary(cross_polar):
            return gain[None]
        return np.asarray(gain * self.block_weights(zenith, azimuth, cross_polar))

    def fields_towards(self, zenith: Floats, azimuth: Floats, among: float = 0) -> Complexes:
        """F^θ and F^φ of `fields` without the phases of their positions, of shape (2, fields, directions)."""
        assert self.fields is not None
        theta, phi = self.fields.at(*self.orientation.ray_angles(zenith, azimuth), among)
        cosine, sine = self.orientation.field_rotation(zenith, azimuth)
        return np.array([cosine * theta - sine * phi, sine * theta + cosine * phi])

    def _slant_fields(self, zenith: Floats, azimuth: Floats) -> list[tuple[Floats, Floats]]:
        """For each slant ζ, the field of unit gain along θ̂ and φ̂: cos(ζ + ψ) and sin(ζ + ψ)."""
        cosine, sine = self.orientation.field_rotation(zenith, azimuth)
        slants = () if self.polarization is None else self.polarization.slants
        return [(math.cos(a) * cosine - math.sin(a) * sine, math.sin(a) * cosine + math.cos(a) * sine) for a in slants]

    def block_weights(self, zenith: Floats, azimuth: Floats, cross_polar: float) -> Floats:
        """The polarisation weights, of shape (blocks, ...)."""
        fields = self._slant_fields(zenith, azimuth)
        pairs = [(a, b) for index, a in enumerate(fields) for b in fields[index:]]
        return np.array([a[0] * b[0] + cross_polar * a[1] * b[1] for a, b in pairs])

    def ray_blocks(self, zenith: Floats, azimuth: Floats, cross_polar: float) -> Floats:
        """The weight of each block, of shape (blocks, ...), for rays that may lie on the array's poles."""
        gain = self.pattern.relative_gain(*self.orientation.ray_angles(zenith, azimuth))
        return gain[None] if self.polarization is None else gain * self.block_weights(zenith, azimuth, cross_polar)

    def mixing(self, cross_polar: float) -> Floats:
        """Shape (blocks, channels): the constant part of the polarisation weights."""
        if self.polarization is None:
            return np.ones((1, 1))
        if self.weights_vary(cross_polar):
            return np.eye(self.block_count)
        slants = self.polarization.slants
        pairs = [(a, b) for index, a in enumerate(slants) for b in slants[index:]]
        return np.array([[math.cos(a) * math.cos(b) + cross_polar * math.sin(a) * math.sin(b)] for a, b in pairs])

    def steering(self, zenith: Floats, azimuth: Floats) -> Complexes:
        """√gain · exp(i 2π p·v) for directions in the global frame, of shape (directions, elements)."""
        azimuth = azimuth - self.orientation.bearing
        phase = unit_vectors(zenith, azimuth).T @ (math.tau * self.orientation.lean @ self.geometry.positions.T)
        gain = self.pattern.gain * self.pattern.relative_gain(*self.orientation.ray_angles(zenith, azimuth))
        return np.asarray(np.sqrt(gain)[:, None] * phasor(phase))

    def all_fields(self, zenith: Floats, azimuth: Floats) -> Complexes:
        """F^θ and F^φ towards some directions of the global frame, of shape (2, directions, ports)."""
        level, waves = azimuth - self.orientation.bearing, self.steering(zenith, azimuth)
        if self.fields is not None:
            return self.mapped(self.fields_towards(zenith, level).mT * waves)
        slants = np.array(self._slant_fields(zenith, level) or [(np.ones(len(zenith)), np.zeros(len(zenith)))])
        return self.mapped((slants[..., None] * waves).transpose(1, 2, 0, 3).reshape(2, len(zenith), -1))

    def port_fields(self, zenith: float, azimuth: float) -> Complexes:
        """The same towards one direction, of shape (2, ports)."""
        return self.all_fields(np.array([zenith]), np.array([azimuth]))[:, 0]
