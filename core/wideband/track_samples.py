"""The points along the MS's track at which the fading is drawn.

No Doppler shift exceeds f_D, so the fading is band-limited. Where the symbols are closer together than it needs, it is
drawn at fewer points and interpolated. That keeps its covariance matrix small, however many symbols there are.
"""

import math
from dataclasses import dataclass

import numpy as np

from core.numerics.arrays import Complexes
from core.numerics.band_limited import HALF_WINDOW, SAMPLES_PER_CYCLE, interpolated

_FEWEST_INTERVALS = 8
"""A short track is still cut into this many steps, so that the points beyond its ends stay close to it."""


@dataclass(frozen=True)
class TrackSamples:
    """The fading is drawn at `count` points, which lie at equal steps along the MS's track."""

    count: int
    step: float
    """The distance between two points, in wavelengths."""
    per_symbol: float | None = None
    """The points from one symbol to the next. It is None if the points are the symbols themselves, or only one."""

    @classmethod
    def of(cls, symbols: int, symbol_step: float) -> "TrackSamples":
        """Return the fewest points for some `symbols`, between which the MS moves by `symbol_step` wavelengths."""
        length = (symbols - 1) * symbol_step
        if length == 0:
            return cls(1, 0.0)
        intervals = max(_FEWEST_INTERVALS, math.ceil(SAMPLES_PER_CYCLE * length))
        count = intervals + 2 * HALF_WINDOW + 1
        return (
            cls(count, length / intervals, intervals / (symbols - 1)) if count < symbols else cls(symbols, symbol_step)
        )

    @property
    def length(self) -> float:
        """The distance from the first point to the last, in wavelengths."""
        return (self.count - 1) * self.step

    def at_symbols(self, samples: Complexes, symbols: slice) -> Complexes:
        """Return the fading at some `symbols`, from its `samples`. Time is the first axis of both."""
        indices = np.arange(symbols.start, symbols.stop)
        if self.per_symbol is None:
            return samples.take(indices % self.count, axis=0)  # an MS at rest has one sample for all symbols
        return interpolated(samples, HALF_WINDOW + self.per_symbol * indices)
