"""The links from a sector to the users, and the sizes of a network.

The channel from a sector with N ports to a user with one antenna is h = exp(iφ) a + a Gaussian part. It has the
covariance Θ = E[h hᴴ], which includes a aᴴ. The LOS component a is zero on most links, and its phase φ is uniform.
The noise power and each sector's total transmit power are 1, so Θ includes the SNR.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.lag_sets.arrangements import Arrangement, Lattice
from core.correlation.stack import Stack
from core.lazy import lazy
from core.numerics.arrays import Bools, Complexes, Floats, Integers
from core.numerics.eigen import Eigen, GivenMatrix


@dataclass(frozen=True, eq=False)
class SectorLinks:
    """One sector's links, each with Θ = snr · R. A *link index* counts along `users`. Any other user has Θ = 0."""

    sector: int
    users: Integers
    """The user of each link, in rising order. Shape (links,)."""
    snr: Floats
    """The linear SNR without the antenna's gain, which is in R. Shape (links,)."""
    computed: Stack | None
    """The engine has computed R of the links that have a spectrum, in their order."""
    los: Complexes | None = None
    """Each link's a / √snr, if any has a LOS component. Shape (links, ports)."""
    given: Mapping[int, GivenMatrix] = field(default_factory=dict)
    """The caller has given R of the other links, which are keyed by their index."""

    @property
    def ports(self) -> int:
        return (next(iter(self.given.values())) if self.computed is None else self.computed).ports

    @property
    def needs_repair(self) -> bool:
        """Whether some R may not be positive semidefinite, as a caller's matrix or a cut Fourier series may not."""
        return self.computed is None or bool(self.given) or bool(self.computed.from_series.any())

    def _correlations(self) -> Iterator[tuple[Stack, int] | GivenMatrix]:
        """Yield each link's R, as a row of the computed stack or as the caller's matrix."""
        rows = iter(range(len(self.users)))
        for link in range(len(self.users)):
            yield (self.computed, next(rows)) if self.computed and link not in self.given else self.given[link]

    def eigens(self) -> list[Eigen]:
        """Return the eigendecomposition of each link's R, repaired if need be."""
        return [r.eigen() if isinstance(r, GivenMatrix) else r[0].eigen(r[1]) for r in self._correlations()]

    @lazy
    def stack(self) -> Stack:
        """Every link's R, which is positive semidefinite."""
        if self.computed and not self.needs_repair:
            return self.computed
        matrices = np.empty((len(self.users), self.ports, self.ports), complex)
        warnings = {}
        for link, r in enumerate(self._correlations()):
            if isinstance(r, GivenMatrix):
                eigen = r.eigen()
                matrices[link], warnings[link] = eigen.matrix(), eigen.warnings
            else:
                matrices[link], _, warnings[link] = r[0].repaired_matrix(r[1])
        return Stack.of_matrices(matrices, warnings)

    def without_idle_warnings(self, served_users: Integers) -> "SectorLinks":
        """Return the same links without the warning that a user gets no power, unless the sector serves that user."""
        if not self.stack.warnings:
            return self
        matters = (self.stack.powers != 0) | np.isin(self.users, served_users)
        warnings = {link: warning for link, warning in self.stack.warnings.items() if matters[link]}
        return replace(self, computed=replace(self.stack, warnings=warnings))

    @lazy
    def traces(self) -> Floats:
        """Each link's tr Θ. Shape (links,)."""
        return self.snr * self.stack.traces()

    @lazy
    def has_los(self) -> Bools:
        return np.zeros(len(self.users), bool) if self.los is None else np.asarray(self.los.any(axis=1))

    def covariances(self, links: Integers) -> Complexes:
        """Return Θ of the links with these indices. Shape (links, ports, ports)."""
        return self.snr[links, None, None] * self.stack.matrices(links)

    def los_components(self, links: Integers) -> Complexes:
        """Return a of the links with these indices. Shape (links, ports)."""
        if self.los is None:
            return np.zeros((len(links), self.ports), complex)
        return np.asarray(np.sqrt(self.snr[links, None]) * self.los[links])

    def nlos_covariances(self, links: Integers) -> Complexes:
        """Return Θ - a aᴴ, the covariance of the Gaussian part, of the links with these indices."""
        los = self.los_components(links)
        return self.covariances(links) - los[:, :, None] * los[:, None].conj()

    def summed_covariances(self, chosen: Bools | Floats) -> Complexes:
        """Return Σ Θ over the links that each row of `chosen` marks. Shape (rows, ports, ports)."""
        return self.stack.sum(chosen * self.snr)

    def traces_with(self, matrices: Complexes) -> Complexes:
        """Return tr(Θ P) for each link and each of the `matrices` P, without forming any Θ. Shape (links, matrices)."""
        return self.snr[:, None] * self.stack.inner(matrices)

    def powers_from(self, covariances: Complexes) -> Floats:
        """Return the mean power tr(Θ M) at each link, for signals of these `covariances` M. Shape (links, signals)."""
        return self.snr[:, None] * self.stack.real_inner(covariances)


class SectorSize(NamedTuple):
    """The size of some similar `sectors`: each has `served` users and `links` links, whose R has `lags` entries."""

    sectors: float
    served: float
    links: float
    lags: int
    grid_lags: int
    """If the elements fill a line or a panel, one slant has this many distinct lags. Otherwise this is 0."""


def lag_counts(array: AntennaArray, arrangement: Arrangement) -> tuple[int, int]:
    """Return `lags` and `grid_lags` of a `SectorSize`, for an `array` whose lags have this `arrangement`."""
    is_grid = isinstance(arrangement, Lattice) and arrangement.is_full and array.port_map is None
    return array.block_count * arrangement.size, arrangement.size if is_grid else 0


class NetworkSize(NamedTuple):
    """The sizes that are known before any work. They bound the time and the memory."""

    ports: int
    users: int
    sectors: Sequence[SectorSize]
    all_sectors: int
    """This count includes the sectors that serve somebody only under cooperation."""
