"""Spectra and distributions. A table has a row for each shape; validation has filled in the fields that it reads."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from api_schemas import spectra as wire
from api_schemas.distributions import AzimuthDistribution, Distribution, ZenithDistribution
from core.antenna.array import AntennaArray
from core.numerics.arrays import Complexes, Floats
from core.power import distributions, shapes
from core.power.cdl import CdlEnd
from core.power.fourier import FourierAzimuth, FourierZenith
from core.power.spectra import Cluster, Rays, Spectrum, VonMisesFisher
from service.admission.jobs import Context
from service.translate.series import check_coefficients
from service.translate.units import radians_or_none, turn

_POINT_DEG = 1e-20
"""A spread or a width below this is a point to every digit."""


def _samples(block: Any) -> tuple[Floats, Floats]:
    power = np.array(block.power or 10 ** ((np.array(block.power_db) - max(block.power_db)) / 10))
    return np.radians(block.angles_deg), power / power.max()


_ZENITH_SHAPES: dict[str, Callable[[Any], shapes.Shape]] = {
    "gaussian": lambda block: shapes.Gaussian(math.radians(block.spread_deg)),
    "laplacian": lambda block: shapes.Laplacian(math.radians(block.spread_deg)),
    "uniform": lambda block: shapes.Uniform(math.radians(block.width_deg)),
    "tabulated": lambda block: shapes.Polyline(*_samples(block)),
}
_AZIMUTH_SHAPES: dict[str, Callable[[Any], shapes.Shape]] = {
    **_ZENITH_SHAPES,
    "gaussian": lambda block: shapes.WrappedGaussian(math.radians(block.spread_deg)),
    "von_mises": lambda block: shapes.VonMises(block.kappa),
    "cosine": lambda block: shapes.Cosine(block.exponent),
    "tabulated": lambda block: shapes.Polyline.around_circle(*_samples(block)),
}


def _is_point(block: Distribution) -> bool:
    extent = block.width_deg if block.spread_deg is None else block.spread_deg
    return block.type == "point" or (extent is not None and extent < _POINT_DEG)


def _coefficients(a: Sequence[float], b: Sequence[float]) -> Complexes:
    values = np.zeros(max(len(a), len(b)), complex)
    values.real[: len(a)], values.imag[1 : len(b)] = a, b[1:]
    return values[: np.flatnonzero(values)[-1] + 1]


def azimuth_of(block: AzimuthDistribution) -> distributions.Distribution:
    if block.a is not None:
        return FourierAzimuth(_coefficients(block.a, block.b or []))
    mean = turn(block.mean_deg or 0.0)
    if _is_point(block):
        return distributions.Point(mean)
    return distributions.Azimuth(mean, _AZIMUTH_SHAPES[block.type](block))


def zenith_of(block: ZenithDistribution | None) -> distributions.Distribution:
    if block is None:
        return distributions.Point(math.pi / 2)
    if block.a is not None:
        return FourierZenith(_coefficients(block.a, block.b or []))
    mean = math.radians(block.mean_deg or 0.0)
    if _is_point(block):
        return distributions.Point(mean)
    return distributions.Zenith(mean, _ZENITH_SHAPES[block.type](block), block.measure == "solid_angle")


def _shares(parts: Sequence[wire.Cluster | wire.Ray]) -> Floats:
    power = np.array([part.power for part in parts])
    power /= power.max()
    return np.asarray(power / power.sum())


def spectrum_of(block: wire.Spectrum, field: str) -> Spectrum:
    if block.azimuth is not None:
        return Spectrum(((1.0, Cluster(azimuth_of(block.azimuth), zenith_of(block.zenith))),), name=field)
    if block.clusters is not None:
        clusters = [Cluster(azimuth_of(cluster.azimuth), zenith_of(cluster.zenith)) for cluster in block.clusters]
        return Spectrum(tuple(zip(_shares(block.clusters).tolist(), clusters, strict=True)), name=field)
    if block.rays is not None:
        azimuth = np.radians(np.fmod([ray.azimuth_deg for ray in block.rays], 360))
        return Spectrum(
            ((1.0, Rays(_shares(block.rays), azimuth, np.radians([ray.zenith_deg for ray in block.rays]))),), name=field
        )
    if (cone := block.von_mises_fisher) is not None:
        density = VonMisesFisher(turn(cone.azimuth_deg), math.radians(cone.zenith_deg), cone.kappa)
        return Spectrum(((1.0, density),), name=field)
    assert block.cdl is not None
    return cdl_end_of(block.cdl.model, block.cdl.side == "arrival", block.cdl).spectrum(field)


def cdl_end_of(model: str, arrival: bool, angles: wire.Cdl) -> CdlEnd:
    return CdlEnd(
        model,
        arrival,
        None if angles.azimuth_mean_deg is None else turn(angles.azimuth_mean_deg),
        radians_or_none(angles.azimuth_spread_deg),
        radians_or_none(angles.zenith_mean_deg),
        radians_or_none(angles.zenith_spread_deg),
    )


def spectrum_at(array: AntennaArray, block: wire.Spectrum, field: str, context: Context) -> Spectrum:
    """The spectrum, with the warnings that depend on the array that sees it."""
    spectrum = spectrum_of(block, field)
    if spectrum.from_fourier_series:
        check_coefficients(block, field, array, array.geometry.aperture, context)
    return spectrum
