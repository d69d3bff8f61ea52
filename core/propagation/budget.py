"""The link budget from a mast to its users."""

import math
from dataclasses import dataclass

import numpy as np

from core.deployment.users import GroundUsers
from core.errors import InputError
from core.numerics.arrays import Floats
from core.propagation.path_loss import MODELS, GroundPaths
from core.warnings import ResultWarning

ON_THE_MAST = 7e-4
"""Metres."""

MOST_SNR_DB = 400
"""Beyond this, either way, the products of SNRs that RZF forms would leave the range of a double."""


@dataclass(frozen=True, eq=False)
class UserLinks:
    """Users as one mast sees them. Each array has shape (users,), and angles are in radians."""

    zenith: Floats
    azimuth: Floats
    path_loss_db: Floats
    snr_db: Floats
    warnings: tuple[ResultWarning, ...]


@dataclass(frozen=True)
class LinkBudget:
    """SNR in dB = transmit power - path loss - shadow fading - noise. The antenna gain is the pattern's."""

    path_loss: str
    line_of_sight: bool
    carrier_ghz: float
    bs_height: float
    tx_power_dbm: float
    shadow_fading_db: float
    noise_dbm: float

    def links(self, users: GroundUsers) -> UserLinks:
        """From a mast at the origin."""
        model = MODELS[self.path_loss]
        paths = GroundPaths(np.hypot(users.x, users.y), users.height, self.bs_height, self.carrier_ghz)
        if paths.distance.min() < ON_THE_MAST:
            raise InputError(
                "the user stands at a mast, where azimuth and path loss have no value; move it away",
                users.name(int(paths.distance.argmin())),
            )
        loss = model.loss(paths, self.line_of_sight)
        snr_db = self.tx_power_dbm - loss - self.shadow_fading_db - self.noise_dbm
        if len(bad := np.flatnonzero(~(np.abs(snr_db) < MOST_SNR_DB))):
            raise InputError(
                f"{self.path_loss} gives no usable path loss here; "
                "send heights above 1 m for the user and the mast, and a distance within the model's range",
                users.name(int(bad[0])),
            )
        warnings = tuple(
            ResultWarning("outside_model_range", f"{self.path_loss}: {departure}; the formula is used all the same")
            for departure in model.departures(paths, self.line_of_sight)
        )
        zenith = math.pi / 2 + np.arctan2(self.bs_height - users.height, paths.distance)
        return UserLinks(zenith, np.arctan2(users.y, users.x), loss, snr_db, warnings)
