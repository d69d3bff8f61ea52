"""The direction and the SNR of each link, by a path-loss model and log-normal shadowing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from core.chunks import checkpoint
from core.deployment.sectors import Sectors
from core.deployment.users import GroundUsers
from core.lazy import lazy
from core.numerics.arrays import Floats, Integers
from core.numerics.sampling import generator
from core.propagation.ground import AT_THE_ANTENNA, MOST_LOSS_DB, LinkBudget
from core.propagation.path_loss import PathGeometry, PathLossModel

_SHADOWING_STREAMS = 2**32
"""A site's shadowing takes the random stream of this number plus its index, far from the streams of a drop."""

_MOST_KEPT_PATHS = 4_000_000
"""Up to this many paths are computed once and kept, which takes 100 MB. More are computed whenever they are needed."""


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
    out_of_range: dict[int, list[str]] = field(default_factory=dict, init=False)
    """What lies outside the model's range, for each sector whose paths `between` has computed."""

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
        if self.shadowing_deviation_db:
            rng = generator(self.shadowing_seed, _SHADOWING_STREAMS + int(self.sectors.site[index]))
            snr_db += self.shadowing_deviation_db * rng.standard_normal(len(offsets))
        return SectorPathLoss(
            zenith=math.pi / 2 + np.arctan2(sector.height - self.users.height, geometry.distance),
            azimuth=np.angle(offsets) - self.sectors.bearing[index],
            path_loss_db=loss_db,
            snr_db=snr_db,
            out_of_range=[f"{self.model_name}: {each}" for each in self.model.out_of_range(geometry, self.is_los)],
        )

    def _rows(self, sectors: Sequence[int]) -> Floats:
        """Return the zenith, the azimuth and the linear SNR from some `sectors`. Shape (3, sectors, users)."""
        rows = np.empty((3, len(sectors), len(self.users)))
        for row, sector in enumerate(sectors):
            checkpoint()
            paths = self.from_sector(sector)
            rows[:, row] = paths.zenith, paths.azimuth, 10 ** (paths.snr_db / 10)
            self.out_of_range[sector] = paths.out_of_range
        return rows

    @property
    def is_kept(self) -> bool:
        return len(self.sectors) * len(self.users) <= _MOST_KEPT_PATHS

    @lazy
    def _all_rows(self) -> Floats:
        return self._rows(range(len(self.sectors)))

    def between(self, sectors: Integers, users: Integers) -> Floats:
        """Return the zenith, the azimuth and the linear SNR of pairs of a sector and a user, along the first axis."""
        if self.is_kept:
            return self._all_rows[:, sectors, users]
        distinct, row = np.unique(sectors, return_inverse=True)
        return self._rows(distinct.tolist())[:, row.reshape(sectors.shape), users]
