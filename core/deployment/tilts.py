"""The downtilts of a network's sectors. They are in degrees, and positive below the horizon."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from core.antenna.array import AntennaArray
from core.chunks import checkpoint
from core.deployment.sectors import Sectors

TiltKind = Literal["electrical", "mechanical"]
"""An electrical downtilt steers the pattern's vertical beam. A mechanical one turns the whole array."""


def _tilted_array(array: AntennaArray, kind: TiltKind, downtilt: float) -> AntennaArray:
    if kind == "mechanical":
        return replace(array, orientation=replace(array.orientation, downtilt=downtilt))
    return replace(array, pattern=array.pattern.steered(downtilt))


def tilted(sectors: Sectors, kind: TiltKind, downtilts_deg: Sequence[float | None]) -> Sectors:
    """Return the `sectors`, each at its downtilt of this `kind`. One whose downtilt is None stays the same object.

    Sectors with the same array and the same downtilt get one and the same new array, so they share its tables.
    """
    listed = list(sectors.listed)
    arrays: dict[tuple[int, float], AntennaArray] = {}
    for index, (sector, downtilt_deg) in enumerate(zip(sectors.listed, downtilts_deg, strict=True)):
        checkpoint()
        if downtilt_deg is not None:
            if (key := (id(sector.array), downtilt_deg)) not in arrays:
                arrays[key] = _tilted_array(sector.array, kind, math.radians(downtilt_deg))
            listed[index] = replace(sector, array=arrays[key])
    return replace(sectors, listed=listed)


@dataclass(frozen=True)
class TiltSweep:
    """A sweep gives all sectors the same downtilt, one after another, except those that keep their own."""

    downtilts_deg: Sequence[float]
    kind: TiltKind | None
    """The kind of downtilt that the sweep sets, or None if the request asks for no sweep. In that case every array
    keeps its own tilt, and `downtilts_deg` holds just the one value that the answer reports."""

    def applied_to(self, sectors: Sectors) -> Iterator[Sectors]:
        """Yield the `sectors` at each downtilt. One that keeps its tilt is the same object in all of them."""
        for downtilt_deg in self.downtilts_deg:
            downtilts_deg = [None if sector.keeps_tilt else downtilt_deg for sector in sectors.listed]
            yield sectors if self.kind is None else tilted(sectors, self.kind, downtilts_deg)
