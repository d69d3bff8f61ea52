"""This module translates /v1/cell and /v1/network, which sweep the downtilt, and encodes their results."""

from typing import Any

import numpy as np

from api_schemas import arrays
from api_schemas.cell import CellRequest
from api_schemas.network import NetworkRequest
from core.deployment.tilts import TiltSweep
from core.propagation.common_spectrum import CellLinks
from core.studies.rates import SweptRates, TiltStudy
from core.system.beamforming import RegularizedZeroForcing
from core.system.evaluate.diagnostics import NetworkRates
from core.system.evaluate.single_cell import CellRates
from core.system.network import Transmission
from service.admission.jobs import Context
from service.http.encoding import Streamed, rows_json
from service.translate.ground_links import cell_links_of, network_links_of
from service.translate.layouts import (
    users_json,
)
from service.translate.schemes import transmission_of
from service.translate.sectors import sectors_json
from service.translate.simulations import achieved_json, cell_evaluator_of, monte_carlo_json, network_evaluator_of
from service.translate.units import decibels

_EDGE_QUANTILE = 0.05
"""The cell-edge rate is this quantile of the users' rates."""


def _tilts_of(request: CellRequest | NetworkRequest, first_array: arrays.AntennaArray | None) -> TiltSweep:
    """Return the sweep. If the request has none, its one point is named after the downtilt of the `first_array`."""
    if request.downtilts_deg is not None:
        return TiltSweep(request.downtilts_deg, request.tilt)
    block = first_array and (first_array.orientation if request.tilt == "mechanical" else first_array.pattern)
    return TiltSweep([(block.downtilt_deg if block else None) or 0.0], None)


def cell_study_of(request: CellRequest, context: Context) -> TiltStudy[CellRates]:
    """Return the study of a cell, whose users have equal power and perfect CSI."""
    source = cell_links_of(request, context)
    users = len(source.users)
    rzf = RegularizedZeroForcing(request.regularization)
    transmission = Transmission(rzf, power_weights=np.ones(users), csi_error=np.zeros(users))
    tilts = _tilts_of(request, request.array)
    return TiltStudy(source, transmission, cell_evaluator_of(request, context, len(tilts.downtilts_deg)), tilts)


def network_study_of(request: NetworkRequest, context: Context) -> TiltStudy[NetworkRates]:
    """Return the study of a network, whose users have equal power."""
    source = network_links_of(request, context)
    users = len(source.users)
    uplink_gain_db = request.ms_tx_power_dbm - request.tx_power_dbm
    transmission = transmission_of(request, uplink_gain_db, np.ones(users), np.full(users, request.csi_error))
    tilts = _tilts_of(request, request.array_at(0))
    return TiltStudy(source, transmission, network_evaluator_of(request, context, len(tilts.downtilts_deg)), tilts)


def cell_json(study: TiltStudy[CellRates], swept: SweptRates[CellRates]) -> dict[str, Any]:
    assert isinstance(study.source, CellLinks)
    users = study.source.users
    paths = study.source.paths.from_sector(0)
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


def network_json(
    request: NetworkRequest, study: TiltStudy[NetworkRates], swept: SweptRates[NetworkRates]
) -> dict[str, Any]:
    sweep = (
        {
            "downtilt_deg": downtilt,
            "mean_rate_bits": rates.bits.mean(),
            "median_rate_bits": np.median(rates.bits),
            "edge_rate_bits": np.quantile(rates.bits, _EDGE_QUANTILE),
            "serving_sectors": geometry.own_sector,
            "rates_bits": rates.bits,
            "geometry_db": decibels(geometry.sinr),
            "coupling_gain_db": decibels(geometry.coupling_gain(study.source.transmit_snr)),
            "transmit_powers": rates.transmit_power,
            "serving_counts": rates.serving_count,
            **monte_carlo_json(rates, -1),
            **achieved_json(rates.achieved),
        }
        for downtilt, geometry, rates in zip(study.tilts.downtilts_deg, swept.geometries, swept.rates, strict=True)
    )
    return {
        "sectors": sectors_json(request, study.source.sectors),
        "users": users_json(study.source.users),
        "best_downtilt_deg": swept.best_downtilt_deg,
        "sweep": Streamed(sweep),
    }
