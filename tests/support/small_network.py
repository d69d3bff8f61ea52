"""Sectors whose links are random complex matrices, for tests of the system model."""

import numpy as np

from core.correlation.stack import Stack
from core.system.beamforming import MaximumRatio
from core.system.links import SectorLinks
from core.system.network import ServingSector, Transmission

PORTS = 4
SNR = np.array([3.0, 0.7, 1.5, 0.4])
PILOT = np.array([0, 0, 1, 2])
"""The sector serves the users 0 and 2. User 1 shares a pilot with user 0, and user 3 shares none."""


def complex_normal(rng, *shape):
    return rng.normal(size=(*shape, 2)) @ [1, 1j] / 2**0.5


def serving_sector(with_los=False, beamformer=None, **transmission):
    """Return a sector with links to four users, and the covariance Θ of each link."""
    rng = np.random.default_rng(3)
    factors, los = complex_normal(rng, 4, PORTS, PORTS) / 2, complex_normal(rng, 4, PORTS) * with_los
    matrices = factors @ factors.conj().mT + los[:, :, None] * los[:, None].conj()
    links = SectorLinks(0, np.arange(4), SNR, Stack.of_matrices(matrices, {}), los if with_los else None)
    settings = {"power_weights": np.array([1.0, 1, 3, 1]), "csi_error": np.zeros(4), **transmission}
    sector = ServingSector(
        links, np.array([0, 2]), Transmission(beamformer or MaximumRatio(), **settings), PILOT, np.ones(4)
    )
    return sector, SNR[:, None, None] * matrices
