"""A field that is known everywhere: an electric and a magnetic dipole, a little off the origin."""

import numpy as np

from harness.calls import to_block
from tests.support.direct import basis


class KnownField:
    """Its mean gain over the sphere is `efficiency`."""

    def __init__(self, seed, efficiency=1.0, offset=0.2):
        rng = np.random.default_rng(seed)
        moments = rng.normal(size=(2, 3)) + 1j * rng.normal(size=(2, 3))
        self.electric, self.magnetic = moments * np.sqrt(1.5 * efficiency) / np.linalg.norm(moments)
        self.offset = rng.uniform(-offset, offset, 3)

    def __call__(self, zenith, azimuth, rotation=None):
        """F^θ and F^φ at angles in radians, for the antenna turned by `rotation`. A zenith may be negative."""
        turn = np.eye(3) if rotation is None else rotation
        direction, along_theta, along_phi = basis(*np.broadcast_arrays(zenith, azimuth))

        def along(vector, axis):
            return np.tensordot(turn @ vector, axis, 1)

        theta = along(self.electric, along_theta) + along(self.magnetic, along_phi)
        phi = along(self.electric, along_phi) - along(self.magnetic, along_theta)
        return np.array([theta, phi]) * np.exp(2j * np.pi * along(self.offset, direction))

    def block(self, step=10, first=0, closing=False):
        zeniths, azimuths = np.arange(0, 181, step), np.arange(first, first + 360 + closing, step)
        theta, phi = self(np.radians(zeniths)[:, None], np.radians(azimuths))
        angles = {"azimuth_deg": azimuths.tolist(), "zenith_deg": zeniths.tolist()}
        return {**angles, "theta": to_block(theta), "phi": to_block(phi)}
