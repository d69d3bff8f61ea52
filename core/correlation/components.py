"""The correlation of an array's field along θ̂ and along φ̂, each on its own: R^θ = E[F^θ F^θᴴ], and R^φ likewise."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.port_map import PortMap
from core.correlation.batch import USUAL, CorrelationBatch
from core.correlation.plan import Accuracy
from core.lazy import lazy
from core.numerics.arrays import Complexes, Floats, diagonal_means
from core.power.columns import Bundles, Spectra
from core.power.spectra import Spectrum
from core.tables import TableCache
from core.warnings import ResultWarning
from core.work import Work

_NEAR_POLE = 1e-9
"""Radians. On its pole even an upright array's θ̂ is not that of the ray."""


class ComponentMatrices(NamedTuple):
    values: Complexes
    """Of shape (spectra, 2, ports, ports). An array without polarisation has all its field along θ̂."""
    errors: Floats
    """For each spectrum, a bound on the error of any entry."""
    warnings: tuple[ResultWarning, ...]

    def mapped(self, port_map: PortMap) -> "ComponentMatrices":
        """Of the ports that the map makes. A component whose power is below its error is zero."""
        values = port_map.correlations(self.values)
        errors = port_map.errors(self.errors, diagonal_means(self.values.sum(axis=1)))
        powers = values.diagonal(axis1=2, axis2=3).real.mean(axis=2)
        values[lost := ~port_map.measurable(powers, errors[:, None])] = 0
        return ComponentMatrices(values, errors + (lost * np.abs(powers)).max(axis=1), self.warnings)


def _solved(batch: CorrelationBatch, tables: TableCache) -> ComponentMatrices:
    """With one matrix for each spectrum."""
    found = (stack.sound(row) for stack in batch.stacks(tables) for row in range(len(stack)))
    values, errors, warnings = zip(*found, strict=True)
    kept = tuple(warning for each in warnings for warning in each if warning.code != "no_power")
    return ComponentMatrices(np.array(values), np.array(errors), kept)


@dataclass(frozen=True, eq=False)
class FieldComponents:
    array: AntennaArray
    spectra: Sequence[Spectrum]
    series_terms: int | None = None
    accuracy: Accuracy = USUAL

    @lazy
    def columns(self) -> Spectra:
        return Spectra.of(self.spectra)

    @lazy
    def constant_slants(self) -> bool:
        """Whether each port's field has one direction for all rays, so that R^θ and R^φ are multiples of one matrix."""
        from_horizon = (
            np.abs(part.zenith - math.pi / 2).max() for part in self.columns.parts if isinstance(part, Bundles)
        )
        near_pole = self.columns.near.any() or any(each > math.pi / 2 - _NEAR_POLE for each in from_horizon)
        return not self.array.polarized or not (self.array.weights_vary(0) or near_pole)

    def _batch(self, array: AntennaArray, spectra: Spectra) -> CorrelationBatch:
        return CorrelationBatch(array.unmapped(), spectra, False, self.accuracy, self.series_terms)

    @lazy
    def _both(self) -> CorrelationBatch:
        """Of R^θ + R^φ."""
        array = replace(self.array, polarization=None) if self.constant_slants else self.array.seeing(1)
        return self._batch(array, self.columns)

    def work(self) -> Work:
        mapping, count = self.array.mapping_work(2 * len(self.spectra)), len(self.spectra)
        if self.array.port_map is not None:
            mapping += Work(peak_memory=12 * count * self.array.unmapped().ports ** 2)
        if self.constant_slants:
            return self._both.work() + mapping
        return self._batch(self.array.seeing(0), self.columns).work().repeated(3) + mapping

    def of_ports(self, of_elements: ComponentMatrices) -> ComponentMatrices:
        return of_elements if self.array.port_map is None else of_elements.mapped(self.array.port_map)

    def of_elements(self, tables: TableCache) -> ComponentMatrices:
        array = self.array.unmapped()
        if not self.spectra:
            return ComponentMatrices(np.zeros((0, 2, array.ports, array.ports), complex), np.zeros(0), ())
        both = _solved(self._both, tables)
        if self.constant_slants:
            slants = np.array((0.0,) if array.polarization is None else array.polarization.slants)
            weights = np.array([np.outer(each, each) for each in (np.cos(slants), np.sin(slants))])
            blocks = weights[:, :, None, :, None] * both.values[:, None, None, :, None, :]
            return both._replace(values=blocks.reshape(len(blocks), 2, array.ports, array.ports))
        spectra = self.columns.beside(diagonal_means(both.values) / 2)  # a component may be faint beside the other
        theta, phi = (_solved(self._batch(each.seeing(0), spectra), tables) for each in (array, array.crossed()))
        values = np.stack([theta.values, phi.values], axis=1)
        return ComponentMatrices(values, np.maximum(theta.errors, phi.errors), both.warnings)
