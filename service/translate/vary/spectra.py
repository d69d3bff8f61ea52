"""This module turns one spectrum with columns of numbers into the spectra of a batch."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from api_schemas import spectra as wire
from api_schemas.correlation import Column
from core.antenna.array import AntennaArray
from core.correlation.methods.near import STEPS_OF_A_CLUSTER
from core.numerics.arrays import Floats
from core.power.columns import Spectra, joined
from core.work import Work
from service.admission.jobs import Context
from service.translate.apertures import check_distances
from service.translate.series import check_coefficients
from service.translate.spectra import absolute_power, power_shares, spectrum_at
from service.translate.vary.clusters import VariedCluster, cluster_components, fits_in_columns
from service.translate.vary.rays import ray_components
from service.translate.vary.varied import SPLIT_VALUES, Varied, row_name


def _numbers_in(node: Any) -> int:
    return sum(map(_numbers_in, node.values() if type(node) is dict else node)) if type(node) in (dict, list) else 1


def _require_size(spectrum: Varied[wire.Spectrum], context: Context) -> None:
    """Refuse rows that together have more numbers than a list of spectra may have."""
    numbers = spectrum.rows * _numbers_in(spectrum.as_json)
    context.require("vary", numbers, "numbers in all its spectra", "max_json_values", SPLIT_VALUES)


def _powers(spectrum: Varied[wire.Spectrum], name: str) -> tuple[Floats, Floats]:
    """Return the share of each item in the list `name`, and the power of each row.

    The shares have the shape (rows, items), or (1, items) if no power varies. The powers have the shape (rows,).
    """
    for item in spectrum.items(name):
        item.check_ranges()
    shares, total_db = power_shares(spectrum.across(name, "power", 1.0), spectrum.across(name, "power_db"))
    power = shares.any(axis=1).astype(float)
    if spectrum.block.absolute_power:
        with spectrum.only("power", "power_db").errors_at(int(total_db.argmax())):
            power = absolute_power(total_db, name)
    return shares * (power > 0)[:, None], np.broadcast_to(power, spectrum.rows)


def _clusters(array: AntennaArray, spectrum: Varied[wire.Spectrum], context: Context) -> Spectra:
    """Return the rows of one cluster, or of a mixture of clusters.

    If only means and widths vary, each cluster stays a component of its own, so that it can be interpolated.
    """
    is_mixture = spectrum.block.clusters is not None
    clusters: list[VariedCluster] = [*spectrum.items("clusters")] if is_mixture else [spectrum]
    only_angles_vary = not spectrum.only("power", "power_db").columns and all(map(fits_in_columns, clusters))
    if not only_angles_vary:
        _require_size(spectrum, context)
    if is_mixture:
        shares, power = _powers(spectrum, "clusters")
    else:
        spectrum.check_ranges()
        shares = np.ones((1, 1))
        power = np.ones(spectrum.rows)
    spectrum_indices = np.flatnonzero(power)
    shares = np.broadcast_to(shares, (spectrum.rows, len(clusters)))
    near_rows = len(spectrum_indices) * sum(cluster.block.distance is not None for cluster in clusters)
    context.require_time("vary", Work(steps=STEPS_OF_A_CLUSTER * near_rows), SPLIT_VALUES)
    components = [
        component
        for cluster, cluster_shares in zip(clusters, shares.T, strict=True)
        for component in cluster_components(array, cluster, cluster_shares, spectrum_indices, context)
    ]
    return Spectra(components if only_angles_vary else joined(components), power, row_name)


def varied_spectra(array: AntennaArray, block: wire.Spectrum, vary: Sequence[Column], context: Context) -> Spectra:
    """Return a spectrum for each row of `vary`, as the `array` sees it. `block` is the spectrum of the first row."""
    spectrum = Varied.of(block, vary)
    hint = "send fewer, or split them over several requests"
    context.require("vary.0.values", spectrum.rows, "spectra", "max_spectra", hint)
    with spectrum.only("distance").errors_at(0):
        check_distances(block.distances(), array)
    check_coefficients(block, row_name(0), array, array.geometry.aperture, context)
    if block.azimuth is not None or block.clusters is not None:
        return _clusters(array, spectrum, context)
    _require_size(spectrum, context)
    if block.rays is not None:
        shares, power = _powers(spectrum, "rays")
        return Spectra(joined(list(ray_components(array, spectrum, shares, context))), power, row_name)
    spectrum.check_ranges()
    return Spectra.of([spectrum_at(array, spectrum.at(row), row_name(row), context) for row in range(spectrum.rows)])
