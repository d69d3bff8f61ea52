"""This module computes the correlation of each field component on its own: R^θ = E[F^θ F^θᴴ] and R^φ = E[F^φ F^φᴴ]."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.port_map import PortMap
from core.correlation.batch import DEFAULT_ACCURACY, CorrelationBatch
from core.correlation.plan import Accuracy
from core.lazy import lazy
from core.numerics.arrays import Complexes, Floats, diagonal_means
from core.power.columns import RaySets, Spectra
from core.power.spectra import Spectrum
from core.tables import TableCache
from core.warnings import ResultWarning
from core.work import Work

_NEAR_POLE = 1e-9
"""A ray within this many radians of a pole counts as on it. There even an upright array's θ̂ is not the ray's."""


class ComponentMatrices(NamedTuple):
    """The matrices R^θ and R^φ of some spectra."""

    values: Complexes
    """The matrices, of shape (spectra, 2, ports, ports). An array without polarisation has all its field along θ̂."""
    errors: Floats
    """A bound on the error of any entry, of shape (spectra,)."""
    warnings: tuple[ResultWarning, ...]

    def mapped(self, port_map: PortMap) -> "ComponentMatrices":
        """Return the matrices of the ports of `port_map`. One whose power is below its error bound is set to zero."""
        values = port_map.correlations(self.values)
        errors = port_map.errors(self.errors, diagonal_means(self.values.sum(axis=1)))
        powers = values.diagonal(axis1=2, axis2=3).real.mean(axis=2)
        negligible = ~port_map.measurable(powers, errors[:, None])
        values[negligible] = 0
        return ComponentMatrices(values, errors + (negligible * np.abs(powers)).max(axis=1), self.warnings)


def _matrices_of(batch: CorrelationBatch, tables: TableCache) -> ComponentMatrices:
    """Return the batch's matrices, with only one for each spectrum: the shape is (spectra, ports, ports)."""
    rows = (stack.repaired_matrix(row) for stack in batch.stacks(tables) for row in range(len(stack)))
    values, errors, warnings = zip(*rows, strict=True)
    relevant = tuple(warning for of_row in warnings for warning in of_row if warning.code != "no_power")
    return ComponentMatrices(np.array(values), np.array(errors), relevant)


@dataclass(frozen=True, eq=False)
class FieldComponents:
    """The request for R^θ and R^φ of one array under some spectra. `CorrelationBatch` explains the options."""

    array: AntennaArray
    spectra: Sequence[Spectrum]
    series_terms: int | None = None
    accuracy: Accuracy = DEFAULT_ACCURACY

    @lazy
    def columns(self) -> Spectra:
        return Spectra.of(self.spectra)

    @lazy
    def constant_slants(self) -> bool:
        """Whether each port's field has one direction for all rays, so that R^θ and R^φ are multiples of one matrix."""
        from_horizon = (
            np.abs(component.zenith - math.pi / 2).max()
            for component in self.columns.components
            if isinstance(component, RaySets)
        )
        near_pole = self.columns.near.any() or any(angle > math.pi / 2 - _NEAR_POLE for angle in from_horizon)
        return not self.array.polarized or not (self.array.weights_vary(0) or near_pole)

    def _batch(self, array: AntennaArray, spectra: Spectra) -> CorrelationBatch:
        return CorrelationBatch(array.unmapped(), spectra, False, self.accuracy, self.series_terms)

    @lazy
    def _total_batch(self) -> CorrelationBatch:
        """The batch that gives R^θ + R^φ."""
        array = replace(self.array, polarization=None) if self.constant_slants else self.array.with_cross_polar(1)
        return self._batch(array, self.columns)

    def work(self) -> Work:
        mapping = self.array.mapping_work(2 * len(self.spectra))
        count = len(self.spectra)
        if self.array.port_map is not None:
            mapping += Work(peak_memory=12 * count * self.array.unmapped().ports ** 2)
        if self.constant_slants:
            return self._total_batch.work() + mapping
        return self._batch(self.array.with_cross_polar(0), self.columns).work().repeated(3) + mapping

    def of_ports(self, of_elements: ComponentMatrices) -> ComponentMatrices:
        """Return the matrices of the ports, given those `of_elements`."""
        return of_elements if self.array.port_map is None else of_elements.mapped(self.array.port_map)

    def of_elements(self, tables: TableCache) -> ComponentMatrices:
        """Return the matrices of the elements, before any port map, using the cache `tables`."""
        array = self.array.unmapped()
        if not self.spectra:
            return ComponentMatrices(np.zeros((0, 2, array.ports, array.ports), complex), np.zeros(0), ())
        total = _matrices_of(self._total_batch, tables)
        if self.constant_slants:
            slants = np.array((0.0,) if array.polarization is None else array.polarization.slants)
            weights = np.array([np.outer(amplitudes, amplitudes) for amplitudes in (np.cos(slants), np.sin(slants))])
            blocks = weights[:, :, None, :, None] * total.values[:, None, None, :, None, :]
            return total._replace(values=blocks.reshape(len(blocks), 2, array.ports, array.ports))
        # One field component may be negligible next to the other, so the tolerance counts the power of both.
        spectra = self.columns.with_background(diagonal_means(total.values) / 2)
        along_theta, along_phi = (
            _matrices_of(self._batch(view.with_cross_polar(0), spectra), tables) for view in (array, array.crossed())
        )
        values = np.stack([along_theta.values, along_phi.values], axis=1)
        return ComponentMatrices(values, np.maximum(along_theta.errors, along_phi.errors), total.warnings)
