"""This module translates a deployment: the sectors and the users, with or without a 3GPP scenario."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from api_schemas.cell import GroundUser
from api_schemas.coverage import CoverageGrid, CoverageRequest
from api_schemas.scenario import ScenarioDropFields
from core.deployment.grid import MapGrid
from core.deployment.layouts import HexagonalGrid, Layout, ListedSectors, OfficeFloor, SquareArea
from core.deployment.sectors import Sector, Sectors
from core.deployment.users import HANDSET_HEIGHT, GroundUsers, drop_in_layout, move_indoors
from core.propagation.ground import LinkBudget
from core.propagation.tr38901.environments import ENVIRONMENTS, Environment, IndoorOffice
from core.propagation.tr38901.scenario import Scenario
from core.propagation.tr38901.source import ScenarioLinks
from service.admission.jobs import Context
from service.http.encoding import rows_json
from service.translate.sectors import LayoutRequest, SectorArrays, listed_sectors_of

_NEAREST_USER = 35.0
"""A drop that has no scenario keeps this many metres from each site by default."""

_FAR_RADII = 2
"""A drop is far from the sectors if none lies within this many of its radii from its centre."""


def listed_users(users: Sequence[GroundUser] | None) -> GroundUsers:
    x, y, height = np.array([(user.x_m, user.y_m, user.height_m) for user in users or ()]).T
    return GroundUsers(x, y, height, np.array([user.indoor for user in users or ()]))


def _warn_of_far_drop(disc: ListedSectors, context: Context) -> None:
    positions = disc.sectors.position
    if (nearest := np.abs(positions - disc.centre).min()) > _FAR_RADII * disc.radius:
        middle = positions.mean()
        context.warn(
            "drop_far_from_sectors",
            f"the nearest sector is {nearest:.0f} m from the centre of a drop whose radius is {disc.radius:g} m; "
            f"to drop the users among the sectors, send a drop.centre_x_m of {middle.real:.0f} "
            f"and a drop.centre_y_m of {middle.imag:.0f}",
        )


def _layout_of(
    request: LayoutRequest,
    default: Sector,
    sector_arrays: SectorArrays,
    environment: Environment | None,
    context: Context,
) -> Layout:
    if request.sectors is not None:
        sectors = listed_sectors_of(request, default, sector_arrays, context)
        if (drop := request.drop) is None:
            return ListedSectors(sectors, 0.0)
        disc = ListedSectors(sectors, drop.radius_m or 0.0, complex(drop.centre_x_m, drop.centre_y_m))
        _warn_of_far_drop(disc, context)
        return disc
    if (grid := request.hexagonal) is not None:
        return HexagonalGrid(default, grid.site_distance_m, grid.rings, grid.sectors, grid.wrap_around)
    if (square := request.square) is not None:
        on_grid = square.placement == "grid"
        return SquareArea(default, square.side_m, square.sites, on_grid, square.seed, square.wrap_around)
    assert environment is not None
    if isinstance(environment, IndoorOffice):
        return OfficeFloor(default)
    return HexagonalGrid(default, environment.site_distance)


def _drop_of(request: LayoutRequest, layout: Layout, environment: Environment | None, context: Context) -> GroundUsers:
    drop = request.drop
    assert drop is not None
    if isinstance(request, CoverageRequest):
        context.require("drop.users", drop.users, "points", "max_points", "send fewer")
    else:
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
    return users.starting_at(first)


def map_grid_of(block: CoverageGrid, sectors: Sectors) -> MapGrid:
    return MapGrid(sectors, block.step_m, block.margin_m, block.height_m)


def _grid_points(block: CoverageGrid, sectors: Sectors, context: Context) -> GroundUsers:
    grid = map_grid_of(block, sectors)
    width, depth = grid.extent
    hint = (
        f"the sectors and the margin span {width:.6g} m × {depth:.6g} m, "
        f"so send a step of {grid.step_for(context.limits.max_points):.12g} m or more"
    )
    context.require("grid.step_m", math.prod(grid.counts), "points", "max_points", hint)
    return grid.users()


def deployment_of(
    request: LayoutRequest, sector_arrays: SectorArrays, bs_height: float, context: Context
) -> tuple[Sectors, GroundUsers]:
    """Return the sectors and the users. A sector has the height `bs_height` unless the request gives it another."""
    environment = ENVIRONMENTS[request.scenario.type] if request.scenario else None
    default = Sector(next(iter(sector_arrays.values())), request.bs_height_m or bs_height, request.tx_power_dbm)
    layout = _layout_of(request, default, sector_arrays, environment, context)
    if isinstance(request, CoverageRequest) and request.grid is not None:
        return layout.sectors, _grid_points(request.grid, layout.sectors, context)
    if request.drop is not None:
        return layout.sectors, _drop_of(request, layout, environment, context)
    return layout.sectors, listed_users(request.users)


def scenario_links_of(
    request: LayoutRequest, sector_arrays: SectorArrays, fixed_loss_db: float, context: Context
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
        block.shadowing,
    )
    sectors, users = deployment_of(request, sector_arrays, environment.path_loss.bs_height, context)
    return ScenarioLinks(sectors, users, LinkBudget(fixed_loss_db, request.noise_dbm), scenario)


def users_json(users: GroundUsers) -> list[dict[str, Any]]:
    return rows_json(x_m=users.x, y_m=users.y, height_m=users.height, indoor=users.indoor)
