"""This module translates /v1/rzf-sinr and /v1/multicell-sinr, whose links are given one by one."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from api_schemas import multicell, rates
from core.antenna.array import AntennaArray
from core.numerics.eigen import GivenMatrix
from core.power.los import LosComponent
from core.propagation.given import GivenLink, GivenLinks
from core.studies.rates import RateStudy
from core.system.beamforming import RegularizedZeroForcing
from core.system.evaluate.diagnostics import NetworkRates
from core.system.evaluate.evaluator import Rates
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
from service.translate.schemes import transmission_of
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
    cooperates: bool = False,
) -> GivenLinks:
    """Return the source of the links. `blocks` holds each link's sector, its user, its block and its field.

    The sectors that may serve somebody are numbered anew without gaps. Any other is silent, and is left out.
    """
    array = None if request.array is None else array_of(request.array, "array", context)
    check_weights(request.array, "array", context)
    links = defaultdict(list)
    for sector, user, block, field in blocks:
        links[sector].append(_link_of(block, user, array, field, context))
    ports = _common_ports(array, (link for sector_links in links.values() for link in sector_links))
    kept = sorted(links if cooperates else set(serving_sectors))
    by_sector = {index: links[sector] for index, sector in enumerate(kept)}
    own_sector = np.searchsorted(kept, serving_sectors)
    return GivenLinks(own_sector, by_sector, kept, ports, array, request.normalize, accuracy_of(request.tolerance))


def rzf_study_of(request: rates.RzfRequest, context: Context) -> RateStudy[CellRates]:
    blocks = ((0, index, user, f"users.{index}") for index, user in enumerate(request.users))
    source = _source_of(request, [0] * len(request.users), blocks, context)
    power, csi_error = np.array([(user.power, user.csi_error) for user in request.users]).T
    transmission = Transmission(RegularizedZeroForcing(request.regularization), power, csi_error)
    return RateStudy(source, transmission, cell_evaluator_of(request, context, 1, request.optimize_regularization))


def multicell_study_of(request: multicell.MulticellRequest, context: Context) -> RateStudy[NetworkRates]:
    blocks = (
        (link.sector, user_index, link, f"users.{user_index}.links.{link_index}")
        for user_index, user in enumerate(request.users)
        for link_index, link in enumerate(user.links)
    )
    source = _source_of(
        request, [user.sector for user in request.users], blocks, context, request.cooperation is not None
    )
    power, csi_error = np.array([(user.power, user.csi_error) for user in request.users]).T
    if not request.has_pilots and any(user.pilot is not None for user in request.users):
        context.warn(
            "pilot_ignored", "a user's pilot has no effect without pilot_gain_db, so no pilots are sent; send it too"
        )
    pilot = np.array(request.user_pilots()) if request.pilots is None else None
    transmission = transmission_of(request, request.uplink_gain_db, power, csi_error, pilot)
    return RateStudy(source, transmission, network_evaluator_of(request, context))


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


def multicell_json(network: NetworkRates) -> dict[str, Any]:
    assert network.parts is not None
    powers = rows_json(
        signal=network.parts.signal,
        gain_uncertainty=network.parts.gain_uncertainty,
        intra_cell_interference=network.parts.intra_cell,
        inter_cell_interference=network.parts.inter_cell,
        estimation_error=network.estimation_error,
        transmit_power=network.transmit_power,
        serving_count=network.serving_count,
    )
    return _users_json(network, powers)
