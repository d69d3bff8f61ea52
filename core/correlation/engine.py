"""The correlation engine: every pattern times spectrum becomes moments or rays, which a layout sums over its lags."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from core.antenna.array import AntennaArray, Separable
from core.chunks import checkpoint, chunks
from core.correlation.layouts.layout import Layout
from core.correlation.layouts.terms import Mixtures
from core.correlation.methods.fields import FieldSum
from core.correlation.methods.sphere import SphereQuadrature, typical_quadrature_work
from core.correlation.methods.table import LOOSE, TableSum
from core.notices import Notice
from core.numerics.angles import unit_vectors
from core.numerics.arrays import EPSILON, Complexes, Floats, diagonal_means
from core.power.moments import moments_of
from core.power.spectra import Density, Rays, Spectrum
from core.tables import TableCache

FAINTEST = 1e-250
"""Power this far below the pattern's gain is reported as none: its digits are lost to underflow."""

_MOST_IN_A_CHUNK = 256


class LagSums(NamedTuple):
    """E[g exp(i 2π lag·v)] for each block of polarisation, of shape (blocks, *layout.shape)."""

    lags: Complexes
    power: float  # mean over the ports of the lag of zero
    error: float  # bound on the absolute error of any entry
    notices: tuple[Notice, ...] = ()


def is_separable(array: AntennaArray, spectrum: Spectrum) -> bool:
    """Whether pattern times spectrum is a sum of products of an azimuth and a zenith distribution."""
    return array.split(array.cross_polar(spectrum.cross_polar))[1] is None and all(
        isinstance(part, Density) and part.separable for _, part in spectrum.parts
    )


def table_suits(density: Density, tolerance: float) -> bool:
    """A Fourier series need not be a density, and under a point the quadrature is both quick and exact."""
    if not density.separable or density.zenith.bandwidth or density.azimuth.bandwidth:
        return False
    return tolerance > LOOSE or not (density.zenith.is_point or density.azimuth.is_point)


def table_split(
    array: AntennaArray, cross_polar: float, tolerance: float
) -> tuple[Separable | None, AntennaArray | None]:
    """As `array.split`, but a factor without a quick formula stays with the table, where it costs nothing."""
    product, remainder = array.split(cross_polar)
    if product is not None and (product.horizontal or product.vertical) and (remainder or tolerance > LOOSE):
        return None, array
    return product, remainder


class _Part(NamedTuple):
    """A density of one spectrum of the chunk."""

    owner: int
    share: float
    density: Density


