"""Networks, given link by link or as a layout, and their rates on the way back."""

from collections import defaultdict
from functools import partial
from typing import Any

import numpy as np

from api_schemas.multicell import MulticellRequest
from api_schemas.network import NetworkRequest
from core.numerics.eigen import GivenMatrix
from core.propagation.common_spectrum import OneSpectrum, Shadowing
from core.propagation.given import GivenLink, MulticellStudy
from core.propagation.ground import Propagation
from core.studies.network import NetworkStudy, NetworkSweep
from core.system.evaluate.hardening import NetworkRates
from core.system.links import Precoding, ServedUsers
from service.admission.jobs import Context
from service.http.encoding import Streamed
from service.translate.apertures import review_weights
from service.translate.arrays import array_of
from service.translate.correlations import accuracy_of
from service.translate.downlinks import common_ports, sinr_json, with_direct_ray
from service.translate.layouts import layout_of, scenario_propagation_of, sectors_json, users_json
from service.translate.matrices import matrix_of
from service.translate.simulations import achieved_json, direct_ray_of, options_of
from service.translate.spectra import note_fading, spectrum_at
from service.translate.studies import (
    budget_of,
    mast_array_of,
    rows_json,
    tilts_of,
    tolerance_of,
    user_spectrum_of,
)
from service.translate.unit_slips import note_carrier
from service.translate.units import decibels, linear


def _precoding(request: MulticellRequest | NetworkRequest) -> Precoding:
    gain = None if request.pilot_gain_db is None else linear(request.pilot_gain_db)
    return Precoding(request.precoder, request.beam_scaling, request.regularization, gain)


def multicell_study_of(request: MulticellRequest, context: Context) -> MulticellStudy:
    array = None if request.array is None else array_of(request.array, "array", context)
    review_weights(request.array, "array", context)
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
                links[link.sector].append(given(with_direct_ray(spectrum, ray, context), ray))
    sources = (link.source for each in links.values() for link in each)
    ports = common_ports(array, (source for source in sources if isinstance(source, GivenMatrix)))
    power, csi_error = np.array([(user.power, user.csi_error) for user in request.users]).T
    users = ServedUsers(np.array([user.sector for user in request.users]), np.array(request.pilots()), power, csi_error)
    drawing = options_of(request, context)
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
        **achieved_json(found.achieved),
    }


def _propagation(request: NetworkRequest, context: Context) -> Propagation:
    if request.scenario is not None:
        return scenario_propagation_of(request, request.shadow_fading_db or 0.0, context)
    budget, shadowing = budget_of(request), Shadowing(request.shadowing_std_db, request.shadowing_seed)
    spectrum, tolerance = user_spectrum_of(request, context), tolerance_of(request)
    return OneSpectrum(*layout_of(request, budget.bs_height, context), spectrum, budget, shadowing, tolerance)


def network_study_of(request: NetworkRequest, context: Context) -> NetworkStudy:
    array, tilts = mast_array_of(request.array, request.carrier_ghz, context), tilts_of(request)
    review_weights(request.array, "array", context)
    note_carrier(request.carrier_ghz, "carrier_ghz", context)
    drawing = options_of(request, context, len(tilts.downtilts_deg))
    return NetworkStudy(array, _propagation(request, context), tilts, _precoding(request), request.csi_error, drawing)


def network_json(study: NetworkStudy, found: NetworkSweep) -> dict[str, Any]:
    budgets = 10 ** (study.propagation.budgets_db / 10)
    sweep = (
        {
            "downtilt_deg": downtilt,
            "mean_rate_bits": rates.powers.bits.mean(),
            "median_rate_bits": np.median(rates.powers.bits),
            "edge_rate_bits": np.quantile(rates.powers.bits, 0.05),
            "serving_sectors": serving.sector,
            "rates_bits": rates.powers.bits,
            "geometry_db": decibels(serving.geometry),
            "coupling_gain_db": decibels(serving.own / budgets[serving.sector]),
            **_simulated_json(rates, -1),
            **achieved_json(rates.achieved),
        }
        for downtilt, (serving, rates) in zip(study.tilts.downtilts_deg, found.points, strict=True)
    )
    return {
        "sectors": sectors_json(study.propagation.sectors),
        "users": users_json(study.propagation.users),
        "best_downtilt_deg": found.best_downtilt_deg,
        "sweep": Streamed(sweep),
    }
