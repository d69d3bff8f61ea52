"""A drop of a scenario, and its links on the way back."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from api_schemas.scenario import ScenarioRequest
from core.antenna.array import AntennaArray
from core.antenna.geometry import linear
from core.chunks import checkpoint
from core.numerics.arrays import Floats
from core.propagation.tr38901.clusters import Directions, direct_path
from core.propagation.tr38901.links import ScenarioLinks
from core.propagation.tr38901.tables import State
from core.studies.drop import DropStudy, StrongestLinks
from core.studies.tilts import TiltSweep
from core.warnings import counted
from core.work import Work
from service.admission.jobs import Context
from service.http.encoding import Streamed
from service.http.problems import Refusal
from service.translate.layouts import scenario_propagation_of, sectors_json, users_json
from service.translate.studies import mast_array_of, rows_json
from service.translate.unit_slips import note_carrier
from service.translate.units import decibels

_MOST_RAYS = 800
"""Of a link, at both ends."""


def drop_study_of(request: ScenarioRequest, context: Context) -> DropStudy:
    note_carrier(request.carrier_ghz, "carrier_ghz", context)
    propagation, block = scenario_propagation_of(request, 0.0, context), request.array
    if request.strongest > len(propagation.sectors):
        raise Refusal("strongest", f"is more than the {counted(len(propagation.sectors), 'sector')}; send at most that")
    array = AntennaArray(linear(1, 1)) if block is None else mast_array_of(block, request.carrier_ghz, context)
    if block and block.pattern and block.pattern.steerable:
        tilts = TiltSweep([block.pattern.downtilt_deg or 0.0], "electrical")
    else:
        tilts = TiltSweep([block.orientation.downtilt_deg if block and block.orientation else 0.0], "mechanical")
    return DropStudy(propagation, array, tilts, request.strongest)


def _directions(zenith: Floats, azimuth: Floats) -> list[dict[str, float]]:
    return [{"azimuth_deg": a, "zenith_deg": z} for z, a in zip(zenith.tolist(), azimuth.tolist(), strict=True)]


def _wrapped(rays: Directions) -> Directions:
    return Directions(rays.zenith, (rays.azimuth + 180) % 360 - 180)


def _joint_links(links: ScenarioLinks) -> Iterator[dict[str, Any]]:
    """Each link's `link`, in order."""
    rays = {
        state: [_wrapped(each.rays(arrival)) for arrival in (False, True)] for state, each in links.clusters.items()
    }
    departures, arrivals = (_directions(*direct_path(links.pairs, arrival)) for arrival in (False, True))
    for index, state in enumerate(map(State, links.large.state)):
        checkpoint()
        row, clusters = int(links.clusters[state].links.searchsorted(index)), []
        for cluster, which, power, delay_ns in links.clusters[state].sub_clusters(row):
            departure, arrival = (
                {"rays": _directions(*(each[row, cluster, which] for each in end))} for end in rays[state]
            )
            clusters.append({"power": power, "delay_ns": delay_ns, "departure": departure, "arrival": arrival})
        link = {"clusters": clusters, "xpr_db": links.scenario.rows[state].xpr_db}
        if state == State.LOS:
            direct = {"departure": departures[index], "arrival": arrivals[index], "delay_ns": 0.0}
            link["line_of_sight"] = {"k_factor_db": links.large.parameters["K"][index], **direct}
        yield link


def _links_json(links: ScenarioLinks, with_clusters: bool, **columns: Any) -> Iterator[dict[str, Any]]:
    large, drawn = links.large, links.large.parameters
    spreads = {f"{name.lower()}_deg": drawn[name] for name in ("ASD", "ASA", "ZSD", "ZSA")}
    losses = {"path_loss_db": large.path_loss_db, "shadowing_db": drawn["SF"], "delay_spread_ns": drawn["DS"]}
    rows = rows_json(
        **columns, distance_m=np.abs(links.pairs.offset), line_of_sight=large.in_sight, **losses, **spreads
    )
    joint = _joint_links(links)
    for row, state, k_factor_db in zip(rows, large.state.tolist(), drawn["K"].tolist(), strict=True):
        yield (
            row
            | ({"k_factor_db": k_factor_db} if state == State.LOS else {})
            | ({"link": next(joint)} if with_clusters else {})
        )


def drop_json(study: DropStudy, found: StrongestLinks, with_clusters: bool) -> dict[str, Any]:
    sectors, serving = study.propagation.sectors, found.serving
    placed, geometry_db = users_json(study.propagation.users), decibels(serving.geometry).tolist()

    def users() -> Iterator[dict[str, Any]]:
        for part, links in study.parts(found):
            rows = _links_json(
                links, with_clusters, sector=found.sectors[part].ravel(), gain_db=decibels(found.gain[part]).ravel()
            )
            for user in range(part.start, part.stop):
                sir = (
                    {"sir_db": float(decibels(serving.own[user] / serving.others[user]))}
                    if serving.others[user]
                    else {}
                )
                yield {
                    **placed[user],
                    "geometry_db": geometry_db[user],
                    **sir,
                    "links": [next(rows) for _ in range(study.strongest)],
                }

    sites = np.unique(sectors.site, return_inverse=True)[1]
    return {"sectors": sectors_json(sectors, site=sites), "users": Streamed(users())}


def drop_json_work(study: DropStudy, with_clusters: bool) -> Work:
    """A ray's two numbers and their names take about as many bytes as three numbers."""
    link = Work(json_objects=2, json_numbers=12) + Work(steps=40, json_numbers=3 * _MOST_RAYS).repeated(with_clusters)
    return link.repeated(study.count) + Work(
        json_objects=len(study.propagation.sectors), peak_memory=1e5 * study.strongest
    )
