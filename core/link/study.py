"""The mutual information of a link against SNR, by formula and by simulation."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from core.chunks import checkpoint, chunks
from core.errors import blaming
from core.link.model import Channel, Link
from core.link.mutual_information import Information
from core.notices import Notice, bias_notices, likely_biased, listed
from core.numerics.arrays import Complexes, Floats
from core.numerics.sampling import Estimate, Simulation, estimate
from core.tables import TableCache
from core.work import Work

_RATES_AT_ONCE = 4e6
_RATES_KEPT = 8_000_000
"""For the quantiles, over all SNRs. Of more draws than that, the first ones count."""

_LEAST_BELOW = 10
"""Draws below a quantile. With fewer it is mostly noise, and with none it is the lowest draw, which is too high."""


@dataclass(frozen=True)
class InformationCurve:
    """In nats, with an entry for each SNR."""

    points: list[Information]
    simulated: Estimate | None
    simulated_outage: Floats
    """The quantiles of the draws, of shape (SNRs, probabilities)."""
    notices: tuple[Notice, ...]


@dataclass(frozen=True, eq=False)
class InformationStudy:
    """ln det(I + snr H Q Hᴴ / BS ports), with Q the identity or water-filled on the statistics, of trace BS ports."""

    link: Link
    snrs: Sequence[float]
    probabilities: Sequence[float]
    waterfilling: bool
    simulation: Simulation | None

    @property
    def _kept_draws(self) -> int:
        return _RATES_KEPT // len(self.snrs) if self.probabilities else 0

    def work(self) -> Work:
        link, points = self.link, len(self.snrs)
        realizations = 0 if self.simulation is None else self.simulation.realizations
        entries, rank = link.bs_ports * link.ms_ports, min(link.bs_ports, link.ms_ports)
        singular_values = Work(steps=0.3, entries=150 * entries, solver_flops=10 * entries * rank)
        draw = singular_values.repeated(points if self.waterfilling else 1) + Work(functions=(3 + rank) * points)
        each = link.information_work(self.waterfilling)
        kept = Work(held=points * (each.held + len(self.probabilities) + link.bs_ports * self.waterfilling))
        kept += Work(held=3 * points * min(realizations, self._kept_draws))
        return link.work(realizations) + each.repeated(points) + draw.repeated(realizations) + kept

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
        self, channel: Channel, points: list[Information], simulation: Simulation, kept: Floats
    ) -> Iterator[Floats]:
        """In batches, the first of which also fill `kept`."""
        for draws in channel.draws(simulation):
            for part in chunks(len(draws), _RATES_AT_ONCE / len(self.snrs)):
                rates = self._simulated(channel, points, draws[part])
                kept[: len(rates)], kept = rates[: len(kept)], kept[len(rates) :]
                yield rates

    def _bias_notices(self, points: list[Information]) -> tuple[Notice, ...]:
        means = np.array([(point.mean_bias, point.mean) for point in points]).T / math.log(2)
        outages = [
            index
            for index, point in enumerate(points)
            if likely_biased(*(each(self.probabilities) / math.log(2) for each in (point.outage_bias, point.outage)))
        ]
        why = "the formula is a limit for many effective dimensions"
        return bias_notices("the mean rates of points", likely_biased(*means), why) + bias_notices(
            "the outage rates of points", outages, why
        )

    def _outage_notices(self) -> tuple[Notice, ...]:
        draws = 0 if self.simulation is None else min(self.simulation.realizations, self._kept_draws)
        rare = [each for each in self.probabilities if round(each * draws, 9) < _LEAST_BELOW]
        if self.simulation is None or not rare:
            return ()
        needed = np.ceil(np.round(_LEAST_BELOW / min(rare), 6))
        cure = f"send at least {needed:.12g} realizations"
        if needed > self._kept_draws:
            cure = f"only {_RATES_KEPT} draws count over all SNRs, so send fewer SNRs or a higher probability"
        message = (
            f"of {draws} draws, fewer than {_LEAST_BELOW} lie below the simulated outage rate at the probability "
            f"{listed([f'{each:g}' for each in rare])}, so it may be far too high; {cure}"
        )
        return (Notice("too_few_realizations", message),)

    def curve(self, tables: TableCache) -> InformationCurve:
        channel, points = self.link.channel(tables, self.simulation is not None), []
        for index, snr in enumerate(self.snrs):
            checkpoint()
            with blaming(f"snr_db.{index}"):
                points.append(channel.information(snr, self.waterfilling))
        simulated, outage = None, np.zeros((len(points), 0))
        if self.simulation is not None:
            kept = np.empty((min(self.simulation.realizations, self._kept_draws), len(points)))
            simulated = estimate(self._rates(channel, points, self.simulation, kept))
            outage = np.quantile(kept, self.probabilities, axis=0).T if self.probabilities else outage
        notices = channel.notices + self._bias_notices(points) + self._outage_notices()
        return InformationCurve(points, simulated, outage, notices)
