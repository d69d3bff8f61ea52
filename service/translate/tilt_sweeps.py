"""This module translates /v1/cell and /v1/network, which sweep the downtilt, and encodes their results."""

import math
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from api_schemas.cell import CellRequest, GroundStudy
from api_schemas.network import NetworkRequest
from core.antenna.array import AntennaArray
from core.correlation.batch import DEFAULT_ACCURACY
from core.deployment.sectors import Sector, Sectors, TiltSweep
from core.deployment.users import GroundUsers, drop_in_sector
from core.propagation.common_spectrum import CellLinks, CommonSpectrum, CommonSpectrumLinks
from core.propagation.ground import GroundLinks, LinkBudget
from core.propagation.path_loss import MODELS, PathLossModel, log_distance_model
from core.propagation.paths import PathLossTable
from core.studies.rates import SweptRates, TiltStudy
from core.system.beamforming import RegularizedZeroForcing
from core.system.evaluate.diagnostics import NetworkRates
from core.system.evaluate.single_cell import CellRates
from core.system.network import Transmission
from service.admission.jobs import Context
from service.http.encoding import Streamed, rows_json
from service.translate.apertures import check_weights
from service.translate.layouts import (
    deployed_array_of,
    deployment_of,
    listed_users,
    scenario_links_of,
    sectors_json,
    users_json,
)
from service.translate.schemes import transmission_of
from service.translate.simulations import achieved_json, cell_evaluator_of, monte_carlo_json, network_evaluator_of
from service.translate.spectra import cdl_end_of, spectrum_of, warn_of_fading_los
from service.translate.unit_warnings import warn_of_carrier_unit
from service.translate.units import decibels

_FIXED_LOSS_DB = 6.0
"""The paper allows this much for shadowing."""

_MEASURED_TOLERANCE = 1e-3
"""A measured pattern has this tolerance by default. A vendor's file is itself rounded to 0.01 dB, which is 2e-3."""

_EDGE_QUANTILE = 0.05
"""The cell-edge rate is this quantile of the users' rates."""


def _array_of(request: GroundStudy, context: Context) -> AntennaArray:
    array = deployed_array_of(request.array, "array", request.carrier_ghz, context)
    check_weights(request.array, "array", context)
    warn_of_carrier_unit(request.carrier_ghz, "carrier_ghz", context)
    if request.log_distance is not None and request.log_distance.loss_at_1m_db < 0:
        message = "log_distance.loss_at_1m_db is negative, which is a gain; if you have a gain in dB, change its sign"
        context.warn("unit_looks_wrong", message)
    return array


def _tilts_of(request: GroundStudy) -> TiltSweep:
    if request.tilt == "mechanical":
        rotation = request.array.orientation
        return TiltSweep(request.downtilts_deg or [rotation.downtilt_deg if rotation else 0.0], "mechanical")
    pattern = request.array.pattern
    pattern_downtilt = pattern.downtilt_deg if pattern else None
    kind: Literal["electrical", "fixed"] = "electrical" if pattern and pattern.steerable else "fixed"
    return TiltSweep(request.downtilts_deg or [pattern_downtilt or 0.0], kind)


def _path_loss_of(request: GroundStudy) -> PathLossModel:
    if (block := request.log_distance) is None:
        return MODELS[request.path_loss]
    return log_distance_model(block.loss_at_1m_db, block.exponent)


def _default_sector(request: GroundStudy, array: AntennaArray) -> Sector:
    return Sector(array, request.bs_height_m or _path_loss_of(request).bs_height, request.tx_power_dbm)


def _spectrum_of(request: GroundStudy, context: Context) -> CommonSpectrum:
    warn_of_fading_los(request.spectrum, "spectrum", context)
    if (cdl := request.spectrum.cdl) is not None:
        return cdl_end_of(cdl.model, cdl.side == "arrival", cdl)
    return spectrum_of(request.spectrum, "spectrum", context)


def _tolerance_of(request: GroundStudy) -> float:
    pattern = request.array.pattern
    measured = request.array.fields is not None or (pattern is not None and pattern.type in ("tabulated", "sphere"))
    return request.tolerance or (_MEASURED_TOLERANCE if measured else DEFAULT_ACCURACY.tolerance)


def _paths_of(request: GroundStudy, sectors: Sectors, users: GroundUsers) -> PathLossTable:
    fixed_loss_db = _FIXED_LOSS_DB if request.shadow_fading_db is None else request.shadow_fading_db
    budget = LinkBudget(fixed_loss_db, request.noise_dbm)
    model = _path_loss_of(request)
    return PathLossTable(sectors, users, budget, model, request.path_loss, request.line_of_sight, request.carrier_ghz)


