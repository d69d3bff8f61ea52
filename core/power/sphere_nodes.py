"""This module does adaptive quadrature over the sphere, for a pattern times a density that is not separable.

The inner integrals run over azimuth at fixed zeniths (`azimuth_quadrature`). The outer integral bisects its panels of
zenith until it resolves the inner ones. It tests them with and without a few oscillations in azimuth, because a kink
whose azimuth depends on the zenith makes them oscillate faster than the aperture alone would suggest.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.kinks import Kinks
from core.chunks import chunks
from core.numerics.angles import unit_vectors
from core.numerics.arrays import TINY, Bools, Complexes, Floats, Integers
from core.numerics.phasors import fourier_sums, harmonics, phasor
from core.numerics.quadrature import MAX_DEPTH, MIN_MASS, Panels, bisect, gauss, lobatto, merge_edges, subdivide
from core.power.azimuth_quadrature import AzimuthQuadrature
from core.power.spectra import Density

T = TypeVar("T")

_TOLERANCE_FRACTION = 1 / 9
"""Several errors add up, so each may use only this fraction of the caller's tolerance."""

_MAX_TOLERANCE = 1e-7
"""The loosest tolerance for each of those errors. The kinks set the number of nodes, so a looser one saves little."""

_SINGLE_INTEGRAL_TOLERANCE = 2e-12
"""If either angle has no spread, only one integral is left, and this precision is cheap."""

_INNER_FRACTION = 0.05
"""The inner integrals get this fraction of the tolerance, so that their errors do not look like detail to the outer."""

_DROPPED_ZENITHS_FRACTION = 1e-3
"""The zenith panels that are dropped on a rough estimate may together hold this fraction of the allowed error."""

_ROUGH_MARGIN = 10
"""The power of a zenith panel may be this many times its rough estimate."""

_DROPPED_AZIMUTHS_FRACTION = 0.1
"""The azimuth panels that are dropped as negligible may together hold this fraction of the allowed error."""

_NODES_AT_ONCE = 60_000
"""The number of nodes in one batch, which bounds the memory."""

_MANY_EDGES = 60
"""An integrand with more edges than this comes from a table, so its panels are short."""

_LONG_PANEL = 40
"""An interval between two edges counts as long if the phase turns by more radians than this across it."""


@dataclass(frozen=True)
class NodeBatch:
    """Some nodes of the quadrature, in azimuth panels that all have the same number of points."""

    zenith: Floats
    """The zenith samples in radians, of shape (zeniths,)."""
    zenith_index: Integers
    """The index of each panel's zenith, of shape (panels,)."""
    azimuth: Floats
    """The azimuths in the level frame in radians, of shape (panels, points)."""
    weights: Floats
    """The quadrature weights times the density and the array's response, of shape (channels, panels, points)."""

    def rays(self) -> tuple[Floats, Floats]:
        """Return the nodes as unit vectors of shape (3, nodes), and their weights of shape (channels, nodes)."""
        directions = unit_vectors(self.zenith[self.zenith_index, None], self.azimuth)
        return directions.reshape(3, -1), self.weights.reshape(len(self.weights), -1)

    def moments(self, order: int) -> tuple[Complexes, Complexes]:
        """Return the moments up to `order` as one separable term for each zenith.

        The factors are exp(ikθ), of shape (zeniths, orders), and Σ w exp(imφ), of shape (zeniths, channels, orders).
        """
        by_zenith = np.argsort(self.zenith_index, kind="stable")
        groups = np.split(by_zenith, np.flatnonzero(np.diff(self.zenith_index[by_zenith])) + 1)
        azimuth_moments = [
            fourier_sums(self.azimuth[panels].ravel(), self.weights[:, panels].reshape(len(self.weights), -1), order)
            for panels in groups
        ]
        zeniths = self.zenith[[self.zenith_index[panels[0]] for panels in groups]]
        return harmonics(zeniths, order + 1), np.array(azimuth_moments)


class _Contribution(NamedTuple):
    """What one step of the quadrature adds: a term of the error bound, and any nodes that it accepted."""

    error: float
    batch: NodeBatch | None = None


