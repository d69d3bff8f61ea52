"""The mutual information of a link against SNR, by formula and by simulation."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.chunks import checkpoint, chunks
from core.errors import errors_at
from core.lazy import lazy
from core.link.model import Channel, Link
from core.link.mutual_information import Information
from core.numerics.arrays import Complexes, Floats
from core.numerics.sampling import FixedDraws, SampleStatistics, estimate
from core.numerics.stopping import AchievedError, ErrorTarget, MonteCarloOptions, draw_to, unreached_warnings
from core.tables import TableCache
from core.warnings import ResultWarning, bias_warnings, counted, likely_biased, listed
from core.work import Work

_RATES_AT_ONCE = 4e6
_RATES_KEPT, _RATES_KEPT_FOR_TARGET = 8_000_000, 40_000_000
"""For the quantiles, over all SNRs. Of more draws than that, the first ones count."""

_OUTAGE_DEVIATION = 1.5
"""Bits, for the forecast: of one draw's rate, and of an outage rate times the root of the draws below it."""

_LEAST_BELOW = 10
"""Draws below a quantile. With fewer it is mostly noise, and with none it is the lowest draw, which is too high."""


class SimulatedCurve(NamedTuple):
    """In nats."""

    rates: SampleStatistics
    outage: Floats
    """The quantiles of the draws, of shape (SNRs, probabilities)."""
    outage_error: Floats
    """Their standard errors."""


@dataclass(frozen=True)
class InformationCurve:
    """In nats, with an entry for each SNR."""

    points: list[Information]
    outage: Floats
    """Of shape (SNRs, probabilities)."""
    warnings: tuple[ResultWarning, ...]
    simulated: SimulatedCurve | None = None
    """Beside the formula."""
    achieved: list[AchievedError] | None = None
    """If the means, the deviations and `outage` are those of the finite system."""


