"""This module translates the requests for mutual information, and encodes their results."""

import math
from collections.abc import Iterator
from typing import Any

from api_schemas.rates import MutualInformationRequest
from core.link.study import InformationCurve, InformationStudy
from service.admission.jobs import Context
from service.translate.apertures import check_weights
from service.translate.links import link_of
from service.translate.simulations import achieved_json, monte_carlo_options_of
from service.translate.units import linear

_BITS_PER_NAT = 1 / math.log(2)


def information_study_of(request: MutualInformationRequest, context: Context) -> InformationStudy:
    link = link_of(request, context, request.monte_carlo.paths if request.monte_carlo else None)
    for field, array in request.arrays.items():
        check_weights(array, field, context)
    return InformationStudy(
        link,
        [linear(snr) for snr in request.snr_db],
        request.outage_probabilities or [],
        request.power_allocation == "waterfilling",
        monte_carlo_options_of(request, context),
    )


def points_json(snrs_db: list[float], study: InformationStudy, curve: InformationCurve) -> Iterator[dict[str, Any]]:
    """Yield the JSON of the `curve` at each SNR, with its rates converted from nats to bits."""
    for index, (snr_db, information) in enumerate(zip(snrs_db, curve.points, strict=True)):
        point: dict[str, Any] = {
            "snr_db": snr_db,
            "mean_bits": information.mean * _BITS_PER_NAT,
            "std_bits": information.deviation * _BITS_PER_NAT,
            "nats_per_bs_port": information.mean / study.link.bs_ports,
            "kappa": information.kappa,
            "kappa_bar": information.kappa_bar,
            "outage_bits": curve.outage[index] * _BITS_PER_NAT,
            **achieved_json(curve.achieved[index] if curve.achieved else None),
        }
        if curve.monte_carlo is not None:
            mean, deviation, error = (values[index] * _BITS_PER_NAT for values in curve.monte_carlo.rates)
            point["monte_carlo"] = {"mean_bits": mean, "std_bits": deviation, "standard_error_bits": error}
            point["monte_carlo"]["outage_bits"] = (curve.monte_carlo.outage[index] * _BITS_PER_NAT).tolist()
        yield point
