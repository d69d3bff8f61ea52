"""This module translates the request for a drop of a scenario, and encodes its result."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import Any

import numpy as np

from api_schemas import arrays
from api_schemas.scenario import ScenarioDropFields
from core.antenna.array import AntennaArray
from core.antenna.geometry import linear
from core.chunks import checkpoint
from core.deployment.users import Handsets
from core.numerics.arrays import Floats
from core.propagation.tr38901.clusters import Directions, los_directions
from core.propagation.tr38901.source import DrawnLinks
from core.propagation.tr38901.tables import Condition
from core.studies.drop import DropStudy, ListedLinks, StrongestLinks
from core.warnings import counted
from core.work import Work
from service.admission.jobs import Context
from service.http.encoding import Streamed, rows_json
from service.http.problems import Refusal
from service.translate.layouts import scenario_links_of, users_json
from service.translate.sectors import deployed_array_of, sectors_json
from service.translate.unit_warnings import warn_of_carrier_unit
from service.translate.units import decibels, wrapped_radians_array

_MAX_RAYS = 800
"""A link has at most this many rays at its two ends together."""

_ONE_PORT = AntennaArray(linear(1, 1))


def _array_of(
    block: arrays.AntennaArray | None, field: str, request: ScenarioDropFields, context: Context
) -> AntennaArray:
    """Return the array at `field`, which is one vertical isotropic port if it is left out."""
    if block is None:
        return _ONE_PORT
    if block.weights and not (np.any(block.weights.real) or np.any(block.weights.imag or 0)):
        context.warn("no_power", f"all of {field}.weights are zero, so its matrices and the channels are zero")
    return deployed_array_of(block, field, request.carrier_ghz, context)


def drop_study_of(request: ScenarioDropFields, context: Context) -> DropStudy:
    warn_of_carrier_unit(request.carrier_ghz, "carrier_ghz", context)
    blocks = request.used_arrays.items()
    sector_arrays = {k: _array_of(block, request.array_field(k), request, context) for k, block in blocks}
    source = scenario_links_of(request, sector_arrays, 0.0, context)
    if request.strongest > len(source.sectors):
        raise Refusal("strongest", f"is more than the {counted(len(source.sectors), 'sector')}; send at most that")
    return DropStudy(replace(source, reuses_links=False), request.strongest)


def file_study_of(request: ScenarioDropFields, context: Context) -> DropStudy:
    """Return the study of a drop whose matrices or channels go into one array, and so must have one size."""
    if unequal := request.unequal_ports():
        field, counts = unequal
        raise Refusal(field, f"{counts}, and a file holds links of one size; send arrays with equal ports")
    return drop_study_of(request, context)


def handsets_of(request: ScenarioDropFields, user_count: int, context: Context) -> Handsets:
    """Return the users' antennas. Without an `ms_array`, each has one vertical isotropic port."""
    array = _array_of(request.ms_array, "ms_array", request, context)
    bearings_deg = [user.bearing_deg or 0.0 for user in request.users] if request.users else [0.0] * user_count
    return Handsets(array, wrapped_radians_array(np.array(bearings_deg)))


def _directions_json(zenith: Floats, azimuth: Floats) -> list[dict[str, float]]:
    return [{"azimuth_deg": a, "zenith_deg": z} for z, a in zip(zenith.tolist(), azimuth.tolist(), strict=True)]


def _wrapped(rays: Directions) -> Directions:
    return Directions(rays.zenith, (rays.azimuth + 180) % 360 - 180)


def _clusters_json(links: DrawnLinks) -> Iterator[dict[str, Any]]:
    """Yield the field `link` of each link, which /v1/link takes as it is."""
    rays = {
        condition: [_wrapped(clusters.rays(arrival)) for arrival in (False, True)]
        for condition, clusters in links.clusters.items()
    }
    departures, arrivals = (_directions_json(*los_directions(links.ends, arrival)) for arrival in (False, True))
    for index, condition in enumerate(map(Condition, links.large_scale.condition)):
        checkpoint()
        row = int(links.clusters[condition].links.searchsorted(index))
        clusters = []
        for cluster, chosen, power, delay_ns in links.clusters[condition].sub_clusters(row):
            departure, arrival = (
                {"rays": _directions_json(*(angle[row, cluster, chosen] for angle in end))} for end in rays[condition]
            )
            clusters.append({"power": power, "delay_ns": delay_ns, "departure": departure, "arrival": arrival})
        link = {"clusters": clusters, "xpr_db": links.scenario.parameters[condition].xpr_db}
        if condition == Condition.LOS:
            los = {"departure": departures[index], "arrival": arrivals[index], "delay_ns": 0.0}
            link["line_of_sight"] = {"k_factor_db": links.large_scale.parameters["K"][index], **los}
        yield link


def _links_json(listed: ListedLinks, with_clusters: bool) -> Iterator[dict[str, Any]]:
    links = listed.draws
    large_scale = links.large_scale
    drawn = large_scale.parameters
    rows = rows_json(
        sector=listed.sectors,
        distance_m=np.abs(links.ends.offset),
        line_of_sight=large_scale.is_los,
        path_loss_db=large_scale.path_loss_db,
        shadowing_db=large_scale.shadowing_db,
        delay_spread_ns=drawn["DS"],
        **{f"{name.lower()}_deg": drawn[name] for name in ("ASD", "ASA", "ZSD", "ZSA")},
    )
    clusters = _clusters_json(links)
    for row, condition, k_factor_db in zip(rows, large_scale.condition.tolist(), drawn["K"].tolist(), strict=True):
        k_factor = {"k_factor_db": k_factor_db} if condition == Condition.LOS else {}
        yield row | k_factor | ({"link": next(clusters)} if with_clusters else {})


def _users_json(study: DropStudy, strongest: StrongestLinks, with_clusters: bool) -> Iterator[dict[str, Any]]:
    positions = users_json(study.source.users)
    serving_gain, other_gains = strongest.geometry.own_gain, strongest.geometry.other_gains
    geometry_db = decibels(strongest.geometry.sinr).tolist()
    gain_db = decibels(strongest.coupling_gain).ravel().tolist()
    rows = chain.from_iterable(_links_json(links, with_clusters) for links in study.listed_links(strongest))
    links = (row | {"gain_db": gain} for row, gain in zip(rows, gain_db, strict=True))
    for user, position in enumerate(positions):
        sir = {"sir_db": float(decibels(serving_gain[user] / other_gains[user]))} if other_gains[user] else {}
        yield {**position, "geometry_db": geometry_db[user], **sir, "links": list(islice(links, study.strongest))}


def drop_json(
    request: ScenarioDropFields, study: DropStudy, strongest: StrongestLinks, with_clusters: bool
) -> dict[str, Any]:
    sectors = study.source.sectors
    sites = np.unique(sectors.site, return_inverse=True)[1]
    users = _users_json(study, strongest, with_clusters)
    return {"sectors": sectors_json(request, sectors, site=sites), "users": Streamed(users)}


def drop_json_work(study: DropStudy, with_clusters: bool) -> Work:
    """Return the work of encoding a drop. A ray's two numbers and their names take about the bytes of three numbers."""
    link = Work(json_objects=2, json_numbers=12) + Work(steps=40, json_numbers=3 * _MAX_RAYS).repeated(with_clusters)
    sectors = Work(json_objects=len(study.source.sectors), peak_memory=1e5 * study.strongest)
    return link.repeated(study.link_count) + sectors
