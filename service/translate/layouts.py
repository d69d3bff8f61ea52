"""This module translates a deployment: the sectors and the users, with or without a 3GPP scenario."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from api_schemas import arrays, layouts
from api_schemas.cell import GroundUser
from api_schemas.network import NetworkRequest
from api_schemas.scenario import ScenarioDropFields
from core.antenna.array import AntennaArray
from core.deployment.layouts import HexagonalGrid, Layout, ListedSectors, OfficeFloor, SquareArea
from core.deployment.sectors import Sector, Sectors
from core.deployment.users import HANDSET_HEIGHT, GroundUsers, drop_in_layout, move_indoors
from core.propagation.ground import LinkBudget
from core.propagation.tr38901.environments import ENVIRONMENTS, Environment, IndoorOffice
from core.propagation.tr38901.scenario import Scenario
from core.propagation.tr38901.source import ScenarioLinks
from service.admission.jobs import Context
from service.http.encoding import rows_json
from service.translate.arrays import array_of

LayoutRequest = NetworkRequest | ScenarioDropFields

_NEAREST_USER = 35.0
"""A drop that has no scenario keeps this many metres from each site by default."""


def deployed_array_of(block: arrays.AntennaArray, field: str, carrier_ghz: float, context: Context) -> AntennaArray:
    """Return the array at `field`, and warn if its carrier differs from the `carrier_ghz` of the path loss."""
    if (carrier := block.carrier_ghz) and not math.isclose(carrier, carrier_ghz, rel_tol=0.01):
        context.warn(
            "carrier_differs",
            f"{field}.carrier_ghz is {carrier:g} but the path loss is for a carrier_ghz of {carrier_ghz:g}; "
            "send the same frequency in both",
        )
    return array_of(block, field, context)


def listed_users(users: Sequence[GroundUser] | None) -> GroundUsers:
    x, y, height = np.array([(user.x_m, user.y_m, user.height_m) for user in users or ()]).T
    return GroundUsers(x, y, height, np.array([user.indoor for user in users or ()]))


def _listed_sector(block: layouts.Sector, default: Sector) -> Sector:
    return replace(
        default,
        position=complex(block.x_m, block.y_m),
        bearing_deg=block.bearing_deg,
        height=block.height_m or default.height,
        tx_power_dbm=default.tx_power_dbm if block.tx_power_dbm is None else block.tx_power_dbm,
        downtilt_deg=block.downtilt_deg,
    )


def _layout_of(request: LayoutRequest, default: Sector, environment: Environment | None) -> Layout:
    if request.sectors is not None:
        sectors = Sectors([_listed_sector(block, default) for block in request.sectors])
        return ListedSectors(sectors, (request.drop and request.drop.radius_m) or 0.0)
    if (grid := request.hexagonal) is not None:
        return HexagonalGrid(default, grid.site_distance_m, grid.rings, grid.sectors, grid.wrap_around)
    if (square := request.square) is not None:
        on_grid = square.placement == "grid"
        return SquareArea(default, square.side_m, square.sites, on_grid, square.seed, square.wrap_around)
    assert environment is not None
    if isinstance(environment, IndoorOffice):
        return OfficeFloor(default)
    return HexagonalGrid(default, environment.site_distance)


def deployment_of(request: LayoutRequest, default: Sector, context: Context) -> tuple[Sectors, GroundUsers]:
    """Return the sectors and the users. A sector takes from `default` every value that it does not state itself."""
    environment = ENVIRONMENTS[request.scenario.type] if request.scenario else None
    layout = _layout_of(request, default, environment)
    sectors = layout.sectors
    if (drop := request.drop) is None:
        return sectors, listed_users(request.users)
    hint = "send fewer, and pool drops with different seeds"
    if isinstance(request, ScenarioDropFields):
        hint = "split the drop over several requests with drop.first_user"
    context.require("drop.users", drop.users, "users", "max_users", hint)
    nearest = drop.min_distance_m
    if nearest is None:
        nearest = _NEAREST_USER if environment is None else environment.nearest_user
    height = HANDSET_HEIGHT if environment is None else environment.user_height
    first = drop.first_user or 0
    users = drop_in_layout(first + drop.users, layout, nearest, height, drop.seed)
    if request.scenario is not None and environment is not None:
        share = environment.indoor_share if request.scenario.indoor_share is None else request.scenario.indoor_share
        users = move_indoors(users, share, environment.has_floors, drop.seed)
    return sectors, users.starting_at(first)


def scenario_links_of(
    request: LayoutRequest, array: AntennaArray, fixed_loss_db: float, context: Context
) -> ScenarioLinks:
    """Return the source of the links in the request's scenario. Every link has the extra loss `fixed_loss_db`."""
    block = request.scenario
    assert block is not None
    environment = ENVIRONMENTS[block.type]
    penetration = block.penetration or environment.usual_penetration
    scenario = Scenario(
        environment,
        block.release,
        penetration,
        block.line_of_sight,
        block.small_scale,
        block.seed,
        request.carrier_ghz,
        block.spatial_consistency,
    )
    default = Sector(array, request.bs_height_m or environment.path_loss.bs_height, request.tx_power_dbm)
    sectors, users = deployment_of(request, default, context)
    return ScenarioLinks(sectors, users, LinkBudget(fixed_loss_db, request.noise_dbm), scenario)


def sectors_json(sectors: Sectors, **extra_columns: Any) -> list[dict[str, Any]]:
    x, y = sectors.position.real, sectors.position.imag
    bearings = np.array([sector.bearing_deg for sector in sectors.listed], float)
    return rows_json(x_m=x, y_m=y, height_m=sectors.height, bearing_deg=bearings, **extra_columns)


def users_json(users: GroundUsers) -> list[dict[str, Any]]:
    return rows_json(x_m=users.x, y_m=users.y, height_m=users.height, indoor=users.indoor)