@dataclass(frozen=True, eq=False)
class InformationStudy:
    """ln det(I + snr H Q Hᴴ / BS ports), with Q the identity or water-filled on the statistics, of trace BS ports."""

    link: Link
    snrs: Sequence[float]
    probabilities: Sequence[float]
    waterfilling: bool
    drawing: MonteCarloOptions

    @property
    def _kept_draws(self) -> int:
        return (
            (_RATES_KEPT_FOR_TARGET if isinstance(self.drawing, ErrorTarget) else _RATES_KEPT) // len(self.snrs)
            if self.probabilities
            else 0
        )

    @lazy
    def _rates_work(self) -> Work:
        """Of the rates of one draw."""
        link, points = self.link, len(self.snrs)
        entries, rank = link.bs_ports * link.ms_ports, min(link.bs_ports, link.ms_ports)
        singular_values = Work(steps=0.3, entries=150 * entries, solver_flops=10 * entries * rank)
        return singular_values.repeated(points if self.waterfilling else 1) + Work(functions=(3 + rank) * points)

    @lazy
    def _draw_work(self) -> Work:
        """Of one more draw, with its rates."""
        return self._rates_work + Work(*np.subtract(self.link.work(2), self.link.work(1)).tolist())

    def _within_reach(self, target: ErrorTarget) -> list[float]:
        """The probabilities for which enough draws can lie on each side of the quantile."""
        most = min(target.most_draws(self._draw_work), self._kept_draws)
        return [each for each in self.probabilities if round(min(each, 1 - each) * most, 6) >= _LEAST_BELOW]

    def _least_draws(self, target: ErrorTarget) -> float:
        """With twice the least number beyond the rarest quantile, the first run can tell its standard error."""
        return max((2 * _LEAST_BELOW / min(each, 1 - each) for each in self._within_reach(target)), default=0)

    def work(self) -> Work:
        link, points, drawing = self.link, len(self.snrs), self.drawing
        if isinstance(drawing, ErrorTarget):  # a quantile's variance goes as 1 / probability
            least, most = self._least_draws(drawing), drawing.most_draws(self._draw_work)
            deviation = _OUTAGE_DEVIATION * math.sqrt(max(1, least / (2 * _LEAST_BELOW)))
            realizations = math.ceil(drawing.typical_draws(self._draw_work, least, deviation))
        else:
            realizations = most = 0 if drawing is None else drawing.realizations
        each = link.information_work(self.waterfilling)
        kept = Work(
            peak_memory=points * (each.peak_memory + 3 * len(self.probabilities) + link.bs_ports * self.waterfilling)
        )
        kept += Work(peak_memory=(points + 2) * min(most, self._kept_draws))
        return link.work(realizations) + each.repeated(points) + self._rates_work.repeated(realizations) + kept

    def _simulated(self, channel: Channel, points: list[Information], draws: Complexes) -> Floats:
        """Of shape (realizations, SNRs)."""
        nats = np.empty((len(draws), len(self.snrs)))
        for index, (snr, point) in enumerate(zip(self.snrs, points, strict=True)):
            checkpoint()
            if self.waterfilling or not index:
                precoded = draws @ channel.precoder(point) if self.waterfilling else draws
                gains = np.linalg.svd(precoded, compute_uv=False) ** 2 / self.link.bs_ports
            nats[:, index] = np.log1p(snr * gains).sum(axis=1)
        return nats

    def _rates(
        self, channel: Channel, points: list[Information], simulation: FixedDraws, kept: Floats
    ) -> Iterator[Floats]:
        """In batches, the first of which also fill `kept`."""
        for draws in channel.draws(simulation):
            for part in chunks(len(draws), _RATES_AT_ONCE / len(self.snrs)):
                rates = self._simulated(channel, points, draws[part])
                kept[: len(rates)], kept = rates[: len(kept)], kept[len(rates) :]
                yield rates

    def _bias_warnings(self, points: list[Information]) -> tuple[ResultWarning, ...]:
        means = np.array([(point.mean_bias, point.mean) for point in points]).T / math.log(2)
        outages = [
            index
            for index, point in enumerate(points)
            if likely_biased(*(each(self.probabilities) / math.log(2) for each in (point.outage_bias, point.outage)))
        ]
        why = "the formula is a limit for many effective dimensions"
        of_means = bias_warnings("the mean rate", "point", likely_biased(*means), why)
        return of_means + bias_warnings("the outage rate", "point", outages, why)

    def _outage_warnings(self, simulation: FixedDraws) -> tuple[ResultWarning, ...]:
        draws = min(simulation.realizations, self._kept_draws)
        rare = [each for each in self.probabilities if round(each * draws, 9) < _LEAST_BELOW]
        if not rare:
            return ()
        needed = np.ceil(np.round(_LEAST_BELOW / min(rare), 6))
        hint = f"send at least {needed:.12g} realizations"
        if needed > self._kept_draws:
            hint = f"only {_RATES_KEPT} draws count over all SNRs, so send fewer SNRs or a higher probability"
        message = (
            f"of {counted(draws, 'draw')}, fewer than {_LEAST_BELOW} lie below the simulated outage rate at the "
            f"probability {listed([f'{each:g}' for each in rare])}, so it may be far too high; {hint}"
        )
        return (ResultWarning("too_few_realizations", message),)

    def _simulate(self, channel: Channel, points: list[Information], simulation: FixedDraws) -> SimulatedCurve:
        """A quantile's standard error is a quarter of the distance between the ranks two deviations to each side."""
        kept = np.empty((min(simulation.realizations, self._kept_draws), len(points)), order="F")
        rates, wanted = estimate(self._rates(channel, points, simulation, kept)), np.array(self.probabilities)
        quantiles = np.zeros((3, len(points), len(wanted)))
        ranks = np.clip(wanted + np.outer([-2, 0, 2], np.sqrt(wanted * (1 - wanted) / max(len(kept), 1))), 0, 1)
        for point in range(len(points) if len(wanted) else 0):
            checkpoint()
            quantiles[:, point] = np.quantile(kept[:, point], ranks)
        errors = (quantiles[2] - quantiles[0]) / 4
        errors[:, np.round(np.minimum(wanted, 1 - wanted) * len(kept), 6) < _LEAST_BELOW] = math.inf
        return SimulatedCurve(rates, quantiles[1], errors)

    def _true_curve(self, channel: Channel, formula: InformationCurve, target: ErrorTarget) -> InformationCurve:
        within = np.isin(self.probabilities, self._within_reach(target))

        def run(simulation: FixedDraws) -> tuple[tuple[SimulatedCurve, Floats], float]:
            found = self._simulate(channel, formula.points, simulation)
            errors = np.column_stack([found.rates.standard_error, found.outage_error[:, within]]).max(
                axis=1
            ) / math.log(2)
            return (found, errors), float(errors.max())

        (found, errors), (_, draws) = draw_to(target, self._draw_work, run, self._least_draws(target))
        moments = zip(formula.points, found.rates.mean.tolist(), found.rates.deviation.tolist(), strict=True)
        points = [replace(point, mean=mean, deviation=deviation) for point, mean, deviation in moments]
        achieved = [AchievedError(each, draws) for each in errors.tolist()]
        warnings = channel.warnings + unreached_warnings(target, achieved)
        if beyond := np.array(self.probabilities)[~within].tolist():
            message = (
                f"the work limit allows fewer than {_LEAST_BELOW} draws beyond the outage rate at the probability "
                f"{listed([f'{each:g}' for each in beyond])}, so that rate stays the formula's and may be far off"
            )
            warnings += (ResultWarning("standard_error_not_reached", message),)
        return InformationCurve(points, np.where(within, found.outage, formula.outage), warnings, achieved=achieved)

    def curve(self, tables: TableCache) -> InformationCurve:
        channel, points, drawing = self.link.channel(tables, self.drawing is not None), [], self.drawing
        for index, snr in enumerate(self.snrs):
            checkpoint()
            with errors_at(f"snr_db.{index}"):
                points.append(channel.information(snr, self.waterfilling))
        outage = np.array([point.outage(self.probabilities) for point in points])
        formula = InformationCurve(points, outage, channel.warnings + self._bias_warnings(points))
        if isinstance(drawing, FixedDraws):
            warnings = formula.warnings + self._outage_warnings(drawing)
            return replace(formula, simulated=self._simulate(channel, points, drawing), warnings=warnings)
        if drawing is None:
            return formula
        if not any(point.deviation for point in points):  # nothing fades, so the formula is exact
            return replace(formula, achieved=[AchievedError(0.0, 0)] * len(points))
        return self._true_curve(channel, formula, drawing)
