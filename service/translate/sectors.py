"""This module translates a network's sectors, each with its own array and downtilts, and encodes them for an answer."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from api_schemas import arrays, layouts
from api_schemas.network import NetworkFields
from api_schemas.scenario import ScenarioDropFields
from core.antenna.array import AntennaArray
from core.antenna.peaks import peak_downtilt, peak_work
from core.chunks import checkpoint
from core.deployment.sectors import Sector, Sectors
from core.deployment.tilts import TiltKind, tilted
from core.tables import TableCache
from core.warnings import ResultWarning, named
from core.work import Work, one_at_a_time
from service.admission.jobs import Context
from service.http.encoding import rows_json
from service.translate.arrays import array_of

LayoutRequest = NetworkFields | ScenarioDropFields

SectorArrays = Mapping[int, AntennaArray]
"""The arrays that a request's sectors have, by the index with which a sector names its own."""

_SAME_TILT_DEG = 1.0 + 1e-9
"""A sector's electrical downtilt agrees with its pattern's within this, which is the step of a vendor's file."""


def deployed_array_of(block: arrays.AntennaArray, field: str, carrier_ghz: float, context: Context) -> AntennaArray:
    """Return the array at `field`, and warn if its carrier differs from the `carrier_ghz` of the path loss."""
    checkpoint()
    if (carrier := block.carrier_ghz) and not math.isclose(carrier, carrier_ghz, rel_tol=0.01):
        context.warn(
            "carrier_differs",
            f"{field}.carrier_ghz is {carrier:g} but the path loss is for a carrier_ghz of {carrier_ghz:g}; "
            "send the same frequency in both",
        )
    return array_of(block, field, context)


@dataclass(frozen=True, eq=False)
class _IgnoredTilts:
    """This check warns of sectors whose pattern cannot be steered, and has another electrical downtilt than theirs."""

    sectors: Sectors
    downtilts_deg: Mapping[int, float]
    """The electrical downtilt that each of the sectors with such a pattern was sent with, by the sector's index."""

    def work(self) -> Work:
        return one_at_a_time([peak_work(group.array) for group in self.sectors.groups(self.downtilts_deg)])

    def warnings(self, tables: TableCache) -> tuple[ResultWarning, ...]:
        warnings = []
        for array, members in self.sectors.groups(self.downtilts_deg):
            checkpoint()
            own = math.degrees(peak_downtilt(array))
            if differing := [k for k in members.tolist() if abs(self.downtilts_deg[k] - own) > _SAME_TILT_DEG]:
                warnings.append(
                    f"the electrical_downtilt_deg of {named('sector', [self.sectors.label(k) for k in differing])} is "
                    f"ignored, since the pattern cannot be steered and has its peak at a downtilt of {own:.3g}°; "
                    "send the antenna's file for the downtilt that you want"
                )
        return tuple(ResultWarning("downtilt_ignored", message) for message in warnings)


def listed_sectors_of(
    request: LayoutRequest, default: Sector, sector_arrays: SectorArrays, context: Context
) -> Sectors:
    """Return the request's own sectors at their own downtilts. Each takes from `default` what it does not state."""
    listed = []
    downtilts_deg: dict[TiltKind, list[float | None]] = {"electrical": [], "mechanical": []}
    ignored_deg = {}
    for index, block in enumerate(request.listed_sectors):
        checkpoint()
        array_block = request.array_at(block.array)
        swept = request.tilt_kind(array_block)
        electrical = block.own_downtilt_deg("electrical", swept)
        if electrical is not None and not (array_block and array_block.steerable):
            ignored_deg[index], electrical = electrical, None
        downtilts_deg["electrical"].append(electrical)
        downtilts_deg["mechanical"].append(block.own_downtilt_deg("mechanical", swept))
        listed.append(_sector_of(block, replace(default, array=sector_arrays[block.array]), swept))
    sectors = Sectors(listed)
    if ignored_deg:
        context.check_later(_IgnoredTilts(sectors, ignored_deg))
    for kind, of_each_sector in downtilts_deg.items():
        sectors = tilted(sectors, kind, of_each_sector)
    return sectors


def _sector_of(block: layouts.Sector, default: Sector, swept: TiltKind) -> Sector:
    return replace(
        default,
        position=complex(block.x_m, block.y_m),
        bearing_deg=block.bearing_deg,
        height=block.height_m or default.height,
        tx_power_dbm=default.tx_power_dbm if block.tx_power_dbm is None else block.tx_power_dbm,
        keeps_tilt=block.own_downtilt_deg(swept, swept) is not None,
        quoted_name=block.quoted_name,
    )


def sectors_json(request: LayoutRequest, sectors: Sectors, **extra_columns: Any) -> list[dict[str, Any]]:
    """Return the `sectors` of an answer. Listed ones have every field that the `request` gave them."""
    x, y = sectors.position.real, sectors.position.imag
    bearings = np.array([sector.bearing_deg for sector in sectors.listed], float)
    rows = rows_json(x_m=x, y_m=y, height_m=sectors.height, bearing_deg=bearings, **extra_columns)
    for row, block in zip(rows, request.listed_sectors, strict=False):  # another layout lists none
        row.update(block.model_dump(exclude={"site"}, exclude_none=True))
    return rows
