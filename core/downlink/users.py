"""The users of one base station: their correlations, SNRs, powers and errors of CSI."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.correlation.eigen import Eigen, decompose
from core.correlation.layouts.lattice import Lattice
from core.correlation.matrices import Correlation
from core.downlink.traces import FactorTraces, LagTraces, TraceSource
from core.lazy import lazy
from core.numerics.arrays import Floats

MOST_FACTOR_ENTRIES = 12_000_000
"""Users times ports² beyond which a grid's users are not factorised as a second resort: 64 bytes are held for each."""

_LEAST_PORTS_TO_REDUCE = 96


@dataclass(frozen=True, eq=False)
class Downlink:
    """Θ_k = snr_k R_k. Total power and noise are 1, and only the ratios of `power` matter."""

    users: Sequence[Correlation | Eigen]
    snr: Floats
    power: Floats
    csi_error: Floats

    @lazy
    def eigen(self) -> list[Eigen]:
        return [user if isinstance(user, Eigen) else user.eigen() for user in self.users]

    @lazy
    def _in_subspace(self) -> FactorTraces | None:
        """Ports that stand closer than half a wavelength leave directions that no user reaches."""
        users = [user for user in self.users if isinstance(user, Correlation) and user.mean_power]
        if len(users) < max(len(self.users), 8) or len(users[0].first_column()) < _LEAST_PORTS_TO_REDUCE:
            return None
        total = replace(users[0], lags=np.asarray(sum(user.lags / user.lags.real.max() for user in users)))
        span = decompose(total.matrix(), math.inf)
        if len(span.values) > span.ports / 2:
            return None
        adjoint, reduced = span.vectors.conj().T.copy(), []
        for user in users:
            own = decompose(adjoint @ user.matrix() @ span.vectors, math.inf)
            reduced.append(replace(own, floor=math.inf, doubt=own.doubt + 32 * span.floor * user.lags.real.max()))
        return FactorTraces(reduced, self.snr, span.ports)

    @lazy
    def _by_lags(self) -> LagTraces | None:
        users = [user for user in self.users if isinstance(user, Correlation)]
        if len(users) == len(self.users) and isinstance(layout := users[0].layout, Lattice) and layout.is_full:
            return LagTraces(layout, users, self.snr)
        return None

    @lazy
    def _by_factors(self) -> FactorTraces:
        return FactorTraces(self.eigen, self.snr, self.eigen[0].ports)

    def trace_sources(self) -> Iterator[TraceSource]:
        """The ways to get the traces, fastest first."""
        if self._by_lags is not None:
            yield self._by_lags
        elif self._in_subspace is not None:
            yield self._in_subspace
        if self._by_lags is None or len(self.users) * self._by_lags.ports**2 <= MOST_FACTOR_ENTRIES:
            yield self._by_factors
