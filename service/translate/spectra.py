"""This module translates spectra and distributions. Validation has already filled in the defaults of each type."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from api_schemas import spectra as wire
from api_schemas.distributions import AzimuthDistribution, Distribution, ZenithDistribution
from core.antenna.array import AntennaArray
from core.chunks import checkpoint
from core.numerics.arrays import Bools, Complexes, Floats
from core.power import distributions, shapes
from core.power.cdl import CdlEnd
from core.power.distance import Distance
from core.power.fourier import FourierAzimuth, FourierZenith
from core.power.spectra import Cluster, Near, Rays, Spectrum, VonMisesFisher
from service.admission.jobs import Context
from service.http.problems import Refusal
from service.translate.apertures import check_distances, distance_of, distances_in
from service.translate.series import check_coefficients
from service.translate.unit_warnings import warn_of_carrier_unit
from service.translate.units import radians_or_none, wrapped_radians, wrapped_radians_array

POINT_DEG = 1e-20
"""A distribution with a smaller spread or width than this equals a point in double precision."""

_ROUNDED_PI = 3.142
"""This is π, rounded up as in a file with few digits."""

_MAX_POWER_DB = 300
"""The entries of a matrix have the same limit. A higher power could overflow when multiplied by gains and SNRs."""

WeightedComponent = tuple[float, Cluster | Rays, Distance | None]
"""A component of a mixture is given as its share of the power, its angles, and its distance in the near field."""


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
    return block.type == "point" or (extent is not None and extent < POINT_DEG)


def _coefficients(a: Sequence[float], b: Sequence[float]) -> Complexes:
    values = np.zeros(max(len(a), len(b)), complex)
    values.real[: len(a)] = a
    values.imag[1 : len(b)] = b[1:]
    return values[: np.flatnonzero(values)[-1] + 1]


def azimuth_of(block: AzimuthDistribution) -> distributions.Distribution:
    if block.a is not None:
        return FourierAzimuth(_coefficients(block.a, block.b or []))
    mean = wrapped_radians(block.mean_deg or 0.0)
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


def power_shares(linear: Floats, decibels: Floats) -> tuple[Floats, Floats]:
    """Return each component's share of a mixture's power, and the total power in dB.

    A component's power is `linear` times 10^(`decibels` / 10). Both have the shape (..., components), and the total has
    the shape (...). A mixture with no power has shares of 0 and a total of -inf.
    """
    linear, decibels = np.broadcast_arrays(linear, decibels)
    highest_db = decibels.max(axis=-1, keepdims=True, where=linear > 0, initial=-np.inf)
    power = linear * 10 ** (np.minimum(decibels - highest_db, 0) / 10)
    is_blocked = np.isinf(highest_db)
    largest = power.max(axis=-1, keepdims=True, initial=0) + is_blocked
    power /= largest  # so that the sum cannot overflow
    total = power.sum(axis=-1, keepdims=True) + is_blocked
    return power / total, (highest_db + 10 * (np.log10(largest) + np.log10(total)))[..., 0]


def shares_of(components: Sequence[Any]) -> tuple[Floats, Floats]:
    """Return the `power_shares` of blocks that have a `power` or a `power_db`."""
    linear = np.array([1.0 if component.power is None else component.power for component in components])
    return power_shares(linear, np.array([component.power_db or 0.0 for component in components]))


def absolute_power(total_db: Floats, field: str) -> Floats:
    """Return the linear power of mixtures with `absolute_power`, unless one is too high."""
    if total_db.max() > _MAX_POWER_DB:
        hint = f"send at most {_MAX_POWER_DB} dB, or leave out absolute_power"
        raise Refusal(field, f"the powers sum to {total_db.max():.4g} dB; {hint}")
    return 10 ** (total_db / 10)


def _rays_by_distance(blocks: Sequence[wire.Ray], rays: Rays) -> Iterator[WeightedComponent]:
    if not any(ray.distance for ray in blocks):
        yield 1.0, rays, None
        return
    groups = defaultdict(list)
    for index, ray in enumerate(blocks):
        groups[distance_of(ray.distance) if ray.distance else None].append(index)
    for distance, members in groups.items():
        if total := float(rays.power[members].sum()):
            yield total, Rays(rays.power[members] / total, rays.azimuth[members], rays.zenith[members]), distance


def look_like_radians(azimuth_deg: Floats, zenith_deg: Floats) -> Bools:
    """Return whether the angles of some rays, of shape (..., rays), are likely to be in radians."""
    is_small = (zenith_deg <= _ROUNDED_PI) & (np.abs(azimuth_deg) <= 2 * _ROUNDED_PI)
    return np.asarray(is_small.all(axis=-1) & (is_small.shape[-1] >= 3))


def warn_of_radians(field: str, context: Context) -> None:
    context.warn(
        "angles_look_like_radians",
        f"every ray of {field} is within 3.2° of straight up, with an azimuth within ±6.3°; "
        "if these are radians, multiply them by 180 / π",
    )


def _cluster(share: float, block: wire.Cluster | wire.Spectrum) -> WeightedComponent:
    assert block.azimuth is not None
    distance = None if block.distance is None else distance_of(block.distance)
    return share, Cluster(azimuth_of(block.azimuth), zenith_of(block.zenith)), distance


def _spectrum(components: Sequence[WeightedComponent], field: str, power: float = 1.0) -> Spectrum:
    far = tuple((share, component) for share, component, distance in components if distance is None)
    near = tuple(
        (share, Near(component, distance)) for share, component, distance in components if distance is not None
    )
    return Spectrum(far, name=field, power=power, near_components=near)


def _mixture(block: wire.Spectrum, field: str, context: Context) -> Spectrum:
    shares, total_db = shares_of(block.clusters or block.rays or ())
    name = "clusters" if block.clusters else "rays"
    power = float(absolute_power(total_db, f"{field}.{name}")) if block.absolute_power else 1.0
    if not (shares.any() and power):
        return Spectrum((), name=field, power=0.0)
    if block.rays is not None:
        azimuth_deg = np.array([ray.azimuth_deg for ray in block.rays])
        zenith_deg = np.array([ray.zenith_deg for ray in block.rays])
        if look_like_radians(azimuth_deg, zenith_deg):
            warn_of_radians(field, context)
        rays = Rays(shares, wrapped_radians_array(azimuth_deg), np.radians(zenith_deg))
        return _spectrum(list(_rays_by_distance(block.rays, rays)), field, power)
    return _spectrum(list(map(_cluster, shares.tolist(), block.clusters or ())), field, power)


def spectrum_of(block: wire.Spectrum, field: str, context: Context) -> Spectrum:
    """Return the angular power spectrum that `block` describes, without the checks that need an array."""
    checkpoint()
    spectrum = _translated(block, field, context)
    if spectrum.near_components:
        for path, distance in distances_in(block, field):
            warn_of_carrier_unit(distance.carrier_ghz, f"{path}.carrier_ghz", context)
    return spectrum


def _translated(block: wire.Spectrum, field: str, context: Context) -> Spectrum:
    if block.azimuth is not None:
        return _spectrum([_cluster(1.0, block)], field)
    if block.clusters is not None or block.rays is not None:
        return _mixture(block, field, context)
    if (von_mises_fisher := block.von_mises_fisher) is not None:
        density = VonMisesFisher(
            wrapped_radians(von_mises_fisher.azimuth_deg),
            math.radians(von_mises_fisher.zenith_deg),
            von_mises_fisher.kappa,
        )
        return Spectrum(((1.0, density),), name=field)
    assert block.cdl is not None
    return cdl_end_of(block.cdl.model, block.cdl.side == "arrival", block.cdl).spectrum(field)


def cdl_end_of(model: str, arrival: bool, angles: wire.CdlAngles | None) -> CdlEnd:
    """Return the `arrival` or the departure end of a CDL `model`, scaled to any `angles` that are given."""
    if angles is None:
        return CdlEnd(model, arrival)
    return CdlEnd(
        model,
        arrival,
        None if angles.azimuth_mean_deg is None else wrapped_radians(angles.azimuth_mean_deg),
        radians_or_none(angles.azimuth_spread_deg),
        radians_or_none(angles.zenith_mean_deg),
        radians_or_none(angles.zenith_spread_deg),
    )


def spectrum_at(array: AntennaArray, block: wire.Spectrum, field: str, context: Context) -> Spectrum:
    """Return the spectrum that `block` describes, after the checks that depend on the `array` that sees it."""
    spectrum = spectrum_of(block, field, context)
    if spectrum.near_components:
        check_distances(distances_in(block, field), array)
    if spectrum.from_fourier_series:
        check_coefficients(block, field, array, array.geometry.aperture, context)
    return spectrum


def warn_of_fading_los(block: wire.Spectrum, field: str, context: Context) -> None:
    """Warn that the LOS component of a CDL spectrum fades, if the spectrum goes into a rate or a random channel."""
    if block.cdl is not None and block.cdl.model in "DE":
        context.warn(
            "line_of_sight_fades",
            f"{field} has the line of sight of CDL-{block.cdl.model}, which here fades like any other ray; "
            "to keep it steady, send the model as link.cdl to /v1/mutual-information or /v1/channels",
        )
