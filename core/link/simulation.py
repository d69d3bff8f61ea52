"""The mutual information of random draws of a channel: its mean, its deviation and its quantiles."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.chunks import checkpoint, chunks
from core.link.model import Channel
from core.link.mutual_information import Information
from core.numerics.arrays import Complexes, Floats
from core.numerics.sampling import FixedDraws
from core.numerics.statistics import SampleStatistics, sample_statistics

LEAST_BEYOND = 10
"""A quantile needs this many draws on each side. With fewer it is mostly noise, and with none it is far too high."""

_RATES_AT_ONCE = 4e6


def can_estimate(probability: float, draws: int) -> bool:
    """Return whether this many `draws` are enough for the quantile at this `probability`."""
    return round(min(probability, 1 - probability) * draws, 6) >= LEAST_BEYOND


class SimulatedCurve(NamedTuple):
    """All values are in nats, with an entry for each SNR."""

    rates: SampleStatistics
    outage: Floats
    """The quantiles of the draws. Shape (SNRs, probabilities)."""
    outage_error: Floats
    """The standard error of each quantile, which is infinite if too few draws lie beyond it."""


@dataclass(frozen=True, eq=False)
class CurveSimulation:
    """`points` are the formula's, one for each of the linear `snrs`. With `waterfilling` they give the precoders."""

    channel: Channel
    snrs: Sequence[float]
    points: Sequence[Information]
    waterfilling: bool
    probabilities: Sequence[float]
    most_kept: int
    """The quantiles come from at most this many draws."""

    def _rates(self, draws: Complexes) -> Floats:
        """Return ln det(I + snr H Q Hᴴ / BS ports) of each draw of H. Shape (draws, SNRs)."""
        nats = np.empty((len(draws), len(self.snrs)))
        for index, (snr, point) in enumerate(zip(self.snrs, self.points, strict=True)):
            checkpoint()
            if self.waterfilling or not index:
                precoded = draws @ self.channel.precoder(point) if self.waterfilling else draws
                gains = np.linalg.svd(precoded, compute_uv=False) ** 2 / draws.shape[2]
            nats[:, index] = np.log1p(snr * gains).sum(axis=1)
        return nats

    def _batches(self, draws: FixedDraws, kept: Floats) -> Iterator[Floats]:
        """Yield the rates in batches, and fill `kept` with the first of them."""
        for channels in self.channel.draws(draws):
            for chunk in chunks(len(channels), _RATES_AT_ONCE / len(self.snrs)):
                rates = self._rates(channels[chunk])
                kept[: len(rates)] = rates[: len(kept)]
                kept = kept[len(rates) :]
                yield rates

    def _quantiles(self, rates: Floats) -> tuple[Floats, Floats]:
        """Return the quantiles and their errors: a quarter of the span between the ranks two deviations away."""
        wanted = np.array(self.probabilities)
        ranks = np.clip(wanted + np.outer([-2, 0, 2], np.sqrt(wanted * (1 - wanted) / max(len(rates), 1))), 0, 1)
        quantiles = np.zeros((3, len(self.snrs), len(wanted)))
        for point in range(len(self.snrs) if len(wanted) else 0):
            checkpoint()
            quantiles[:, point] = np.quantile(rates[:, point], ranks)
        enough = [can_estimate(probability, len(rates)) for probability in self.probabilities]
        return quantiles[1], np.where(enough, (quantiles[2] - quantiles[0]) / 4, math.inf)

    def run(self, draws: FixedDraws) -> SimulatedCurve:
        kept = np.empty((min(draws.realizations, self.most_kept), len(self.snrs)), order="F")
        rates = sample_statistics(self._batches(draws, kept))
        return SimulatedCurve(rates, *self._quantiles(kept))
