"""This module translates /v1/rzf-sinr and /v1/multicell-sinr, whose links are given one by one."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from api_schemas import multicell, rates
from api_schemas.network import NetworkRequest
from core.antenna.array import AntennaArray
from core.numerics.arrays import Floats, Integers
from core.numerics.eigen import GivenMatrix
from core.power.los import LosComponent
from core.propagation.given import GivenLink, GivenLinks
from core.studies.rates import RateStudy
from core.system.beamforming import BEAMFORMERS, RegularizedZeroForcing
from core.system.evaluate.evaluator import Rates
from core.system.evaluate.hardening import HardeningRates
from core.system.evaluate.single_cell import CellRates
from core.system.network import Transmission
from core.warnings import counted
from service.admission.jobs import Context
from service.http.encoding import rows_json
from service.http.problems import Refusal
from service.translate.apertures import check_weights
from service.translate.arrays import array_of
from service.translate.correlations import accuracy_of
from service.translate.matrices import matrix_of
from service.translate.simulations import achieved_json, cell_evaluator_of, monte_carlo_json, network_evaluator_of
from service.translate.spectra import spectrum_at, warn_of_fading_los
from service.translate.units import linear, wrapped_radians

LinkBlock = rates.RzfUser | multicell.SectorLink


def _common_ports(array: AntennaArray | None, links: Iterable[GivenLink]) -> int:
    """Return the number of ports, and refuse a matrix of another size than the array or the first matrix."""
    ports, first = (0, "") if array is None else (array.ports, "the array")
    for matrix in (link.correlation for link in links if isinstance(link.correlation, GivenMatrix)):
        ports = ports or matrix.ports
        first = first or matrix.name
        if matrix.ports != ports:
            message = f"has {counted(matrix.ports, 'port')} but {first} has {ports}; send one size for all"
            raise Refusal(matrix.name, message)
    return ports


def _link_of(block: LinkBlock, user: int, array: AntennaArray | None, field: str, context: Context) -> GivenLink:
    if block.matrix is not None:
        return GivenLink(user, linear(block.snr_db), matrix_of(block.matrix, f"{field}.matrix", context))
    assert array is not None
    assert block.spectrum is not None
    warn_of_fading_los(block.spectrum, f"{field}.spectrum", context)
    spectrum = spectrum_at(array, block.spectrum, f"{field}.spectrum", context)
    if (los_block := block.line_of_sight) is None:
        return GivenLink(user, linear(block.snr_db), spectrum)
    if spectrum.near_components:
        context.warn(
            "direct_ray_plane",
            f"{spectrum.name} has a distance, but the line_of_sight beside it is a plane wave, which cannot tell users "
            "apart by distance; for a spherical wave, send it as a ray with a distance, which then fades",
        )
    los = LosComponent(
        linear(los_block.k_factor_db), math.radians(los_block.zenith_deg), wrapped_radians(los_block.azimuth_deg)
    )
    return GivenLink(user, linear(block.snr_db), los.added_to(spectrum), los)


def _source_of(
    request: rates.RzfRequest | multicell.MulticellRequest,
    serving_sectors: Sequence[int],
    blocks: Iterable[tuple[int, int, LinkBlock, str]],
    context: Context,
) -> GivenLinks:
    """Return the source of the links. `blocks` holds each link's sector, its user, its block and its field."""
    array = None if request.array is None else array_of(request.array, "array", context)
    check_weights(request.array, "array", context)
    links = defaultdict(list)
    for sector, user, block, field in blocks:
        links[sector].append(_link_of(block, user, array, field, context))
    ports = _common_ports(array, (link for sector_links in links.values() for link in sector_links))
    serving = {sector: links[sector] for sector in sorted(set(serving_sectors))}
    return GivenLinks(
        np.array(serving_sectors), serving, ports, array, request.normalize, accuracy_of(request.tolerance)
    )


def rzf_study_of(request: rates.RzfRequest, context: Context) -> RateStudy[CellRates]:
    blocks = ((0, index, user, f"users.{index}") for index, user in enumerate(request.users))
    source = _source_of(request, [0] * len(request.users), blocks, context)
    power, csi_error = np.array([(user.power, user.csi_error) for user in request.users]).T
    transmission = Transmission(RegularizedZeroForcing(request.regularization), power, csi_error)
    return RateStudy(source, transmission, cell_evaluator_of(request, context, 1, request.optimize_regularization))


def multicell_study_of(request: multicell.MulticellRequest, context: Context) -> RateStudy[HardeningRates]:
    blocks = (
        (link.sector, user_index, link, f"users.{user_index}.links.{link_index}")
        for user_index, user in enumerate(request.users)
        for link_index, link in enumerate(user.links)
    )
    source = _source_of(request, [user.sector for user in request.users], blocks, context)
    power, csi_error = np.array([(user.power, user.csi_error) for user in request.users]).T
    transmission = transmission_of(request, power, csi_error, np.array(request.pilots()))
    return RateStudy(source, transmission, network_evaluator_of(request, context))


def transmission_of(
    request: multicell.MulticellRequest | NetworkRequest,
    power: Floats,
    csi_error: Floats,
    pilot: Integers | None = None,
) -> Transmission:
    beamformer = BEAMFORMERS[request.precoder](request.regularization)
    pilot_gain = None if request.pilot_gain_db is None else linear(request.pilot_gain_db)
    return Transmission(beamformer, power, csi_error, request.beam_scaling, pilot_gain, pilot)


def _users_json(result: Rates, extra_fields: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """Return the sum rate, the mean rate and the users. Each user also gets its item of `extra_fields`."""
    users = []
    for index, (sinr, bits) in enumerate(zip(result.sinr.tolist(), result.bits.tolist(), strict=True)):
        sinr_db = {"sinr_db": 10 * math.log10(sinr)} if sinr else {}
        users.append(
            {"sinr": sinr, **sinr_db, "rate_bits": bits, **extra_fields[index], **monte_carlo_json(result, index)}
        )
    totals = {"sum_rate_bits": result.bits.sum(), "mean_rate_bits": result.bits.mean()}
    return {**totals, "users": users, **achieved_json(result.achieved)}


def rzf_json(cell: CellRates) -> dict[str, Any]:
    return {"regularization": cell.regularization, **_users_json(cell, [{}] * len(cell.sinr))}


def multicell_json(network: HardeningRates) -> dict[str, Any]:
    powers = rows_json(
        signal=network.powers.signal,
        gain_uncertainty=network.powers.gain_uncertainty,
        intra_cell_interference=network.powers.intra_cell,
        inter_cell_interference=network.powers.inter_cell,
        estimation_error=network.estimation_error,
    )
    return _users_json(network, powers)