class _ChunkSum:
    """The sums of a few spectra, as their parts are added."""

    def __init__(
        self, array: AntennaArray, layout: Layout, spectra: Sequence[Spectrum], tables: TableCache, tolerance: float
    ) -> None:
        self.array, self.layout, self.spectra, self.tables, self.tolerance = array, layout, spectra, tables, tolerance
        self.lags: Complexes = np.zeros((len(spectra), array.block_count, *layout.shape), complex)
        self.errors = np.zeros(len(spectra))

    def _add(self, owners: list[int], cross_polar: float, channels: Complexes, errors: Floats | float) -> None:
        """`channels` has the shape (owners, channels, *layout.shape). An owner may stand several times."""
        if self.array.polarization is not None:
            mixing = self.array.mixing(cross_polar)
            channels = (mixing @ channels.reshape(*channels.shape[:2], -1)).reshape(-1, *self.lags.shape[1:])
            errors = errors * float(np.abs(mixing).max())
        if owners == list(range(len(self.lags))):
            self.lags += channels
            self.errors += errors
        else:
            np.add.at(self.lags, owners, channels)
            np.add.at(self.errors, owners, errors)

    def add_rays(self, owner: int, share: float, rays: Rays, cross_polar: float) -> None:
        array, azimuth = self.array, rays.azimuth - self.array.orientation.bearing
        directions = unit_vectors(rays.zenith, azimuth).reshape(3, -1)
        on_pole = array.orientation.reaches_pole(directions)  # there, even an upright array's weights vary
        weights = (array.ray_blocks if on_pole else array.response)(rays.zenith, azimuth, cross_polar)
        weights = (weights * (share * rays.power)).reshape(len(weights), -1)
        channels = self.layout.sum_rays(directions, weights, self.tables)
        if on_pole:
            self.lags[owner] += channels
        else:
            self._add([owner], cross_polar, channels[None], 0.0)

    def _add_products(self, parts: list[_Part], product: Separable | None, cross_polar: float) -> Floats:
        """Returns the power of each part, without its share."""
        powers = np.zeros(len(parts))
        if product is None:
            return powers
        order, bearing = self.layout.order, self.array.orientation.bearing
        for chunk in chunks(len(parts), _chunk_size(self.layout)):
            owners, shares, densities = zip(*parts[chunk], strict=True)
            azimuth, across = moments_of([each.azimuth for each in densities], order, product.horizontal, bearing)
            zenith, down = moments_of([each.zenith for each in densities], order, product.vertical)
            azimuth_power, zenith_power = np.abs(azimuth[:, 0].real), np.abs(zenith[:, 0].real)
            powers[chunk], scale = product.scale * azimuth_power * zenith_power, product.scale * np.array(shares)
            starts = [place for place, owner in enumerate(owners) if not place or owner != owners[place - 1]]
            mixtures = Mixtures(zenith * scale[:, None], azimuth, starts)
            errors = np.add.reduceat(scale * (across * zenith_power + down * azimuth_power), starts)
            sums = self.layout.sum_mixtures(mixtures, self.tables)
            self._add([owners[start] for start in starts], cross_polar, sums[:, None], errors)
        return powers

    def _add_quadrature(self, part: _Part, remainder: AntennaArray, cross_polar: float, other_power: float) -> None:
        layout, quadrature = self.layout, SphereQuadrature(part.density, remainder, cross_polar, self.layout.aperture)
        batches = quadrature.batches(other_power)
        if (first := next(batches, None)) is None:
            channels: Complexes = np.zeros((remainder.channel_count(cross_polar), *layout.shape), complex)
        elif layout.prefers_moments:
            zenith, azimuth = map(
                np.concatenate, zip(*(each.moments(layout.order) for each in chain([first], batches)), strict=True)
            )
            count, starts = azimuth.shape[1], range(0, azimuth.shape[0] * azimuth.shape[1], len(zenith))
            mixtures = Mixtures(np.tile(zenith, (count, 1)), np.concatenate(azimuth.transpose(1, 0, 2)), starts)
            channels = layout.sum_mixtures(mixtures, self.tables)
        else:
            channels = layout.sum_rings(chain([first], batches), self.tables)
        self._add([part.owner], cross_polar, part.share * channels[None], part.share * quadrature.error)

    def add_densities(self, parts: list[_Part], cross_polar: float, by_table: bool, like_them: float) -> None:
        """Of one kind: all separable or none. The request has `like_them` for each."""
        array, may_split = self.array, parts[0].density.separable
        if by_table:
            product, remainder = table_split(array, cross_polar, self.tolerance)
        else:
            product, remainder = array.split(cross_polar) if may_split else (None, array)
        if remainder is not None and self.layout.prefers_moments:  # the last sum is then the cost, so there is one
            product, remainder, may_split = None, array, False
        powers = self._add_products(parts, product, cross_polar)
        if remainder is None:
            return
        owners = (self.spectra[part.owner] for part in parts)
        powers += [each.background / array.pattern.gain / each.power for each in owners]
        left = set(range(len(parts)))
        if by_table:
            table = TableSum(remainder, self.layout, cross_polar, self.tolerance)
            otherwise = typical_quadrature_work(remainder, cross_polar, self.layout)
            for found in table.sums([part.density for part in parts], powers, like_them, otherwise, self.tables):
                left.difference_update(found.members)
                if found.members:
                    shares = np.array([parts[member].share for member in found.members])
                    channels = found.channels * shares.reshape(-1, *[1] * (found.channels.ndim - 1))
                    self._add(
                        [parts[member].owner for member in found.members], cross_polar, channels, shares * found.errors
                    )
        if left and product is None and array.split(cross_polar)[0] is not None and may_split:
            self.add_densities([parts[index] for index in sorted(left)], cross_polar, False, like_them)
            return
        for index in sorted(left):
            self._add_quadrature(parts[index], remainder, cross_polar, float(powers[index]))

    def add_with_fields(self, owner: int, share: float, part: Density | Rays, cross_polar: float) -> None:
        assert self.array.fields is not None
        summer, spectrum = FieldSum(self.array, self.array.fields, self.layout, cross_polar), self.spectra[owner]
        if isinstance(part, Rays):
            power, azimuth, zenith = part.flat
            sums, error = summer.of_rays(zenith, azimuth - self.array.orientation.bearing, power, self.tables)
        else:
            sums, error = summer.of_density(part, self.tolerance, spectrum.background / spectrum.power, self.tables)
        self.lags[owner, 0] += share * sums
        self.errors[owner] += share * error

    def finished(self) -> Iterator[LagSums]:
        array, layout = self.array, self.layout
        at_origin = self.lags.reshape(*self.lags.shape[:2], -1)[
            ..., int(np.ravel_multi_index(layout.origin, layout.shape))
        ].real.tolist()
        if array.has_own_fields:
            at_origin = diagonal_means(self.lags[:, 0])[:, None].tolist()
        # Sums of many terms are good to a few 1e-13, and a phase of x radians is rounded by about x ulps.
        rounding = (4e-13 + 12 * EPSILON * math.tau * layout.aperture) * array.slant_count
        for spectrum, lags, blocks, error in zip(self.spectra, self.lags, at_origin, self.errors.tolist(), strict=True):
            power, gain = (blocks[0] + blocks[-1]) / 2, array.pattern.gain * spectrum.power
            if abs(power) * min(1, spectrum.power) < FAINTEST:
                yield LagSums(np.zeros_like(lags), 0.0, gain * (error + 2 * FAINTEST))
            else:
                error += rounding * abs(power) + array.pattern.rounding(abs(power))
                yield LagSums(lags if gain == 1 else gain * lags, gain * power, gain * error)


