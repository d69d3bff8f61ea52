"""Spectra seen by an array: the checks, forecasts and warnings that every route around the engine shares."""

import math
from collections.abc import Callable, Iterator, Sequence

from api_schemas import spectra as wire
from api_schemas.arrays import AntennaArray as WireArray
from api_schemas.correlation import LinkEnd
from core.antenna.array import AntennaArray
from core.correlation.bessel import order_for
from core.correlation.engine import Sums, is_separable, sum_spectra
from core.correlation.forecast import expected_memory, expected_seconds
from core.correlation.layout import Layout
from core.correlation.matrices import Correlation, layout_of
from core.correlation.theorem1 import truncation
from core.errors import Unanswerable
from core.power.spectra import Spectrum
from core.rates.eigen import Eigen, decompose
from core.tables import TableCache
from service.jobs import Context, Cost
from service.problems import Refusal, blaming
from service.translate.arrays import array_of
from service.translate.matrices import note_repair
from service.translate.spectra import spectrum_of

EXACT, QUADRATURE = 1e-10, 1e-6
"""The promised accuracy, relative to the mean power: for separable input, and for any."""


def eigen_cost(ports: int, with_vectors: bool) -> Cost:
    return Cost(1e-4 + 1e-7 * ports**2 + (1.6e-9 if with_vectors else 5e-10) * ports**3, 100 * ports**2)


def check_series(terms: int, field: str, fits: bool, array: AntennaArray, spectrum: Spectrum, context: Context) -> None:
    """Refuse `series_terms` where Theorem 1 does not apply. `fits` says whether the ports lie along y."""
    context.require(field, terms, "terms", "max_series_terms", "send fewer, or leave it out for the exact answer")
    if not fits:
        raise Refusal(field, "Theorem 1 is for an untilted ula along y; leave out series_terms for the exact answer")
    if not is_separable(array, spectrum):
        raise Refusal(
            field,
            "Theorem 1 needs separable input: azimuth and zenith distributions, and a pattern without a joint cap; "
            "leave out series_terms for the exact answer",
        )


class Spectra:
    """Spectra to be summed over one layout. `place` gives the path of the field that holds each."""

    def __init__(
        self,
        array: AntennaArray,
        layout: Layout,
        spectra: Sequence[Spectrum],
        place: Callable[[int], str],
        context: Context,
        series_terms: int | None = None,
    ) -> None:
        self.array, self.layout, self.spectra = array, layout, spectra
        self.place, self.context, self.series_terms = place, context, series_terms

    def cost(self) -> Cost:
        seconds = expected_seconds(self.array, self.layout, self.spectra)
        return Cost(seconds, expected_memory(self.array, self.layout))

    def check_coefficients(self, index: int, block: wire.Spectrum) -> bool:
        """Warn of Fourier lists that end too soon. Returns whether the spectrum has any."""
        found = False
        for path, distribution in block.distributions():
            if distribution.a is None:
                continue
            found, is_zenith = True, path.endswith("zenith")
            cut = self.array.pattern.vertical if is_zenith else self.array.pattern.horizontal
            needed = order_for(math.tau * self.layout.aperture, margin=9) + is_zenith
            needed += 0 if cut is None else math.ceil(5 * cut.steepness)  # a product reaches down from higher orders
            lists = [distribution.a, distribution.b or [0.0]]
            size = max(max(map(abs, values)) for values in lists)
            # The last two orders, since symmetry often empties every other one.
            if short := [len(v) for v in lists if len(v) <= needed and max(map(abs, v[-2:])) > 1e-10 * size]:
                self.context.warn(
                    "coefficients_truncated",
                    f"{self.place(index)}.{path} ends at order {min(short) - 1} before it has decayed, and this "
                    f"aperture needs order {needed}; the missing orders count as 0, so send {needed + 1} coefficients",
                )
        return found

    def sums(self, tables: TableCache) -> Iterator[Sums]:
        bound = self._series_bound()
        for index, sums in enumerate(sum_spectra(self.array, self.layout, self.spectra, tables)):
            if not 0 < sums.error <= EXACT * sums.power:
                self._review(index, sums)
            yield Sums(sums.lags, sums.power, sums.error + bound * sums.power) if bound else sums

    def _series_bound(self) -> float:
        if self.series_terms is None:
            return 0.0
        bound, needed = truncation(self.layout.aperture, self.series_terms, 0.9 * EXACT)
        if needed > self.series_terms:
            self.context.warn(
                "series_truncated",
                f"{self.place(0).removesuffix('spectrum')}series_terms of {self.series_terms} is too few for this "
                f"aperture, which needs {needed}; leave it out for the exact answer",
            )
        return bound

    def _review(self, index: int, sums: Sums) -> None:
        place = self.place(index)
        if not math.isfinite(sums.power + sums.error) or sums.power < -sums.error:
            raise Refusal(place, "gives a mean power that is negative; send Fourier coefficients of a true density")
        if sums.power == 0:
            self.context.warn("no_power", f"no measurable power of {place} passes the pattern, so R is zero")
        elif sums.error > (EXACT if is_separable(self.array, self.spectra[index]) else QUADRATURE) * sums.power:
            self.context.warn(
                "accuracy_reduced",
                f"for {place} the error may reach {sums.error / abs(sums.power):.1g} of the mean power, more than "
                "usual: little power passes the pattern, or its beam is extremely narrow",
            )


