"""The users of one sector as the RZF fixed point sees them, and the choice among the ways to its traces."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from core.correlation.layouts.arrangements import Lattice
from core.correlation.stack import Stack
from core.lazy import lazy
from core.numerics.arrays import Floats
from core.numerics.eigen import decompose
from core.system.evaluate.rzf_traces import FactorTraces, LagTraces, TraceSource
from core.system.factors import Factors

_MOST_FACTOR_ENTRIES = 12_000_000
"""If users · ports² is more, the users of a grid are not factorised as a fallback. An entry takes 64 bytes."""

_LEAST_PORTS_TO_REDUCE, _LEAST_USERS_TO_REDUCE = 96, 8
"""Fewer ports or users do not repay the search for a subspace."""


@dataclass(frozen=True, eq=False)
class RzfUsers:
    """User k has Θ_k = snr_k R_k, the power weight p_k and the CSI error τ_k. Each array has the shape (users,)."""

    correlations: Stack | Factors
    snr: Floats
    power: Floats
    csi_error: Floats

    @lazy
    def factors(self) -> Factors:
        stack = self.correlations
        return stack if isinstance(stack, Factors) else Factors.of([stack.eigen(row) for row in range(len(stack))])

    def _in_subspace(self, stack: Stack) -> FactorTraces | None:
        """Return the traces in the subspace that the users span, if it is small, as it is for closely spaced ports."""
        if len(stack) < _LEAST_USERS_TO_REDUCE or stack.ports < _LEAST_PORTS_TO_REDUCE or not stack.powers.all():
            return None
        peaks = stack.lags.real.max(axis=(1, 2, 3))
        span = decompose(stack.sum(1 / peaks[None])[0], math.inf)
        if len(span.values) > span.ports / 2:
            return None
        projection = span.vectors.conj().T.copy()
        reduced = []
        for row, peak in enumerate(peaks.tolist()):
            eigen = decompose(projection @ stack.matrix(row) @ span.vectors, math.inf)
            reduced.append(replace(eigen, floor=math.inf, doubt=eigen.doubt + 32 * span.floor * peak))
        return FactorTraces(Factors.of(reduced), self.snr, span.ports)

    @lazy
    def _shortcut(self) -> LagTraces | FactorTraces | None:
        stack = self.correlations
        if isinstance(stack, Factors):
            return None
        if isinstance(stack.arrangement, Lattice) and stack.arrangement.is_full:
            return LagTraces(stack.arrangement, stack.lags, self.snr)
        return self._in_subspace(stack)

    @lazy
    def _by_factors(self) -> FactorTraces:
        return FactorTraces(self.factors, self.snr, self.factors.values.shape[2])

    def trace_sources(self) -> Iterator[TraceSource]:
        """Yield the ways to the traces, the fastest first."""
        shortcut = self._shortcut
        if shortcut is not None:
            yield shortcut
        if not isinstance(shortcut, LagTraces) or len(self.snr) * shortcut.ports**2 <= _MOST_FACTOR_ENTRIES:
            yield self._by_factors
