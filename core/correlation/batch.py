"""One array under some spectra: their correlation matrices, each checked against the promised accuracy."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.effort import engine_work
from core.correlation.engine import LagSums, is_separable, sum_spectra
from core.correlation.layouts.layout import Layout, MatrixLayout
from core.correlation.layouts.theorem1 import truncation
from core.correlation.matrices import Correlation, layout_of
from core.correlation.methods.table import LOOSE
from core.errors import Unanswerable
from core.lazy import lazy
from core.notices import Notice
from core.numerics.arrays import Floats
from core.power.spectra import Spectrum
from core.tables import TableCache
from core.work import Work

SEPARABLE_ACCURACY, GENERAL_ACCURACY = 1e-10, 1e-6
"""The promised error of an entry, relative to the mean power."""

TABLE_TOLERANCE = 0.9 * GENERAL_ACCURACY


def _reviewed(sums: LagSums, array: AntennaArray, spectrum: Spectrum, tolerance: float) -> tuple[Notice, ...]:
    if 0 < sums.error <= SEPARABLE_ACCURACY * sums.power:
        return ()
    if not math.isfinite(sums.power + sums.error) or sums.power < -sums.error:
        raise Unanswerable(
            "gives a mean power that is negative; send Fourier coefficients of a true density", spectrum.name
        )
    if not spectrum.parts:
        return (Notice("no_power", f"{spectrum.name} has no power, so R is zero"),)
    if sums.power == 0:
        return (Notice("no_power", f"no measurable power of {spectrum.name} passes the pattern, so R is zero"),)
    promised = SEPARABLE_ACCURACY if is_separable(array, spectrum) else GENERAL_ACCURACY
    if sums.error <= (promised if tolerance < LOOSE else 3 * tolerance) * (sums.power + spectrum.background):
        return ()
    message = (
        f"for {spectrum.name} the error may reach {sums.error / abs(sums.power):.1g} of the mean power, more than "
        "usual: little power passes the pattern, or its beam is extremely narrow"
    )
    return (Notice("accuracy_reduced", message),)


def _with_truncation(sums: LagSums, aperture: float, terms: int, name: str) -> LagSums:
    """Add the error of a series that is cut at `terms`."""
    bound, needed = truncation(aperture, terms, 0.9 * SEPARABLE_ACCURACY)
    message = (
        f"{name.removesuffix('spectrum')}series_terms of {terms} is too few for this aperture, which needs {needed}; "
        "leave it out for the exact answer"
    )
    notices = (Notice("series_truncated", message),) if needed > terms else ()
    return sums._replace(error=sums.error + bound * sums.power, notices=notices + sums.notices)


def checked_sums(
    array: AntennaArray,
    layout: Layout,
    spectra: Sequence[Spectrum],
    tables: TableCache,
    series_terms: int | None,
    tolerance: float,
    copies: int = 1,
) -> Iterator[LagSums]:
    """The engine's sums, with a notice where there is no power or the accuracy is less than promised."""
    for spectrum, sums in zip(spectra, sum_spectra(array, layout, spectra, tables, tolerance, copies), strict=True):
        if notices := _reviewed(sums, array, spectrum, tolerance):
            sums = sums._replace(notices=notices)
        yield sums if series_terms is None else _with_truncation(sums, layout.aperture, series_terms, spectrum.name)


@dataclass(frozen=True, eq=False)
class CorrelationBatch:
    """R[s, t] = E[g exp(i 2π (p_s - p_t)·v)] under each spectrum: ports by ports, with positions p in wavelengths."""

    array: AntennaArray
    spectra: Sequence[Spectrum]
    normalize: bool = False
    series_terms: int | None = None
    copies: int = 1
    """Each spectrum stands for this many like it: in `work`, and in the choice of tables."""

    tolerance: float = TABLE_TOLERANCE
    """The error, relative to the power, that a table of the pattern may leave. At 0 none is used."""

    @property
    def _tolerance(self) -> float:
        """Normalising doubles an error."""
        return self.tolerance / 2 if self.normalize else self.tolerance

    @lazy
    def layout(self) -> MatrixLayout:
        return layout_of(self.array, self.series_terms)

    @property
    def ports(self) -> int:
        return self.array.ports

    def work(self) -> Work:
        return engine_work(self.array, self.layout, self.spectra, self._tolerance, self.copies)

    def correlations(self, tables: TableCache) -> Iterator[Correlation]:
        cut = self.series_terms is not None
        all_sums = checked_sums(
            self.array, self.layout, self.spectra, tables, self.series_terms, self._tolerance, self.copies
        )
        for spectrum, sums in zip(self.spectra, all_sums, strict=True):
            from_series = cut or spectrum.from_fourier_series
            found = Correlation(
                self.layout, sums.lags, sums.power, sums.error, spectrum.name, from_series, sums.notices
            )
            yield found.normalized(exact_power=cut) if self.normalize and spectrum.parts else found

    def powers(self, tables: TableCache) -> Floats:
        """Each mean power alone."""
        return np.array(
            [
                each.power
                for each in sum_spectra(self.array, self.layout, self.spectra, tables, self.tolerance, self.copies)
            ]
        )

    def single(self, tables: TableCache) -> Correlation:
        """Of a batch with one spectrum: one end of a link."""
        (correlation,) = self.correlations(tables)
        return correlation
