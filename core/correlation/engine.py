"""The correlation engine: every pattern times spectrum becomes moments or rays, which a layout sums over its lags."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from core.antenna.array import AntennaArray
from core.chunks import checkpoint
from core.correlation.layout import Layout
from core.correlation.sphere import SphereQuadrature
from core.correlation.terms import Product, Rings
from core.notices import Notice
from core.numerics.angles import unit_vectors
from core.numerics.arrays import EPSILON, Complexes
from core.power.spectra import Density, Rays, Spectrum
from core.tables import TableCache

FAINTEST = 1e-250
"""Power this far below the pattern's gain is reported as none: its digits are lost to underflow."""


@dataclass(frozen=True)
class LagSums:
    """E[g exp(i 2π lag·v)] for each block of polarisation, of shape (blocks, *layout.shape)."""

    lags: Complexes
    power: float  # mean over the ports of the lag of zero
    error: float  # bound on the absolute error of any entry
    notices: tuple[Notice, ...] = ()


@dataclass
class _RunningSum:
    """One spectrum: what has been summed already, and the products that wait to share a batch."""

    cross_polar: float
    total_power: float
    products: list[Product] = field(default_factory=list)
    summed: Complexes | None = None
    error: float = 0.0

    def add(self, lags: Complexes) -> None:
        self.summed = lags if self.summed is None else self.summed + lags


def is_separable(array: AntennaArray, spectrum: Spectrum) -> bool:
    """Whether pattern times spectrum is a sum of products of an azimuth and a zenith distribution."""
    return array.split(array.cross_polar(spectrum.cross_polar))[1] is None and all(
        isinstance(part, Density) and part.separable for _, part in spectrum.parts
    )


def sum_spectra(
    array: AntennaArray, layout: Layout, spectra: Sequence[Spectrum], tables: TableCache
) -> Iterator[LagSums]:
    """The sums of each spectrum, in order. Separable ones are evaluated in batches of bounded memory."""
    batch_size = max(1, min(256, 1_000_000 // (math.prod(layout.shape) + 4 * layout.order)))
    batch: list[_RunningSum] = []
    waiting = 0
    for index, spectrum in enumerate(spectra):
        batch.append(_start(array, layout, spectrum, batch_size, tables))
        waiting += max(1, len(batch[-1].products))
        if waiting >= batch_size or index == len(spectra) - 1:
            _sum_products(array, layout, batch, tables)
            yield from (_finish(array, layout, running) for running in batch)
            batch, waiting = [], 0


def _start(array: AntennaArray, layout: Layout, spectrum: Spectrum, batch_size: int, tables: TableCache) -> _RunningSum:
    running = _RunningSum(array.cross_polar(spectrum.cross_polar), spectrum.power)
    for power, part in spectrum.parts:
        checkpoint()
        if isinstance(part, Density) and part.is_polar_ray:
            part = Rays(np.ones(1), np.array([part.azimuth.mean]), np.array([part.zenith.mean]))
        if isinstance(part, Rays):
            _add_rays(running, power, part, array, layout, tables)
        else:
            _add_density(running, power, part, array, layout, tables)
        if len(running.products) > batch_size:
            _sum_products(array, layout, [running], tables)
    return running


def _add_rays(
    running: _RunningSum, power: float, rays: Rays, array: AntennaArray, layout: Layout, tables: TableCache
) -> None:
    cross_polar = running.cross_polar if rays.depolarised else 0.0
    azimuth = rays.azimuth - array.orientation.bearing
    directions = unit_vectors(rays.zenith, azimuth).reshape(3, -1)
    if on_pole := array.orientation.reaches_pole(directions):  # there, even an upright array's weights vary
        weights = array.ray_blocks(rays.zenith, azimuth, cross_polar)
    else:
        weights = array.response(rays.zenith, azimuth, cross_polar)
    channels = layout.sum_rays(directions, (weights * (power * rays.power)).reshape(len(weights), -1), tables)
    running.add(channels if on_pole else _mixed(array, cross_polar, channels))


def _add_density(
    running: _RunningSum, power: float, density: Density, array: AntennaArray, layout: Layout, tables: TableCache
) -> None:
    cross_polar, order = running.cross_polar, layout.order
    product, remainder = array.split(cross_polar) if density.separable else (None, array)
    other_power = error = 0.0
    if product is not None:
        phi = density.azimuth.moments(order, product.horizontal, array.orientation.bearing)
        theta = density.zenith.moments(order, product.vertical)
        running.products.append(Product((power * product.scale) * theta.values, phi.values))
        across, down = abs(float(phi.values[0].real)), abs(float(theta.values[0].real))
        other_power, error = product.scale * across * down, product.scale * (phi.error * down + theta.error * across)
    if remainder is not None:
        quadrature = SphereQuadrature(density, remainder, cross_polar, layout.aperture)
        _add_rings(running, power, quadrature.batches(other_power), array, layout, tables)
        error += quadrature.error
    if array.polarization is not None:
        error *= float(np.abs(array.mixing(cross_polar)).max())
    running.error += power * error


def _add_rings(
    running: _RunningSum,
    power: float,
    batches: Iterator[Rings],
    array: AntennaArray,
    layout: Layout,
    tables: TableCache,
) -> None:
    if (first := next(batches, None)) is None:
        return
    if not layout.prefers_moments:
        channels = layout.sum_rings(chain([first], batches), tables)
    else:
        by_batch = (rings.products(layout.order, power) for rings in chain([first], batches))
        mixtures = [list(chain(*channel)) for channel in zip(*by_batch, strict=True)]
        if len(mixtures) == 1:  # they share one pass with the other products
            running.products += mixtures[0]
            return
        channels, power = layout.sum_mixtures(mixtures, tables), 1.0
    running.add(power * _mixed(array, running.cross_polar, channels))


def _mixed(array: AntennaArray, cross_polar: float, channels: Complexes) -> Complexes:
    if array.polarization is None:
        return channels
    return np.tensordot(array.mixing(cross_polar), channels, axes=1)


def _sum_products(array: AntennaArray, layout: Layout, batch: list[_RunningSum], tables: TableCache) -> None:
    if waiting := [running for running in batch if running.products]:
        sums = layout.sum_mixtures([running.products for running in waiting], tables)
        for running, channel in zip(waiting, sums, strict=True):
            running.add(_mixed(array, running.cross_polar, channel[None]))
            running.products = []


def _finish(array: AntennaArray, layout: Layout, running: _RunningSum) -> LagSums:
    lags, gain = running.summed, array.pattern.gain * running.total_power
    if lags is None:  # no node had any power
        lags = np.zeros((array.block_count, *layout.shape), np.complex128)
    power = float(lags[0][layout.origin].real + lags[-1][layout.origin].real) / 2
    if abs(power) * min(1, running.total_power) < FAINTEST:
        return LagSums(np.zeros_like(lags), 0.0, gain * (running.error + 2 * FAINTEST))
    # Sums of many terms are good to a few 1e-13, and a phase of x radians is rounded by about x ulps.
    rounding = (4e-13 + 12 * EPSILON * math.tau * layout.aperture) * array.slant_count * abs(power)
    error = running.error + rounding + array.pattern.rounding(abs(power))
    return LagSums(gain * lags, gain * power, gain * error)
