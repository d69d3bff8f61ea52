"""The users of one base station: their correlations, SNRs, powers and errors of CSI."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from core.correlation.eigen import Eigen
from core.correlation.lattice import Lattice
from core.correlation.matrices import Correlation
from core.downlink.traces import FactorTraces, LagTraces, TraceSource
from core.lazy import lazy
from core.numerics.arrays import Floats

MOST_FACTOR_ENTRIES = 12_000_000
"""Users times ports² beyond which a grid's users are not factorised as a second resort: 64 bytes are held for each."""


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
    def _by_lags(self) -> LagTraces | None:
        users = [user for user in self.users if isinstance(user, Correlation)]
        if len(users) == len(self.users) and isinstance(layout := users[0].layout, Lattice) and layout.is_full:
            return LagTraces(layout, users, self.snr)
        return None

    @lazy
    def _by_factors(self) -> FactorTraces:
        return FactorTraces(self.eigen, self.snr)

    def trace_sources(self) -> Iterator[TraceSource]:
        """The ways to get the traces, fastest first."""
        if self._by_lags is not None:
            yield self._by_lags
        if self._by_lags is None or len(self.users) * self._by_lags.ports**2 <= MOST_FACTOR_ENTRIES:
            yield self._by_factors
