"""The downtilts of a sweep."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from core.antenna.array import AntennaArray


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

    def typical(self, array: AntennaArray) -> AntennaArray:
        """The array at the steepest tilt, which takes the most work."""
        return self.tilted(array, max(self.downtilts_deg, key=abs))

    def best(self, mean_rates: Sequence[float]) -> float:
        """The first downtilt with the highest mean rate."""
        return self.downtilts_deg[mean_rates.index(max(mean_rates))]
