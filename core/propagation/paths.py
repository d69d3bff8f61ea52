"""The direction and the SNR of each link, by a path-loss model and log-normal shadowing."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.deployment.sectors import Sectors
from core.deployment.users import GroundUsers
from core.lazy import lazy
from core.numerics.arrays import Floats
from core.numerics.sampling import generator
from core.propagation.ground import AT_THE_ANTENNA, MOST_LOSS_DB, LinkBudget
from core.propagation.path_loss import PathGeometry, PathLossModel

_SHADOWING_STREAMS = 2**32
"""A site's shadowing takes the random stream of this number plus its index, far from the streams of a drop."""


class SectorPathLoss(NamedTuple):
    """The users as one sector sees them. Angles are in radians, in the sector's frame. Arrays have shape (users,)."""

    zenith: Floats
    azimuth: Floats
    path_loss_db: Floats
    snr_db: Floats
    out_of_range: list[str]
    """There is a sentence for each quantity that lies outside the model's range."""


@dataclass(frozen=True, eq=False)
class PathLossTable:
    """The paths from every sector to every user, which do not depend on the arrays."""

    sectors: Sectors
    users: GroundUsers
    budget: LinkBudget
    model: PathLossModel
    model_name: str
    is_los: bool
    carrier_ghz: float
    shadowing_deviation_db: float = 0.0
    shadowing_seed: int = 0

    def from_sector(self, index: int) -> SectorPathLoss:
        sector = self.sectors.listed[index]
        offsets = self.sectors.offsets(index, self.users.position)
        geometry = PathGeometry(np.abs(offsets), self.users.height, sector.height, self.carrier_ghz)
        at_site = geometry.distance < AT_THE_ANTENNA
        self.users.refuse_any(at_site, "the user is at a site, so it has no azimuth and no path loss; move it away")
        loss_db = self.model.loss(geometry, self.is_los)
        snr_db = sector.tx_power_dbm - loss_db - self.budget.fixed_loss_db - self.budget.noise_dbm
        hint = "send heights above 1 m for the user and the base station, and a distance within the model's range"
        message = f"{self.model_name} gives no usable path loss here; {hint}"
        self.users.refuse_any(~(np.abs(snr_db) < MOST_LOSS_DB), message)
        rng = generator(self.shadowing_seed, _SHADOWING_STREAMS + int(self.sectors.site[index]))
        return SectorPathLoss(
            zenith=math.pi / 2 + np.arctan2(sector.height - self.users.height, geometry.distance),
            azimuth=np.angle(offsets) - self.sectors.bearing[index],
            path_loss_db=loss_db,
            snr_db=snr_db + self.shadowing_deviation_db * rng.standard_normal(len(offsets)),
            out_of_range=[f"{self.model_name}: {each}" for each in self.model.out_of_range(geometry, self.is_los)],
        )

    @lazy
    def by_sector(self) -> list[SectorPathLoss]:
        return [self.from_sector(index) for index in range(len(self.sectors))]

    @lazy
    def table(self) -> Floats:
        """The zenith, the azimuth and the linear SNR of every link. Shape (3, sectors, users)."""
        return np.stack([(each.zenith, each.azimuth, 10 ** (each.snr_db / 10)) for each in self.by_sector], axis=1)
