"""This module translates the request for the channels of a whole drop."""

import numpy as np

from api_schemas.scenario import ScenarioChannelsRequest
from core.deployment.users import UserMotion
from core.numerics.arrays import Floats
from core.propagation.tr38901.source import ScenarioLinks
from core.studies.drop_channels import DropChannels
from core.wideband.resource_grid import ResourceGrid
from service.admission.jobs import Context
from service.translate.links import warn_of_ignored_polarization
from service.translate.scenarios import file_study_of, handsets_of
from service.translate.units import KILOMETRE_PER_HOUR, MICROSECOND, max_doppler_hz, wrapped_radians_array
from service.translate.wideband import resource_grid_of

_WIDEST_BAND = 0.1
"""Over a band that is wider than this share of the carrier, the beams of an array squint noticeably."""


def _speeds_kmh(request: ScenarioChannelsRequest, user_count: int) -> Floats:
    if request.users is None:
        return np.full(user_count, request.speed_kmh)
    return np.array([request.speed_kmh if user.speed_kmh is None else user.speed_kmh for user in request.users])


def _motion_of(request: ScenarioChannelsRequest, speeds_kmh: Floats) -> UserMotion:
    headings_deg = [user.heading_deg for user in request.users] if request.users else [None] * len(speeds_kmh)
    return UserMotion(
        max_doppler=speeds_kmh * max_doppler_hz(1, request.carrier_ghz),
        heading=wrapped_radians_array(np.array([heading or 0.0 for heading in headings_deg])),
        has_heading=np.array([heading is not None for heading in headings_deg]),
    )


def _warn_of_long_track(grid: ResourceGrid, speeds_kmh: Floats, source: ScenarioLinks, context: Context) -> None:
    """Warn if a user moves so far from its position that the clusters of one of its links would have changed."""
    los, nlos, o2i = source.scenario.environment.cluster_correlation_distances
    distances = np.where(source.users.indoor, o2i, min(los, nlos))
    tracks = speeds_kmh * KILOMETRE_PER_HOUR * max(abs(grid.start), abs(grid.start + grid.duration))
    worst = np.argmax(tracks / distances)
    if (metres := tracks[worst]) > (distance := distances[worst]):
        context.warn(
            "outside_model_range",
            f"a user moves {metres:.3g} m, but its loss, delays and angles stay those of its position, although they "
            f"change within about {distance:g} m; for a long track, send "
            "new positions with scenario.spatial_consistency",
        )


def _warn_of_wide_band(grid: ResourceGrid, carrier_ghz: float, context: Context) -> None:
    if (share := grid.bandwidth / (1e9 * carrier_ghz)) > _WIDEST_BAND:
        context.warn(
            "outside_model_range",
            f"the subcarriers span {share:.0%} of the carrier, but the patterns and the Doppler shifts are those of "
            "the carrier alone; check carrier_ghz and subcarrier_spacing_khz, or send fewer subcarriers",
        )


def drop_channels_of(request: ScenarioChannelsRequest, context: Context) -> DropChannels:
    study = file_study_of(request, context)
    source = study.source
    handsets = handsets_of(request, len(source.users), context)
    for array, (sector, *_) in source.sectors.groups():
        field = f"the array of sector {source.sectors.label(sector)}" if request.sectors else request.array_field(0)
        warn_of_ignored_polarization(array, field, context)
    warn_of_ignored_polarization(handsets.array, "ms_array", context)
    grid = resource_grid_of(request, context)._replace(start=MICROSECOND * request.start_us)
    speeds_kmh = _speeds_kmh(request, len(source.users))
    _warn_of_long_track(grid, speeds_kmh, source, context)
    _warn_of_wide_band(grid, request.carrier_ghz, context)
    motion = _motion_of(request, speeds_kmh)
    return DropChannels(study, handsets, motion, grid, request.domain == "delay", request.channel_seed)