def cell_study_of(request: CellRequest, context: Context) -> TiltStudy[CellRates]:
    """Return the study of a cell, whose users have equal power and perfect CSI."""
    sectors = Sectors([_default_sector(request, _array_of(request, context))])
    if (drop := request.drop) is None:
        users = listed_users(request.users)
    else:
        context.require("drop.users", drop.users, "users", "max_users", "split them into groups served together")
        width = math.radians(drop.sector_deg)
        users = drop_in_sector(drop.users, drop.min_radius_m, drop.max_radius_m, width, drop.seed)
    paths = _paths_of(request, sectors, users)
    source = CellLinks(sectors, users, paths.budget, paths, _spectrum_of(request, context), _tolerance_of(request))
    rzf = RegularizedZeroForcing(request.regularization)
    transmission = Transmission(rzf, power_weights=np.ones(len(users)), csi_error=np.zeros(len(users)))
    tilts = _tilts_of(request)
    return TiltStudy(source, transmission, cell_evaluator_of(request, context, len(tilts.downtilts_deg)), tilts)


def _network_links_of(request: NetworkRequest, context: Context) -> GroundLinks:
    array = _array_of(request, context)
    if request.scenario is not None:
        return scenario_links_of(request, array, request.shadow_fading_db or 0.0, context)
    sectors, users = deployment_of(request, _default_sector(request, array), context)
    paths = _paths_of(request, sectors, users)
    paths = replace(paths, shadowing_deviation_db=request.shadowing_std_db, shadowing_seed=request.shadowing_seed)
    spectrum = _spectrum_of(request, context)
    return CommonSpectrumLinks(sectors, users, paths.budget, paths, spectrum, _tolerance_of(request))


def network_study_of(request: NetworkRequest, context: Context) -> TiltStudy[NetworkRates]:
    """Return the study of a network, whose users have equal power."""
    source = _network_links_of(request, context)
    users = len(source.users)
    uplink_gain_db = request.ms_tx_power_dbm - request.tx_power_dbm
    transmission = transmission_of(request, uplink_gain_db, np.ones(users), np.full(users, request.csi_error))
    tilts = _tilts_of(request)
    return TiltStudy(source, transmission, network_evaluator_of(request, context, len(tilts.downtilts_deg)), tilts)


def cell_json(study: TiltStudy[CellRates], swept: SweptRates[CellRates]) -> dict[str, Any]:
    assert isinstance(study.source, CellLinks)
    users = study.source.users
    (paths,) = study.source.paths.by_sector
    positions = rows_json(
        x_m=users.x,
        y_m=users.y,
        height_m=users.height,
        azimuth_deg=np.degrees(paths.azimuth),
        zenith_deg=np.degrees(paths.zenith),
        path_loss_db=paths.path_loss_db,
        snr_db=paths.snr_db,
    )
    sweep = (
        {
            "downtilt_deg": downtilt,
            "mean_rate_bits": rates.bits.mean(),
            "min_rate_bits": rates.bits.min(),
            "rates_bits": rates.bits,
            **monte_carlo_json(rates, -1),
            **achieved_json(rates.achieved),
        }
        for downtilt, rates in zip(study.tilts.downtilts_deg, swept.rates, strict=True)
    )
    return {"users": positions, "sweep": Streamed(sweep), "best_downtilt_deg": swept.best_downtilt_deg}


def network_json(study: TiltStudy[NetworkRates], swept: SweptRates[NetworkRates]) -> dict[str, Any]:
    sweep = (
        {
            "downtilt_deg": downtilt,
            "mean_rate_bits": rates.bits.mean(),
            "median_rate_bits": np.median(rates.bits),
            "edge_rate_bits": np.quantile(rates.bits, _EDGE_QUANTILE),
            "serving_sectors": geometry.own_sector,
            "rates_bits": rates.bits,
            "geometry_db": decibels(geometry.sinr),
            "coupling_gain_db": decibels(geometry.own_gain / study.source.transmit_snr[geometry.own_sector]),
            "transmit_powers": rates.transmit_power,
            "serving_counts": rates.serving_count,
            **monte_carlo_json(rates, -1),
            **achieved_json(rates.achieved),
        }
        for downtilt, geometry, rates in zip(study.tilts.downtilts_deg, swept.geometries, swept.rates, strict=True)
    )
    return {
        "sectors": sectors_json(study.source.sectors),
        "users": users_json(study.source.users),
        "best_downtilt_deg": swept.best_downtilt_deg,
        "sweep": Streamed(sweep),
    }
