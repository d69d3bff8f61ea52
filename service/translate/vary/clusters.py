"""This module turns the rows of one varied cluster into components of a batch's spectra."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from api_schemas import spectra as wire
from core.antenna.array import AntennaArray
from core.numerics.arrays import Bools, Floats, Integers
from core.power.angles import Angles
from core.power.columns import Component, SeparableSpectra, Spectra
from core.power.distributions import Distribution
from core.power.spectra import Spectrum
from service.admission.jobs import Context
from service.translate.apertures import check_distances
from service.translate.spectra import POINT_DEG, azimuth_of, spectrum_at, zenith_of
from service.translate.units import wrapped_radians_array
from service.translate.vary.varied import Varied, row_name

VariedCluster = Varied[wire.Cluster] | Varied[wire.Spectrum]
"""This is a cluster of a mixture, or a spectrum that has only an azimuth and a zenith."""

_WIDTHS_IN_DEGREES = ("spread_deg", "width_deg")
_PLAIN_WIDTHS = ("kappa", "exponent")
"""Each named distribution has a mean, and at most one of these four."""


def _column(cluster: VariedCluster, angle: str, *fields: str) -> Floats | None:
    """Return the values of whichever of these fields of the azimuth or the zenith is varied."""
    return next((cluster.columns[angle, field].values for field in fields if (angle, field) in cluster.columns), None)


def _is_point(cluster: VariedCluster, angle: str, first: Distribution) -> Bools:
    """Return the rows in which this angle has no spread, of shape (rows,). `first` is the first row's distribution."""
    widths = _column(cluster, angle, *_WIDTHS_IN_DEGREES)
    return np.broadcast_to(first.is_point, cluster.rows) if widths is None else widths < POINT_DEG


def _points(cluster: VariedCluster) -> tuple[Bools, Bools]:
    assert cluster.block.azimuth is not None
    azimuth, zenith = azimuth_of(cluster.block.azimuth), zenith_of(cluster.block.zenith)
    return _is_point(cluster, "azimuth", azimuth), _is_point(cluster, "zenith", zenith)


def fits_in_columns(cluster: VariedCluster) -> bool:
    """Return whether a column of means and a column of widths for each angle can describe all the rows.

    They cannot if an entry of a table varies, in the near field, or for a plane wave along a pole, which is a ray.
    """
    if cluster.block.distance is not None or any(isinstance(path[-1], int) for path in cluster.columns):
        return False
    zeniths_deg = _column(cluster, "zenith", "mean_deg")
    if zeniths_deg is None:
        zeniths_deg = np.degrees([zenith_of(cluster.block.zenith).mean])
    if not (on_pole := np.isin(zeniths_deg, (0, 180))).any():
        return True
    return not (on_pole & np.logical_and(*_points(cluster))).any()


def _angles(cluster: VariedCluster, angle: str, first: Distribution, rows: Integers) -> Angles:
    """Return the azimuths or the zeniths of some rows, all of the same kind as `first`."""
    angles = Angles.of([first]).repeated(len(rows))
    if (means := _column(cluster, angle, "mean_deg")) is not None:
        angles = replace(angles, means=wrapped_radians_array(means[rows]))
    if (widths := _column(cluster, angle, *_WIDTHS_IN_DEGREES)) is not None and not first.is_point:
        return replace(angles, widths=np.radians(widths[rows]))
    if (widths := _column(cluster, angle, *_PLAIN_WIDTHS)) is not None:
        return replace(angles, widths=widths[rows])
    return angles


def _by_columns(cluster: VariedCluster, shares: Floats, spectrum_indices: Integers) -> Iterator[Component]:
    """Yield a component for each kind of row, since a width of 0 turns a distribution into a point."""
    in_azimuth, in_zenith = _points(cluster)
    kinds = (in_azimuth + 2 * in_zenith)[spectrum_indices]
    for kind in np.flatnonzero(np.bincount(kinds)):
        rows = spectrum_indices if (kinds == kind).all() else spectrum_indices[kinds == kind]
        first = cluster.at(rows[0])
        assert first.azimuth is not None
        azimuths = _angles(cluster, "azimuth", azimuth_of(first.azimuth), rows)
        zeniths = _angles(cluster, "zenith", zenith_of(first.zenith), rows)
        yield SeparableSpectra(rows, shares if len(rows) == cluster.rows else shares[rows], 1.0, azimuths, zeniths)


def _row_as_spectrum(array: AntennaArray, cluster: VariedCluster, row: int, context: Context) -> Spectrum:
    """Return one row of the cluster as a spectrum of its own."""
    block = cluster.at(row)
    alone = wire.Spectrum.model_construct(azimuth=block.azimuth, zenith=block.zenith, distance=block.distance)
    with cluster.errors_at(row):
        check_distances(alone.distances(), array)
    return spectrum_at(array, alone, ".".join([row_name(row), *map(str, cluster.path)]), context)


def cluster_components(
    array: AntennaArray, cluster: VariedCluster, shares: Floats, spectrum_indices: Integers, context: Context
) -> Iterator[Component]:
    """Yield the components that hold one cluster.

    Args:
        array: The array that sees the cluster.
        cluster: The cluster and its columns.
        shares: The cluster's share of each row's power, of shape (rows,).
        spectrum_indices: The rows with non-zero power, in increasing order.
        context: The context that collects the warnings.
    """
    if fits_in_columns(cluster):
        yield from _by_columns(cluster, shares, spectrum_indices)
        return
    if cluster.columns:
        spectra = [_row_as_spectrum(array, cluster, row, context) for row in range(cluster.rows)]
    else:
        spectra = [_row_as_spectrum(array, cluster, 0, context)] * cluster.rows
    for component in Spectra.of([spectra[row] for row in spectrum_indices]).components:
        yield replace(
            component,
            spectrum_indices=spectrum_indices[component.spectrum_indices],
            shares=shares[spectrum_indices[component.spectrum_indices]],
        )
