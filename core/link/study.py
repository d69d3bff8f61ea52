"""The mutual information of a link against SNR, by formula and by simulation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.chunks import checkpoint
from core.errors import errors_at
from core.link.model import Channel, Link
from core.link.mutual_information import Information
from core.link.simulation import LEAST_BEYOND, CurveSimulation, SimulatedCurve, can_estimate
from core.link.sum_channel import covariance_is_small
from core.numerics.arrays import Floats
from core.numerics.sampling import FixedDraws
from core.numerics.stopping import (
    EXACT,
    AchievedError,
    ErrorTarget,
    MonteCarloOptions,
    operations_per_draw,
    simulate_whole,
    unmet_target_warnings,
)
from core.tables import TableCache
from core.warnings import ResultWarning, bias_warnings, counted, likely_biased, listed

RATES_KEPT, RATES_KEPT_FOR_TARGET = 8_000_000, 40_000_000
"""This many rates are kept for the quantiles, over all SNRs. Of more draws than that, the first ones count."""


@dataclass(frozen=True)
class InformationCurve:
    """All values are in nats, with an entry for each SNR."""

    points: list[Information]
    outage: Floats
    """The outage rates have the shape (SNRs, probabilities)."""
    warnings: tuple[ResultWarning, ...]
    monte_carlo: SimulatedCurve | None = None
    """The results of fixed draws, beside the formula."""
    achieved: list[AchievedError] | None = None
    """This is set if the means, the deviations and `outage` are those of the finite system."""


@dataclass(frozen=True, eq=False)
class InformationStudy:
    """The mutual information is ln det(I + snr H Q Hᴴ / BS ports), at each of the linear `snrs`.

    The transmit covariance Q has the trace BS ports. It is the identity, or is water-filled on the statistics.
    """

    link: Link
    snrs: Sequence[float]
    probabilities: Sequence[float]
    """An outage rate is found for each of these probabilities."""
    waterfilling: bool
    options: MonteCarloOptions

    def kept_draws(self, rates: int) -> int:
        """Return how many draws count for the quantiles, if this many `rates` may be kept."""
        return rates // len(self.snrs) if self.probabilities else 0

    @property
    def draw_operations(self) -> float:
        """The cost of one draw. Each product is drawn on its own, unless the whole covariance is small."""
        streams, ports = sorted((self.link.bs_ports, self.link.ms_ports))
        terms = self.link.most_terms
        vectors = streams * (min(terms, streams) if covariance_is_small(terms, ports, streams) else terms)
        decompositions = len(self.snrs) if self.waterfilling else 1
        return operations_per_draw(ports, vectors, streams, solves=3 * decompositions, rates=len(self.snrs))

    def _within_reach(self, target: ErrorTarget) -> list[float]:
        """Return the probabilities whose quantiles the most draws can estimate."""
        most = min(target.most_draws(self.draw_operations), self.kept_draws(RATES_KEPT_FOR_TARGET))
        return [probability for probability in self.probabilities if can_estimate(probability, most)]

    def wished_draws(self, target: ErrorTarget) -> float:
        """Return the draws with which the first run can tell the standard error of the rarest quantile."""
        return max((2 * LEAST_BEYOND / min(each, 1 - each) for each in self._within_reach(target)), default=0)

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

    def _too_few_warnings(self, realizations: int) -> tuple[ResultWarning, ...]:
        draws = min(realizations, self.kept_draws(RATES_KEPT))
        rare = [each for each in self.probabilities if round(each * draws, 9) < LEAST_BEYOND]
        if not rare:
            return ()
        needed = np.ceil(np.round(LEAST_BEYOND / min(rare), 6))
        hint = f"send at least {needed:.12g} realizations"
        if needed > self.kept_draws(RATES_KEPT):
            hint = f"only {RATES_KEPT} draws count over all SNRs, so send fewer SNRs or a higher probability"
        message = (
            f"of {counted(draws, 'draw')}, fewer than {LEAST_BEYOND} lie below the simulated outage rate at the "
            f"probability {listed([f'{each:g}' for each in rare])}, so it may be far too high; {hint}"
        )
        return (ResultWarning("too_few_realizations", message),)

    def _formula(self, channel: Channel) -> InformationCurve:
        points = []
        for index, snr in enumerate(self.snrs):
            checkpoint()
            with errors_at(f"snr_db.{index}"):
                points.append(channel.information(snr, self.waterfilling))
        outage = np.array([point.outage(self.probabilities) for point in points])
        return InformationCurve(points, outage, channel.warnings + self._bias_warnings(points))

    def _simulation(self, channel: Channel, formula: InformationCurve, kept_rates: int) -> CurveSimulation:
        most_kept = self.kept_draws(kept_rates)
        return CurveSimulation(channel, self.snrs, formula.points, self.waterfilling, self.probabilities, most_kept)

    def _simulated_to(self, target: ErrorTarget, channel: Channel, formula: InformationCurve) -> InformationCurve:
        if not any(point.deviation for point in formula.points):  # nothing fades, so the formula is exact
            return replace(formula, achieved=[EXACT] * len(self.snrs))
        simulation = self._simulation(channel, formula, RATES_KEPT_FOR_TARGET)
        within = np.isin(self.probabilities, self._within_reach(target))

        def errors_of(curve: SimulatedCurve) -> Floats:
            """Return the largest standard error at each SNR, in bits."""
            errors = np.column_stack([curve.rates.standard_error, curve.outage_error[:, within]])
            return np.asarray(errors.max(axis=1) / math.log(2))

        def run(draws: FixedDraws) -> tuple[SimulatedCurve, Floats]:
            curve = simulation.run(draws)
            return curve, errors_of(curve)

        curve, worst = simulate_whole(target, self.draw_operations, run, self.wished_draws(target))
        moments = zip(formula.points, curve.rates.mean.tolist(), curve.rates.deviation.tolist(), strict=True)
        points = [replace(point, mean=mean, deviation=deviation) for point, mean, deviation in moments]
        achieved = [worst._replace(standard_error=error) for error in errors_of(curve).tolist()]
        warnings = channel.warnings + unmet_target_warnings(achieved)
        if beyond := np.array(self.probabilities)[~within].tolist():
            message = (
                f"the work limit allows fewer than {LEAST_BEYOND} draws beyond the outage rate at the probability "
                f"{listed([f'{each:g}' for each in beyond])}, so that rate stays the formula's and may be far off"
            )
            warnings += (ResultWarning("standard_error_not_reached", message),)
        return InformationCurve(points, np.where(within, curve.outage, formula.outage), warnings, achieved=achieved)

    def curve(self, tables: TableCache) -> InformationCurve:
        """Return the mutual information at each SNR. `tables` is the cache of the antennas."""
        channel = self.link.channel(tables, with_draws=self.options is not None)
        formula = self._formula(channel)
        match self.options:
            case ErrorTarget() as target:
                return self._simulated_to(target, channel, formula)
            case FixedDraws() as draws:
                simulated = self._simulation(channel, formula, RATES_KEPT).run(draws)
                warnings = formula.warnings + self._too_few_warnings(draws.realizations)
                return replace(formula, monte_carlo=simulated, warnings=warnings)
        return formula