class Users(Spectra):
    """Spectra seen by an array, giving a matrix each."""

    def __init__(
        self,
        array: AntennaArray,
        spectra: Sequence[Spectrum],
        place: Callable[[int], str],
        context: Context,
        normalize: bool = False,
        series_terms: int | None = None,
    ) -> None:
        self.matrix_layout = layout_of(array, series_terms)
        super().__init__(array, self.matrix_layout, spectra, place, context, series_terms)
        self.normalize = normalize
        self.from_series: set[int] = set() if series_terms is None else {0}
        """Those that come from a series which may have been cut, and so need not be positive semidefinite."""

    @classmethod
    def of(
        cls,
        array: WireArray,
        blocks: Sequence[wire.Spectrum],
        place: Callable[[int], str],
        context: Context,
        normalize: bool,
    ) -> "Users":
        users = cls(array_of(array, "array", context), [spectrum_of(b) for b in blocks], place, context, normalize)
        users.from_series.update(index for index, block in enumerate(blocks) if users.check_coefficients(index, block))
        return users

    @classmethod
    def of_end(cls, end: LinkEnd, field: str, context: Context) -> "Users":
        array, spectrum = array_of(end.array, f"{field}.array", context), spectrum_of(end.spectrum)
        if end.series_terms is not None:
            fits = end.array.axis == "y" and array.orientation.upright
            check_series(end.series_terms, f"{field}.series_terms", fits, array, spectrum, context)
        users = cls(array, [spectrum], lambda _: f"{field}.spectrum", context, end.normalize, end.series_terms)
        if users.check_coefficients(0, end.spectrum):
            users.from_series.add(0)
        return users

    def correlations(self, tables: TableCache) -> Iterator[Correlation]:
        for index, sums in enumerate(self.sums(tables)):
            correlation = Correlation(self.matrix_layout, sums.lags, sums.power, sums.error)
            if self.normalize:
                with blaming(self.place(index)):
                    correlation = correlation.normalized(exact_power=self.series_terms is not None)
            yield correlation

    def only(self, tables: TableCache) -> Correlation:
        (correlation,) = self.correlations(tables)
        return correlation

    def eigen(self, index: int, correlation: Correlation, with_vectors: bool = True) -> Eigen:
        """A cut series may leave small negative eigenvalues, which are set to zero with a warning."""
        place, suspect = self.place(index), index in self.from_series
        try:
            eigen = decompose(correlation.matrix(), math.inf if suspect else correlation.eigenvalue_error, with_vectors)
        except Unanswerable as error:
            raise Refusal(place, f"{error}; send more series_terms or more Fourier coefficients") from None
        return note_repair(eigen, f"the matrix of {place}", self.context) if suspect else eigen