class _InnerIntegrals(NamedTuple):
    """The integrals over azimuth at some nodes of the outer integral."""

    zenith_offsets: Floats
    """The outer nodes, as offsets from the density's mean zenith, of shape (zeniths,)."""
    zenith_weights: Floats
    """The outer quadrature weights, of shape (zeniths,)."""
    panels: Panels


def _points_per_panel(edges: int, phase: float, fewest: int) -> int:
    """Return few points if a table's many `edges` make the panels short anyway, and many if the total `phase` does."""
    if edges > max(_MANY_EDGES, phase / 5):
        return fewest
    return 24 if phase > _LONG_PANEL * edges else 16


def _test_integrals(panels: Panels, wavenumbers: Floats) -> Complexes:
    """Return the inner integrals on which the outer one is tested, of shape (channels + 3, zeniths).

    They are each channel's power, and the ports' mean power times waves at 1/4, 1/2 and all of each wavenumber.
    """
    wave = phasor(panels.nodes * (wavenumbers[panels.integral, None] / 4))
    power = panels.weights[0] if len(panels.weights) == 1 else (panels.weights[0] + panels.weights[-1]) / 2
    panel_sums = list(panels.weights.sum(axis=2))
    for _ in range(3):
        panel_sums.append(np.einsum("pn,pn->p", power, wave))
        wave *= wave
    integrals = np.zeros((len(wavenumbers), len(panel_sums)), complex)
    np.add.at(integrals, panels.integral, np.array(panel_sums).T)
    return integrals.T


