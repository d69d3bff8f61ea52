"""This module stores many distributions of one kind as columns, and computes their moments all at once."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft

from core.antenna.cuts import Cut, Parabola
from core.chunks import checkpoint
from core.numerics.angles import wrap
from core.numerics.arrays import EPSILON, Bools, Complexes, Floats, Objects, Rows, objects
from core.numerics.phasors import harmonics
from core.power.distributions import Azimuth, Distribution, Shaped, Zenith
from core.work import Work, sampled_work

_FORMULA_ERROR = 1e-12
"""The error of an elementary formula with its recurrence and its phases, relative to the power."""

_CIRCLE_ERROR = 2e-14
"""The error of a formula on the circle, in which nothing cancels. It leaves out the rounding of the phases."""

_MIN_FRACTION = 1e-2
"""A result below this fraction of the terms that cancel in it is computed again, for that distribution alone."""

_MAX_BEAM_ORDER = 512
"""A beam whose Fourier series is longer than this is cheaper to apply to one distribution at a time."""

_MAX_COUNTED = 24
"""The work of this many distributions is counted. Each is quick to count, so the sample is larger than usual."""


class _BatchMoments(NamedTuple):
    """The moments of many distributions from one formula, which may lose its digits for some of them."""

    values: Complexes
    """The moments, of shape (rows, orders)."""
    is_accurate: Bools
    """Whether each row's values may be used, of shape (rows,)."""


def kind_of(distribution: Distribution) -> Hashable:
    """Return a key that is equal for distributions that can share one `Angles`."""
    if not isinstance(distribution, Shaped):
        return type(distribution)
    return type(distribution), type(distribution.shape), isinstance(distribution, Zenith) and distribution.solid_angle


@lru_cache(maxsize=64)
def _beam_samples(cut: Parabola, size: int) -> Floats:
    """Return the beam's gain at `size` angles that run backwards around the circle, as an inverse FFT orders them."""
    return np.exp(cut.level(cut.centre + wrap(-math.tau * np.arange(size) / size - cut.centre)))


