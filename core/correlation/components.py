"""The correlation of an array's field along θ̂ and along φ̂, each on its own: R^θ = E[F^θ F^θᴴ], and R^φ likewise."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.batch import CorrelationBatch
from core.lazy import lazy
from core.notices import Notice
from core.numerics.arrays import Complexes, Floats
from core.power.spectra import Rays, Spectrum
from core.tables import TableCache
from core.work import Work


class ComponentMatrices(NamedTuple):
    values: Complexes
    """Of shape (spectra, 2, ports, ports). An array without polarisation has all its field along θ̂."""
    errors: Floats
    """For each spectrum, a bound on the error of any entry."""
    notices: tuple[Notice, ...]


def _near_pole(spectrum: Spectrum) -> bool:
    return any(
        bool(np.abs(part.zenith - math.pi / 2).max() > math.pi / 2 - 1e-9)
        if isinstance(part, Rays)
        else part.is_polar_ray
        for _, part in spectrum.parts
    )


@dataclass(frozen=True, eq=False)
class FieldComponents:
    array: AntennaArray
    spectra: Sequence[Spectrum]
    series_terms: int | None = None

    @lazy
    def _constant_slants(self) -> bool:
        """Whether each port's field has one direction for all rays, so that R^θ and R^φ are multiples of one matrix."""
        array = self.array
        return not array.polarized or (not array.weights_vary(0) and not any(map(_near_pole, self.spectra)))

    def work(self) -> Work:
        array = replace(self.array, polarization=None) if self._constant_slants else self.array.seeing(0)
        batch = CorrelationBatch(array, self.spectra, series_terms=self.series_terms)
        return batch.work().repeated(1 if self._constant_slants else 3)

    def _solved(self, array: AntennaArray, spectra: Sequence[Spectrum], tables: TableCache) -> ComponentMatrices:
        """With one matrix for each spectrum."""
        values, errors, notices = [], [], []
        for each in CorrelationBatch(array, spectra, series_terms=self.series_terms).correlations(tables):
            repaired = each.eigen() if each.from_series else None
            values.append(each.matrix() if repaired is None else repaired.matrix())
            errors.append(each.error + (0 if repaired is None else repaired.repair))
            notices += [notice for notice in (repaired or each).notices if notice.code != "no_power"]
        return ComponentMatrices(np.array(values), np.array(errors), tuple(notices))

    def matrices(self, tables: TableCache) -> ComponentMatrices:
        array = self.array
        if self._constant_slants:
            found = self._solved(replace(array, polarization=None), self.spectra, tables)
            slants = np.array((0.0,) if array.polarization is None else array.polarization.slants)
            weights = np.array([np.outer(each, each) for each in (np.cos(slants), np.sin(slants))])
            blocks = weights[:, :, None, :, None] * found.values[:, None, None, :, None, :]
            return found._replace(values=blocks.reshape(len(blocks), 2, array.ports, array.ports))
        # A component may be faint, so its tolerance counts the power of both.
        both = self._solved(array.seeing(1), self.spectra, tables)
        powers = both.values.trace(axis1=1, axis2=2).real / array.ports
        spectra = [each.beside(power / 2) for each, power in zip(self.spectra, powers, strict=True)]
        theta, phi = (self._solved(each.seeing(0), spectra, tables) for each in (array, array.crossed()))
        values = np.stack([theta.values, phi.values], axis=1)
        return ComponentMatrices(values, np.maximum(theta.errors, phi.errors), both.notices)
