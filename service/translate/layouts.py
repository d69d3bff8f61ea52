"""The sectors and the users of a network, with a 3GPP scenario or without."""

import math
from functools import partial
from typing import Any

import numpy as np

from api_schemas import layouts as wire
from api_schemas.network import NetworkRequest
from api_schemas.scenario import ScenarioRequest
from core.deployment.sectors import HexagonalGrid, Sectors
from core.deployment.users import GroundUsers, drop_around, in_disc
from core.propagation.tr38901 import layouts
from core.propagation.tr38901.environments import ENVIRONMENTS, Office
from core.propagation.tr38901.model import Scenario
from core.propagation.tr38901.source import ScenarioPropagation
from service.admission.jobs import Context
from service.translate.studies import listed_users, rows_json

LayoutRequest = NetworkRequest | ScenarioRequest

_NEAREST_USER = 35.0
"""Metres from a mast, without a scenario."""


def _listed_sectors(blocks: list[wire.Sector], height: float, tx_power_dbm: float) -> Sectors:
    rows = [
        (
            sector.x_m,
            sector.y_m,
            sector.bearing_deg,
            sector.height_m or height,
            tx_power_dbm if sector.tx_power_dbm is None else sector.tx_power_dbm,
            math.nan if sector.downtilt_deg is None else sector.downtilt_deg,
        )
        for sector in blocks
    ]
    x, y, *others = np.array(rows).T
    return Sectors(x + 1j * y, *others)


def layout_of(request: LayoutRequest, height: float, context: Context) -> tuple[Sectors, GroundUsers]:
    environment, drop = ENVIRONMENTS[request.scenario.type] if request.scenario else None, request.drop
    if request.sectors is not None:
        sectors = _listed_sectors(request.sectors, height, request.tx_power_dbm)
        propose = partial(in_disc, (drop and drop.radius_m) or 0.0)
    elif request.hexagonal is None and isinstance(environment, Office):
        sectors, propose = layouts.office_sectors(height, request.tx_power_dbm), partial(layouts.in_office)
    else:
        if (block := request.hexagonal) is None:
            assert environment is not None
            block = wire.Hexagonal(
                rings=layouts.RINGS, site_distance_m=environment.site_distance, sectors=layouts.SECTORS_A_SITE
            )
        grid = HexagonalGrid(block.rings, block.site_distance_m)
        sectors, propose = (
            grid.sectors(block.sectors, block.wrap_around, height, request.tx_power_dbm),
            partial(grid.points),
        )
    if drop is None:
        return sectors, listed_users(request.users)
    context.require("drop.users", drop.users, "users", "max_users", "send fewer, and pool drops with different seeds")
    nearest = drop.min_distance_m
    if nearest is None:
        nearest = _NEAREST_USER if environment is None else environment.nearest_user
    users = drop_around(drop.users, propose, sectors.position, nearest, drop.seed)
    if request.scenario is None or environment is None:
        return sectors, users
    share = environment.indoor_share if request.scenario.indoor_share is None else request.scenario.indoor_share
    return sectors, layouts.housed(users, environment, share, drop.seed)


def scenario_propagation_of(request: LayoutRequest, fixed_loss_db: float, context: Context) -> ScenarioPropagation:
    block = request.scenario
    assert block is not None
    environment = ENVIRONMENTS[block.type]
    penetration = block.penetration or environment.usual_penetration
    scenario = Scenario(
        environment, block.release, penetration, block.line_of_sight, block.small_scale, block.seed, request.carrier_ghz
    )
    sectors, users = layout_of(request, request.bs_height_m or environment.path_loss.bs_height, context)
    return ScenarioPropagation(scenario, sectors, users, fixed_loss_db, request.noise_dbm)


def sectors_json(sectors: Sectors, **more: Any) -> list[dict[str, Any]]:
    x, y = sectors.position.real, sectors.position.imag
    return rows_json(x_m=x, y_m=y, height_m=sectors.height, bearing_deg=sectors.bearing_deg, **more)


def users_json(users: GroundUsers) -> list[dict[str, Any]]:
    return rows_json(x_m=users.x, y_m=users.y, height_m=users.height, indoor=users.is_indoor)
