"""This module rotates an array by Rz(bearing) · Ry(downtilt) · Rx(roll), as in 3GPP TR 38.901, clause 7.1.

The bearing only shifts azimuths, so the engine subtracts it from the spectrum first. What is left is the *level frame*:
z is up, and the array faces +x except for its downtilt and roll. An array with neither is *upright*, and any other is
*tilted*.
"""

import math
from dataclasses import dataclass

import numpy as np

from core.lazy import lazy
from core.numerics.angles import angles_of, unit_vectors
from core.numerics.arrays import Floats
from core.numerics.phasors import cos_sin

_ON_POLE = 1e-12
"""A direction within this many radians of a pole is on it. Rounding moves it by only a few 1e-16."""


@dataclass(frozen=True)
class Orientation:
    """The three angles of an array's rotation, in radians."""

    bearing: float = 0.0
    downtilt: float = 0.0
    roll: float = 0.0

    @property
    def upright(self) -> bool:
        return self.downtilt == 0 and self.roll == 0

    @lazy
    def to_level_frame(self) -> Floats:
        """The rotation from the array's frame to the level frame."""
        cos_tilt, sin_tilt = math.cos(self.downtilt), math.sin(self.downtilt)
        cos_roll, sin_roll = math.cos(self.roll), math.sin(self.roll)
        about_y = np.array([[cos_tilt, 0, sin_tilt], [0, 1, 0], [-sin_tilt, 0, cos_tilt]])
        return np.asarray(about_y @ np.array([[1, 0, 0], [0, cos_roll, -sin_roll], [0, sin_roll, cos_roll]]))

    @property
    def rotation(self) -> Floats:
        """The rotation from the array's frame to the global frame."""
        cosine, sine = math.cos(self.bearing), math.sin(self.bearing)
        return np.asarray(np.array([[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]]) @ self.to_level_frame)

    def reaches_pole(self, zenith: Floats, azimuth: Floats) -> bool:
        """Return whether any direction (`zenith`, `azimuth`) of the level frame lies on the array's z axis."""
        if self.upright:
            return bool(zenith.min() < _ON_POLE or zenith.max() > math.pi - _ON_POLE)
        return bool(
            np.abs(self.to_level_frame[:, :2].T @ unit_vectors(zenith, azimuth).reshape(3, -1)).max(axis=0).min()
            < _ON_POLE
        )

    def local_angles(self, zenith: Floats, azimuth: Floats) -> tuple[Floats, Floats]:
        """Return the zenith and the azimuth in the array's frame, given `zenith` and `azimuth` in the level frame."""
        return (zenith, azimuth) if self.upright else self.ray_angles(zenith, azimuth)

    def ray_angles(self, zenith: Floats, azimuth: Floats) -> tuple[Floats, Floats]:
        """Return `local_angles`, but with the azimuth 0 on the array's poles, where rounding would choose it."""
        local = np.tensordot(self.to_level_frame.T, unit_vectors(zenith, azimuth), axes=1)
        local_zenith, local_azimuth = angles_of(local)
        return local_zenith, np.where(np.maximum(np.abs(local[0]), np.abs(local[1])) < _ON_POLE, 0.0, local_azimuth)

    def field_rotation(self, zenith: Floats, azimuth: Floats) -> tuple[Floats, Floats]:
        """Return cos ψ and sin ψ, for the angle ψ from the level frame's θ̂ to the array's (TR 38.901, clause 7.1).

        `zenith` and `azimuth` are in the level frame. The array's θ̂ points away from its z axis. On that axis it is
        the array's x, or minus that on the lower pole.
        """
        cos_zenith, sin_zenith = cos_sin(zenith)
        cos_azimuth, sin_azimuth = cos_sin(azimuth)

        def across_ray(x: float, y: float, z: float) -> tuple[Floats, Floats]:
            along_theta = cos_zenith * (x * cos_azimuth + y * sin_azimuth) - z * sin_zenith
            return along_theta, np.broadcast_to(y * cos_azimuth - x * sin_azimuth, along_theta.shape)

        x, y, z = self.to_level_frame[:, 2]
        cosine, sine = across_ray(-x, -y, -z)
        length = np.sqrt(cosine * cosine + sine * sine)
        if (on_pole := length < math.sqrt(2) * _ON_POLE).any():
            side = np.sign(sin_zenith * (x * cos_azimuth + y * sin_azimuth) + z * cos_zenith)
            pole_cosine, pole_sine = across_ray(*self.to_level_frame[:, 0])
            cosine, sine = np.where(on_pole, side * pole_cosine, cosine), np.where(on_pole, side * pole_sine, sine)
            length[on_pole] = 1
        return cosine / length, sine / length
