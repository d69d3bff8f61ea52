"""Links between two ends, and their mutual information on the way back."""

import math
from collections.abc import Iterator
from typing import Any

from api_schemas.correlation import LinkEnd
from api_schemas.quantities import Matrix
from api_schemas.rates import MutualInformationRequest
from core.link.kronecker import End, KroneckerLink
from core.link.study import InformationCurve, InformationStudy
from service.admission.jobs import Context
from service.translate.correlations import end_of
from service.translate.downlinks import simulation_of
from service.translate.matrices import matrix_of
from service.translate.units import linear

_BITS_PER_NAT = 1 / math.log(2)


def _end(name: str, end: LinkEnd | None, matrix: Matrix | None, context: Context) -> End:
    if matrix is not None:
        return matrix_of(matrix, f"{name}_matrix", context)
    assert end is not None
    return end_of(end, name, context)


def information_study_of(request: MutualInformationRequest, context: Context) -> InformationStudy:
    bs, ms = _end("bs", request.bs, request.bs_matrix, context), _end("ms", request.ms, request.ms_matrix, context)
    return InformationStudy(
        KroneckerLink(bs, ms, request.monte_carlo.paths if request.monte_carlo else None),
        [linear(snr) for snr in request.snr_db],
        request.outage_probabilities or [],
        request.power_allocation == "waterfilling",
        simulation_of(request.monte_carlo),
    )


def points_json(snrs_db: list[float], study: InformationStudy, curve: InformationCurve) -> Iterator[dict[str, Any]]:
    for index, (snr_db, information) in enumerate(zip(snrs_db, curve.points, strict=True)):
        point = {
            "snr_db": snr_db,
            "mean_bits": information.mean * _BITS_PER_NAT,
            "std_bits": information.deviation * _BITS_PER_NAT,
            "nats_per_bs_port": information.mean / study.link.bs_ports,
            "kappa": information.kappa,
            "kappa_bar": information.kappa_bar,
            "outage_bits": information.outage(study.probabilities) * _BITS_PER_NAT,
        }
        if curve.simulated is not None:
            mean, deviation, error = (values[index] * _BITS_PER_NAT for values in curve.simulated)
            point["monte_carlo"] = {"mean_bits": mean, "std_bits": deviation, "standard_error_bits": error}
        yield point
