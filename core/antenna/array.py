"""This module defines an antenna array by its geometry, pattern, orientation and polarisation."""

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
from core.work import NO_WORK, Work


@dataclass(frozen=True)
class Polarization:
    """The polarisation of the elements at each position."""

    slants: tuple[float, ...]
    """One or two slant angles in radians, where 0 is vertical."""
    cross_polar: float | None = None
    """The incoming power along φ̂ divided by that along θ̂. None leaves the ratio to the spectrum."""


@dataclass(frozen=True)
class AntennaArray:
    """An array of antennas. Its port number is slant index · elements + element, unless it has a `port_map`.

    R has one block for each pair of slants. Only the pairs (0, 0), (0, 1) and (1, 1) are distinct, so the pair (a, b)
    is block number a + b.

    The methods take a `zenith` and an `azimuth` in radians, in the level frame unless they say otherwise. Their
    `cross_polar` is the incoming power along φ̂ divided by that along θ̂.
    """

    geometry: Geometry
    pattern: Pattern = field(default_factory=Pattern)
    orientation: Orientation = field(default_factory=Orientation)
    polarization: Polarization | None = None
    fields: PortFields | None = None
    """Complex far fields that replace the pattern. The polarisation then has one slant of 0, and gives only a ratio."""
    port_map: PortMap | None = None
    """The map from the elements to the ports. The methods of summing never see it: they get `unmapped`."""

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
        """Return the array without its port map, so that the elements are its ports."""
        return self if self.port_map is None else replace(self, port_map=None)

    def turned(self, bearing: float) -> "AntennaArray":
        """Return the array turned about the vertical by a further `bearing`, in radians."""
        return replace(self, orientation=replace(self.orientation, bearing=self.orientation.bearing + bearing))

    def mapping_work(self, matrices: float) -> Work:
        """Return the work of turning this many `matrices` of the elements into those of the ports."""
        return NO_WORK if self.port_map is None else self.port_map.work(matrices)

    def mapped(self, fields: Complexes) -> Complexes:
        """Return the fields of the ports, given `fields` with the elements along the last axis."""
        return fields if self.port_map is None else self.port_map.fields(fields)

    def port_positions(self) -> Floats:
        """Return the elements' positions in the global frame, once for each slant: shape (unmapped ports, 3)."""
        return np.tile(self.geometry.positions @ self.orientation.rotation.T, (self.slant_count, 1))

    def cross_polar(self, of_spectrum: float) -> float:
        """Return the cross-polar ratio in force: the array's if it states one, and otherwise that `of_spectrum`."""
        stated = None if self.polarization is None else self.polarization.cross_polar
        return of_spectrum if stated is None else stated

    @property
    def polarized(self) -> bool:
        return self.polarization is not None

    @property
    def has_tilted_measured_pattern(self) -> bool:
        """Whether the many kinks of a measured pattern run at an angle to the grid of the level frame."""
        return not self.orientation.upright and any(cut.knots_per_turn for cut in self.pattern.all_cuts)

    @property
    def has_own_fields(self) -> bool:
        """Whether the ports differ in their fields, so that R depends on more than the lag."""
        return self.fields is not None and len(self.fields) > 1

    def collapsed(self) -> "AntennaArray":
        """Return an array with the same mean power and all its ports at one point, which is quick to sum.

        An array with a port map is returned as it is, since its power depends on the positions.
        """
        if self.port_map is not None:
            return self
        if self.fields is not None and self.has_own_fields:
            return replace(self, geometry=Geometry(np.zeros((len(self.fields), 3)), 0.0))
        return replace(self, geometry=linear(1, 1.0))

    def with_cross_polar(self, cross_polar: float) -> "AntennaArray":
        """Return the same polarised array with another `cross_polar` ratio."""
        assert self.polarization is not None
        return replace(self, polarization=replace(self.polarization, cross_polar=cross_polar))

    def crossed(self) -> "AntennaArray":
        """Return the array with each port's field rotated by 90° about the ray, which swaps θ̂ and φ̂."""
        if self.fields is not None:
            return replace(self, fields=self.fields.crossed())
        assert self.polarization is not None
        slants = tuple(slant - math.pi / 2 for slant in self.polarization.slants)
        return replace(self, polarization=replace(self.polarization, slants=slants))

    def weights_vary(self, cross_polar: float) -> bool:
        """Return whether the polarisation weights depend on the direction."""
        if self.fields is not None:
            return True
        return self.polarization is not None and not self.orientation.upright and cross_polar != 1

    def channel_count(self, cross_polar: float) -> int:
        """Return the number of channels in `response`: one for each block if the weights vary, or else 1."""
        return self.block_count if self.weights_vary(cross_polar) else 1

    def cuts(self, cross_polar: float) -> tuple[Cut | None, Cut | None] | None:
        """Return the response's horizontal and vertical factors, or None if it is not separable in the level frame."""
        is_tilted = self.pattern.all_cuts and not self.orientation.upright
        return None if is_tilted or self.weights_vary(cross_polar) else self.pattern.cuts

    def relative_gain(self, zenith: Floats, azimuth: Floats) -> Floats:
        """Return the linear gain in each direction, without the constant gain. Fields give their mean power."""
        if self.fields is not None:
            return np.asarray(self.response(zenith, azimuth, 1.0)[0])
        return self.pattern.relative_gain(*self.orientation.local_angles(zenith, azimuth))

    def response(self, zenith: Floats, azimuth: Floats, cross_polar: float) -> Floats:
        """Return the real weight of each direction, of shape (channels, ...). `mixing` turns channels into blocks."""
        if self.fields is not None:
            zenith, azimuth = np.broadcast_arrays(zenith, azimuth)
            power_theta, power_phi = (np.abs(self.fields_towards(zenith.ravel(), azimuth.ravel())) ** 2).mean(axis=1)
            return np.asarray(power_theta + cross_polar * power_phi).reshape(1, *zenith.shape)
        gain = self.relative_gain(zenith, azimuth)
        if self.polarization is None or not self.weights_vary(cross_polar):
            return gain[None]
        return np.asarray(gain * self.block_weights(zenith, azimuth, cross_polar))

    def fields_towards(self, zenith: Floats, azimuth: Floats, total_directions: float = 0) -> Complexes:
        """Return F^θ and F^φ of `fields`, without the phases of the positions: shape (2, fields, directions).

        If these directions are one chunk of many, `total_directions` is the number of all, which sets the quickest
        method.
        """
        assert self.fields is not None
        f_theta, f_phi = self.fields.at(*self.orientation.ray_angles(zenith, azimuth), total_directions)
        cosine, sine = self.orientation.field_rotation(zenith, azimuth)
        return np.array([cosine * f_theta - sine * f_phi, sine * f_theta + cosine * f_phi])

    def _slant_fields(self, zenith: Floats, azimuth: Floats) -> list[tuple[Floats, Floats]]:
        """Return the unit field of each slant ζ along θ̂ and φ̂, which is cos(ζ + ψ) and sin(ζ + ψ)."""
        cosine, sine = self.orientation.field_rotation(zenith, azimuth)
        slants = () if self.polarization is None else self.polarization.slants
        return [(math.cos(a) * cosine - math.sin(a) * sine, math.sin(a) * cosine + math.cos(a) * sine) for a in slants]

    def block_weights(self, zenith: Floats, azimuth: Floats, cross_polar: float) -> Floats:
        """Return the polarisation weights F_a^θ F_b^θ + cross_polar · F_a^φ F_b^φ, of shape (blocks, ...)."""
        fields = self._slant_fields(zenith, azimuth)
        pairs = [(a, b) for index, a in enumerate(fields) for b in fields[index:]]
        return np.array([a[0] * b[0] + cross_polar * a[1] * b[1] for a, b in pairs])

    def ray_blocks(self, zenith: Floats, azimuth: Floats, cross_polar: float) -> Floats:
        """Return the gain times the polarisation weights, of shape (blocks, ...), even on the array's poles."""
        gain = self.pattern.relative_gain(*self.orientation.ray_angles(zenith, azimuth))
        return gain[None] if self.polarization is None else gain * self.block_weights(zenith, azimuth, cross_polar)

    def mixing(self, cross_polar: float) -> Floats:
        """Return the constant factor of the polarisation weights, of shape (blocks, channels)."""
        if self.polarization is None:
            return np.ones((1, 1))
        if self.weights_vary(cross_polar):
            return np.eye(self.block_count)
        slants = self.polarization.slants
        pairs = [(a, b) for index, a in enumerate(slants) for b in slants[index:]]
        return np.array([[math.cos(a) * math.cos(b) + cross_polar * math.sin(a) * math.sin(b)] for a, b in pairs])

    def steering(self, zenith: Floats, azimuth: Floats) -> Complexes:
        """Return √gain · exp(i 2π p·v) for directions in the global frame, of shape (directions, elements)."""
        azimuth = azimuth - self.orientation.bearing
        in_own_frame = unit_vectors(zenith, azimuth).T @ self.orientation.to_level_frame
        gain = self.pattern.gain * self.pattern.relative_gain(*self.orientation.ray_angles(zenith, azimuth))
        return self.geometry.steering_vectors(in_own_frame, np.sqrt(gain))

    def all_fields(self, zenith: Floats, azimuth: Floats, total_directions: float = 0) -> Complexes:
        """Return F^θ and F^φ of the ports for directions in the global frame, of shape (2, directions, ports).

        `total_directions` is as in `fields_towards`.
        """
        level_azimuth = azimuth - self.orientation.bearing
        waves = self.steering(zenith, azimuth)
        if self.fields is not None:
            return self.mapped(self.fields_towards(zenith, level_azimuth, total_directions).mT * waves)
        slants = np.array(self._slant_fields(zenith, level_azimuth) or [(np.ones(len(zenith)), np.zeros(len(zenith)))])
        fields = np.multiply(slants.transpose(1, 2, 0)[..., None], waves[:, None], order="C")
        return self.mapped(fields.reshape(2, len(zenith), -1))

    def fields_work(self, directions: float, total_directions: float = 0) -> Work:
        """Return the work of `all_fields` for this many `directions`, without the memory of its result."""
        elements = self.unmapped().ports
        per_direction = Work(functions=12 + len(self.geometry.positions), entries=60 + 10 * elements)
        if self.port_map is not None:
            per_direction += Work(entries=10 * self.ports, flops=16 * self.ports * elements)
        work = per_direction.repeated(directions) + self.mapping_work(0)
        return work if self.fields is None else work + self.fields.work_at(directions, total_directions)

    def port_fields(self, zenith: float, azimuth: float) -> Complexes:
        """Return F^θ and F^φ of the ports for one direction in the global frame, of shape (2, ports)."""
        return self.all_fields(np.array([zenith]), np.array([azimuth]))[:, 0]
