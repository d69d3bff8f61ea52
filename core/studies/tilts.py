"""The downtilts of a sweep."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from core.antenna.array import AntennaArray
from core.deployment.sectors import Sectors
from core.numerics.arrays import Integers
from core.warnings import ResultWarning

_SAME_RATE = 1e-9
"""Mean rates within this share of each other differ only by rounding."""


@dataclass(frozen=True)
class TiltSweep:
    """Downtilts in degrees, as results name them. A `kind` of "fixed" only names the tilt that the array has."""

    downtilts_deg: Sequence[float]
    kind: Literal["electrical", "mechanical", "fixed"]

    def tilted(self, array: AntennaArray, downtilt_deg: float) -> AntennaArray:
        if self.kind == "mechanical":
            return replace(array, orientation=replace(array.orientation, downtilt=math.radians(downtilt_deg)))
        return (
            array if self.kind == "fixed" else replace(array, pattern=array.pattern.steered(math.radians(downtilt_deg)))
        )

    def groups(self, array: AntennaArray, sectors: Sectors, downtilt_deg: float) -> list[tuple[AntennaArray, Integers]]:
        """The sectors that have one downtilt, and so share its tables, with their array."""
        tilts = np.nan_to_num(sectors.downtilt_deg, nan=downtilt_deg)
        return [(self.tilted(array, each), np.flatnonzero(tilts == each)) for each in np.unique(tilts).tolist()]

    @property
    def steepest(self) -> float:
        """The downtilt that takes the most work."""
        return max(self.downtilts_deg, key=abs)

    def best(self, mean_rates: Sequence[float]) -> float:
        """The first downtilt with the highest mean rate."""
        return self.downtilts_deg[mean_rates.index(max(mean_rates))]

    def warnings(self, mean_rates: Sequence[float]) -> tuple[ResultWarning, ...]:
        """Whether the best of three or more downtilts may not be the best of all."""
        tilts, best = set(self.downtilts_deg), self.best(mean_rates)
        if len(tilts) < 3:
            return ()
        if min(mean_rates) >= (1 - _SAME_RATE) * max(mean_rates):
            why = "every downtilt gives the same mean rate, so the best is only the first; send a vertical pattern"
        elif best in (min(tilts), max(tilts)):
            side = "lowest" if best == min(tilts) else "highest"
            why = f"the best downtilt is the {side} of the sweep, so a better one may lie beyond; widen downtilts_deg"
        else:
            return ()
        return (ResultWarning("best_downtilt_uncertain", why),)
