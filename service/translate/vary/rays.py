"""This module turns the rows of a varied list of rays into components of a batch's spectra."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from api_schemas import spectra as wire
from core.antenna.array import AntennaArray
from core.chunks import checkpoint
from core.correlation.methods.near import STEPS_OF_RAYS
from core.numerics.arrays import Floats, Integers, objects
from core.power.columns import Component, NearSources, RaySets
from core.power.distance import Distance
from core.power.spectra import Near, Rays
from core.work import Work
from service.admission.jobs import Context
from service.translate.apertures import check_distances, distance_of
from service.translate.spectra import look_like_radians, warn_of_radians
from service.translate.unit_warnings import warn_of_carrier_unit
from service.translate.units import wrapped_radians_array
from service.translate.vary.varied import SPLIT_VALUES, Varied, row_name

Distances = tuple[Distance, ...]
"""The distance of a ray's source in each row. It has one item if the distance is fixed, and none in the far field."""


def _distances(array: AntennaArray, ray: Varied[wire.Ray], context: Context) -> Distances:
    distances = []
    for row in range(ray.rows if ray.only("distance").columns else 1):
        if (block := ray.at(row).distance) is not None:
            with ray.errors_at(row):
                check_distances([("distance", block)], array)
            warn_of_carrier_unit(
                block.carrier_ghz, f"{row_name(row)}.rays.{ray.path[-1]}.distance.carrier_ghz", context
            )
            distances.append(distance_of(block))
    return tuple(distances)


def _of_rows(rows: Integers, table: Floats) -> Floats:
    """Return these rows of a table. A table of one row stands for every row, and is not copied."""
    checkpoint()
    return table[rows] if len(table) > 1 else np.broadcast_to(table, (len(rows), table.shape[1]))


def _near(plane_waves: RaySets, distances: Distances) -> NearSources:
    sources = []
    for index, row in enumerate(plane_waves.spectrum_indices.tolist()):
        checkpoint()
        rays = Rays(plane_waves.power[index], plane_waves.azimuth[index], plane_waves.zenith[index])
        sources.append(Near(rays, distances[row if len(distances) > 1 else 0]))
    return NearSources(plane_waves.spectrum_indices, plane_waves.shares, plane_waves.cross_polar, objects(sources))


def ray_components(
    array: AntennaArray, spectrum: Varied[wire.Spectrum], shares: Floats, context: Context
) -> Iterator[Component]:
    """Yield a component for the rays at each distance.

    `shares` is each ray's share of the power, of shape (rows, rays), or (1, rays) if no power varies.
    """
    by_distance: dict[Distances, list[int]] = defaultdict(list)
    for index, ray in enumerate(spectrum.items("rays")):
        by_distance[_distances(array, ray, context)].append(index)
    azimuth_deg, zenith_deg = (spectrum.across("rays", field) for field in ("azimuth_deg", "zenith_deg"))
    suspect = look_like_radians(azimuth_deg, zenith_deg) & shares.any(axis=1)
    for row in np.flatnonzero(np.broadcast_to(suspect, spectrum.rows)).tolist():
        warn_of_radians(row_name(row), context)
    azimuth = spectrum.across("rays", "azimuth_deg", convert=wrapped_radians_array)
    zenith = spectrum.across("rays", "zenith_deg", convert=np.radians)
    near_rows = 0
    for distances, members in by_distance.items():
        totals = shares[:, members].sum(axis=1, keepdims=True)
        if len(spectrum_indices := np.flatnonzero(np.broadcast_to(totals, (spectrum.rows, 1)))):
            power = shares[:, members] / np.where(totals > 0, totals, 1)
            plane_waves = RaySets(
                spectrum_indices=spectrum_indices,
                shares=_of_rows(spectrum_indices, totals)[:, 0],
                cross_polar=1.0,
                power=_of_rows(spectrum_indices, power),
                azimuth=_of_rows(spectrum_indices, azimuth[:, members]),
                zenith=_of_rows(spectrum_indices, zenith[:, members]),
            )
            near_rows += len(spectrum_indices) if distances else 0
            context.require_time("vary", Work(steps=STEPS_OF_RAYS * near_rows), SPLIT_VALUES)
            yield _near(plane_waves, distances) if distances else plane_waves
