"""The subcarriers and the symbols at which a channel is sampled."""

import math
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Complexes, Floats
from core.numerics.phasors import phasor


class ResourceGrid(NamedTuple):
    """Subcarrier k is k · `spacing` hertz above the carrier, and symbol n is at `start` + n · `period` seconds."""

    subcarriers: int
    spacing: float
    symbols: int
    period: float
    start: float = 0.0

    @property
    def bandwidth(self) -> float:
        """The distance from the first subcarrier to the last, in hertz."""
        return (self.subcarriers - 1) * self.spacing

    @property
    def duration(self) -> float:
        """The time from the first symbol to the last, in seconds."""
        return (self.symbols - 1) * self.period

    def doppler_phasors(self, shifts: Floats, symbols: slice) -> Complexes:
        """Return exp(i 2π ν t) at some `symbols`, for Doppler `shifts` ν in hertz.

        The shifts have the shape (..., paths), and the result has the shape (..., symbols, paths).
        """
        times = self.start + self.period * np.arange(symbols.start, symbols.stop)
        return phasor(math.tau * times[:, None] * shifts[..., None, :])

    def delay_phasors(self, delays: Floats, subcarriers: slice) -> Complexes:
        """Return exp(-i 2π f τ) at some `subcarriers`, for `delays` τ in seconds.

        The delays have the shape (..., paths), and the result has the shape (..., subcarriers, paths).
        """
        frequencies = self.spacing * np.arange(subcarriers.start, subcarriers.stop)
        return phasor(-math.tau * frequencies[:, None] * delays[..., None, :])
