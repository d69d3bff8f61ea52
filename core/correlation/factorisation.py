"""This module gives the factors F of a stack of correlation matrices, and warns where F Fᴴ falls short of R."""

from collections.abc import Iterator

import numpy as np

from core.correlation.stack import Stack
from core.numerics.arrays import Floats
from core.numerics.low_rank import LowRankFactors, low_rank_factors
from core.parallel import in_parallel
from core.warnings import ResultWarning

_ENOUGH_POWER = 0.99
"""A factor that keeps less than this share of the power gets a warning."""

_ROUNDING = 1e-9
"""A negative eigenvalue within this share of the trace is rounding, and needs no warning."""


def _truncation_warnings(name: str, rank: int, power_share: Floats) -> tuple[ResultWarning, ...]:
    """Return the warning that some factors of this `rank` lose power. The message calls their matrices by `name`."""
    too_low = int((power_share < _ENOUGH_POWER).sum())
    if not too_low:
        return ()
    which = f", and {too_low} of the {power_share.size} keep under {_ENOUGH_POWER:.0%}" if power_share.size > 1 else ""
    message = (
        f"a factor of rank {rank} keeps only {power_share.min():.2%} of the power of {name}{which}; "
        "send a higher factor.rank, or leave the rank out"
    )
    return (ResultWarning("factor_truncated", message),)


def _repair_warnings(stack: Stack, factors: LowRankFactors) -> tuple[ResultWarning, ...]:
    """Return a warning for each matrix that has clearly negative eigenvalues, as a truncated series can have."""
    powers = (np.abs(factors.values) ** 2).sum(axis=(1, 2))
    return tuple(
        ResultWarning(
            "matrix_repaired",
            f"the matrix of {stack.name(row)} has eigenvalues down to {factors.lowest_eigenvalue[row]:.2g}, which its "
            "factor takes as zero; send more series_terms or more Fourier coefficients",
        )
        for row in np.flatnonzero(stack.from_series & (factors.lowest_eigenvalue < -_ROUNDING * powers)).tolist()
    )


class Factoriser:
    """This finds factors of one `rank` for many matrices, and collects what the caller should know about them."""

    def __init__(self, rank: int, name: str) -> None:
        self.rank = rank
        self._name = name
        self._power_shares: list[Floats] = []
        self._repairs: list[ResultWarning] = []

    def _factors_of(self, stack: Stack) -> tuple[LowRankFactors, tuple[ResultWarning, ...]]:
        factors = low_rank_factors(stack.matrices(), self.rank)
        return factors, _repair_warnings(stack, factors)

    def factors(self, stack: Stack) -> Iterator[LowRankFactors]:
        """Yield the factors of all the matrices of a `stack` in order, a chunk at a time."""
        for factors, repairs in in_parallel(self._factors_of, (stack[rows] for rows in stack.row_chunks())):
            self._power_shares.append(factors.power_share)
            self._repairs += repairs
            yield factors

    @property
    def warnings(self) -> tuple[ResultWarning, ...]:
        """The warnings about all the factors so far."""
        return (*_truncation_warnings(self._name, self.rank, np.concatenate(self._power_shares)), *self._repairs)