class SphereNodes:
    """The quadrature of one density under one array. `integrate` returns a sum over the nodes with its error bound.

    Args:
        density: The power over the sphere, in the global frame.
        array: The array, whose response is multiplied into the weights.
        cross_polar: The power along φ̂ divided by the power along θ̂.
        aperture: The longest lag whose plane wave the nodes must resolve, in wavelengths.
        tolerance: The allowed error, relative to the power.
    """

    def __init__(
        self, density: Density, array: AntennaArray, cross_polar: float, aperture: float, tolerance: float = 1e-6
    ) -> None:
        self.density = density
        self._wavenumber = math.tau * aperture
        is_single = density.zenith.is_point or density.azimuth.is_point
        self._tolerance = (
            _SINGLE_INTEGRAL_TOLERANCE if is_single else min(_MAX_TOLERANCE, _TOLERANCE_FRACTION * tolerance)
        )
        kinks = Kinks(array)
        self._nonzero_zeniths, self._nonzero_azimuths = kinks.nonzero_fractions()
        pattern_bandwidth = sum(cut.bandwidth for cut in array.pattern.all_cuts)

        mean_azimuth = math.remainder(density.azimuth.mean - array.orientation.bearing, math.tau)
        azimuth_edges = density.azimuth.edges()
        self._azimuth_edge_count = len(azimuth_edges) + len(array.pattern.azimuth_edges) + 4
        bandwidth = density.azimuth.bandwidth + (0 if array.orientation.upright else pattern_bandwidth)
        rule = gauss(24 if is_single else _points_per_panel(self._azimuth_edge_count, self._wavenumber * math.tau, 6))
        self._inner = AzimuthQuadrature(
            density, array, cross_polar, kinks, mean_azimuth, azimuth_edges, bandwidth, rule
        )

        kink_offsets = kinks.zeniths(mean_azimuth, azimuth_edges) - density.zenith.mean
        self._zenith_edges = merge_edges(density.zenith.edges(), kink_offsets)
        frequency = self._wavenumber + density.zenith.bandwidth + pattern_bandwidth
        points = 24 if is_single else _points_per_panel(len(self._zenith_edges), frequency * math.pi, 8)
        self._zenith_rule = lobatto(points)
        self._max_zenith_width = self._zenith_rule.widest(frequency) * (0.8 if is_single else 1)

    def integrate(self, sum_batches: Callable[[Iterator[NodeBatch]], T], background: float = 0.0) -> tuple[T, float]:
        """Return the result of `sum_batches`, and a bound on the error of any weighted sum of plane waves in it.

        Args:
            sum_batches: A function that adds up all the batches of nodes. They are made one at a time, as it asks.
            background: Power from elsewhere, which is added to the density's own when the tolerance is applied.
        """
        error = 0.0

        def counted_batches() -> Iterator[NodeBatch]:
            nonlocal error
            for contribution in self._contributions(background):
                error += contribution.error
                if contribution.batch is not None:
                    yield contribution.batch

        batches = counted_batches()
        result = sum_batches(batches)
        if next(batches, None) is not None:
            raise RuntimeError("sum_batches must use every batch of nodes")
        return result, error

    def batches(self) -> Iterator[NodeBatch]:
        """Return the nodes a batch at a time, for a caller that needs no error bound."""
        return (batch for _, batch in self._contributions(0.0) if batch is not None)

    def without_pattern(self, batch: NodeBatch) -> tuple[Floats, Floats, Floats]:
        """Return a batch's zeniths, its azimuths, and the weights of the density alone, each of shape (nodes,).

        This serves ports with fields of their own. The nodes follow their mean power, which is divided out again.
        """
        zenith, azimuth = map(np.ravel, np.broadcast_arrays(batch.zenith[batch.zenith_index, None], batch.azimuth))
        mean_power = np.maximum(self._inner.array.response(zenith, azimuth, self._inner.cross_polar)[0], TINY)
        return zenith, azimuth, batch.weights.ravel() / mean_power

    def _contributions(self, background: float) -> Iterator[_Contribution]:
        """Yield all the nodes and all the terms of the error bound."""
        density_noise = (self.density.azimuth.noise + self.density.zenith.noise) * math.tau
        background += density_noise / self._tolerance
        yield _Contribution(self._tolerance * background)
        if self.density.zenith.is_point:
            yield self._integrate_at_one_zenith(background)
            return
        low, high, _ = subdivide(self._zenith_edges[:-1], self._zenith_edges[1:], self._max_zenith_width)
        powers = self._rough_powers(low, high)
        total_power = float(powers.sum()) + background + MIN_MASS
        is_significant = powers > _DROPPED_ZENITHS_FRACTION * self._tolerance * total_power / len(powers)
        yield _Contribution(_ROUGH_MARGIN * float(powers[~is_significant].sum()))
        if is_significant.any():
            yield from self._bisect_zenith_panels(low[is_significant], high[is_significant], total_power)

    def _integrate_at_one_zenith(self, background: float) -> _Contribution:
        panels = self._inner.panels(np.zeros(1), np.array([self._wavenumber]), self._tolerance, background)
        return self._accept(_InnerIntegrals(np.zeros(1), np.ones(1), panels), np.arange(len(panels.integral)), 0)

    def _rough_powers(self, low: Floats, high: Floats) -> Floats:
        """Return each zenith panel's rough power, which is enough to scale the tolerance and drop empty panels."""
        offsets, weights = lobatto(6).on_panels(low, high)
        powers = np.empty(offsets.size)
        in_azimuth = 16 * self._azimuth_edge_count + 4 * self._inner.bandwidth
        nodes_per_zenith = 1 if self.density.azimuth.is_point else in_azimuth
        for chunk in chunks(offsets.size, _NODES_AT_ONCE / nodes_per_zenith):
            zeniths = offsets.ravel()[chunk]
            panels = self._inner.panels(zeniths, np.zeros(len(zeniths)), math.inf, 0)
            powers[chunk] = np.bincount(panels.integral, np.abs(panels.weights).sum(axis=2).max(axis=0), len(zeniths))
        return np.asarray((powers.reshape(offsets.shape) * weights).sum(axis=1))

    def _bisect_zenith_panels(self, low: Floats, high: Floats, total_power: float) -> Iterator[_Contribution]:
        """Yield the zenith panels that meet the tolerance, and bisect the others until they do.

        If the panels become too many or too narrow, all are accepted with the errors that they have.
        """
        negligible = _DROPPED_AZIMUTHS_FRACTION * self._tolerance * total_power / self.expected_count()
        power_per_panel = total_power / (len(low) + 8)
        power_per_radian = total_power / float((high - low).sum())
        max_panels = 8 * len(low) + 512
        points = len(self._zenith_rule.nodes)
        for depth in range(MAX_DEPTH + 1):
            is_last_round = depth == MAX_DEPTH or len(low) > max_panels
            accepted: Bools = np.zeros(len(low), bool)
            for chunk in chunks(len(low), _NODES_AT_ONCE / (points * self._nodes_per_zenith())):
                integrals, errors, powers = self._evaluate_zenith_panels(low[chunk], high[chunk], power_per_radian)
                accepted[chunk] = (errors <= self._tolerance * (power_per_panel + powers)) | is_last_round
                if accepted[chunk].any():
                    yield _Contribution(float(errors[accepted[chunk]].sum()))
                    azimuth_panels = np.flatnonzero(accepted[chunk][integrals.panels.integral // points])
                    yield self._accept(integrals, azimuth_panels, negligible)
            if accepted.all():
                return
            low, high = bisect(low[~accepted], high[~accepted])

    def _evaluate_zenith_panels(
        self, low: Floats, high: Floats, power_floor: float
    ) -> tuple[_InnerIntegrals, Floats, Floats]:
        """Return the inner integrals at the nodes of some zenith panels, and each panel's error estimate and power."""
        offsets, weights = self._zenith_rule.on_panels(low, high)
        points = offsets.shape[1]
        wavenumbers = np.repeat(self._wavenumber * np.sin(self.density.zenith.mean + offsets).max(axis=1), points)
        panels = self._inner.panels(offsets.ravel(), wavenumbers, _INNER_FRACTION * self._tolerance, power_floor)
        values = _test_integrals(panels, wavenumbers).reshape(-1, *offsets.shape)
        last, previous = self._zenith_rule.unresolved(values)
        errors = (high - low) * np.maximum(last, previous / 8 if points > 8 else 0) / 2
        powers = (np.abs(values) * weights).sum(axis=2).max(axis=0)
        return _InnerIntegrals(offsets.ravel(), weights.ravel(), panels), errors, powers

    def _accept(self, integrals: _InnerIntegrals, chosen: Integers, negligible: float) -> _Contribution:
        """Return the `chosen` azimuth panels as a batch. Those with `negligible` power count as error instead."""
        zenith_offsets, zenith_weights, panels = integrals
        zenith_index = panels.integral[chosen]
        weights = panels.weights[:, chosen] * zenith_weights[zenith_index, None]
        powers = np.abs(weights).sum(axis=2).max(axis=0)
        keep = powers > negligible
        inner_error = panels.error[chosen] @ zenith_weights[zenith_index]
        error = float(powers[~keep].sum() + inner_error + self._tolerance * powers.sum())
        if not keep.any():
            return _Contribution(error)
        zenith = self.density.zenith.mean + zenith_offsets
        azimuth = self._inner.mean_azimuth + panels.nodes[chosen[keep]]
        return _Contribution(error, NodeBatch(zenith, zenith_index[keep], azimuth, weights[:, keep]))

    # Counts of work

    def expected_count(self) -> float:
        """Return a forecast of how many nodes will be evaluated. Its factors are fitted to actual counts."""
        if self.density.zenith.is_point:
            return self._nodes_per_zenith()
        span = self._zenith_edges[-1] - self._zenith_edges[0]
        panels = 1.5 * len(self._zenith_edges) + 0.9 * span / self._max_zenith_width
        panels = panels * self._nonzero_zeniths + 12
        return float(panels * len(self._zenith_rule.nodes)) * self._nodes_per_zenith()

    def _nodes_per_zenith(self) -> float:
        if self.density.azimuth.is_point:
            return 1
        inner = self._inner
        span = inner.density_edges[-1] - inner.density_edges[0]
        panels = self._azimuth_edge_count + span / inner.rule.widest(self._wavenumber + inner.bandwidth)
        return float(panels * len(inner.rule.nodes) * self._nonzero_azimuths)
