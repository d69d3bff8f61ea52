"""The users of one base station: their correlations, SNRs, powers and errors of CSI."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from core.correlation.layouts.arrangements import Lattice
from core.correlation.stack import Stack
from core.lazy import lazy
from core.numerics.arrays import Complexes, Floats
from core.numerics.eigen import decompose
from core.system.evaluate.rzf_traces import Factors, FactorTraces, LagTraces, TraceSource

MOST_FACTOR_ENTRIES = 12_000_000
"""Users times ports² beyond which a grid's users are not factorised as a second resort: 64 bytes are held for each."""

_LEAST_PORTS_TO_REDUCE, _LEAST_USERS_TO_REDUCE = 96, 8
"""Fewer do not repay the search for a subspace."""


@dataclass(frozen=True, eq=False)
class Downlink:
    """Θ_k = snr_k R_k. Total power and noise are 1, and only the ratios of `power` matter."""

    users: Stack | Factors
    snr: Floats
    power: Floats
    csi_error: Floats
    direct: Complexes | None = None
    """(users, ports): each user's direct ray a, or zero. R holds a aᴴ."""

    @lazy
    def factors(self) -> Factors:
        users = self.users
        return users if isinstance(users, Factors) else Factors.of([users.eigen(row) for row in range(len(users))])

    @lazy
    def _in_subspace(self) -> FactorTraces | None:
        """Ports that stand closer than half a wavelength leave directions that no user reaches."""
        users = self.users
        if isinstance(users, Factors) or len(users) < _LEAST_USERS_TO_REDUCE or users.ports < _LEAST_PORTS_TO_REDUCE:
            return None
        if not users.powers.all():
            return None
        peaks = users.lags.real.max(axis=(1, 2, 3))
        span = decompose(users.sum(1 / peaks[None])[0], math.inf)
        if len(span.values) > span.ports / 2:
            return None
        adjoint, reduced = span.vectors.conj().T.copy(), []
        for row, peak in enumerate(peaks.tolist()):
            own = decompose(adjoint @ users.matrix(row) @ span.vectors, math.inf)
            reduced.append(replace(own, floor=math.inf, doubt=own.doubt + 32 * span.floor * peak))
        return FactorTraces(Factors.of(reduced), self.snr, span.ports)

    @lazy
    def _by_lags(self) -> LagTraces | None:
        if isinstance(self.users, Stack) and isinstance(lattice := self.users.arrangement, Lattice) and lattice.is_full:
            return LagTraces(lattice, self.users.lags, self.snr)
        return None

    @lazy
    def _by_factors(self) -> FactorTraces:
        return FactorTraces(self.factors, self.snr, self.factors.values.shape[2])

    def trace_sources(self) -> Iterator[TraceSource]:
        """The ways to get the traces, fastest first."""
        if self._by_lags is not None:
            yield self._by_lags
        elif self._in_subspace is not None:
            yield self._in_subspace
        if self._by_lags is None or len(self.snr) * self._by_lags.ports**2 <= MOST_FACTOR_ENTRIES:
            yield self._by_factors