def _chunk_size(layout: Layout, most: int = _MOST_IN_A_CHUNK) -> int:
    return max(1, min(most, 1_000_000 // (math.prod(layout.shape) + 4 * layout.order)))


def sum_spectra(
    array: AntennaArray,
    layout: Layout,
    spectra: Sequence[Spectrum],
    tables: TableCache,
    tolerance: float,
    copies: int = 1,
) -> Iterator[LagSums]:
    """The sums of each spectrum, in order and in bounded memory.

    `tolerance` is the error, relative to the power, that a table of the pattern may leave. At 0 none is used.
    A table is built if that pays for so many `copies` of these spectra.
    """
    for chunk in chunks(len(spectra), _chunk_size(layout, _MOST_IN_A_CHUNK * (4 if tolerance > LOOSE else 1))):
        total = _ChunkSum(array, layout, spectra[chunk], tables, tolerance)
        kinds: dict[tuple[float, bool, bool], list[_Part]] = defaultdict(list)
        for owner, spectrum in enumerate(total.spectra):
            cross_polar = array.cross_polar(spectrum.cross_polar)
            for share, part in spectrum.parts:
                if not isinstance(part, Rays) and part.is_polar_ray:
                    part = Rays(np.ones(1), np.array([part.azimuth.mean]), np.array([part.zenith.mean]))
                ratio = 0.0 if isinstance(part, Rays) and not part.depolarised else cross_polar
                if array.fields is not None:
                    total.add_with_fields(owner, share, part, ratio)
                elif isinstance(part, Rays):
                    checkpoint()
                    total.add_rays(owner, share, part, ratio)
                else:
                    by_table = tolerance > 0 and table_suits(part, tolerance)
                    kinds[cross_polar, by_table, part.separable].append(_Part(owner, share, part))
        for (cross_polar, by_table, _), parts in kinds.items():
            total.add_densities(parts, cross_polar, by_table, copies * len(spectra) / len(total.spectra))
        yield from total.finished()
