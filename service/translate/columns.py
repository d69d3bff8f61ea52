"""One spectrum with columns of numbers, as the spectra of a batch."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import ValidationError

from api_schemas import spectra as wire
from api_schemas.columns import with_value
from api_schemas.correlation import Column
from core.antenna.array import AntennaArray
from core.chunks import checkpoint
from core.numerics.arrays import Floats
from core.power.angles import Angles
from core.power.columns import Products, Spectra
from core.power.spectra import Cluster, Spectrum
from service.admission.jobs import Context
from service.http.problems import Refusal
from service.translate.apertures import check_distances
from service.translate.spectra import POINT_DEG, spectrum_at

_WIDTHS: dict[str, Callable[[Floats], Floats]] = {
    "spread_deg": np.radians,
    "width_deg": np.radians,
    "kappa": np.asarray,
    "exponent": np.asarray,
}
"""The one parameter of each named shape, and what turns it into the unit of `core`."""


def _name(row: int) -> str:
    return f"spectrum {row} of vary"


def _row(array: AntennaArray, template: dict[str, Any], columns: Sequence[Column], row: int) -> wire.Spectrum:
    checkpoint()
    for column in columns:
        template = with_value(template, column.field.split("."), column.values[row])
    try:
        block = wire.Spectrum.model_validate(template)
        if distances := block.distances():
            check_distances(distances, array)
        return block
    except ValidationError as error:
        path, message = Refusal.of_validation(error).errors[0]
        holder = path.rpartition(".")[0]
    except Refusal as refusal:
        path, message = refusal.errors[0]
        holder = path
        if not any(column.field.startswith(path) for column in columns):
            raise Refusal(f"spectrum.{path}", message) from None
    fields = [column.field for column in columns]
    related = (index for index, field in enumerate(fields) if field.startswith(holder))
    raise Refusal(
        f"vary.{fields.index(path) if path in fields else next(related, 0)}.values.{row}", f"{path} {message}"
    )


def _angles(kind: Angles, path: str, columns: dict[str, Floats], count: int) -> Angles:
    """Takes the columns of the distribution at `path` out of `columns`."""
    angles = kind[np.zeros(count, int)]
    if (means := columns.pop(f"{path}.mean_deg", None)) is not None:
        angles = replace(angles, means=np.radians(np.fmod(means, 360)))
    for name, in_core_units in _WIDTHS.items():
        if f"{path}.{name}" in columns and columns[f"{path}.{name}"].min() >= POINT_DEG:
            angles = replace(angles, widths=in_core_units(columns.pop(f"{path}.{name}")))
    return angles


def _as_columns(first: Spectrum, is_mixture: bool, given: Sequence[Column]) -> Spectra | None:
    """None unless all that varies is means and widths of named distributions, none of which is at times a point."""
    if first.near_parts:
        return None
    columns, count, parts = {each.field: np.array(each.values) for each in given}, len(given[0].values), []
    for index, (share, cluster) in enumerate(first.parts):
        if not isinstance(cluster, Cluster) or (cluster.azimuth.is_point and cluster.zenith.is_point):
            return None
        path = f"clusters.{index}." if is_mixture else ""
        azimuth, zenith = (
            _angles(Angles.of([getattr(cluster, name)]), path + name, columns, count) for name in ("azimuth", "zenith")
        )
        parts.append(Products(np.arange(count), np.full(count, share), first.cross_polar, azimuth, zenith))
    return None if columns else Spectra(parts, np.full(count, first.power), _name)


def varied_spectra(array: AntennaArray, block: wire.Spectrum, columns: Sequence[Column], context: Context) -> Spectra:
    """`block` holds the first value of each column."""
    count, template = len(columns[0].values), block.model_dump(exclude_unset=True)
    context.require("vary.0.values", count, "spectra", "max_spectra", "send fewer, or split them over several requests")
    first = spectrum_at(array, _row(array, template, columns, 0), _name(0), context)
    if (spectra := _as_columns(first, bool(block.clusters), columns)) is not None:
        for column in columns:  # each of these numbers has a range, so its extremes stand for all
            for row in sorted({int(np.argmin(column.values)), int(np.argmax(column.values))}):
                _row(array, template, columns, row)
        return spectra
    numbers = count * _numbers_in(template)
    context.require(
        "vary", numbers, "numbers in all its spectra", "max_json_values", "split the values over several requests"
    )
    return Spectra.of(
        [spectrum_at(array, _row(array, template, columns, row), _name(row), context) for row in range(count)]
    )


def _numbers_in(node: Any) -> int:
    return sum(map(_numbers_in, node.values() if type(node) is dict else node)) if type(node) in (dict, list) else 1
