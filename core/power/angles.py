"""Many distributions of one kind as columns, and their moments all at once."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import fft

from core.antenna.cuts import Cut, Parabola
from core.chunks import checkpoint
from core.numerics.angles import wrap
from core.numerics.arrays import EPSILON, Complexes, Floats, Objects, Rows, objects
from core.numerics.phasors import harmonics
from core.power.distributions import Azimuth, Distribution, Shaped, Zenith
from core.work import Work, sampled_work

_FORMULA_ERROR = 1e-12
"""Relative to the power: of an elementary formula, its recurrence and its phases."""

_LEAST_SHARE = 1e-2
"""A result this far below the terms that cancel in it is left to the formulas for one distribution."""

_WIDEST_BAND = 512
"""Orders. A narrower beam is cheaper by those formulas too."""

_MOST_COUNTED = 24
"""Distributions whose work is counted. Each is quick to count, so the sample is larger than usual."""


def kind_of(distribution: Distribution) -> Hashable:
    """Distributions of one kind can stand in one `Angles`."""
    if not isinstance(distribution, Shaped):
        return type(distribution)
    return type(distribution), type(distribution.shape), isinstance(distribution, Zenith) and distribution.solid_angle


@lru_cache(maxsize=64)
def _beam_samples(cut: Parabola, size: int) -> Floats:
    """Round the circle, backwards, as an inverse FFT of moments gives its weights."""
    return np.exp(cut.level(cut.centre + wrap(-math.tau * np.arange(size) / size - cut.centre)))


@dataclass(frozen=True, eq=False)
class Angles:
    """The azimuths, or the zeniths, of some spectra. Each array has the shape (rows,)."""

    kind: Distribution
    """Any one of them."""
    means: Floats
    widths: Floats
    """The one parameter of a named shape, such as its spread or its κ. Otherwise 0."""
    listed: Objects | None = None
    """The distributions themselves, if a mean and a width do not describe them."""

    @classmethod
    def of(cls, distributions: Sequence[Distribution]) -> "Angles":
        kind, means = distributions[0], np.array([each.mean for each in distributions])
        if isinstance(kind, Shaped) and kind.shape.parameter is not None:
            return cls(kind, means, np.array([each.shape.parameter for each in distributions]))  # type: ignore[attr-defined]
        return cls(kind, means, np.zeros(len(means)), None if kind.is_point else objects(distributions))

    def __len__(self) -> int:
        return len(self.means)

    def __getitem__(self, rows: Rows) -> "Angles":
        return Angles(
            self.kind, self.means[rows], self.widths[rows], None if self.listed is None else self.listed[rows]
        )

    @classmethod
    def joined(cls, some: Sequence["Angles"]) -> "Angles":
        """Return the rows of several `Angles` of one kind, one after the other."""
        checkpoint()
        means, widths = (np.concatenate([getattr(each, name) for each in some]) for name in ("means", "widths"))
        listed = [each.listed for each in some if each.listed is not None]
        return cls(some[0].kind, means, widths, np.concatenate(listed) if listed else None)

    def repeated(self, rows: int) -> "Angles":
        """Return a single row as so many equal ones, which take no more memory than it does."""
        listed = None if self.listed is None else np.broadcast_to(self.listed, rows)
        return Angles(self.kind, np.broadcast_to(self.means, rows), np.broadcast_to(self.widths, rows), listed)

    def one(self, row: int) -> Distribution:
        if self.listed is not None:
            found: Distribution = self.listed[row]
            return found
        if not isinstance(self.kind, Shaped):
            return self.kind.at(float(self.means[row]))
        shape = type(self.kind.shape)(float(self.widths[row]))  # type: ignore[call-arg]
        return replace(self.kind, mean=float(self.means[row]), shape=shape)

    @property
    def differ_only_in_mean(self) -> bool:
        return self.listed is None and bool((self.widths == self.widths[0]).all())

    def at(self, means: Floats) -> "Angles":
        """The first one, moved to each of these means."""
        return Angles(self.kind, means, np.full(len(means), self.widths[0]))

    def _plain(self, order: int, turn: float) -> Complexes | None:
        """With no cut. A row is NaN where that one needs its own formula."""
        kind = self.kind
        if self.listed is not None or not isinstance(kind, Azimuth | Zenith):
            return None
        if isinstance(kind, Azimuth):
            centred = kind.shape.circle_moments_of(self.widths, order)
            return None if centred is None else centred * harmonics(wrap(self.means - turn), centred.shape[1])
        if (values := kind.shape.arc_integrals_of(self.widths, self.means, order + 1 + kind.solid_angle)) is None:
            return None
        mass = whole = values[:, :1].real
        if kind.solid_angle:  # sin θ moves each order up and down by one
            mass, shifted = values[:, 1:2].imag, values[:, 1:].copy()
            shifted[:, 1:] -= values[:, :-2]
            shifted[:, 0] = 2j * mass[:, 0]
            return np.asarray(shifted * (-1j * (0.5 / np.where(mass > _LEAST_SHARE * whole, mass, np.nan))))
        return np.asarray(values * (1 / mass))

    def _together(self, order: int, cut: Cut | None, turn: float) -> Complexes | None:
        """A smooth beam multiplies the density's weights on a grid that is fine enough for both."""
        if cut is None:
            return self._plain(order, turn)
        if not isinstance(cut, Parabola) or (band := cut.band_limit()) is None:
            return None
        if band > _WIDEST_BAND or (plain := self._plain(order + band, turn)) is None:
            return None
        size = fft.next_fast_len(2 * (order + band) + 2, real=True)
        values = np.fft.rfft(np.fft.irfft(plain, size) * _beam_samples(cut, size))[:, : order + 1]
        values[values[:, 0].real < _LEAST_SHARE] = np.nan
        return values

    def moments(self, order: int, cut: Cut | None = None, turn: float = 0.0) -> tuple[Complexes, Floats]:
        """E[cut · exp(i k (angle - turn))] of shape (rows, orders), and a bound on each row's error.

        The columns are the orders from 0. They end before `order` if all the rest are negligible.
        """
        if self.kind.is_point:
            angles = wrap(self.means - turn)
            gains = 1.0 if cut is None else np.exp(cut.level(angles))[:, None]
            return gains * harmonics(angles, order + 1), np.zeros(len(self))
        if (found := self._together(order, cut, turn)) is None:
            found = np.full((len(self), 1), np.nan, complex)
        errors, width = _FORMULA_ERROR * found[:, 0].real + 16 * EPSILON, found.shape[1]
        if math.isfinite(errors.sum()):
            return found, errors
        values = np.zeros((len(self), order + 1), complex)
        values[:, :width] = found
        for row in np.flatnonzero(np.isnan(errors)).tolist():
            checkpoint()
            own, errors[row] = self.one(row).moments(order, cut, turn)
            values[row, : len(own)], values[row, len(own) :], width = own, 0, max(width, len(own))
        return values[:, :width], errors

    def moments_work(self, order: int, cut: Cut | None) -> Work:
        """Of all the rows."""
        if self.listed is None:
            return self.kind.moments_work(order, cut).repeated(len(self))
        return sampled_work(len(self), lambda row: self.one(row).moments_work(order, cut), _MOST_COUNTED)