@dataclass(frozen=True, eq=False)
class Angles:
    """The distributions of azimuth, or those of zenith, of some spectra. Each array has the shape (rows,)."""

    kind: Distribution
    """Any one of the distributions, which shows their class and their shape."""
    means: Floats
    """The mean angles, in radians."""
    widths: Floats
    """The one parameter of a named shape, such as its spread or its κ. It is 0 for any other distribution."""
    distributions: Objects | None = None
    """The distributions themselves, if a mean and a width do not describe them."""

    @classmethod
    def of(cls, items: Sequence[Distribution]) -> "Angles":
        """Return the columns of `items`, which must all be of one kind."""
        kind = items[0]
        means = np.array([item.mean for item in items])
        if isinstance(kind, Shaped) and kind.shape.parameter is not None:
            return cls(kind, means, np.array([item.shape.parameter for item in items]))  # type: ignore[attr-defined]
        return cls(kind, means, np.zeros(len(means)), None if kind.is_point else objects(items))

    def __len__(self) -> int:
        return len(self.means)

    def __getitem__(self, rows: Rows) -> "Angles":
        return Angles(
            self.kind,
            self.means[rows],
            self.widths[rows],
            None if self.distributions is None else self.distributions[rows],
        )

    @classmethod
    def joined(cls, groups: Sequence["Angles"]) -> "Angles":
        """Return the rows of several `groups` of one kind, one after the other."""
        checkpoint()
        means = np.concatenate([group.means for group in groups])
        widths = np.concatenate([group.widths for group in groups])
        distributions = [group.distributions for group in groups if group.distributions is not None]
        return cls(groups[0].kind, means, widths, np.concatenate(distributions) if distributions else None)

    def repeated(self, rows: int) -> "Angles":
        """Return a single row as this many equal ones, which take no more memory than it does."""
        distributions = None if self.distributions is None else np.broadcast_to(self.distributions, rows)
        return Angles(self.kind, np.broadcast_to(self.means, rows), np.broadcast_to(self.widths, rows), distributions)

    def distribution(self, row: int) -> Distribution:
        """Return the distribution of one `row`."""
        if self.distributions is not None:
            distribution: Distribution = self.distributions[row]
            return distribution
        if not isinstance(self.kind, Shaped):
            return self.kind.at(float(self.means[row]))
        shape = type(self.kind.shape)(float(self.widths[row]))  # type: ignore[call-arg]
        return replace(self.kind, mean=float(self.means[row]), shape=shape)

    @property
    def differ_only_in_mean(self) -> bool:
        return self.distributions is None and bool((self.widths == self.widths[0]).all())

    def at(self, means: Floats) -> "Angles":
        """Return copies of the first distribution, moved to each of these `means`."""
        return Angles(self.kind, means, np.full(len(means), self.widths[0]))

    def _moments_without_cut(self, order: int, turn: float) -> _BatchMoments | None:
        """Return the moments of the densities alone, or None if their shape has no formula for many at once."""
        kind = self.kind
        if self.distributions is not None or not isinstance(kind, Azimuth | Zenith):
            return None
        if isinstance(kind, Zenith):
            return self._zenith_moments(kind, order)
        if (centred := kind.shape.circle_moments_of(self.widths, order)) is None:
            return None
        return _BatchMoments(centred * harmonics(wrap(self.means - turn), centred.shape[1]), np.ones(len(self), bool))

    def _zenith_moments(self, kind: Zenith, order: int) -> _BatchMoments | None:
        if (arc := kind.shape.arc_integrals_of(self.widths, self.means, order + 1 + kind.solid_angle)) is None:
            return None
        integrals, is_accurate = arc
        area = integrals[:, :1].real
        if not kind.solid_angle:
            return _BatchMoments(integrals * (1 / area), is_accurate)
        # The factor sin θ = (exp(iθ) - exp(-iθ)) / 2i moves each order up and down by one.
        mass = integrals[:, 1:2].imag
        differences = integrals[:, 1:].copy()
        differences[:, 1:] -= integrals[:, :-2]
        differences[:, 0] = 2j * mass[:, 0]
        has_mass = mass > _MIN_FRACTION * area
        return _BatchMoments(differences * (-1j * (0.5 / np.where(has_mass, mass, 1))), is_accurate & has_mass[:, 0])

    def _batch_moments(self, order: int, cut: Cut | None, turn: float) -> _BatchMoments | None:
        """Return the moments of all the rows at once, or None if there is no formula for that.

        A smooth beam multiplies the density's weights on a grid that is fine enough for both.
        """
        if cut is None:
            return self._moments_without_cut(order, turn)
        if not isinstance(cut, Parabola) or (beam_order := cut.band_limit()) is None:
            return None
        if beam_order > _MAX_BEAM_ORDER or (density := self._moments_without_cut(order + beam_order, turn)) is None:
            return None
        size = fft.next_fast_len(2 * (order + beam_order) + 2, real=True)
        values = np.fft.rfft(np.fft.irfft(density.values, size) * _beam_samples(cut, size))[:, : order + 1]
        return _BatchMoments(values, density.is_accurate & (values[:, 0].real >= _MIN_FRACTION))

    def moments(self, order: int, cut: Cut | None = None, turn: float = 0.0) -> tuple[Complexes, Floats]:
        """Return E[cut · exp(ik (angle - turn))], of shape (rows, orders), and a bound on each row's error.

        Args:
            order: The highest k. The columns start at k = 0, and end sooner if all the rest are negligible.
            cut: The pattern's gain along this angle, if it is not flat.
            turn: The angle from which the frame of the cut measures, such as the array's bearing, in radians.
        """
        if self.kind.is_point:
            angles = wrap(self.means - turn)
            gains = 1.0 if cut is None else np.exp(cut.level(angles))[:, None]
            return gains * harmonics(angles, order + 1), np.zeros(len(self))
        if (batch := self._batch_moments(order, cut, turn)) is None:
            batch = _BatchMoments(np.zeros((len(self), 1), complex), np.zeros(len(self), bool))
        relative_error = _CIRCLE_ERROR if cut is None and isinstance(self.kind, Azimuth) else _FORMULA_ERROR
        errors = relative_error * batch.values[:, 0].real + 16 * EPSILON
        if batch.is_accurate.all():
            return batch.values, errors
        width = batch.values.shape[1]
        values = np.zeros((len(self), order + 1), complex)
        values[:, :width] = batch.values
        for row in np.flatnonzero(~batch.is_accurate).tolist():
            checkpoint()
            row_values, errors[row] = self.distribution(row).moments(order, cut, turn)
            values[row, : len(row_values)] = row_values
            values[row, len(row_values) :] = 0
            width = max(width, len(row_values))
        return values[:, :width], errors

    def moments_work(self, order: int, cut: Cut | None) -> Work:
        """Return the work of `moments` up to `order` under `cut`, for all the rows."""
        if self.distributions is None:
            return self.kind.moments_work(order, cut).repeated(len(self))
        return sampled_work(len(self), lambda row: self.distribution(row).moments_work(order, cut), _MAX_COUNTED)
