"""This module translates the antennas and the propagation of a cell or a network to the source of its links."""

import math
from collections.abc import Iterable
from dataclasses import replace

from api_schemas import arrays
from api_schemas.cell import CellRequest, GroundFields
from api_schemas.network import NetworkFields
from core.antenna.array import AntennaArray
from core.correlation.batch import DEFAULT_ACCURACY
from core.deployment.sectors import Sector, Sectors
from core.deployment.users import GroundUsers, drop_in_sector
from core.propagation.common_spectrum import CellLinks, CommonSpectrum, CommonSpectrumLinks
from core.propagation.ground import GroundLinks, LinkBudget
from core.propagation.path_loss import MODELS, PathLossModel, log_distance_model
from core.propagation.paths import PathLossTable
from service.admission.jobs import Context
from service.translate.apertures import check_weights
from service.translate.layouts import deployment_of, listed_users, scenario_links_of
from service.translate.sectors import deployed_array_of
from service.translate.spectra import cdl_end_of, spectrum_of, warn_of_fading_los
from service.translate.unit_warnings import warn_of_carrier_unit

_FIXED_LOSS_DB = 6.0
"""The paper allows this much for shadowing."""

_MEASURED_TOLERANCE = 1e-3
"""A measured pattern has this tolerance by default. A vendor's file is itself rounded to 0.01 dB, which is 2e-3."""

_FEWER_TABLES = (
    "round the mechanical downtilts to fewer values, since each needs a table of its pattern; "
    "or send a scenario, which needs no tables"
)


def _array_of(block: arrays.AntennaArray, field: str, request: GroundFields, context: Context) -> AntennaArray:
    array = deployed_array_of(block, field, request.carrier_ghz, context)
    check_weights(block, field, context)
    return array


def _warn_of_units(request: GroundFields, context: Context) -> None:
    warn_of_carrier_unit(request.carrier_ghz, "carrier_ghz", context)
    if request.log_distance is not None and request.log_distance.loss_at_1m_db < 0:
        message = "log_distance.loss_at_1m_db is negative, which is a gain; if you have a gain in dB, change its sign"
        context.warn("unit_looks_wrong", message)


def _path_loss_of(request: GroundFields) -> PathLossModel:
    if (block := request.log_distance) is None:
        return MODELS[request.path_loss]
    return log_distance_model(block.loss_at_1m_db, block.exponent)


def _spectrum_of(request: GroundFields, context: Context) -> CommonSpectrum:
    warn_of_fading_los(request.spectrum, "spectrum", context)
    if (cdl := request.spectrum.cdl) is not None:
        return cdl_end_of(cdl.model, cdl.side == "arrival", cdl)
    return spectrum_of(request.spectrum, "spectrum", context)


def _is_measured(block: arrays.AntennaArray) -> bool:
    return block.fields is not None or (block.pattern is not None and block.pattern.type in ("tabulated", "sphere"))


def _tolerance_of(request: GroundFields, blocks: Iterable[arrays.AntennaArray]) -> float:
    return request.tolerance or (_MEASURED_TOLERANCE if any(map(_is_measured, blocks)) else DEFAULT_ACCURACY.tolerance)


def _paths_of(request: GroundFields, sectors: Sectors, users: GroundUsers) -> PathLossTable:
    fixed_loss_db = _FIXED_LOSS_DB if request.shadow_fading_db is None else request.shadow_fading_db
    budget = LinkBudget(fixed_loss_db, request.noise_dbm)
    model = _path_loss_of(request)
    return PathLossTable(sectors, users, budget, model, request.path_loss, request.line_of_sight, request.carrier_ghz)


def cell_links_of(request: CellRequest, context: Context) -> CellLinks:
    array = _array_of(request.array, "array", request, context)
    _warn_of_units(request, context)
    sectors = Sectors([Sector(array, request.bs_height_m or _path_loss_of(request).bs_height, request.tx_power_dbm)])
    if (drop := request.drop) is None:
        users = listed_users(request.users)
    else:
        context.require("drop.users", drop.users, "users", "max_users", "split them into groups served together")
        width = math.radians(drop.sector_deg)
        users = drop_in_sector(drop.users, drop.min_radius_m, drop.max_radius_m, width, drop.seed)
    paths = _paths_of(request, sectors, users)
    spectrum = _spectrum_of(request, context)
    return CellLinks(sectors, users, paths.budget, paths, spectrum, _tolerance_of(request, [request.array]))


def network_links_of(request: NetworkFields, context: Context) -> GroundLinks:
    blocks = {index: block for index, block in request.used_arrays.items() if block is not None}
    sector_arrays = {k: _array_of(block, request.array_field(k), request, context) for k, block in blocks.items()}
    _warn_of_units(request, context)
    if request.scenario is not None:
        return scenario_links_of(request, sector_arrays, request.shadow_fading_db or 0.0, context)
    sectors, users = deployment_of(request, sector_arrays, _path_loss_of(request).bs_height, context)
    if sum(group.array.has_tilted_measured_pattern for group in sectors.groups()) > len(blocks):
        context.shortcuts.append(_FEWER_TABLES)
    paths = _paths_of(request, sectors, users)
    paths = replace(paths, shadowing_deviation_db=request.shadowing_std_db, shadowing_seed=request.shadowing_seed)
    spectrum = _spectrum_of(request, context)
    return CommonSpectrumLinks(sectors, users, paths.budget, paths, spectrum, _tolerance_of(request, blocks.values()))
