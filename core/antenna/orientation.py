"""How an array is turned: Rz(bearing) · Ry(downtilt) · Rx(roll), as in 3GPP TR 38.901, clause 7.1.

The bearing only shifts azimuths, so the engine takes it off the spectrum first. What is left is the *level frame*:
z is up, and the array faces +x but for its downtilt and roll.
"""

import math
from dataclasses import dataclass

import numpy as np

from core.lazy import lazy
from core.numerics.angles import angles_of, unit_vectors
from core.numerics.arrays import Floats
from core.numerics.phasors import cos_sin


@dataclass(frozen=True)
class Orientation:
    bearing: float = 0.0
    downtilt: float = 0.0
    roll: float = 0.0

    @property
    def upright(self) -> bool:
        return self.downtilt == 0 and self.roll == 0

    @lazy
    def lean(self) -> Floats:
        """The rotation from the array's frame to the level frame."""
        cos_tilt, sin_tilt = math.cos(self.downtilt), math.sin(self.downtilt)
        cos_roll, sin_roll = math.cos(self.roll), math.sin(self.roll)
        about_y = np.array([[cos_tilt, 0, sin_tilt], [0, 1, 0], [-sin_tilt, 0, cos_tilt]])
        return np.asarray(about_y @ np.array([[1, 0, 0], [0, cos_roll, -sin_roll], [0, sin_roll, cos_roll]]))

    @property
    def rotation(self) -> Floats:
        """The rotation from the array's frame to the global frame."""
        cosine, sine = math.cos(self.bearing), math.sin(self.bearing)
        return np.asarray(np.array([[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]]) @ self.lean)

    def local_angles(self, zenith: Floats, azimuth: Floats) -> tuple[Floats, Floats]:
        """Zenith and azimuth in the array's frame of directions in the level frame."""
        if self.upright:
            return zenith, azimuth
        return angles_of(np.tensordot(self.lean.T, unit_vectors(zenith, azimuth), axes=1))

    def field_rotation(self, zenith: Floats, azimuth: Floats) -> Floats:
        """The angle ψ from the level frame's θ̂ to the array's, for directions in the level frame."""
        x, y, z = self.lean[:, 2]
        cos_zenith, sin_zenith = cos_sin(zenith)
        cos_azimuth, sin_azimuth = cos_sin(azimuth)
        return np.asarray(
            np.arctan2(
                x * sin_azimuth - y * cos_azimuth, z * sin_zenith - cos_zenith * (x * cos_azimuth + y * sin_azimuth)
            )
        )
