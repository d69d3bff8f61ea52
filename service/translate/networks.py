"""Networks, given link by link or as a layout, and their rates on the way back."""

import math
from collections import defaultdict
from functools import partial
from typing import Any

import numpy as np

from api_schemas.multicell import MulticellRequest
from api_schemas.network import NetworkRequest
from core.network.model import Precoding, ServedUsers
from core.network.rates import NetworkRates
from core.network.study import GivenLink, MulticellStudy
from core.numerics.eigen import GivenMatrix
from core.studies.budget import LinkBudget
from core.studies.network import NetworkStudy, NetworkSweep
from core.studies.one_spectrum import OneSpectrum, Shadowing
from core.studies.placement import GroundUsers, drop_around, in_disc
from core.studies.sites import HexagonalGrid, Sectors
from service.admission.jobs import Context
from service.http.encoding import Streamed
from service.translate.arrays import array_of
from service.translate.correlations import accuracy_of
from service.translate.downlinks import common_ports, sinr_json
from service.translate.matrices import matrix_of
from service.translate.simulations import direct_ray_of, drawing_of, reached_json
from service.translate.spectra import note_fading, spectrum_at
from service.translate.studies import (
    budget_of,
    listed_users,
    mast_array_of,
    rows_json,
    tilts_of,
    tolerance_of,
    user_spectrum_of,
)
from service.translate.units import decibels, linear


def _precoding(request: MulticellRequest | NetworkRequest) -> Precoding:
    gain = None if request.pilot_gain_db is None else linear(request.pilot_gain_db)
    return Precoding(request.precoder, request.beam_scaling, request.regularization, gain)


def multicell_study_of(request: MulticellRequest, context: Context) -> MulticellStudy:
    array = None if request.array is None else array_of(request.array, "array", context)
    links = defaultdict(list)
    for index, user in enumerate(request.users):
        for place, link in enumerate(user.links):
            given, field = partial(GivenLink, index, linear(link.snr_db)), f"users.{index}.links.{place}"
            if link.matrix is not None:
                links[link.sector].append(given(matrix_of(link.matrix, f"{field}.matrix", context)))
            elif array is not None and link.spectrum is not None:
                note_fading(link.spectrum, f"{field}.spectrum", context)
                spectrum, ray = (
                    spectrum_at(array, link.spectrum, f"{field}.spectrum", context),
                    direct_ray_of(link.line_of_sight),
                )
                links[link.sector].append(given(ray.added_to(spectrum) if ray else spectrum, ray))
    sources = (link.source for each in links.values() for link in each)
    ports = common_ports(array, (source for source in sources if isinstance(source, GivenMatrix)))
    power, csi_error = np.array([(user.power, user.csi_error) for user in request.users]).T
    users = ServedUsers(np.array([user.sector for user in request.users]), np.array(request.pilots()), power, csi_error)
    drawing = drawing_of(request, context)
    if array is not None:
        context.offer_tolerance("tolerance", array, request.tolerance)
    accuracy = accuracy_of(request.tolerance)
    return MulticellStudy(array, request.normalize, ports, users, links, _precoding(request), drawing, accuracy)


def _simulated_json(found: NetworkRates, index: int) -> dict[str, Any]:
    if found.simulated is None:
        return {}
    names = ("rate_bits", "standard_error_bits", "ergodic_rate_bits", "unit_beam_rate_bits")
    return {"monte_carlo": {name: values[index] for name, values in zip(names, found.simulated, strict=True)}}


def multicell_json(found: NetworkRates) -> dict[str, Any]:
    powers = found.powers
    parts = rows_json(
        signal=powers.signal,
        gain_uncertainty=powers.gain_uncertainty,
        intra_cell_interference=powers.intra_cell,
        inter_cell_interference=powers.inter_cell,
        estimation_error=found.estimation_error,
    )
    rates = zip(powers.sinr.tolist(), powers.bits.tolist(), strict=True)
    users = [sinr_json(*rate) | parts[index] | _simulated_json(found, index) for index, rate in enumerate(rates)]
    return {
        "sum_rate_bits": powers.bits.sum(),
        "mean_rate_bits": powers.bits.mean(),
        "users": users,
        **reached_json(found.reached),
    }


def _listed_sectors(request: NetworkRequest, budget: LinkBudget) -> Sectors:
    rows = [
        (
            sector.x_m,
            sector.y_m,
            sector.bearing_deg,
            sector.height_m or budget.bs_height,
            budget.tx_power_dbm if sector.tx_power_dbm is None else sector.tx_power_dbm,
            math.nan if sector.downtilt_deg is None else sector.downtilt_deg,
        )
        for sector in request.sectors or ()
    ]
    x, y, *others = np.array(rows).T
    return Sectors(x + 1j * y, *others)


def _layout(request: NetworkRequest, budget: LinkBudget, context: Context) -> tuple[Sectors, GroundUsers]:
    grid, drop = None, request.drop
    if (block := request.hexagonal) is not None:
        grid = HexagonalGrid(block.rings, block.site_distance_m)
        sectors = grid.sectors(block.sectors, block.wrap_around, budget.bs_height, budget.tx_power_dbm)
    else:
        sectors = _listed_sectors(request, budget)
    if drop is None:
        return sectors, listed_users(request.users)
    context.require("drop.users", drop.users, "users", "max_users", "send fewer, and pool drops with different seeds")
    propose = partial(in_disc, drop.radius_m or 0.0) if grid is None else grid.points
    return sectors, drop_around(drop.users, propose, sectors.position, drop.min_distance_m, drop.seed)


def network_study_of(request: NetworkRequest, context: Context) -> NetworkStudy:
    array, budget = mast_array_of(request, context), budget_of(request)
    spectrum, shadowing = (
        user_spectrum_of(request, context),
        Shadowing(request.shadowing_std_db, request.shadowing_seed),
    )
    return NetworkStudy(
        array,
        OneSpectrum(
            *_layout(request, budget, context), spectrum, budget, shadowing, tolerance_of(request, array, context)
        ),
        tilts_of(request),
        _precoding(request),
        request.csi_error,
        drawing_of(request, context, len(request.downtilts_deg or [0])),
    )


def network_json(study: NetworkStudy, found: NetworkSweep) -> dict[str, Any]:
    sectors, users = study.propagation.sectors, study.propagation.users
    sweep = (
        {
            "downtilt_deg": downtilt,
            "mean_rate_bits": rates.powers.bits.mean(),
            "median_rate_bits": np.median(rates.powers.bits),
            "edge_rate_bits": np.quantile(rates.powers.bits, 0.05),
            "serving_sectors": serving.sector,
            "rates_bits": rates.powers.bits,
            "geometry_db": decibels(serving.geometry),
            **_simulated_json(rates, -1),
            **reached_json(rates.reached),
        }
        for downtilt, (serving, rates) in zip(study.tilts.downtilts_deg, found.points, strict=True)
    )
    x, y = sectors.position.real, sectors.position.imag
    return {
        "sectors": rows_json(x_m=x, y_m=y, height_m=sectors.height, bearing_deg=sectors.bearing_deg),
        "users": rows_json(x_m=users.x, y_m=users.y, height_m=users.height),
        "best_downtilt_deg": found.best_downtilt_deg,
        "sweep": Streamed(sweep),
    }
