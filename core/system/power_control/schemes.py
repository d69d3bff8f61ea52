"""The schemes of power control. Each multiplies every user's power by one factor, and keeps the beams."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from core.numerics.arrays import Floats
from core.system.coupling import Coupling
from core.system.power_control.max_min import MaxMinOptimum
from core.system.power_control.max_product import MaxProductOptimum

_WEAKEST_SIGNAL = 1e-100
"""A smaller signal counts as zero, since the square of its SINR would underflow."""

PowerFactors = Callable[[Coupling], Floats]
"""Such a function gives each user's factor, for one coupling and for any that is close to it."""


class PowerControl(Protocol):
    @property
    def exponent(self) -> float:
        """The exponent x of the fractional powers, from which the scheme starts."""

    def solved(self, coupling: Coupling) -> PowerFactors:
        """Return the factors as a function, which is exact at this `coupling` and right to first order near it.

        A simulation uses the couplings nearby to find how far its own error moves the powers.
        """


class Optimum(Protocol):
    """The solution of an optimiser, for a coupling in which every user has a signal."""

    def factors(self, coupling: Coupling) -> Floats:
        """Return the factors after one Newton step from the solution, for a `coupling` nearby."""


@dataclass(frozen=True)
class Fractional:
    """Each user keeps the power that follows from its mean gain. With the exponent 0 there is no power control."""

    exponent: float = 0.0

    def solved(self, coupling: Coupling) -> PowerFactors:
        return lambda nearby: np.ones(len(nearby.signal))


@dataclass(frozen=True)
class Optimiser:
    """An optimiser sets the powers of the users who have a signal. All other users are silent."""

    optimum: Callable[[Coupling], Optimum]
    exponent = 0.0

    def solved(self, coupling: Coupling) -> PowerFactors:
        active = np.flatnonzero(coupling.signal > _WEAKEST_SIGNAL)
        optimum = self.optimum(coupling.among(active)) if len(active) else None

        def factors(nearby: Coupling) -> Floats:
            result = np.zeros(len(nearby.signal))
            if optimum is not None:
                result[active] = optimum.factors(nearby.among(active))
                result /= (nearby.loads @ result).max()  # the fullest transmitter is exactly at its limit
            return result

        return factors


OPTIMISERS = {"max_min": Optimiser(MaxMinOptimum), "max_product": Optimiser(MaxProductOptimum)}
