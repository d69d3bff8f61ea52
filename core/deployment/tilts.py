"""The downtilt of the sectors' arrays."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from core.antenna.array import AntennaArray
from core.chunks import checkpoint
from core.deployment.sectors import Sectors


@dataclass(frozen=True)
class TiltSweep:
    """Some downtilts in degrees, as results name them. A `kind` of "fixed" only names the tilt that an array has."""

    downtilts_deg: Sequence[float]
    kind: Literal["electrical", "mechanical", "fixed"]

    def _tilted(self, array: AntennaArray, downtilt: float) -> AntennaArray:
        if self.kind == "mechanical":
            return replace(array, orientation=replace(array.orientation, downtilt=downtilt))
        return array if self.kind == "fixed" else replace(array, pattern=array.pattern.steered(downtilt))

    def _steered(self, sectors: Sectors, downtilts_deg: Sequence[float | None]) -> Sectors:
        """Return the sectors, each at its downtilt or unchanged for None. Equal arrays stay one object."""
        listed = list(sectors.listed)
        arrays: dict[tuple[int, float], AntennaArray] = {}
        for index, (sector, downtilt_deg) in enumerate(zip(sectors.listed, downtilts_deg, strict=True)):
            checkpoint()
            if downtilt_deg is not None:
                if (key := (id(sector.array), downtilt_deg)) not in arrays:
                    arrays[key] = self._tilted(sector.array, math.radians(downtilt_deg))
                listed[index] = replace(sector, array=arrays[key])
        return replace(sectors, listed=listed)

    def applied_to(self, sectors: Sectors) -> Iterator[Sectors]:
        """Yield the `sectors` at each downtilt. One with a downtilt of its own is the same object in all of them."""
        own = [sector.downtilt_deg for sector in sectors.listed]
        sectors = self._steered(sectors, own)
        for downtilt_deg in self.downtilts_deg:
            yield self._steered(sectors, [downtilt_deg if each is None else None for each in own])
