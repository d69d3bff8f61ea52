"""The search for each sector's best downtilt, by coordinate ascent on the fair rate.

It starts from the best downtilt that all sectors share. Each sector in turn then takes the downtilt that is best for
the whole network, until no change of a single sector helps. That is a local maximum, and need not be the highest.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.chunks import checkpoint
from core.lazy import lazy
from core.numerics.arrays import Floats, Integers
from core.studies.fair_rate import fair_rate_bits
from core.studies.geometry import UserGeometry
from core.system.association import TIE

_LEAST_GAIN = 1e-10
"""A change must raise the fair rate by this share. A smaller gain may be no more than rounding."""


class _Reception(NamedTuple):
    """What each point receives, over the noise. The fields are those of `UserGeometry`, with the shape (points,)."""

    own_sector: Integers
    own_gain: Floats
    other_gains: Floats

    @classmethod
    def of(cls, mean_gains: Floats) -> "_Reception":
        geometry = UserGeometry.of(mean_gains)
        return cls(geometry.own_sector, geometry.own_gain, geometry.other_gains)

    def with_sector(self, sector: int, gain: Floats) -> "_Reception":
        """Return the reception once a `sector` that was switched off adds this `gain`. The first of equals serves."""
        serves = gain > self.own_gain * np.where(sector < self.own_sector, 1 - TIE, 1 + TIE)
        return _Reception(
            np.where(serves, sector, self.own_sector),
            np.where(serves, gain, self.own_gain),
            self.other_gains + np.where(serves, self.own_gain, gain),
        )


@dataclass(frozen=True, eq=False)
class TiltChoices:
    """The mean gains of every sector at each downtilt. A *choice* gives each sector the index of a downtilt."""

    gains: Floats
    """The mean gain of each candidate at each point, over the noise. Shape (candidates, points)."""
    candidate_of: Integers
    """The row of `gains` for each downtilt and sector. A sector that keeps its tilt has the same row at all of them."""

    @property
    def _sectors(self) -> int:
        return len(self.candidate_of[0])

    @property
    def _free_sectors(self) -> list[int]:
        """The sectors that have more than one candidate."""
        return np.flatnonzero(self.candidate_of[0] != self.candidate_of[-1]).tolist()

    def at_points(self, points: slice) -> "TiltChoices":
        return replace(self, gains=self.gains[:, points])

    def rows(self, choice: Integers) -> Integers:
        """Return each sector's row of `gains` under a `choice`. Both have the shape (sectors,)."""
        return np.asarray(self.candidate_of[choice, np.arange(self._sectors)])

    def common(self, tilt: int) -> Integers:
        """Return the choice in which all sectors have the downtilt with this index."""
        return np.full(self._sectors, tilt)

    def _rate_of(self, reception: _Reception) -> float:
        checkpoint()
        return fair_rate_bits(reception.own_sector, reception.own_gain / (reception.other_gains + 1), self._sectors)

    def fair_rate(self, choice: Integers) -> float:
        return self._rate_of(_Reception.of(self.gains[self.rows(choice)]))

    @lazy
    def common_rates(self) -> list[float]:
        """The fair rate at each common downtilt."""
        return [self.fair_rate(self.common(tilt)) for tilt in range(len(self.candidate_of))]

    @property
    def best_common(self) -> Integers:
        return self.common(int(np.argmax(self.common_rates)))

    def _switched_off(self, sector: int, choice: Integers, reception: _Reception) -> _Reception:
        """Return the `reception` under a `choice` without one `sector`. Only its own points need another sector."""
        rows, served = self.rows(choice), np.flatnonzero(reception.own_sector == sector)
        other_gains = np.maximum(reception.other_gains - self.gains[rows[sector]], 0)
        without = _Reception(reception.own_sector.copy(), reception.own_gain.copy(), other_gains)
        remaining = self.gains[np.ix_(rows, served)]
        remaining[sector] = 0
        for column, at_served in zip(without, _Reception.of(remaining), strict=True):
            column[served] = at_served
        return without

    def _after_one_round(self, choice: Integers) -> Integers:
        """Return the `choice` after each free sector has taken its best downtilt once."""
        choice = choice.copy()
        reception = _Reception.of(self.gains[self.rows(choice)])
        for sector in self._free_sectors:
            without = self._switched_off(sector, choice, reception)
            candidates = self.candidate_of[:, sector]
            rates = [self._rate_of(without.with_sector(sector, self.gains[row])) for row in candidates]
            if max(rates) > (1 + _LEAST_GAIN) * rates[choice[sector]]:
                choice[sector] = np.argmax(rates)
                reception = without.with_sector(sector, self.gains[candidates[choice[sector]]])
        return choice

    def best(self) -> Integers:
        """Return the choice at which the search ends. Each round must raise the fair rate, so it does end."""
        choice, rate = self.best_common, max(self.common_rates)
        while (next_rate := self.fair_rate(next_choice := self._after_one_round(choice))) > rate:
            choice, rate = next_choice, next_rate
        return choice

    def checked_gain(self) -> float:
        """Return the gain of `best` over `best_common`, if both are chosen on the even points and judged on the odd."""
        chosen_on, judged_on = self.at_points(slice(0, None, 2)), self.at_points(slice(1, None, 2))
        return gain_of(judged_on.fair_rate(chosen_on.best()), judged_on.fair_rate(chosen_on.best_common))


def gain_of(rate: float, common_rate: float) -> float:
    """Return the ratio of two fair rates. It is 1 if no point has power at the common downtilt."""
    return rate / common_rate if common_rate else 1.0
